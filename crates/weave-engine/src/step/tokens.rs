//! Where some tokens of a line stand in the line that it was, or became.

use std::ops::Range;

use weave_tokenize::diff_lines;

use super::Reading;
use super::layout::Role;
use super::text::Text;
use crate::text::has_word;

/// The tokens of some lines, as ranges and as a text that has each on a line of its own.
struct Tokens {
    ranges: Vec<Range<usize>>,
    listed: Text,
    is_code: Vec<bool>,
}

impl Tokens {
    fn of(side: Reading<'_>, range: Range<usize>) -> Self {
        let tokens = side.solids_in(range).filter(|solid| solid.role != Role::SpaceInString);
        let (ranges, is_code): (Vec<_>, _) =
            tokens.map(|it| (it.range.clone(), it.is_code())).unzip();
        let bytes = ranges.iter().flat_map(|it| side.here().bytes[it.clone()].iter().chain(b"\n"));
        Self { listed: Text::new(bytes.copied().collect()), ranges, is_code }
    }

    fn spelling(&self, tokens: Range<usize>) -> &[u8] {
        &self.listed.bytes[self.listed.ranges(tokens)]
    }
}

/// Tokens here, and those that took their place there.
type Gap = (Range<usize>, Range<usize>);

impl Reading<'_> {
    /// Locates `range`, which is part of a line, in the `window` that stands for that line.
    pub(super) fn by_tokens(
        self,
        range: &Range<usize>,
        window: &Range<usize>,
    ) -> Option<Range<usize>> {
        let window = self.there().widened(window);
        let kept = |at: usize| {
            self.kept_in(at..at + 1).map(|kept| kept.there).find(|at| window.contains(at))
        };
        if let Some((first, last)) = kept(range.start).zip(kept(range.end - 1))
            && first <= last
        {
            return Some(first..last + 1);
        }
        let here = Tokens::of(self, self.here().widened(range));
        let there = Tokens::of(self.reversed(), window);
        let own = here.ranges.partition_point(|token| token.end <= range.start)
            ..here.ranges.partition_point(|token| token.start < range.end);
        let found = carry(&here, &there, Some(own.clone()).filter(|own| !own.is_empty())?)?;
        // An end that lies within a token stays there, unless that token changed.
        let ends = [(own.start, found.start), (own.end - 1, found.end - 1)];
        let [start, end] = ends.map(|(own, found)| {
            let is_same = here.listed.line(own) == there.listed.line(found);
            (is_same.then(|| here.ranges[own].clone()), there.ranges[found].clone())
        });
        let start = start.1.start + start.0.map_or(0, |own| range.start.saturating_sub(own.start));
        Some(start..end.1.end - end.0.map_or(0, |own| own.end.saturating_sub(range.end)))
    }
}

/// The tokens there that stand for `own`.
fn carry(here: &Tokens, there: &Tokens, own: Range<usize>) -> Option<Range<usize>> {
    let gaps = diff_lines(&here.listed.bytes, &there.listed.bytes).into_iter().map(|edit| {
        (here.listed.lines_of(&edit.removed()), there.listed.lines_of(&edit.inserted()))
    });
    let gaps: Vec<Gap> = gaps.collect();
    let gap_at = |token: usize| gaps.iter().find(|gap| gap.0.contains(&token));
    let kept = |token: usize| {
        let before = gaps.iter().rfind(|gap| gap.0.end <= token);
        before.map_or(token, |gap| gap.1.end + (token - gap.0.end))
    };
    if let Some(gap) = gap_at(own.start).filter(|gap| own.end <= gap.0.end) {
        // They may only have changed places with others.
        let is_equal = |found: &Range<usize>| {
            found.end <= there.ranges.len()
                && there.spelling(found.clone()) == here.spelling(own.clone())
        };
        let mut others = gaps.iter().flat_map(|gap| gap.1.clone()).map(|at| at..at + own.len());
        // Code takes the place of no comment, nor a comment that of code.
        let is_alike = |found: &Range<usize>| there.is_code[found.start] == here.is_code[own.start];
        return others
            .find(is_equal)
            .or_else(|| replacement((here, there), &own, gap).filter(is_alike));
    }
    let start = gap_at(own.start).map_or(kept(own.start), |gap| match gap.0.start == own.start {
        true => gap.1.start,
        false => gap.1.end.saturating_sub(gap.0.end - own.start).max(gap.1.start),
    });
    let end = gap_at(own.end - 1).map_or(kept(own.end - 1) + 1, |gap| match gap.0.end == own.end {
        true => gap.1.end,
        false => gap.1.end.min(gap.1.start + (own.end - gap.0.start)),
    });
    // A sign that was kept between two lost words is not those words.
    let is_telling = |tokens: &Tokens, range: Range<usize>| has_word(tokens.spelling(range));
    Some(start..end).filter(|found| {
        !found.is_empty() && (is_telling(there, found.clone()) || !is_telling(here, own.clone()))
    })
}

/// What took the place of `own`, all of which went with the `gap`.
fn replacement(
    (here, there): (&Tokens, &Tokens),
    own: &Range<usize>,
    (gone, came): &Gap,
) -> Option<Range<usize>> {
    let is_word = |tokens: &Tokens, token: usize| has_word(tokens.listed.line(token));
    if gone.len() == came.len() {
        let found = came.start + (own.start - gone.start)..came.end - (gone.end - own.end);
        if is_word(here, own.start) == is_word(there, found.start) {
            return Some(found);
        }
    }
    if own.len() > 1 || !is_word(here, own.start) {
        return (own == gone && !came.is_empty()).then(|| came.clone());
    }
    // A word becomes a word: the one that is spelled most alike, or else the one at its end of the gap.
    let name = here.listed.line(own.start).trim_ascii_end().to_ascii_lowercase();
    let shared = |&token: &usize| {
        let other = there.listed.line(token).to_ascii_lowercase();
        name.windows(3).filter(|part| other.windows(3).any(|other| other == *part)).count()
    };
    let mut words = came.clone().filter(|&token| is_word(there, token));
    let alike = words.clone().rev().max_by_key(shared).filter(|token| shared(token) > 0);
    let found = alike.or_else(|| match own.end == gone.end {
        true => words.next_back(),
        false => words.next().filter(|_| own.start == gone.start),
    })?;
    Some(found..found + 1)
}
