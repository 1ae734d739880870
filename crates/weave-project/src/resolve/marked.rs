//! Reading a text that has conflict markers.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use weave_tokenize::bram;

use super::ResolvedPlace;

/// The length of git's markers, unless an attribute gives another.
pub(super) const MARKER_SIZE: u16 = 7;

/// A text, cut into its plain lines and its whole conflicts.
pub(super) struct Marked<'a> {
    items: Vec<Item<'a>>,
}

struct Item<'a> {
    text: &'a [u8],
    block: Option<Block<'a>>,
}

/// The inside of a conflict.
pub(super) struct Block<'a> {
    pub(super) sides: [Section<'a>; 2],
    pub(super) base: Option<Section<'a>>,
}

pub(super) struct Section<'a> {
    pub(super) label: &'a [u8],
    pub(super) text: &'a [u8],
}

impl AsRef<[u8]> for Item<'_> {
    fn as_ref(&self) -> &[u8] {
        self.text
    }
}

/// The label of a line that is a marker of `size` times `sign`.
fn marker(line: &[u8], sign: u8, size: u16) -> Option<&[u8]> {
    let (signs, rest) = line.split_at_checked(size.into())?;
    let is_marker = signs.iter().all(|&byte| byte == sign);
    match rest.lines().next().unwrap_or_default() {
        [] if is_marker => Some(b""),
        [b' ', label @ ..] if is_marker && sign != b'=' => Some(label),
        _ => None,
    }
}

/// Whether a line opens a conflict with a marker of this size.
pub(super) fn opens_conflict(text: &[u8], size: u16) -> bool {
    text.lines().any(|line| marker(line, b'<', size).is_some())
}

/// How many signs a line starts with, if it is a marker of one of `signs`.
fn size_of(line: &[u8], signs: &[u8]) -> Option<u16> {
    let sign = *line.first().filter(|sign| signs.contains(sign))?;
    let size = line.iter().take_while(|&&byte| byte == sign).count().try_into().ok()?;
    marker(line, sign, size).map(|_| size)
}

/// For each size, how many lines could open a conflict with it.
pub(super) fn marker_sizes(text: &[u8]) -> BTreeMap<u16, usize> {
    let mut counts = BTreeMap::new();
    for size in text.lines().filter_map(|line| size_of(line, b"<")) {
        *counts.entry(size).or_default() += 1;
    }
    counts
}

/// How many lines are markers of this size, or open or close a conflict with the usual size or more.
pub(super) fn count_markers(text: &[u8], size: u16) -> usize {
    let is_marker = |line: &&[u8]| {
        size_of(line, b"<|=>") == Some(size) || size_of(line, b"<>") >= Some(MARKER_SIZE)
    };
    // An editor may have indented them.
    text.lines().map(<[u8]>::trim_ascii_start).filter(is_marker).count()
}

impl<'a> Marked<'a> {
    /// `None` if a conflict is opened and never closed.
    pub(super) fn parse(mut text: &'a [u8], size: u16) -> Option<Self> {
        let mut items = Vec::new();
        while let Some(line) = text.lines_with_terminator().next() {
            let (len, block) = match marker(line, b'<', size) {
                Some(_) => Block::parse(text, size).map(|(len, block)| (len, Some(block)))?,
                None => (line.len(), None),
            };
            items.push(Item { text: text.split_off(..len)?, block });
        }
        Some(Self { items })
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = &Block<'a>> {
        self.items.iter().filter_map(|item| item.block.as_ref())
    }

    /// The text with each conflict settled for one side.
    pub(super) fn favoring(&self, side: usize) -> Vec<u8> {
        let text =
            |item: &Item<'a>| item.block.as_ref().map_or(item.text, |block| block.sides[side].text);
        self.items.iter().flat_map(text).copied().collect()
    }

    /// Each place in which `new` differs. A conflict is always there whole.
    pub(super) fn changes_to(&self, new: &Marked<'_>) -> Vec<ResolvedPlace> {
        let text = |items: &[Item<'_>]| -> Vec<u8> {
            items.iter().flat_map(|item| item.text).copied().collect()
        };
        let (mut line, mut counted) = (0, 0);
        let places = bram(&self.items, &new.items).into_iter().map(|edit| {
            let before = &new.items[counted..edit.inserted().start];
            line += before.iter().map(|item| item.text.lines().count()).sum::<usize>();
            counted = edit.inserted().start;
            let after = &new.items[edit.inserted()];
            let is_settled = after.iter().all(|item| item.block.is_none());
            ResolvedPlace {
                line,
                before: text(&self.items[edit.removed()]),
                after: text(after),
                is_settled,
            }
        });
        places.collect()
    }
}

impl<'a> Block<'a> {
    /// The labels of ours, theirs, and the base if that is shown.
    pub(super) fn labels(&self) -> Vec<&'a [u8]> {
        self.sides.iter().chain(&self.base).map(|section| section.label).collect()
    }

    /// Whether its sides start or end with the same line, which the style `zdiff3` never shows.
    pub(super) fn has_common_edge(&self) -> bool {
        let [a, b] = self.sides.each_ref().map(|side| side.text.lines_with_terminator());
        let is_same = |(a, b): (&[u8], &[u8])| a == b;
        a.clone().zip(b.clone()).next().is_some_and(is_same)
            || a.rev().zip(b.rev()).next().is_some_and(is_same)
    }

    /// The conflict that `text` starts with, and its length.
    fn parse(text: &'a [u8], size: u16) -> Option<(usize, Self)> {
        // Each marker is its label, and where its line starts and ends.
        let mut markers = Vec::<(&[u8], usize, usize)>::new();
        let (mut expected, mut end) = (&b"<"[..], 0);
        for line in text.lines_with_terminator() {
            end += line.len();
            let found = expected.iter().find_map(|&sign| Some((sign, marker(line, sign, size)?)));
            let Some((sign, label)) = found else { continue };
            markers.push((label, end - line.len(), end));
            expected = match sign {
                b'<' => b"|=",
                b'|' => b"=",
                b'=' => b">",
                _ => {
                    let section = |after: usize, label: usize| Section {
                        label: markers[label].0,
                        text: &text[markers[after].2..markers[after + 1].1],
                    };
                    let last = markers.len() - 1;
                    let sides = [section(0, 0), section(last - 1, last)];
                    return Some((end, Self { sides, base: (last == 3).then(|| section(1, 1)) }));
                }
            };
        }
        None
    }
}
