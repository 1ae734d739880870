//! What one side did to the lines that several sides touched.

use std::ops::Range;

use weave_tokenize::{Edit, Syntax, diff};

use crate::text::{is_blank, line_end, line_start, starts_line};

/// One side's text for some lines of the base, and its edits by token.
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
}

impl<'a> Change<'a> {
    pub(super) fn new(base: &'a [u8], text: &'a [u8], syntax: Syntax) -> Self {
        let step = |edit: &Edit| Step {
            old: edit.removed(),
            new: edit.inserted(),
            removed: &base[edit.removed()],
            inserted: &text[edit.inserted()],
        };
        Self { base, text, steps: diff(base, text, syntax).iter().map(step).collect() }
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

    /// Whether `step` ends between two lines, both in the base and in this side's text.
    pub(super) fn ends_at_line(&self, step: &Step<'_>) -> bool {
        starts_line(self.base, step.old.end) && starts_line(self.text, step.new.end)
    }

    /// The lines of the base that `step` affects. For whole new lines, that is the point between two.
    pub(super) fn lines_of(&self, step: &Step<'_>) -> Range<usize> {
        let end = step.old.end;
        let end = if self.ends_at_line(step) { end } else { line_end(self.base, end) };
        line_start(self.base, step.old.start)..end
    }
}

impl Step<'_> {
    pub(super) fn is_same(&self, other: &Step<'_>) -> bool {
        self.old == other.old && self.inserted == other.inserted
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
