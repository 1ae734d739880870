//! The ways in which the rules read text. Tests count the bytes that go through them.

use bstr::ByteSlice;
use rapidhash::{RapidHashMap, RapidHashSet};

#[cfg(test)]
thread_local! {
    pub(super) static BYTES_READ: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

pub(super) fn read(text: &[u8]) -> &[u8] {
    #[cfg(test)]
    BYTES_READ.set(BYTES_READ.get() + text.len());
    text
}

pub(super) fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    read(text).lines_with_terminator()
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    crate::text::words(read(text))
}

/// The text without its white space.
pub(super) fn solid(text: &[u8]) -> Vec<u8> {
    read(text).iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

/// How often each word occurs.
#[derive(Default)]
pub(super) struct Counts<'a>(RapidHashMap<&'a [u8], usize>);

impl<'a> Counts<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let mut counts = Self::default();
        counts.add(text);
        counts
    }

    pub(super) fn add(&mut self, text: &'a [u8]) {
        words(text).for_each(|word| *self.0.entry(word).or_default() += 1);
    }

    pub(super) fn of(&self, word: &[u8]) -> usize {
        self.0.get(word).copied().unwrap_or(0)
    }
}

/// The words that `text` has more often than `other`.
pub(super) fn surplus<'a>(text: &'a [u8], other: &[u8]) -> RapidHashSet<&'a [u8]> {
    let other = Counts::new(other);
    let more = Counts::new(text).0.into_iter().filter(|&(word, count)| count > other.of(word));
    more.map(|(word, _)| word).collect()
}

/// By how many the opening brackets outnumber the closing ones.
pub(super) fn open_brackets(text: &[u8]) -> isize {
    let depth = |byte| isize::from(b"([{".contains(byte)) - isize::from(b")]}".contains(byte));
    read(text).iter().map(depth).sum()
}

pub(super) fn is_number(word: &[u8]) -> bool {
    word.first().is_some_and(u8::is_ascii_digit)
}

/// Whether a text has two numbers with a dot between them.
pub(super) fn has_version(text: &[u8]) -> bool {
    text.windows(3).any(|three| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']))
}

/// Whether a word can have been declared somewhere, as a number or a truth value cannot.
pub(super) fn is_name(word: &[u8]) -> bool {
    let is = |constant: &&str| word.eq_ignore_ascii_case(constant.as_bytes());
    !is_number(word) && !["true", "false", "null", "none", "nil"].iter().any(is)
}
