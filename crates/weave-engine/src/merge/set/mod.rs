//! Merging lists whose order says nothing, as sets: imports, and sorted entries of one line.
//!
//! Two insertions at one place are a conflict because nobody has said which comes first, or whether
//! both are wanted. In a sorted list the first question has an answer, and the second is the
//! question whether two entries have the same name.
//!
//! - `list` reads the rows of a place and those around it, and writes rows like them.
//! - `entries` decides for a sorted list, and `imports` for lines that are each an `import`.
//! - `order` takes the union, and finds its order.

mod entries;
mod import;
mod imports;
mod list;
mod order;

use weave_tokenize::Syntax;

use self::import::Import;
use self::list::List;
use super::alike::adds_line_of_old_kind;
use super::change::Change;
use super::place::Place;
use super::reading::lines;
use crate::text::is_blank;

/// The entries of all `texts` in place of those of `old`, if the place is part of a set.
pub(super) fn merge_sets(
    base: &Place<'_, '_>,
    sides: &[Place<'_, '_>],
    old: &[u8],
    texts: &[&[u8]],
    syntax: Syntax,
) -> Option<Vec<u8>> {
    if lacks_a_sweeping_change(old, texts, syntax) {
        return None;
    }
    let texts = [&[old], texts].concat();
    let mut filled = texts.iter().flat_map(|text| lines(text)).filter(|line| !is_blank(line));
    let is_import = |line: &[u8]| Import::parse(line, syntax).is_some();
    if filled.all(is_import) {
        let list = List::new(&texts, base.surroundings(), |row, _| is_import(row.entry))?;
        let nearby = sides.iter().flat_map(Place::lines_added_nearby);
        imports::merge(&list, &Vec::from_iter(nearby), syntax)
    } else {
        let belongs =
            |row: &list::Row<'_>, first: &list::Row<'_>| entries::belongs(row, first, syntax);
        entries::merge(&List::new(&texts, base.surroundings(), belongs)?, syntax)
    }
}

/// Whether one side changed the entries alike, and another added one of the old kind.
fn lacks_a_sweeping_change(old: &[u8], texts: &[&[u8]], syntax: Syntax) -> bool {
    let changes: Vec<_> = texts.iter().map(|text| Change::by_line(old, text)).collect();
    let mut pairs = changes.iter().flat_map(|a| changes.iter().map(move |b| (a, b)));
    pairs.any(|(a, b)| adds_line_of_old_kind(&a.own_steps(b), &b.own_steps(a), syntax))
}
