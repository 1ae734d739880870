//! A file line by line, with errors that know their line.

use std::ops::Range;

use crate::Error;
use crate::error::Quoted;
use crate::newlines::Newlines;

pub(super) struct Reader<'a> {
    file: &'a [u8],
    newlines: Newlines<'a>,
    /// Where the current line lies, with its newline.
    span: Range<usize>,
    number: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(file: &'a [u8]) -> Self {
        Self { file, newlines: Newlines::new(file), span: 0..0, number: 0 }
    }

    /// Advances to the next line and returns it without its newline. If the file ends first, the
    /// error says that `awaited` is missing.
    #[inline]
    pub(super) fn line(&mut self, awaited: &str) -> Result<&'a [u8], Error> {
        self.number += 1;
        let Some(newline) = self.newlines.next() else { return Err(self.cut_short(awaited)) };
        self.span = self.span.end..newline + 1;
        Ok(&self.file[self.span.start..newline])
    }

    /// Returns where the current line lies in the file, with its newline.
    pub(super) fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Returns the number of the current line, counted from 1.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// Requires the rest of the file to be blank, since writing the weave again would lose it.
    pub(super) fn finish(mut self) -> Result<(), Error> {
        for line in self.file[self.span.end..].split(|&byte| byte == b'\n') {
            self.number += 1;
            if !line.trim_ascii().is_empty() {
                return Err(self.error(format!("{} follows the end marker \"W\"", Quoted(line))));
            }
        }
        Ok(())
    }

    #[cold]
    pub(super) fn error(&self, reason: String) -> Error {
        Error::Malformed { line: self.number, reason }
    }

    /// The current line is not `expected`.
    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let line = &self.file[self.span.start..self.span.end - 1];
        let hint = if line.ends_with(b"\r") { "; was its line end converted to CRLF?" } else { "" };
        self.error(format!("expected {expected}, found {}{hint}", Quoted(line)))
    }

    #[cold]
    fn cut_short(&self, awaited: &str) -> Error {
        let rest = &self.file[self.span.end..];
        self.error(if rest.is_empty() {
            format!("the file ends without {awaited}, so it was cut short")
        } else {
            format!("the file ends without a newline after {}, so it was cut short", Quoted(rest))
        })
    }
}
