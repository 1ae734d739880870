//! Who last changed each line, and who wrote each token.

mod amend;
mod forms;
mod numbers;
mod runs;
mod scan;
mod see_through;

use std::fmt;
use std::ops::Range;

use self::amend::Amendments;
pub use self::runs::BlameRun;
use self::scan::Scan;
use self::see_through::Passage;
use crate::trace::{Extent, Line, Piece, Tracer, Walk};
use crate::{Policy, Version};

/// A version that a line is credited to, and a position on the line as that version has it.
#[derive(Debug, Clone, Copy)]
struct Credit {
    rank: u32,
    position: u32,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    /// Where the line lies in the weave, and where it ends in the version's text.
    line: Line,
    end: u32,
    credit: Credit,
    passage: Passage,
}

/// The lines of one version, each with the version that last changed it.
///
/// That is the newest one that inserted a token into the line or removed one from within it. Where
/// concurrent edits combined into a line that no parent has, it is the merge.
pub struct Blame<'h> {
    tracer: Tracer<'h>,
    text: Vec<u8>,
    entries: Vec<Entry>,
    amendments: Amendments<'h>,
}

impl<'h> Blame<'h> {
    pub(crate) fn new(head: Version<'h>, policy: &Policy) -> Self {
        let tracer = Tracer::new(head, policy);
        let (scan, mut walk) = (Scan::new(&tracer), Walk::new(&tracer));
        let mut entries = Vec::with_capacity(scan.most_lines());
        scan.lines(&tracer, |line, end, plain_author| {
            let (rank, span) = match plain_author {
                Some(author) => walk.branches.trace_plain(line, author),
                None => walk.branches.trace(line, tracer.top()),
            };
            if policy.ignores_space() || tracer.ignored.contains(rank) {
                walk.wait(Piece { rank, span, extent: Extent::Line, owner: entries.len() });
            }
            let credit = Credit { rank, position: span.start };
            entries.push(Entry { line, end, credit, passage: Passage::default() });
        });
        see_through::reconsider(walk, &mut entries);
        Self { tracer, text: scan.text, entries, amendments: Amendments::default() }
    }

    /// The version that was blamed.
    pub fn version(&self) -> Version<'h> {
        self.tracer.head
    }

    /// Its whole text.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Its lines, in order. A line ends after a line feed, or at the end of the text.
    pub fn lines(
        &self,
    ) -> impl DoubleEndedIterator<Item = BlameLine<'_, 'h>> + ExactSizeIterator + Clone {
        (0..self.entries.len()).map(|index| BlameLine { blame: self, index })
    }

    /// The line at `index`, counted from 0.
    pub fn line(&self, index: usize) -> Option<BlameLine<'_, 'h>> {
        (index < self.entries.len()).then_some(BlameLine { blame: self, index })
    }

    /// For each line, its number in the version that it is credited to, counted from 1.
    ///
    /// This takes another pass over the weave.
    pub fn original_line_numbers(&self) -> Vec<usize> {
        let credits = self.entries.iter().map(|entry| entry.credit);
        let mut numbers = numbers::line_numbers(&self.tracer, credits);
        self.amendments.lines.iter().for_each(|(&index, &(_, number))| numbers[index] = number);
        numbers
    }
}

/// The rank of the version that a blame names for each of `lines`, in the version that has it.
pub(crate) fn credited(tracer: &Tracer<'_>, lines: impl Iterator<Item = Piece>) -> Vec<u32> {
    let (mut walk, mut entries) = (Walk::new(tracer), Vec::new());
    for Piece { rank, span, .. } in lines {
        walk.follow(Piece { rank, span, extent: Extent::Line, owner: entries.len() });
        let credit = Credit { rank, position: span.start };
        entries.push(Entry { line: span, end: 0, credit, passage: Passage::default() });
    }
    see_through::reconsider(walk, &mut entries);
    entries.into_iter().map(|entry| entry.credit.rank).collect()
}

impl fmt::Debug for Blame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.lines()).finish()
    }
}

/// One line of a [`Blame`].
#[derive(Clone, Copy)]
pub struct BlameLine<'b, 'h> {
    blame: &'b Blame<'h>,
    index: usize,
}

impl<'b, 'h> BlameLine<'b, 'h> {
    /// Its number, counted from 1.
    #[inline]
    pub fn number(self) -> usize {
        self.index + 1
    }

    /// Its bytes, with its line end.
    #[inline]
    pub fn text(self) -> &'b [u8] {
        let entries = &self.blame.entries;
        let start = self.index.checked_sub(1).map_or(0, |before| entries[before].end);
        &self.blame.text[start as usize..entries[self.index].end as usize]
    }

    /// The version that it is credited to.
    #[inline]
    pub fn version(self) -> Version<'h> {
        match self.blame.amendments.lines.get(&self.index) {
            Some(&(version, _)) => version,
            None => self.blame.tracer.version(self.blame.entries[self.index].credit.rank),
        }
    }

    /// Whether an ignored commit changed it, and it went to an earlier version for that reason.
    pub fn passed_ignored(self) -> bool {
        self.blame.entries[self.index].passage.passed_ignored
    }

    /// Whether it stays with an ignored commit, because that commit made it from nothing.
    pub fn is_unblamable(self) -> bool {
        self.blame.entries[self.index].passage.is_unblamable
    }

    /// Its tokens, grouped by the version that wrote them. The spans add up to the line.
    pub fn spans(self) -> Vec<BlameSpan<'h>> {
        if let Some(spans) = self.blame.amendments.spans.get(&self.index) {
            return spans.clone();
        }
        let tracer = &self.blame.tracer;
        let (mut spans, mut end) = (Vec::<BlameSpan<'h>>::new(), 0);
        for (range, rank) in tracer.written(self.blame.entries[self.index].line, tracer.top()) {
            let (version, start) = (tracer.version(rank), end);
            end += range.len();
            match spans.last_mut() {
                Some(last) if last.version == version => last.range.end = end,
                _ => spans.push(BlameSpan { range: start..end, version }),
            }
        }
        spans
    }
}

impl fmt::Debug for BlameLine<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.version().id(), bstr::BStr::new(self.text()))
    }
}

/// Adjacent tokens of a line that one version wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BlameSpan<'h> {
    range: Range<usize>,
    version: Version<'h>,
}

impl<'h> BlameSpan<'h> {
    /// Where the tokens lie in [`BlameLine::text`].
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The version that first wrote them.
    pub fn version(&self) -> Version<'h> {
        self.version
    }
}
