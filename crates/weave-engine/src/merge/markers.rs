//! Writing a merge as text, with git's conflict markers.

use std::borrow::Cow;

use bstr::ByteSlice;

use super::layout::arrange;
use super::region::{Conflict, Part, Settled};

const MARKER_SIZE: usize = 7;

/// How a conflict is shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConflictStyle {
    /// Only the lines in which the sides differ.
    #[default]
    Merge,
    /// Each side whole, and the base.
    Diff3,
    /// Like `Diff3`, but lines that all sides start or end with stand outside the markers.
    #[doc(alias = "zdiff3")]
    ZealousDiff3,
}

/// How to settle every conflict without a person.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Favor {
    /// Take the first of the sides that disagree.
    Ours,
    /// Take the last of them.
    Theirs,
    /// Take all of them, in order.
    Union,
}

/// How [`Merge::write`](crate::Merge::write) writes conflicts.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct MergeOptions {
    style: ConflictStyle,
    favor: Option<Favor>,
    marker_size: Option<u16>,
    labels: Vec<Vec<u8>>,
    base_label: Option<Vec<u8>>,
}

impl MergeOptions {
    /// Markers in git's default style, with no labels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the style.
    pub fn style(self, style: ConflictStyle) -> Self {
        Self { style, ..self }
    }

    /// Settles conflicts instead of marking them.
    pub fn favor(self, favor: Favor) -> Self {
        Self { favor: Some(favor), ..self }
    }

    /// Fixes the length of markers. Without it, or with 0, they are 7 long, or longer than any line
    /// of the content that could be taken for one.
    pub fn marker_size(self, size: u16) -> Self {
        Self { marker_size: Some(size).filter(|&size| size > 0), ..self }
    }

    /// Names the sides, in their order.
    pub fn labels(self, labels: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { labels: labels.into_iter().map(|label| label.as_ref().to_vec()).collect(), ..self }
    }

    /// Names the base.
    pub fn base_label(self, label: impl AsRef<[u8]>) -> Self {
        Self { base_label: Some(label.as_ref().to_vec()), ..self }
    }

    fn shows_base(&self) -> bool {
        self.style != ConflictStyle::Merge
    }
}

/// Appends the text, tells of each settled place, and returns how many conflicts it marked.
pub(super) fn write(
    into: &mut Vec<u8>,
    parts: &[Part],
    options: &MergeOptions,
    mut on_settled: impl FnMut(Settled),
) -> usize {
    let is_clean = parts.iter().all(|part| part.text().is_some());
    let parts = if is_clean { Cow::from(parts) } else { arrange(parts, options.style).into() };
    let fixed_size = options.marker_size.map(usize::from).or(is_clean.then_some(MARKER_SIZE));
    let size = fixed_size.unwrap_or_else(|| safe_size(&parts, options));
    let (start, mut marked) = (into.len(), 0);
    let (mut counted, mut line) = (start, 0);
    for part in parts.iter() {
        match part {
            Part::Common(text) | Part::Merged(text) => into.extend_from_slice(text),
            Part::Settled(text) => {
                line += into[counted..].find_iter("\n").count();
                counted = into.len();
                on_settled(Settled { lines: line..line + text.lines().count() });
                into.extend_from_slice(text);
            }
            Part::Conflict(conflict) => {
                let line_end = line_end(&into[start..], conflict);
                let mut writer = Writer { into, size, line_end, is_open: false };
                match options.favor {
                    Some(favor) => writer.settle(conflict, favor),
                    None => writer.mark(conflict, options),
                }
                marked += usize::from(options.favor.is_none());
            }
        }
    }
    marked
}

/// Markers end as the line before them does, or at the top of a file as all sides' first lines do.
fn line_end(before: &[u8], conflict: &Conflict) -> &'static [u8] {
    let texts = conflict.sides().map(|(_, text)| text);
    let first_lines = texts.filter_map(|text| Some(&text[..=text.find_byte(b'\n')?]));
    let is_crlf = |line: &[u8]| line.ends_with(b"\r\n");
    let at_top = || first_lines.map(is_crlf).min().unwrap_or(false);
    if is_crlf(before) || before.is_empty() && at_top() { b"\r\n" } else { b"\n" }
}

/// A length that no line of the content can be mistaken for.
fn safe_size(parts: &[Part], options: &MergeOptions) -> usize {
    let lookalikes = parts.iter().filter_map(|part| match part {
        // Outside a conflict, a long row of equals signs only underlines a heading.
        Part::Common(text) | Part::Merged(text) | Part::Settled(text) => {
            let markers =
                marker_like(text).filter(|&(sign, len)| sign != b'=' || len == MARKER_SIZE);
            markers.map(|(_, len)| len).max()
        }
        Part::Conflict(conflict) => {
            let base = options.shows_base().then(|| conflict.base());
            let texts = conflict.sides().map(|(_, text)| text).chain(base);
            texts.flat_map(marker_like).map(|(_, len)| len).max()
        }
    });
    lookalikes.max().map_or(MARKER_SIZE, |longest| longest + 1)
}

/// The sign and length of each line that starts like a marker.
fn marker_like(text: &[u8]) -> impl Iterator<Item = (u8, usize)> {
    text.lines().filter_map(|line| {
        let sign = *line.first().filter(|sign| b"<|=>".contains(sign))?;
        let len = line.iter().take_while(|&&byte| byte == sign).count();
        (len >= MARKER_SIZE).then_some((sign, len))
    })
}

struct Writer<'a> {
    into: &'a mut Vec<u8>,
    size: usize,
    line_end: &'static [u8],
    /// Whether the last block ended the file without ending its line.
    is_open: bool,
}

impl Writer<'_> {
    fn settle(&mut self, conflict: &Conflict, favor: Favor) {
        let last = conflict.sides().len() - 1;
        let taken = match favor {
            Favor::Ours => 0..1,
            Favor::Theirs => last..last + 1,
            Favor::Union => 0..last + 1,
        };
        conflict.sides[taken].iter().for_each(|(_, text)| self.block(text));
    }

    fn mark(&mut self, conflict: &Conflict, options: &MergeOptions) {
        let last = conflict.sides().len() - 1;
        for (place, (side, text)) in conflict.sides().enumerate() {
            let label = options.labels.get(side);
            // The last side's label closes the conflict.
            self.marker(if place == 0 { b'<' } else { b'=' }, label.filter(|_| place < last));
            self.block(text);
            if place == 0 && options.shows_base() {
                self.marker(b'|', options.base_label.as_ref());
                self.block(conflict.base());
            }
            if place == last {
                self.marker(b'>', label);
            }
        }
    }

    fn close_line(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.into.extend_from_slice(self.line_end);
        }
    }

    fn block(&mut self, text: &[u8]) {
        self.close_line();
        self.into.extend_from_slice(text);
        self.is_open = text.last().is_some_and(|&byte| byte != b'\n');
    }

    fn marker(&mut self, sign: u8, label: Option<&Vec<u8>>) {
        self.close_line();
        self.into.resize(self.into.len() + self.size, sign);
        if let Some(label) = label {
            self.into.push(b' ');
            self.into.extend_from_slice(label);
        }
        self.into.extend_from_slice(self.line_end);
    }
}
