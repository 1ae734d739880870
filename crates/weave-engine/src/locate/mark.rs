//! Some text as positions in a weave, and what one step makes of it.

use std::cell::LazyCell;
use std::ops::Range;

use crate::Reading;
use crate::text::{indent_len, without_line_end};
use crate::trace::{Reach, Tracer, Woven};
use crate::weave::excerpt::Excerpt;

#[derive(Clone)]
pub(super) struct Mark {
    pub(super) span: Range<u32>,
    /// Where a change can matter to it: its lines, and the head of its function if it is in one.
    pub(super) watched: [Range<u32>; 2],
}

/// What one step makes of a mark, each with whether its bytes changed.
pub(super) type Answer = Vec<(Mark, bool)>;

/// The positions at which `lines` of the text that `reading` starts from can change.
fn watch(reading: Reading<'_>, excerpt: &Excerpt, lines: Range<usize>) -> Range<u32> {
    let (text, Range { start, mut end }) =
        (&reading.here().bytes, reading.here().ranges(lines.clone()));
    // A block may grow after its last line, and any line before its first byte.
    end += if lines.len() > 1 { indent_len(&text[end..]) + 1 } else { 0 };
    let start = start.checked_sub(1).map_or(0, |feed| excerpt.position(feed).0 + 1);
    let is_open = end > text.len() || end == text.len() && !text.ends_with(b"\n");
    start..if is_open { u32::MAX } else { excerpt.position(end - 1).0 + 1 }
}

impl Mark {
    /// The bytes `range` of the text that `reading` starts from, which is all of `excerpt`.
    pub(super) fn new(reading: Reading<'_>, excerpt: &Excerpt, range: &Range<usize>) -> Self {
        let head = reading.frame(range).map(|own| own.name_line());
        let head = head.map_or(0..0, |head| watch(reading, excerpt, head..head + 1));
        Self::under(head, reading, excerpt, range)
    }

    fn under(
        head: Range<u32>,
        reading: Reading<'_>,
        excerpt: &Excerpt,
        range: &Range<usize>,
    ) -> Self {
        let lines = watch(reading, excerpt, reading.here().lines_of(range));
        Self { span: excerpt.positions(range.clone()), watched: [lines, head] }
    }
}

/// What the step from `parent` to `child`, read in one direction, makes of each of `marks`.
///
/// Mostly a line is edited where it stands, under a head that stays. The lines near the change then
/// say all, and neither text needs an outline.
pub(super) fn across(
    tracer: &Tracer<'_>,
    (parent, child): (u32, u32),
    is_forward: bool,
    marks: &[&Mark],
) -> Vec<Answer> {
    let read = |reach| tracer.with_sweep(|sweep| tracer.step(sweep, Some(parent), child, reach));
    let spans = Vec::from_iter(marks.iter().map(|mark| mark.span.clone()));
    let (near, whole) =
        (LazyCell::new(|| read(Reach::Near(&spans))), LazyCell::new(|| read(Reach::Whole)));
    let before = tracer.lineage.ancestors(parent);
    let in_place = |mark: &Mark| {
        let head = tracer.touchers(&mark.watched[1..], child);
        head.into_iter().all(|rank| before.contains(rank)).then_some(())?;
        let (reading, there, range) = sides(&near, is_forward, mark)?;
        let found = reading.locate_in_place(range.clone())?;
        let next = Mark::under(mark.watched[1].clone(), reading.reversed(), there, &found);
        Some(vec![(next, is_changed(reading, &range, &found))])
    };
    let anywhere = |mark: &Mark| {
        let (reading, there, range) = sides(&whole, is_forward, mark)?;
        let found = reading.locate(range.clone()).into_iter().filter(|found| !found.is_empty());
        let marked = found.map(|it| {
            (Mark::new(reading.reversed(), there, &it), is_changed(reading, &range, &it))
        });
        Some(marked.collect())
    };
    marks.iter().map(|mark| in_place(mark).or_else(|| anywhere(mark)).unwrap_or_default()).collect()
}

/// The step in one direction, the text that it leads to, and the bytes of `mark` where it starts.
fn sides<'w>(
    woven: &'w Woven,
    is_forward: bool,
    mark: &Mark,
) -> Option<(Reading<'w>, &'w Excerpt, Range<usize>)> {
    let Woven { step, old, new } = woven;
    let (reading, here, there) =
        if is_forward { (step.forward(), old, new) } else { (step.back(), new, old) };
    let range = here.offset(mark.span.start)..here.offset(mark.span.end);
    (!range.is_empty()).then_some((reading, there, range))
}

/// Whole lines change with their indentation, and with what is put beside them.
fn is_changed(reading: Reading<'_>, range: &Range<usize>, found: &Range<usize>) -> bool {
    let (here, there) = (reading.here(), reading.there());
    match here.is_whole_lines(range) {
        true => {
            without_line_end(&here.bytes[here.widened(range)])
                != without_line_end(&there.bytes[there.widened(found)])
        }
        false => here.bytes[range.clone()].trim_ascii() != there.bytes[found.clone()].trim_ascii(),
    }
}
