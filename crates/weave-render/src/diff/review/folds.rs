//! The words that stand for what is folded away.

use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::review::{Fate, FileSide, Review, Stretch, Totals};

use super::counted;
use super::patch::extent;
use crate::Style;
use crate::diff::header::{numbers, shorten};

pub(super) const NO_PATCH: &str = "Moves are folded, so this is no patch.";
/// More places than this would not fit on a line.
const MAX_PLACES: usize = 8;

/// Lines as people count them: `12` or `12-20`.
fn span(lines: &Range<usize>) -> String {
    match lines.len() {
        0 | 1 => (lines.start + 1).to_string(),
        _ => format!("{}-{}", lines.start + 1, lines.end),
    }
}

/// The line for a stretch that left or arrived. It ends with the block's first words.
pub(super) fn line(review: &Review, at: &Stretch, style: Style) -> Vec<u8> {
    let (Fate::Left(index) | Fate::Arrived(index)) = at.fate else { return Vec::new() };
    let block = &review.moves()[index];
    let [old, new] = review.sides_of(block);
    let place =
        |side: &FileSide, lines| [&*style.path(&side.path), b":", span(lines).as_bytes()].concat();
    let has = |fate| block.stretches.iter().any(|stretch| stretch.fate == fate);
    let how = match (has(Fate::Relaid), has(Fate::Changed)) {
        (false, false) => "",
        (true, false) => ", relaid",
        (false, true) => ", edited",
        (true, true) => ", relaid and edited",
    };
    let text =
        if at.new.is_empty() { old.lines(at.old.clone()) } else { new.lines(at.new.clone()) };
    let first = text
        .lines()
        .find(|line| line.iter().any(|it| it.is_ascii_alphanumeric() || !it.is_ascii()));
    let first = first.map(|line| [b": ", shorten(line.trim_ascii())].concat()).unwrap_or_default();
    let verb = if block.is_copy { "copied" } else { "moved" };
    let start = format!("{} {verb} from ", counted(at.old.len() + at.new.len(), "line"));
    [
        start.as_bytes(),
        &place(old, &block.old),
        b" to ",
        &place(new, &block.new),
        how.as_bytes(),
        &first,
    ]
    .concat()
}

/// What introduces some edits within a block, by its lines in the two files.
pub(super) fn heading(hunk: &[Stretch]) -> String {
    let [old, new] = extent(hunk).map(numbers);
    format!("|@ -{old} +{new} @")
}

/// What was relaid in place, if anything was, by the lines of the new text.
pub(super) fn relaid(stretches: &[Stretch]) -> Option<String> {
    let all = || stretches.iter().filter(|stretch| stretch.fate == Fate::Relaid);
    let lines: usize = all().map(|stretch| stretch.old.len().max(stretch.new.len())).sum();
    let places =
        Vec::from_iter(all().take(MAX_PLACES).map(|stretch| span(&stretch.new))).join(", ");
    let more = match all().count().saturating_sub(MAX_PLACES) {
        0 => String::new(),
        more => format!(" and {}", counted(more, "more place")),
    };
    (lines > 0).then(|| format!("{} relaid at {places}{more}", counted(lines, "line")))
}

pub(super) fn totals(Totals { moved, copied, relaid, added, removed, .. }: Totals) -> String {
    let (moved, changed) = (counted(moved, "line"), added + removed);
    format!(
        "{moved} moved, {copied} copied, {relaid} relaid, \
         {changed} really changed ({added} added, {removed} removed)"
    )
}
