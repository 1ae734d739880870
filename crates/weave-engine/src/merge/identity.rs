//! Whether a changed line is still the same line.
//!
//! A row that was dropped, and a look-alike that was put in its place, read as one edited row. So
//! it is not enough that two lines are paired. The new one must also keep what names the old.

use std::cell::OnceCell;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_tokenize::{Edit, is_word_byte, pair_lines};

use super::reading::{Counts, is_number, lines, solid, words};

/// The lines that are certainly each other's, in the order of the old ones. `hunks` is the line diff.
pub(super) fn certain_pairs(old: &[u8], new: &[u8], hunks: &[Edit]) -> Vec<Edit> {
    let pairing = pair_lines(old, new);
    let pairs = (0..pairing.old_len()).filter_map(|line| pairing.of_old(line));
    let certain = pairs.filter_map(|pair| {
        let (from, to) = (pairing.old_range(pair.old_line()), pairing.new_range(pair.new_line()));
        let is_same = !pair.is_moved() && is_restyled(&old[from.clone()], &new[to.clone()]);
        let lines = Edit::new(from, to);
        // However little a line shares with its old form, it has no rival if no other line changed.
        (pair.is_certain() || is_same || matches!(hunks, [only] if *only == lines)).then_some(lines)
    });
    certain.collect()
}

/// Whether `new` is `old` but for white space, and for the comma that a list's next item needs.
pub(super) fn is_restyled(old: &[u8], new: &[u8]) -> bool {
    let [old, new] = [old, new].map(solid);
    old.strip_suffix(b",").unwrap_or(&old) == new.strip_suffix(b",").unwrap_or(&new)
}

/// The lines of the base in and around a place, among which a line may have look-alikes.
pub(super) struct Rows<'a> {
    text: &'a [u8],
    /// Whether the side that made one line of another also wrote a likelier heir, anywhere.
    has_rival: &'a Rivalry<'a>,
    by_shape: OnceCell<RapidHashMap<Vec<u8>, Family<'a>>>,
}

type Rivalry<'a> = dyn Fn(&[u8], &[u8]) -> bool + 'a;

/// Rows of one shape.
#[derive(Default)]
struct Family<'a> {
    len: usize,
    words: Counts<'a>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a [u8], has_rival: &'a Rivalry<'a>) -> Self {
        Self { text, has_rival, by_shape: OnceCell::new() }
    }

    /// The family of one of the rows, unless it has no other member.
    fn family(&self, line: &[u8]) -> Option<&Family<'a>> {
        let by_shape = self.by_shape.get_or_init(|| {
            let mut by_shape = RapidHashMap::<_, Family<'_>>::default();
            for row in lines(self.text) {
                let family = by_shape.entry(shape(row)).or_default();
                family.len += 1;
                family.words.add(row);
            }
            by_shape
        });
        by_shape.get(&shape(line)).filter(|family| family.len > 1)
    }

    pub(super) fn has_look_alike(&self, line: &[u8]) -> bool {
        self.family(line).is_some()
    }

    /// Whether the line `new` is the row `old`, so surely that another side's edit belongs there.
    pub(super) fn is_same_row(&self, old: &[u8], new: &[u8]) -> bool {
        self.keeps_name(old, new) && !(self.has_rival)(old, new)
    }

    /// Whether the line `new` keeps what tells the row `old` from others.
    pub(super) fn keeps_name(&self, old: &[u8], new: &[u8]) -> bool {
        let [before, after] = [old, new].map(Counts::new);
        let is_kept = |word: &[u8]| after.of(word) > 0;
        words(key(old)).all(is_kept)
            && words(old).any(is_kept)
            && self.family(old).is_none_or(|family| {
                let mut own = words(old).filter(|word| family.words.of(word) == before.of(word));
                // A number is a row's name only if no word of its own comes first.
                own.next().is_some_and(is_kept) && own.all(|word| is_number(word) || is_kept(word))
            })
    }
}

/// The brackets, quotes and separators of a line, without a comma at its end.
pub(super) fn shape(line: &[u8]) -> Vec<u8> {
    let line = line.trim_ascii();
    let marks = line.strip_suffix(b",").unwrap_or(line).iter().copied();
    let shape: Vec<_> = marks.filter(|byte| b"()[]{}<>\"',;=|\t".contains(byte)).collect();
    match shape.is_empty() {
        // Columns may also be set apart by spaces alone.
        true => vec![b' '; line.fields_with(|c| c.is_ascii_whitespace()).count()],
        false => shape,
    }
}

/// What a line gives a value to: the name before `=` or `:`, or else a string that leads a list.
pub(super) fn key(line: &[u8]) -> &[u8] {
    let Some(at) = line.find_byteset(b"=:,;") else { return b"" };
    let head = &line[..at];
    if b"=:".contains(&line[at]) && !line[at..].starts_with(b"::") && !head.contains(&b'(') {
        let head = head.trim_ascii_end();
        let end = head.iter().rposition(is_word_byte).map_or(0, |last| last + 1);
        return &head[head[..end].rfind_byteset(b" \t").map_or(0, |space| space + 1)..];
    }
    head.find_byteset(b"\"'").map_or(b"", |quote| &head[quote..])
}
