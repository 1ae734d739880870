//! A set of words, hashed when the crate is compiled.

/// Well above the size of any set, so that most other words meet an empty slot at once.
const SLOTS: usize = 256;
/// Tells lower case from upper in ASCII.
const CASE_BIT: u8 = 0x20;

pub(crate) struct Keywords {
    words: &'static [u8],
    /// Each word's start and length in `words`, at its hash or else in the next free slot.
    slots: [(u16, u8); SLOTS],
    /// The bit that comparisons leave out: [`CASE_BIT`], or none.
    ignored_bit: u8,
}

const fn hash(word: &[u8]) -> usize {
    let (first, last) = (word[0] | CASE_BIT, word[word.len() - 1] | CASE_BIT);
    (first as usize * 31 + last as usize * 7 + word.len() * 59) % SLOTS
}

impl Keywords {
    /// Takes words that are separated by single spaces.
    pub(crate) const fn new(words: &'static str) -> Self {
        let (words, mut slots) = (words.as_bytes(), [(0, 0); SLOTS]);
        let (mut start, mut end) = (0, 0);
        while start < words.len() {
            if end == words.len() || words[end] == b' ' {
                let mut slot = hash(words.split_at(end).0.split_at(start).1);
                while slots[slot].1 != 0 {
                    slot = (slot + 1) % SLOTS;
                }
                (slots[slot], start) = ((start as u16, (end - start) as u8), end + 1);
            }
            end += 1;
        }
        Self { words, slots, ignored_bit: 0 }
    }

    /// Like [`new`](Self::new), for a language in which case does not matter.
    pub(crate) const fn any_case(words: &'static str) -> Self {
        Self { ignored_bit: CASE_BIT, ..Self::new(words) }
    }

    /// Whether `word`, which is not empty, is in the set.
    #[inline]
    pub(crate) fn contains(&self, word: &[u8]) -> bool {
        let probed = (hash(word)..).map(|slot| self.slots[slot % SLOTS]);
        probed.take_while(|&(_, len)| len != 0).any(|(start, len)| {
            usize::from(len) == word.len()
                && self.words[start.into()..]
                    .iter()
                    .zip(word)
                    .all(|(a, b)| (a ^ b) & !self.ignored_bit == 0)
        })
    }
}
