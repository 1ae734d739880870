//! The flags that `weave diff`, `weave show` and `weave blob diff` share.

use std::io::{self, Write};
use std::process::ExitCode;

use weave_engine::{Diff, FileMode};
use weave_render::Style;
use weave_render::diff::{DiffFile, DiffFormat, DiffPrinter};

// Clap would take a doc comment here for the title of each command that has these flags.
#[derive(clap::Args)]
pub(super) struct Layout {
    /// Show N unchanged lines around each change [default: 3]
    #[arg(short = 'U', long, value_name = "N")]
    unified: Option<usize>,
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
    /// Show the patch, also beside counts
    #[arg(short, long, short_alias = 'u')]
    patch: bool,
    /// Accepted for git's sake: no other program has a part in a patch
    #[arg(long, hide = true, alias = "no-textconv")]
    no_ext_diff: bool,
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

    pub(super) fn is_json(&self) -> bool {
        self.json
    }

    pub(super) fn is_tlv(&self) -> bool {
        self.tlv
    }

    pub(super) fn is_for_programs(&self) -> bool {
        self.json || self.tlv
    }

    pub(super) fn shows_binary(&self) -> bool {
        self.text
    }

    pub(super) fn asks_for_patch(&self) -> bool {
        self.patch || self.unified.is_some()
    }

    pub(super) fn context(&self) -> usize {
        if self.full { usize::MAX } else { self.unified.unwrap_or(3) }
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
                if self.full { vec![diff.full()] } else { diff.hunks(self.context()).collect() };
            for hunk in hunks {
                hunk.write_record(&mut records, scheme, path).map_err(io::Error::other)?;
            }
            return out.write_all(&style.color(false).text(&records));
        }
        let printer = DiffPrinter::new(style)
            .format(self.format())
            .context(self.context())
            .full(self.full)
            .show_binary(self.text);
        let [old, new] = modes.map(|mode| Some(DiffFile::new(path).mode(mode?)));
        printer.write(out, diff, old, new)
    }

    pub(super) fn exit_code(&self, has_changes: bool) -> ExitCode {
        ExitCode::from(u8::from(has_changes && (self.exit_code || self.quiet)))
    }

    pub(super) fn format(&self) -> DiffFormat {
        match self.word_diff {
            _ if self.json => DiffFormat::Json,
            Some(WordMode::Plain) => DiffFormat::Words,
            Some(WordMode::Color) => DiffFormat::ColorWords,
            Some(WordMode::Porcelain) => DiffFormat::PorcelainWords,
            Some(WordMode::None) | None => DiffFormat::Unified,
        }
    }
}
