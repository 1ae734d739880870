//! The tokens of a `W` blob or of hunk records, one a line.

use std::fmt;
use std::io::{self, Write};

use bstr::ByteSlice;
use weave_core::{Hunk, Side, Weave};

use crate::json;

/// Lists what a columnar record holds. Text is quoted and escaped, so it is safe for a terminal.
///
/// ```
/// use weave_engine::{CommitId, Syntax, Weave, blob};
/// use weave_render::dump::DumpPrinter;
///
/// let (mut bytes, mut out) = (Vec::new(), Vec::new());
/// blob::next(&mut bytes, &Weave::empty(), b"one", Syntax::default(), CommitId::new(10))?;
/// DumpPrinter::new().write_weave(&mut out, &Weave::parse(&bytes)?)?;
/// assert_eq!(out, b"commit\t0\t000000000000000a\t0\ntoken\tS\t0\t-\t\"one\"\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct DumpPrinter {
    json: bool,
}

impl DumpPrinter {
    /// A printer of fields that are separated by tabs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes one JSON object a line.
    pub fn json(self, json: bool) -> Self {
        Self { json }
    }

    /// Writes each commit's slot, id and generation, and then each token's tag, inserter, removers
    /// and text. The fields name commits by their slots, and JSON by their ids.
    pub fn write_weave(self, out: &mut impl Write, weave: &Weave<'_>) -> io::Result<()> {
        for (number, slot) in weave.slots().iter().enumerate() {
            let (id, generation) = (slot.id(), slot.generation());
            match self.json {
                true => writeln!(
                    out,
                    r#"{{"type":"commit","slot":{number},"id":"{id}","generation":{generation}}}"#
                ),
                false => writeln!(out, "commit\t{number}\t{id}\t{generation}"),
            }?;
        }
        let id_of = |&slot: &u32| {
            fmt::from_fn(move |f| write!(f, r#""{}""#, weave.slots()[slot as usize].id()))
        };
        for run in weave.runs() {
            let commits = match (self.json, run.removers()) {
                (true, removers) => format!(
                    r#""inserter":{},"removers":{}"#,
                    id_of(&run.inserter()),
                    json::array(removers.iter().map(id_of))
                ),
                (false, []) => format!("{}\t-", run.inserter()),
                (false, removers) => {
                    let removers: Vec<_> = removers.iter().map(u32::to_string).collect();
                    format!("{}\t{}", run.inserter(), removers.join(","))
                }
            };
            for token in run.tokens() {
                self.write_token(out, token.tag().letter(), &commits, token.text())?;
            }
        }
        Ok(())
    }

    /// Writes the hunk's URI, and then each token's tag, side and text.
    pub fn write_hunk(self, out: &mut impl Write, hunk: &Hunk<'_>) -> io::Result<()> {
        match self.json {
            true => writeln!(out, r#"{{"type":"hunk","uri":{}}}"#, json::bytes(hunk.uri())),
            false => writeln!(out, "hunk\t{:?}", hunk.uri().as_bstr()),
        }?;
        for token in hunk.tokens() {
            let (sign, member) = match token.side() {
                Side::Equal => ("=", r#""side":"equal""#),
                Side::Inserted => ("+", r#""side":"inserted""#),
                Side::Removed => ("-", r#""side":"removed""#),
            };
            let side = if self.json { member } else { sign };
            self.write_token(out, token.tag().letter(), side, token.text())?;
        }
        Ok(())
    }

    fn write_token(
        self,
        out: &mut impl Write,
        tag: u8,
        fields: &str,
        text: &[u8],
    ) -> io::Result<()> {
        let tag = char::from(tag);
        match self.json {
            true => {
                let text = json::bytes(text);
                writeln!(out, r#"{{"type":"token","tag":"{tag}",{fields},"text":{text}}}"#)
            }
            false => writeln!(out, "token\t{tag}\t{fields}\t{:?}", text.as_bstr()),
        }
    }
}
