//! Prints who last changed each line of a file, seeing through reformats and moves.
//!
//! `cargo run -p weave-project --example authors -- README.md`

use weave_project::{At, BlameOptions, CopySearch, Project};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: authors PATH")?;
    let project = Project::open(".")?;
    let options = BlameOptions::new().ignore_space(true).follow_copies(CopySearch::new());
    let answer = project.blame(path, At::working(), &options)?;
    for line in answer.blame().lines() {
        let author = String::from_utf8_lossy(line.version().commit().author.name);
        println!("{author:20} {}", String::from_utf8_lossy(line.text().trim_ascii_end()));
    }
    Ok(())
}
