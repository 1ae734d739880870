//! The flags that `weave diff` and `weave blob diff` share.

use std::io::{self, Write};
use std::process::ExitCode;

use weave_engine::{Diff, FileMode};
use weave_render::Style;
use weave_render::diff::{DiffFile, DiffFormat, DiffPrinter};

// Clap would take a doc comment here for the title of each command that has these flags.
#[derive(clap::Args)]
pub(super) struct Layout {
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

impl Layout {
    pub(super) fn is_quiet(&self) -> bool {
        self.quiet
    }

    /// Writes the diff of the file `path`, whose hunk records get URIs with `scheme`.
    pub(super) fn write(
        &self,
        out: &mut impl Write,
        style: Style,
        diff: &Diff,
        (scheme, path): (&[u8], &[u8]),
        modes: [Option<FileMode>; 2],
    ) -> io::Result<()> {
        if self.tlv {
            let mut records = Vec::new();
            let hunks =
                if self.full { vec![diff.full()] } else { diff.hunks(self.unified).collect() };
            for hunk in hunks {
                hunk.write_record(&mut records, scheme, path).map_err(io::Error::other)?;
            }
            return out.write_all(&style.color(false).text(&records));
        }
        let printer = DiffPrinter::new(style)
            .format(self.format())
            .context(self.unified)
            .full(self.full)
            .show_binary(self.text);
        let [old, new] = modes.map(|mode| Some(DiffFile::new(path).mode(mode?)));
        printer.write(out, diff, old, new)
    }

    pub(super) fn exit_code(&self, has_changes: bool) -> ExitCode {
        ExitCode::from(u8::from(has_changes && (self.exit_code || self.quiet)))
    }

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
