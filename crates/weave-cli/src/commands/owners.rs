//! `weave owners`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use bstr::ByteSlice;
use weave_project::{BlameOptions, CopySearch, LeftOut, Owners, OwnersOptions};
use weave_render::html;
use weave_render::owners::{Grouping, OwnersFormat, OwnersPrinter};

use crate::app::App;
use crate::dates::start_of;
use crate::target::Target;
use crate::{output, progress};

#[derive(clap::Args)]
#[command(
    override_usage = "weave owners [OPTIONS] [REV] [--] [PATH]...",
    mut_args(of_many),
    args_override_self = true
)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Leave lines with their authors through changes of white space
    #[arg(short = 'w')]
    ignore_space: bool,
    /// Leave lines that moved within a file with their authors
    #[arg(short = 'M')]
    follow_moves: bool,
    /// Do so for lines that came from another file; repeat it to look further, as in blame
    #[arg(short = 'C', action = clap::ArgAction::Count)]
    copies: u8,
    /// Credit REV only with the lines that are new in it
    #[arg(long, value_name = "REV")]
    ignore_rev: Vec<OsString>,
    /// Do so for the commits that FILE lists, as for those in blame.ignoreRevsFile
    #[arg(long, value_name = "FILE", value_parser = clap::builder::OsStringValueParser::new())]
    ignore_revs_file: Vec<OsString>,
    /// Count only what was written since DATE, such as 2024, 2024-06-30 or '6 months ago'
    #[arg(long, value_name = "DATE", alias = "after")]
    since: Option<String>,
    /// List the owners of each directory, file or year
    #[arg(long, value_name = "GROUP")]
    by: Option<By>,
    /// List only the first N owners, of each group
    #[arg(short = 'n', long, value_name = "N")]
    max_count: Option<usize>,
    /// Write one JSON object for each author
    #[arg(long)]
    json: bool,
    /// Write one web page, with a map of the tree and the survival of each year's code
    #[arg(long, conflicts_with_all = ["json", "by", "max_count"])]
    html: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum By {
    Dir,
    File,
    Year,
}

fn of_many(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "words" => arg.help("A revision [default: HEAD], and then paths unless they follow `--`"),
        "paths" => arg.help("Files, directories or git's pathspecs [default: everything]"),
        _ => arg,
    }
}

impl Args {
    fn options(&self) -> Result<OwnersOptions> {
        let mut blame =
            BlameOptions::new().ignore_space(self.ignore_space).follow_moves(self.follow_moves);
        if self.copies > 0 {
            blame = blame.follow_copies(
                (1..self.copies).fold(CopySearch::new(), |search, _| search.harder()),
            );
        }
        let revisions = self.ignore_rev.iter().map(|name| name.as_encoded_bytes());
        blame = revisions.fold(blame, BlameOptions::ignore_revision);
        blame =
            self.ignore_revs_file.iter().map(PathBuf::from).fold(blame, BlameOptions::ignore_list);
        let options =
            OwnersOptions::new().blame(blame).survival(self.html).last_commits(!self.html);
        Ok(match &self.since {
            Some(date) => options.since(start_of(date)?),
            None => options,
        })
    }
}

fn note_left_out(answer: &Owners) {
    let kinds = [
        (LeftOut::Generated, "generated file", "generated files"),
        (LeftOut::LockFile, "lock file", "lock files"),
        (LeftOut::ByAttribute, "file by its attributes", "files by their attributes"),
        (LeftOut::Binary, "binary file", "binary files"),
    ];
    let counts = kinds.into_iter().filter_map(|(kind, one, several)| {
        let count = answer.left_out().filter(|&(_, why)| why == kind).count();
        (count > 0).then(|| output::count(count as u64, one, several))
    });
    let counts = Vec::from_iter(counts).join(", ");
    if answer.left_out().any(|(_, why)| why != LeftOut::Binary) {
        output::tell(format_args!("note: left out {counts}; a text file counts if it is named"));
    } else if !counts.is_empty() {
        output::tell(format_args!("note: left out {counts}"));
    }
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (options, (revision, paths)) = (args.options()?, args.target.many(&app.project)?);
    let answer =
        progress::files(|progress| app.project.owners(revision, &paths, &options, progress))?;
    output::warn(answer.warnings());
    output::note_gaps(answer.gaps());
    note_left_out(&answer);
    answer.failures().for_each(|(path, error)| output::tell_failure(path, error));

    let format = if args.json { OwnersFormat::Json } else { OwnersFormat::Text };
    let printer = OwnersPrinter::new(output::style(app)).format(format).grouping(match args.by {
        None => Grouping::All,
        Some(By::Dir) => Grouping::Directory,
        Some(By::File) => Grouping::File,
        Some(By::Year) => Grouping::Year,
    });
    let printer = printer.max_count(args.max_count.unwrap_or(usize::MAX));
    output::page(app, |out| match args.html {
        true => {
            let title = title(app, revision, &paths, args.since.as_deref());
            html::write_owners(out, &title, answer.ownership(), answer.survival())
        }
        false => printer.write(out, answer.ownership()),
    })?;
    Ok(ExitCode::from(u8::from(answer.failures().len() > 0)))
}

/// What was asked for, as in `flask/src/app.py at v1 since 2020` or `flask: *.py, docs`.
fn title(app: &App, revision: &[u8], paths: &[&[u8]], since: Option<&str>) -> Vec<u8> {
    let top = app.project.repository().map(|git| git.work_tree().unwrap_or(git.common_dir()));
    let name = top
        .and_then(|top| top.file_name())
        .map_or(&b"repository"[..], |name| name.as_encoded_bytes());
    let from_top = |path: &&[u8]| {
        let plain = path.to_path().ok().filter(|_| !path.starts_with(b":"));
        plain.and_then(|plain| app.project.path_of(plain).ok()).unwrap_or_else(|| path.to_vec())
    };
    let paths = match &Vec::from_iter(paths.iter().map(from_top))[..] {
        [] => Vec::new(),
        [top] if top.is_empty() || top == b"." => Vec::new(),
        [one] if !one.starts_with(b":") => [b"/", &one[..]].concat(),
        many => [b": ".to_vec(), bstr::join(", ", many)].concat(),
    };
    let at = if revision == b"HEAD" { Vec::new() } else { [b" at ", revision].concat() };
    let since = since.map(|date| format!(" since {date}")).unwrap_or_default();
    [name, &paths, &at, since.as_bytes()].concat()
}
