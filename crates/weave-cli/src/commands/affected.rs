//! `weave affected`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use weave_project::AffectedOptions;
use weave_render::exposure::ExposurePrinter;

use crate::app::App;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The commit that fixes the flaw, or a range such as A..B
    fix: OsString,
    /// The revisions to ask about [default: all tags]
    #[arg(value_name = "REV")]
    revisions: Vec<OsString>,
    /// Let only the fix's changes to these files decide
    #[arg(last = true, value_name = "PATHSPEC")]
    pathspecs: Vec<OsString>,
    /// Ask about the branches too, remote ones included
    #[arg(long)]
    branches: bool,
    /// Take this commit for the origin of the flaw, in place of the guess
    #[arg(long, value_name = "COMMIT")]
    introduced: Option<OsString>,
    /// Write one JSON object for each suspect, and one for each revision
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (project, bytes) = (&app.project, |word: &OsString| word.as_encoded_bytes().to_vec());
    let options = AffectedOptions::new().branches(args.branches);
    let options = args.revisions.iter().map(bytes).fold(options, AffectedOptions::revision);
    let options = args.pathspecs.iter().map(bytes).fold(options, AffectedOptions::pathspec);
    let options = args.introduced.iter().map(bytes).fold(options, AffectedOptions::introduced);
    let answer = project.affected(args.fix.as_encoded_bytes(), &options)?;
    output::warn(answer.warnings());
    output::note_gaps(answer.gaps());

    let (exposure, people) = (answer.exposure(), project.people());
    let printer = ExposurePrinter::new(output::style(app)).lookup(&people);
    let suspects = exposure.suspects.iter().map(|suspect| &suspect.commit);
    let commits = suspects.chain(exposure.verdicts.iter().flat_map(|verdict| &verdict.backport));
    output::page(app, |out| match args.json {
        true => printer.write_json(out, exposure),
        false => printer.abbrev(project.abbreviation_len(commits)).write(out, exposure),
    })?;
    Ok(ExitCode::SUCCESS)
}
