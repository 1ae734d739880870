//! The rows of a list in a place, and those around it.

use bstr::ByteSlice;
use weave_tokenize::{Syntax, Tag};

use crate::merge::reading::lines;
use crate::text::{has_word, indent_len, is_blank};

/// One line of a list.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    indent: &'a [u8],
    pub(super) entry: &'a [u8],
    /// The comma or backslash that leads to the next row, and the line end.
    end: &'a [u8],
}

impl<'a> Row<'a> {
    fn new(line: &'a [u8]) -> Self {
        let (indent, rest) = line.split_at(indent_len(line));
        let len = rest.trim_end_with(|last| ",\\ \t\r\n".contains(last)).len();
        let (entry, end) = rest.split_at(len);
        Self { indent, entry, end }
    }

    fn is_joined(&self) -> bool {
        !is_blank(self.end)
    }
}

/// What one text has in the place.
#[derive(Clone)]
pub(super) struct Entries<'a> {
    pub(super) entries: Vec<&'a [u8]>,
    /// How many blank lines stand before each entry, and after the last.
    gaps: Vec<usize>,
}

impl<'a> Entries<'a> {
    fn new(text: &'a [u8]) -> Self {
        let (mut entries, mut gaps) = (Vec::new(), vec![0]);
        for line in lines(text) {
            if is_blank(line) {
                gaps[entries.len()] += 1;
            } else {
                entries.push(Row::new(line).entry);
                gaps.push(0);
            }
        }
        Self { entries, gaps }
    }

    /// Into how many groups blank lines cut it.
    pub(super) fn groups(&self) -> usize {
        1 + self.gaps.iter().filter(|&&gap| gap > 0).count()
    }

    /// The group that has `entry`, counted from 0.
    pub(super) fn group_of(&self, entry: &[u8]) -> Option<usize> {
        Some(self.gaps[..=self.position(entry)?].iter().filter(|&&gap| gap > 0).count())
    }

    fn position(&self, entry: &[u8]) -> Option<usize> {
        self.entries.iter().position(|&own| own == entry)
    }

    /// The widest gap between two entries, if it has both. `None` is the start or the end.
    fn gap_between(&self, above: Option<&[u8]>, below: Option<&[u8]>) -> Option<usize> {
        let first = above.map_or(Some(0), |entry| Some(self.position(entry)? + 1))?;
        let last = below.map_or(Some(self.entries.len()), |entry| self.position(entry))?;
        self.gaps.get(first..=last)?.iter().copied().max()
    }
}

/// A place all of whose lines are rows of one list, or blank.
#[derive(Clone)]
pub(super) struct List<'a> {
    pub(super) base: Entries<'a>,
    pub(super) sides: Vec<Entries<'a>>,
    /// The entries that the list has above the place, and below it, the nearest first.
    around: [Vec<&'a [u8]>; 2],
    /// The line before the list's first row, if that is near.
    pub(super) opener: Option<&'a [u8]>,
    /// The line that the rows are indented under, with the one before it if it is a bracket alone.
    /// Unlike `opener`, it may stand above comments and other entries.
    pub(super) head: Option<Vec<u8>>,
    /// A row that has another after it, and the last row of the place.
    models: [Row<'a>; 2],
}

impl<'a> List<'a> {
    /// `texts` are those of the base and the sides. `belongs` is given a row and the place's first.
    pub(super) fn new(
        texts: &[&'a [u8]],
        [above, below]: [&'a [u8]; 2],
        belongs: impl Fn(&Row<'_>, &Row<'_>) -> bool,
    ) -> Option<Self> {
        let rows = |text: &&'a [u8]| -> Vec<_> {
            lines(text).filter(|line| !is_blank(line)).map(Row::new).collect()
        };
        let rows: Vec<_> = texts.iter().map(rows).collect();
        let first = *rows.iter().flatten().next()?;
        let belongs = |row: &Row<'_>| row.indent == first.indent && belongs(row, &first);
        rows.iter().flatten().all(belongs).then_some(())?;

        let before: Vec<_> = lines(above).rev().map(Row::new).take_while(belongs).collect();
        let mut after: Vec<_> = lines(below).map(Row::new).take_while(belongs).collect();
        // A row that the next line goes on with is no whole entry.
        let next = lines(below).nth(after.len()).filter(|next| has_word(next));
        if next.is_some_and(|next| indent_len(next) > first.indent.len()) {
            after.pop()?;
        }

        // All rows end alike, but perhaps for the last one of the whole list.
        let inner = || rows.iter().flat_map(|rows| rows.iter().rev().skip(1));
        let last = || rows.iter().filter_map(|rows| rows.last());
        let last_model = *last().next()?;
        let like_neighbours = before.first().filter(|row| row.is_joined() && after.is_empty());
        let inner_model = *inner().next().or(like_neighbours).unwrap_or(&last_model);
        let is_even = inner().all(|row| row.end == inner_model.end)
            && last().all(|row| row.end == last_model.end)
            && (inner_model.end == last_model.end || after.is_empty() && inner_model.is_joined());
        is_even.then(|| Self {
            base: Entries::new(texts[0]),
            sides: texts[1..].iter().map(|text| Entries::new(text)).collect(),
            opener: lines(above).nth_back(before.len()),
            head: head_of(above, &first),
            around: [before, after].map(|rows| rows.iter().map(|row| row.entry).collect()),
            models: [inner_model, last_model],
        })
    }

    /// Whether a comma or a backslash leads from each row to the next.
    pub(super) fn is_joined(&self) -> bool {
        self.models[0].is_joined()
    }

    /// Whether a comma does.
    pub(super) fn has_commas(&self) -> bool {
        self.models[0].end.contains(&b',')
    }

    /// Up to `count` entries above the place, in their order, and as many below it.
    pub(super) fn neighbours(&self, count: usize) -> [Vec<&'a [u8]>; 2] {
        let [mut above, below] =
            self.around.each_ref().map(|rows| rows[..rows.len().min(count)].to_vec());
        above.reverse();
        [above, below]
    }

    /// The entries of each side.
    pub(super) fn side_entries(&self) -> Vec<Vec<&'a [u8]>> {
        self.sides.iter().map(|side| side.entries.clone()).collect()
    }

    /// For each two sides, in both orders, what only the first added, and what only the second did.
    pub(super) fn additions(&self) -> impl Iterator<Item = [Vec<&'a [u8]>; 2]> {
        let own = |side: &Entries<'a>, other: &Entries<'a>| -> Vec<_> {
            let is_own =
                |entry: &&[u8]| self.base.position(entry).or(other.position(entry)).is_none();
            side.entries.iter().copied().filter(is_own).collect()
        };
        let pairs = self.sides.iter().flat_map(|a| self.sides.iter().map(move |b| (a, b)));
        pairs.map(move |(a, b)| [own(a, b), own(b, a)])
    }

    /// `entries` as rows like those of the place, with the blank lines that the sides put among them.
    /// `None` if that would take an attribute or a comment from its entry.
    pub(super) fn write(&self, entries: &[&[u8]], syntax: Syntax) -> Option<Vec<u8>> {
        if self.is_annotated(syntax) && !self.may_start_with(entries.first()) {
            return None;
        }
        let line_end = if self.models[0].end.ends_with(b"\r\n") { "\r\n" } else { "\n" };
        let mut text = Vec::new();
        for at in 0..=entries.len() {
            let (above, below) = (entries[..at].last().copied(), entries.get(at).copied());
            text.extend(line_end.repeat(self.gap(above, below)).bytes());
            let Row { indent, end, .. } = self.models[usize::from(at + 1 == entries.len())];
            text.extend(below.into_iter().flat_map(|entry| [indent, entry, end].concat()));
        }
        Some(text)
    }

    /// Whether the line right above the place may speak of its first entry alone, as `#[cfg(unix)]` does.
    fn is_annotated(&self, syntax: Syntax) -> bool {
        let above = self.opener.filter(|_| self.around[0].is_empty()).unwrap_or_default();
        let above = above.trim_ascii();
        above.starts_with(b"#[")
            || above.starts_with(b"@")
            || syntax.lex(above).next().is_some_and(|token| token.tag() == Tag::COMMENT)
    }

    /// Whether each side that put another entry first has its way, or else the base.
    fn may_start_with(&self, entry: Option<&&[u8]>) -> bool {
        let old = self.base.entries.first();
        let firsts = self.sides.iter().map(|side| side.entries.first());
        let mut changed = firsts.filter(|&first| first != old).peekable();
        (changed.peek().is_some() || entry == old) && changed.all(|first| first == entry)
    }

    /// The blank lines between two entries that have become neighbours. A side that changed them has its way.
    fn gap(&self, above: Option<&[u8]>, below: Option<&[u8]>) -> usize {
        let old = self.base.gap_between(above, below);
        let gaps = self.sides.iter().filter_map(|side| side.gap_between(above, below));
        let of_either = self.sides.iter().flat_map(|side| {
            let after = above.and_then(|entry| Some(side.position(entry)? + 1));
            after
                .into_iter()
                .chain(below.and_then(|entry| side.position(entry)))
                .map(|at| side.gaps[at])
        });
        gaps.filter(|&gap| Some(gap) != old).max().or(old).or(of_either.max()).unwrap_or(0)
    }
}

fn head_of(above: &[u8], row: &Row<'_>) -> Option<Vec<u8>> {
    // A sequence of YAML may be level with its key.
    let is_outside = |line: &[u8]| {
        let is_level = row.entry.starts_with(b"- ") && line.trim_ascii_end().ends_with(b":");
        indent_len(line) < row.indent.len() + usize::from(is_level)
    };
    let is_code = |line: &&[u8]| {
        !is_blank(line) && !matches!(line.trim_ascii(), [b'#', ..] | [b'/', b'/', ..])
    };
    let mut lines = lines(above).rev().filter(is_code).skip_while(|line| !is_outside(line));
    let head = lines.next()?;
    let before = lines.next().filter(|_| head.trim_ascii().len() == 1);
    Some([before.unwrap_or_default(), head].concat())
}
