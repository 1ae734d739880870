//! What one side did to the lines that several sides touched.

use std::ops::Range;

use weave_tokenize::{Edit, Syntax, diff, diff_lines};

use super::identity::certain_pairs;
use super::reading::{lines, read, solid};
use crate::text::is_blank;

/// One side's text for some lines of the base, and the steps that lead there.
pub(super) struct Change<'a> {
    pub(super) base: &'a [u8],
    pub(super) text: &'a [u8],
    pub(super) steps: Vec<Step<'a>>,
}

/// One edit, with the text that it removes and inserts.
pub(super) struct Step<'a> {
    /// Where it is in the base.
    pub(super) old: Range<usize>,
    /// Where it is in the side's text.
    pub(super) new: Range<usize>,
    pub(super) removed: &'a [u8],
    pub(super) inserted: &'a [u8],
    /// Whether it turns one line into what is certainly the same line.
    pub(super) is_paired: bool,
}

impl<'a> Change<'a> {
    /// Steps of whole tokens.
    pub(super) fn by_token(base: &'a [u8], text: &'a [u8], syntax: Syntax) -> Self {
        let mut change = Self { base, text, steps: Vec::new() };
        diff(read(base), read(text), syntax).iter().for_each(|edit| change.push(edit, false));
        change
    }

    /// Steps of whole lines: one for each edited line that is certain, and one for what lies between.
    pub(super) fn by_line(base: &'a [u8], text: &'a [u8]) -> Self {
        let mut change = Self { base, text, steps: Vec::new() };
        if is_rewrapped(base, text) {
            change.push(&Edit::new(0..base.len(), 0..text.len()), false);
            return change;
        }
        let hunks = diff_lines(base, text);
        let pairs = certain_pairs(base, text, &hunks);
        for hunk in hunks {
            let (mut old, mut new) = (hunk.removed(), hunk.inserted());
            let pairs = &pairs[pairs.partition_point(|pair| pair.removed().start < old.start)..];
            let pairs = &pairs[..pairs.partition_point(|pair| pair.removed().start < old.end)];
            // Lines that changed places stay in one step, which no other side may touch.
            let stay_in_order = pairs.is_sorted_by_key(|pair| pair.inserted().start);
            if stay_in_order && !is_rewrapped(&base[old.clone()], &text[new.clone()]) {
                for pair in pairs {
                    let (from, to) = (pair.removed(), pair.inserted());
                    if new.contains(&to.start) {
                        change.push(&Edit::new(old.start..from.start, new.start..to.start), false);
                        change.push(pair, true);
                        (old.start, new.start) = (from.end, to.end);
                    }
                }
            }
            change.push(&Edit::new(old, new), false);
        }
        change
    }

    fn push(&mut self, edit: &Edit, is_paired: bool) {
        let (old, new) = (edit.removed(), edit.inserted());
        let (removed, inserted) = (&self.base[old.clone()], &self.text[new.clone()]);
        if removed != inserted {
            self.steps.push(Step { old, new, removed, inserted, is_paired });
        }
    }

    /// The steps that overlap or touch a range of the base.
    pub(super) fn steps_at(&self, range: &Range<usize>) -> &[Step<'a>] {
        let rest = &self.steps[self.steps.partition_point(|step| step.old.end < range.start)..];
        &rest[..rest.partition_point(|step| step.old.start <= range.end)]
    }

    /// Whether this side made the very same edit.
    pub(super) fn has(&self, step: &Step<'_>) -> bool {
        self.steps_at(&step.old).iter().any(|own| own.is_same(step))
    }

    /// The steps that `other` did not make too.
    pub(super) fn own_steps(&self, other: &Change<'_>) -> Vec<&Step<'a>> {
        self.steps.iter().filter(|step| !other.has(step)).collect()
    }
}

/// Whether the same text was broken into lines at other places.
pub(super) fn is_rewrapped(old: &[u8], new: &[u8]) -> bool {
    let filled = |text| lines(text).map(solid).filter(|line| !line.is_empty());
    solid(old) == solid(new) && !filled(old).eq(filled(new))
}

impl<'a> Step<'a> {
    pub(super) fn is_same(&self, other: &Step<'_>) -> bool {
        self.old == other.old && self.inserted == other.inserted
    }

    /// Whether it only inserts.
    pub(super) fn adds(&self) -> bool {
        self.old.is_empty()
    }

    /// Whether it only removes.
    pub(super) fn drops(&self) -> bool {
        self.new.is_empty()
    }

    /// Whether it leaves as many lines as it found.
    pub(super) fn keeps_line_count(&self) -> bool {
        lines(self.removed).count() == lines(self.inserted).count()
    }

    /// Each old line with the new one in its place, if there are as many of both.
    pub(super) fn line_pairs(&self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> + use<'a> {
        let removed = if self.keeps_line_count() { self.removed } else { b"" };
        lines(removed).zip(lines(self.inserted))
    }

    /// Whether it changes nothing but white space.
    pub(super) fn is_layout(&self) -> bool {
        is_blank(self.removed) && is_blank(self.inserted)
    }

    /// Whether it takes text away and puts nothing but white space in its place.
    pub(super) fn is_deletion(&self) -> bool {
        !is_blank(self.removed) && is_blank(self.inserted)
    }
}

/// `base` with some of its ranges replaced. `None` if they overlap, or do not ascend.
pub(super) fn apply<'a>(
    base: &[u8],
    edits: impl IntoIterator<Item = (Range<usize>, &'a [u8])>,
) -> Option<Vec<u8>> {
    let (mut text, mut at) = (Vec::new(), 0);
    for (old, inserted) in edits {
        text.extend_from_slice(base.get(at..old.start)?);
        text.extend_from_slice(inserted);
        at = old.end;
    }
    text.extend_from_slice(&base[at..]);
    Some(text)
}
