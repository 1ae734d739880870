//! Telling a line that was edited from one whose text went on to other lines.

use crate::is_word_byte;
use crate::pair::Line;

/// How many lines without a partner are searched for the text.
const MAX_LINES: usize = 3;
/// How many words are read of each, which bounds the cost on long lines.
const MAX_WORDS: usize = 8;

/// One end of a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Start,
    End,
}

impl Side {
    /// `items` as they are met on the way out of a line by this end.
    fn outwards<T>(self, mut items: impl DoubleEndedIterator<Item = T>) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || if self == Self::End { items.next() } else { items.next_back() })
    }

    fn has(self, line: &[u8], text: &[u8]) -> bool {
        let line = line.trim_ascii();
        if self == Self::End { line.ends_with(text) } else { line.starts_with(text) }
    }
}

/// Whether text of `whole` that its partner `part` lacks stands on the lines `beyond`, which adjoin
/// `part` on that side. Their partners are in `others`.
pub(crate) fn spills(
    whole: &[u8],
    part: &[u8],
    side: Side,
    beyond: &[Line<'_>],
    others: &[Line<'_>],
) -> bool {
    let left_edge = |text: &[u8]| side.has(whole, text) && !side.has(part, text);
    let left = |word: &[u8]| match times(whole, word) {
        0 => false,
        in_whole => in_whole > times(part, word) || left_edge(word),
    };
    for (distance, line) in side.outwards(beyond.iter()).take(MAX_LINES).enumerate() {
        let text = line.text.trim_ascii();
        let mut nearest = side.outwards(words(text)).take(MAX_WORDS).peekable();
        // A brace or an operator may be all that went.
        let mark = side.outwards(text.chunks(1)).next().filter(|mark| !is_word_byte(&mark[0]));
        if let Some(&[mark]) = mark.filter(|_| distance == 0) {
            let count = |line: &[u8]| memchr::memchr_iter(mark, line).count();
            if left_edge(&[mark]) || nearest.peek().is_none() && count(whole) > count(part) {
                return true;
            }
        }
        match line.partner.map(|partner| others[partner].text) {
            None if nearest.any(left) => return true,
            None => {}
            // A line that has a partner took the text only if that partner starts otherwise.
            Some(partner) if !text.is_empty() => {
                let word = nearest.next();
                return word != side.outwards(words(partner)).next() && word.is_some_and(left);
            }
            Some(_) => {}
        }
    }
    false
}

/// How many times `word` stands in `line`.
fn times(line: &[u8], word: &[u8]) -> usize {
    let is_break = |at: usize| !line.get(at).is_some_and(is_word_byte);
    let is_word = |&at: &usize| {
        is_break(at.wrapping_sub(1)) && is_break(at + word.len()) && line[at..].starts_with(word)
    };
    memchr::memchr_iter(word[0], line).filter(is_word).count()
}

fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    line.split(|byte| !is_word_byte(byte)).filter(|word| !word.is_empty())
}
