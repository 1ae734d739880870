//! What `show` has beyond a file's log: a commit's whole review, and tags.

use std::io::{self, Write};

use weave_engine::Signature;
use weave_engine::review::Review;

use super::template::Layout;
use super::{LogEntry, LogFormat, LogPrinter};
use crate::Style;
use crate::palette::Slot;

impl LogPrinter<'_> {
    /// Writes the review after its commit, which a line sets off if it `stands_apart`.
    pub(super) fn write_review(
        &self,
        out: &mut impl Write,
        review: &Review,
        stands_apart: bool,
    ) -> io::Result<()> {
        let has_header =
            !matches!(&self.layout, Some(Layout::Custom(parts, _)) if parts.is_empty());
        out.write_all(match review.first_parent() {
            _ if self.reviews.is_silent() || !has_header => b"",
            Some(_) => b"\n",
            None if !stands_apart || review.shown().next().is_none() => b"",
            None if self.reviews.has_stat_and_patch() => b"---\n",
            None => b"\n",
        })?;
        self.reviews.write(out, review)
    }

    /// Writes an annotated tag, as `git show` does before its commit. JSON has no tags.
    pub fn write_tag(
        &self,
        out: &mut impl Write,
        (name, message): (&[u8], &[u8]),
        tagger: Option<Signature<'_>>,
        is_first: bool,
    ) -> io::Result<()> {
        let layout = match self.format {
            LogFormat::Json => return Ok(()),
            LogFormat::OneLine => &Layout::OneLine,
            _ => self.layout.as_ref().unwrap_or(&Layout::Medium),
        };
        out.write_all(if is_first { b"" } else { b"\n" })?;
        self.style.paint(out, self.style.sgr(Slot::Commit), &[b"tag ", name].concat())?;
        let mut text = b"\n".to_vec();
        if let Some(tagger) = tagger.filter(|_| *layout != Layout::OneLine) {
            let (who, when) = match layout {
                Layout::Medium => ("Tagger: ", Some("Date:   ")),
                Layout::Fuller => ("Tagger:     ", Some("TaggerDate: ")),
                _ => ("Tagger: ", None),
            };
            text.extend([who.as_bytes(), tagger.name, b" <", tagger.email, b">\n"].concat());
            text.extend(
                when.iter()
                    .flat_map(|it| format!("{it}{}\n", self.date.format(&tagger)).into_bytes()),
            );
        }
        out.write_all(&self.style.text(&[&text[..], b"\n", message].concat()))
    }

    /// The lines that introduce a commit, with no colour and without its changes.
    pub fn header(&self, entry: &LogEntry<'_>) -> Vec<u8> {
        let (printer, mut text) = (Self { style: Style::new(), ..self.clone() }, Vec::new());
        let mut bare = entry.clone();
        bare.review = None;
        printer.write_entry(&mut text, &bare, true).expect("a vector takes any bytes");
        text
    }
}
