//! Choosing the phrases of a dictionary, by byte-pair encoding.
//!
//! The text starts as one symbol for each byte, and each round fuses its most frequent pairs of
//! neighbours into new symbols. Single bytes then compete with phrases for the 255 tokens, because
//! a byte without a token costs two. All arithmetic is on integers, so every platform agrees.

use std::cmp::Reverse;

use super::dictionary::{ENTRY_OVERHEAD, MAX_ENTRIES};
use crate::sample::sample;

/// The frequent phrases of a block show in this much of it.
const SAMPLE_LEN: usize = 128 << 10;
const PIECE_LEN: usize = 1 << 10;

/// The 256 bytes, and as many phrases.
const MAX_SYMBOLS: usize = 512;
/// Limits the work of matching at each position, and the size of the trie.
const MAX_PHRASE_LEN: usize = 64;
/// A round is a pass over the text. Fusing several pairs in each costs almost nothing in size.
const FUSIONS_PER_ROUND: usize = 16;
/// Uses that a phrase needs for each byte of its entry. Entries are stored raw, while zlib would
/// have coded most uses cheaply anyway, so one use saves only a fraction of a bit.
const USES_PER_ENTRY_BYTE: usize = 16;

type Symbol = u16;
type Pair = [Symbol; 2];

/// Returns at most [`MAX_ENTRIES`] phrases for `block`, the most used first.
pub(super) fn phrases(block: &[u8]) -> Vec<Vec<u8>> {
    let mut trainer = Trainer::new(&sample(block, SAMPLE_LEN, PIECE_LEN));
    loop {
        let uses = trainer.uses();
        let mut entries = trainer.entries(&uses);
        let pairs = trainer.choose(&entries);
        if pairs.is_empty() {
            // Falling frequencies give rising code lengths, which deflate describes most briefly.
            entries.sort_by_key(|entry| Reverse(uses[entry.symbol]));
            return entries.iter().map(|entry| trainer.phrases[entry.symbol].clone()).collect();
        }
        trainer.fuse(&pairs);
    }
}

/// A symbol that has earned a token.
struct Entry {
    symbol: usize,
    /// How many bytes its token saves, compared with spelling it out in literals.
    saving: usize,
}

struct Trainer {
    text: Vec<Symbol>,
    /// The bytes that each symbol stands for.
    phrases: Vec<Vec<u8>>,
    /// Scratch space with a cell for each pair, all zero between calls.
    table: Vec<u32>,
}

impl Trainer {
    fn new(bytes: &[u8]) -> Self {
        Self {
            text: bytes.iter().map(|&byte| byte.into()).collect(),
            phrases: (0..=u8::MAX).map(|byte| vec![byte]).collect(),
            table: vec![0; MAX_SYMBOLS * MAX_SYMBOLS],
        }
    }

    /// How often each symbol occurs.
    fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.phrases.len()];
        self.text.iter().for_each(|&symbol| uses[usize::from(symbol)] += 1);
        uses
    }

    /// The symbols that would get tokens if training stopped now, the greatest saving first.
    fn entries(&self, uses: &[usize]) -> Vec<Entry> {
        let entry = |(symbol, phrase): (usize, &Vec<u8>)| {
            let saving = uses[symbol] * (2 * phrase.len() - 1);
            (uses[symbol] > ENTRY_OVERHEAD + phrase.len()).then_some(Entry { symbol, saving })
        };
        let mut entries: Vec<_> = self.phrases.iter().enumerate().filter_map(entry).collect();
        entries.sort_by_key(|entry| Reverse(entry.saving));
        entries.truncate(MAX_ENTRIES);
        entries
    }

    /// The pairs that would pay for an entry, with their counts, the most frequent first.
    fn candidates(&mut self) -> Vec<(usize, Pair)> {
        let mut seen = Vec::new();
        for &pair in self.text.array_windows() {
            let count = &mut self.table[cell(pair)];
            if *count == 0 {
                seen.push(pair);
            }
            *count += 1;
        }
        let candidate = |pair: Pair| {
            let count = std::mem::take(&mut self.table[cell(pair)]) as usize;
            // In a run of one symbol, the pairs overlap and only every other one can be fused.
            let count = if pair[0] == pair[1] { count / 2 } else { count };
            let len: usize = pair.iter().map(|&half| self.phrases[usize::from(half)].len()).sum();
            let pays = count >= USES_PER_ENTRY_BYTE * (ENTRY_OVERHEAD + len);
            (pays && len <= MAX_PHRASE_LEN).then_some((count, pair))
        };
        let mut candidates: Vec<_> = seen.into_iter().filter_map(candidate).collect();
        candidates.sort_unstable_by_key(|&candidate| Reverse(candidate));
        candidates
    }

    /// The pairs to fuse in this round.
    fn choose(&mut self, entries: &[Entry]) -> Vec<Pair> {
        let candidates = self.candidates();
        let top_count = candidates.first().map_or(0, |&(count, _)| count);
        let room = FUSIONS_PER_ROUND.min(MAX_SYMBOLS - self.phrases.len());
        let mut chosen: Vec<Pair> = Vec::new();
        for (count, [left, right]) in candidates {
            // Each fusion takes the lowest token that is left, and must save more than its holder.
            let displaced = entries.get(MAX_ENTRIES - 1 - chosen.len());
            let outbid = displaced.is_some_and(|entry| entry.saving >= count);
            // A much rarer pair waits, for this round's fusions may bring up better ones.
            if chosen.len() == room || outbid || 2 * count < top_count {
                break;
            }
            // `ab` and `bc` would fight over the `b` of `abc`, and neither count would hold.
            if chosen.iter().all(|other| other[1] != left && other[0] != right) {
                chosen.push([left, right]);
            }
        }
        chosen
    }

    /// Makes a symbol of each pair, and rewrites the text with them.
    fn fuse(&mut self, pairs: &[Pair]) {
        for &pair in pairs {
            self.table[cell(pair)] = self.phrases.len() as u32;
            self.phrases.push(pair.map(|half| self.phrases[usize::from(half)].as_slice()).concat());
        }
        let (mut read, mut written) = (0, 0);
        while read < self.text.len() {
            let fused = self.text[read..].first_chunk().map_or(0, |&pair| self.table[cell(pair)]);
            self.text[written] = if fused == 0 { self.text[read] } else { fused as Symbol };
            read += if fused == 0 { 1 } else { 2 };
            written += 1;
        }
        self.text.truncate(written);
        pairs.iter().for_each(|&pair| self.table[cell(pair)] = 0);
    }
}

fn cell([left, right]: Pair) -> usize {
    usize::from(left) * MAX_SYMBOLS + usize::from(right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frequent_word_becomes_one_phrase_and_its_letters_lose_their_tokens() {
        let text: Vec<u8> =
            (0..1000).flat_map(|n| [b'w', b'o', b'r', b'd', n as u8 | 0x80]).collect();
        let phrases = phrases(&text);
        assert_eq!(phrases[0], b"word");
        assert!(!phrases.contains(&b"w".to_vec()));
    }

    #[test]
    fn frequent_bytes_get_tokens_and_rare_ones_do_not() {
        assert_eq!(phrases(b"abababababab!"), [b"a", b"b"]);
    }

    #[test]
    fn runs_stop_growing_at_the_longest_phrase() {
        assert_eq!(phrases(&vec![7; SAMPLE_LEN]), [vec![7; MAX_PHRASE_LEN]]);
    }

    #[test]
    fn of_256_frequent_bytes_one_goes_without_a_token() {
        let text: Vec<u8> = (0..=u8::MAX).cycle().take(256 * 10).collect();
        assert_eq!(phrases(&text).len(), MAX_ENTRIES);
    }
}
