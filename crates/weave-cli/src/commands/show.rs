//! `weave show`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_render::log::{LogFormat, LogPrinter, LogTemplate};

use super::alignment::Alignment;
use super::diff_layout::Layout;
use super::review_flags::ReviewFlags;
use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(
    override_usage = "weave show [OPTIONS] [COMMIT]... [--] [PATH]...\n       weave show REV:PATH...",
    after_help = "In REV:PATH, as in git, PATH starts at the top of the project, unless it starts with ./ or ../",
    args_override_self = true
)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Show each commit's short id and subject
    #[arg(long, overrides_with = "format", conflicts_with = "json")]
    oneline: bool,
    /// Use one of git's formats, or text with its placeholders, such as "%h %an %s"
    #[arg(long, alias = "pretty", require_equals = true, num_args = 0..=1, default_missing_value = "medium", conflicts_with = "json")]
    format: Option<String>,
    /// Show dates in one of git's formats
    #[arg(long, value_name = "FORMAT")]
    date: Option<String>,
    /// Compare a merge with its first parent
    #[arg(long)]
    first_parent: bool,
    /// Compare a merge with what merging its parents gives, and so show the changes that it dropped
    #[arg(long, conflicts_with = "first_parent")]
    remerge_diff: bool,
    /// Show the branches and tags that point at each commit
    #[arg(long, overrides_with = "no_decorate")]
    decorate: bool,
    #[arg(long, hide = true)]
    no_decorate: bool,
    /// Accepted for git's sake: this is how merges are shown, and notes never are
    #[arg(long, hide = true, alias = "no-notes")]
    cc: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    alignment: Alignment,
    #[command(flatten)]
    trees: ReviewFlags,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    // A search by message and a date in braces may hold colons too.
    let names_file = |word: &&[u8]| {
        let may_be_commit = word.starts_with(b":") || word.contains(&b'}');
        let is_commit = || app.project.repository().is_some_and(|git| git.resolve(word).is_ok());
        word.contains(&b':') && !(may_be_commit && is_commit())
    };
    match args.target.revisions_alone() {
        Some(words) if words.first().is_some_and(names_file) => match words
            .iter()
            .find(|it| !names_file(it))
        {
            Some(word) => bail!(Mistake(format!("expected REV:PATH, not '{}'", word.as_bstr()))),
            None => show_files(app, &words),
        },
        _ => show_commits(args, app),
    }
}

fn show_files(app: &App, names: &[&[u8]]) -> Result<ExitCode> {
    let mut text = Vec::new();
    for name in names {
        let file = app.project.file_named(name)?;
        output::warn(file.warnings());
        text.extend(file.version().text());
    }
    // Colour has nothing to add here, and must not cost a pipe its exact bytes.
    let style = output::style(app).color(false);
    output::page(app, |out| out.write_all(&style.text(&text)))?;
    Ok(ExitCode::SUCCESS)
}

fn show_commits(args: &Args, app: &App) -> Result<ExitCode> {
    let (revisions, pathspecs) = args.target.revisions_and_pathspecs(&app.project)?;
    let (style, layout) = (output::diff_style(app)?, &args.layout);
    let (reviews, options) = args.trees.plan(style, layout, &args.alignment)?;
    let reviews = if layout.is_quiet() { reviews.patch(false) } else { reviews };
    let options = options.first_parent(args.first_parent).remerge(args.remerge_diff);
    let template: Option<LogTemplate> = args.format.as_deref().map(str::parse).transpose()?;
    let mut shown = app.project.show(&revisions, &pathspecs, &options)?;
    if args.decorate || template.as_ref().is_some_and(LogTemplate::shows_decorations) {
        shown = shown.decorated()?;
    }
    let lookup = shown.lookup();
    let mut printer = LogPrinter::new(style).lookup(&lookup).reviews(reviews.clone());
    printer = printer.map_headers(app.project.config_bool("log.mailmap") != Some(false));
    printer = match template {
        Some(template) => printer.template(template),
        None if layout.is_json() => printer.format(LogFormat::Json),
        None if args.oneline => printer.format(LogFormat::OneLine),
        None => printer,
    };
    if let Some(date) = &args.date {
        printer = printer.date(date.parse()?);
    }
    let (mut failure, mut has_changes) = (None, false);
    output::page(app, |out| -> io::Result<()> {
        if args.trees.is_html() {
            reviews
                .write_page_start(out, &[&[&b"show"[..]], &revisions[..]].concat().join(&b' '))?;
        }
        let commits = shown.map_while(|commit| commit.map_err(|error| failure = Some(error)).ok());
        for (index, commit) in commits.enumerate() {
            let (printer, entry) =
                (printer.clone().abbrev(commit.abbreviation_len()), commit.entry());
            has_changes |= commit.review().has_changes();
            match commit.tag() {
                _ if args.trees.is_html() => {
                    reviews.write_section(out, index, &printer.header(&entry), commit.review())?
                }
                _ if layout.is_tlv() => reviews.write_records(out, commit.review())?,
                Some((name, message, tagger)) => {
                    printer.write_tag(out, (name, message), tagger, index == 0)?;
                    printer.write_entry(out, &entry, false)?;
                }
                None => printer.write_entry(out, &entry, index == 0)?,
            }
        }
        Ok(())
    })?;
    // As in git, `--quiet` here only leaves out the patch.
    failure
        .map_or(Ok(layout.exit_code(has_changes && !layout.is_quiet())), |error| Err(error.into()))
}
