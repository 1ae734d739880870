//! Carries annotations from an old revision to the working tree:
//! `carry_notes v1.0 src/main.c:10 src/util.c:3:5-3:9`.

use std::error::Error;

use weave_project::{Place, Project};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let (revision, written) = args.split_first().ok_or("usage: carry_notes REV PLACE...")?;
    let places = written.iter().map(|each| Place::parse(each.as_bytes()).ok_or("not a place"));
    let places = places.collect::<Result<Vec<_>, _>>()?;

    // One call for all of them: the places of a file share their work.
    let found = Project::open(".")?.locate(&places, Some(revision.as_bytes()), None)?;
    for (written, answer) in written.iter().zip(found.into_answers()) {
        let answer = answer?;
        print!("{written}: {:?}", answer.state);
        for place in answer.found.iter().map(|found| found.place()) {
            print!(" {}:{}", String::from_utf8_lossy(place.path()), place.lines().0);
        }
        println!();
    }
    Ok(())
}
