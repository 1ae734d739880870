//! `weave where`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_project::{Place, Project};
use weave_render::places::PlacePrinter;

use crate::app::App;
use crate::{files, output};

/// The exit code if some place has no answer, as for any command that could not do its work.
const FAILED: u8 = 128;
const FORMS: &str =
    "expected PATH:LINE, PATH:LINE-LINE, PATH:LINE:COLUMN or PATH:LINE:COLUMN-LINE:COLUMN";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// PATH:LINE, PATH:LINE-LINE, PATH:LINE:COLUMN or PATH:LINE:COLUMN-LINE:COLUMN, perhaps after REV:
    #[arg(value_name = "PLACE", required_unless_present = "rewrite")]
    places: Vec<OsString>,
    /// The revision that the places are in [default: the working tree]
    #[arg(long, value_name = "REV")]
    from: Option<OsString>,
    /// The revision to find them in [default: the working tree]
    #[arg(long, value_name = "REV")]
    to: Option<OsString>,
    /// Copy standard input, such as a stack trace, and bring each place in it up to date
    #[arg(long, conflicts_with_all = ["places", "json"])]
    rewrite: bool,
    /// Write one JSON object for each place
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let [from, to] = [&args.from, &args.to].map(|it| it.as_ref().map(|it| it.as_encoded_bytes()));
    let project = &app.project;
    if args.rewrite {
        let rewritten = project.rewrite_places(&files::read_text(Path::new("-"))?, from, to)?;
        output::warn(rewritten.warnings());
        output::print(rewritten.text())?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut groups = BTreeMap::<_, (Vec<usize>, Vec<Place>)>::new();
    for (index, written) in args.places.iter().enumerate() {
        if let Some(place) = Place::parse(written.as_encoded_bytes()) {
            let (revision, place) = with_revision(project, place, from);
            let (indices, places) = groups.entry(revision).or_default();
            indices.push(index);
            places.push(place);
        }
    }
    let mut answers = vec![Err(FORMS.to_owned()); args.places.len()];
    for (revision, (indices, places)) in groups {
        let found = match project.locate(&places, revision.as_deref(), to) {
            Ok(found) => {
                output::warn(found.warnings());
                output::note_gaps(found.gaps());
                found
                    .into_answers()
                    .into_iter()
                    .map(|it| it.map_err(|it| it.with_causes()))
                    .collect()
            }
            Err(error) => vec![Err(error.with_causes()); places.len()],
        };
        indices.into_iter().zip(found).for_each(|(index, found)| answers[index] = found);
    }

    let (people, dir) = (project.people(), project.path_of(".").unwrap_or_default());
    let found = answers.iter().flatten();
    let commits =
        found.flat_map(|it| it.commits.iter().chain(it.ending.iter().flat_map(|it| &it.commit)));
    let mut printer = PlacePrinter::new(output::style(app)).lookup(&people).from_dir(&dir);
    if !args.json {
        printer = printer.abbrev(project.abbreviation_len(commits));
    }
    let all = || args.places.iter().map(|it| it.as_encoded_bytes()).zip(&answers);
    output::page(app, |out| {
        all().try_for_each(|(asked, answer)| match answer {
            _ if args.json => {
                printer.write_json(out, asked, answer.as_ref().map_err(String::as_str))
            }
            Ok(answer) => printer.write(out, asked, answer),
            Err(_) => out.flush(),
        })
    })?;
    // A pager would draw over these, so they wait until it has gone.
    for (asked, reason) in all().filter_map(|(asked, answer)| Some((asked, answer.as_ref().err()?)))
    {
        output::tell(format_args!("{}: {reason}", asked.as_bstr()));
    }
    Ok(ExitCode::from(if answers.iter().all(Result::is_ok) { 0 } else { FAILED }))
}

/// Takes `REV:` off the start of a place, unless its path is that of a file with a colon in its name.
fn with_revision(project: &Project, place: Place, from: Option<&[u8]>) -> (Option<Vec<u8>>, Place) {
    let path = place.path().to_vec();
    let mut colons = path.find_iter(":").filter(|&at| at > 0 && !path.to_path_lossy().exists());
    let is_known =
        |&at: &usize| project.repository().is_some_and(|git| git.resolve(&path[..at]).is_ok());
    match colons.next().and_then(|first| {
        [first].into_iter().chain(colons).find(is_known).or(from.is_none().then_some(first))
    }) {
        Some(colon) => (Some(path[..colon].to_vec()), place.with_path(&path[colon + 1..])),
        None => (from.map(<[u8]>::to_vec), place),
    }
}
