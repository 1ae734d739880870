//! `weave diff`.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use weave_render::diff::{DiffFile, DiffFormat, DiffPrinter};

use crate::app::App;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(override_usage = "weave diff [OPTIONS] [A [B]] [--] PATH", args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// Show N unchanged lines around each change
    #[arg(short = 'U', long, value_name = "N", default_value_t = 3)]
    unified: usize,
    /// Show the whole file
    #[arg(long)]
    full: bool,
    /// Mark changed tokens within their lines
    #[arg(long, value_name = "MODE", require_equals = true, num_args = 0..=1, default_missing_value = "plain")]
    word_diff: Option<WordMode>,
    /// Compare a binary file as text
    #[arg(short = 'a', long)]
    text: bool,
    /// Write hunk records in the columnar format
    #[arg(long, conflicts_with_all = ["word_diff", "json"])]
    tlv: bool,
    /// Write one JSON object for each hunk
    #[arg(long, conflicts_with = "word_diff")]
    json: bool,
    /// Exit with 1 if there are differences
    #[arg(long)]
    exit_code: bool,
    /// Like --exit-code, with no output
    #[arg(long)]
    quiet: bool,
    /// Accepted for git's sake: a patch is the default, and no other program has a part in it
    #[arg(short, long, hide = true, short_alias = 'u', aliases = ["no-ext-diff", "no-textconv"])]
    patch: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WordMode {
    Plain,
    Color,
    Porcelain,
    None,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (revisions, path) = args.target.split(2)?;
    let answer = app.project.diff(path, &revisions)?;
    output::warn(answer.warnings());
    let (diff, path) = (answer.diff(), answer.path());
    let style = output::style(app);
    if args.tlv && !args.quiet {
        let mut records = Vec::new();
        let hunks = if args.full { vec![diff.full()] } else { diff.hunks(args.unified).collect() };
        hunks.iter().try_for_each(|hunk| hunk.write_record(&mut records, b"diff", path))?;
        output::page(app, |out| out.write_all(&style.color(false).text(&records)))?;
    } else if !args.quiet {
        let printer = DiffPrinter::new(style)
            .format(args.format())
            .context(args.unified)
            .full(args.full)
            .show_binary(args.text);
        let [old, new] = answer.modes().map(|mode| Some(DiffFile::new(path).mode(mode?)));
        output::page(app, |out| printer.write(out, diff, old, new))?;
    }
    Ok(ExitCode::from(u8::from(!answer.is_empty() && (args.exit_code || args.quiet))))
}

impl Args {
    fn format(&self) -> DiffFormat {
        match self.word_diff {
            _ if self.json => DiffFormat::Json,
            Some(WordMode::Plain) => DiffFormat::Words,
            Some(WordMode::Color) => DiffFormat::ColorWords,
            Some(WordMode::Porcelain) => DiffFormat::PorcelainWords,
            Some(WordMode::None) | None => DiffFormat::Unified,
        }
    }
}
