//! The line-level diff.

use std::ops::Range;

use bstr::ByteSlice;
use imara_diff::{IndentHeuristic, IndentLevel, SliderHeuristic, Token};

use crate::bram::align;
use crate::edit::{Edit, starts};
use crate::slide::slide;
use crate::stretch;

/// Up to this many lines go to Myers without anchors. Git aligns lines that way, and where a commit
/// reorders text, anchors would give its blank lines and braces other authors than git does.
const ANCHOR_ABOVE: usize = 8192;
/// How many lines around a boundary, and how many lines of sliding, the indent heuristic weighs.
const HEURISTIC_REACH: usize = 128;

/// Compares two texts line by line, and returns edits in byte offsets that cover whole lines.
///
/// Where an edit could stand in several places, indentation decides, as it does in git.
pub fn diff_lines(old: &[u8], new: &[u8]) -> Vec<Edit> {
    let mut script = Vec::new();
    for region in stretch::changed_regions(old, new) {
        diff_region(old, new, &region, myers, &mut script);
    }
    script
}

/// Adds to `script` what `align` makes of a region of whole lines.
pub(crate) fn diff_region(
    old: &[u8],
    new: &[u8],
    region: &Edit,
    align: impl Fn(&[&[u8]], &[&[u8]]) -> Vec<Edit>,
    script: &mut Vec<Edit>,
) {
    let old_lines: Vec<_> = old[region.removed()].lines_with_terminator().collect();
    let new_lines: Vec<_> = new[region.inserted()].lines_with_terminator().collect();
    let (old_starts, new_starts) = (starts(&old_lines), starts(&new_lines));
    for edit in slide(&old_lines, &new_lines, align(&old_lines, &new_lines), rise_by_indent) {
        edit.in_bytes(&old_starts, &new_starts).within(region).push_to(script);
    }
}

/// A line, and what it is compared by.
struct Keyed<'a> {
    key: &'a [u8],
    line: &'a [u8],
}

impl AsRef<[u8]> for Keyed<'_> {
    fn as_ref(&self) -> &[u8] {
        self.key
    }
}

/// Like [`diff_region`], for any lines, and in line numbers.
pub(crate) fn diff_listed(
    sides: [&[&[u8]]; 2],
    ignore_space: bool,
    align: impl Fn(&[&[u8]], &[&[u8]]) -> Vec<Edit>,
) -> Vec<Edit> {
    let solids = sides.map(|lines| {
        let mut solid = Vec::new();
        for line in lines.iter().filter(|_| ignore_space) {
            solid.extend(line.trim_ascii().iter().filter(|byte| !byte.is_ascii_whitespace()));
            solid.push(b'\n');
        }
        solid
    });
    let keys = [0, 1].map(|side| match ignore_space {
        true => solids[side].lines_with_terminator().collect(),
        false => sides[side].to_vec(),
    });
    let [old, new] = [0, 1].map(|side| {
        Vec::from_iter(keys[side].iter().zip(sides[side]).map(|(key, line)| Keyed { key, line }))
    });
    slide(&old, &new, align(&keys[0], &keys[1]), |items, lowest, slack| {
        rise(items.len(), |at| items[at].line, lowest, slack)
    })
}

pub(crate) fn myers(old: &[&[u8]], new: &[&[u8]]) -> Vec<Edit> {
    align(old, new, ANCHOR_ABOVE)
}

fn rise_by_indent(lines: &[&[u8]], lowest: Range<usize>, slack: usize) -> usize {
    rise(lines.len(), |at| lines[at], lowest, slack)
}

fn rise<'a>(
    len: usize,
    line: impl Fn(usize) -> &'a [u8],
    lowest: Range<usize>,
    slack: usize,
) -> usize {
    let first = lowest.start.saturating_sub(2 * HEURISTIC_REACH);
    let end = len.min(lowest.end + HEURISTIC_REACH);
    let numbers: Vec<_> = (first..end).map(|number| Token(number as u32)).collect();
    let indent =
        |Token(number)| IndentLevel::for_ascii_line(line(number as usize).iter().copied(), 8);
    let lowest = (lowest.start - first) as u32..(lowest.end - first) as u32;
    let highest_end = lowest.end - slack.min(HEURISTIC_REACH) as u32;
    let best_end =
        IndentHeuristic::new(indent).best_slider_end(&numbers, lowest.clone(), highest_end);
    (lowest.end - best_end) as usize
}
