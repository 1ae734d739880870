//! Seeded histories that branch, merge, and give a diff many ties to break.

use weave_benches::Rng;

use super::history::{Add, History};

type Lines = Vec<Vec<u8>>;

/// Lines that look like the format's own, or that a reader of text would mangle.
const AWKWARD: &[&[u8]] =
    &[b"\n", b"}\n", b"W\n", b"{ 0\n", b". \n", b"dos\r\n", b"mac\rline\n", b"\xff\0\n", b" \n"];

/// Most histories are short. Every tenth is long enough to span several batches of versions.
pub(super) fn history(seed: u64) -> History {
    let mut rng = Rng::new(seed);
    let versions = 1 + rng.below(if seed.is_multiple_of(10) { 200 } else { 30 });
    generate(format!("seed-{seed}"), rng, versions)
}

pub(super) fn generate(name: String, mut rng: Rng, versions: usize) -> History {
    let mut author = Author { repeat_percent: rng.below(101), vocabulary: 2 + rng.below(30), rng };
    let mut adds: Vec<Add> = Vec::new();
    for index in 0..versions {
        let parents = author.parents(index);
        let text = author.text(parents.iter().map(|&parent| &adds[parent].text[..]));
        adds.push(Add { name: format!("v{index}").into(), parents, text });
    }
    let merges = (0..8).map(|_| (author.rng.below(versions), author.recent(versions))).collect();
    History { name, adds, merges }
}

struct Author {
    rng: Rng,
    /// How many new lines come from the vocabulary, and so are unlikely to be unique.
    repeat_percent: usize,
    vocabulary: usize,
}

impl Author {
    fn parents(&mut self, earlier: usize) -> Vec<usize> {
        let count = match self.rng.below(20) {
            _ if earlier == 0 => 0,
            0 => 0,
            1..=5 => 2,
            6 => 3 + self.rng.below(3),
            _ => 1,
        };
        (0..count).map(|_| self.recent(earlier)).collect()
    }

    fn recent(&mut self, versions: usize) -> usize {
        let reach = if self.rng.below(8) == 0 { versions } else { versions.min(4) };
        versions - 1 - self.rng.below(reach)
    }

    fn text<'a>(&mut self, mut parents: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
        let split = |text: &[u8]| text.split_inclusive(|&b| b == b'\n').map(Vec::from).collect();
        let mut lines: Lines = parents.next().map_or_else(|| self.lines(40), split);
        for other in parents.map(split) {
            let cut = self.rng.below(lines.len() + 1);
            lines.truncate(cut);
            lines.extend(other.into_iter().skip(cut));
        }
        for _ in 0..self.rng.below(5) {
            self.edit(&mut lines);
        }
        let mut text = lines.concat();
        match self.rng.below(40) {
            0 => text.clear(),
            1..=4 => drop(text.pop()),
            _ => {}
        }
        text
    }

    fn edit(&mut self, lines: &mut Lines) {
        let start = self.rng.below(lines.len() + 1);
        let block = start..lines.len().min(start + self.rng.below(5));
        let (new, at) = match self.rng.below(8) {
            0 => return lines[block].reverse(),
            1 => (lines[block].to_vec(), self.rng.below(lines.len() + 1)),
            2 => (lines.drain(block).collect(), self.rng.below(lines.len() + 1)),
            3 | 4 => (self.lines(5), start),
            _ => {
                lines.drain(block);
                (self.lines(3), start)
            }
        };
        lines.splice(at..at, new);
    }

    fn lines(&mut self, at_most: usize) -> Lines {
        (0..self.rng.below(at_most + 1)).map(|_| self.line()).collect()
    }

    fn line(&mut self) -> Vec<u8> {
        if self.rng.below(100) >= self.repeat_percent {
            return format!("{:05}\n", self.rng.below(100_000)).into();
        }
        let word = self.rng.below(self.vocabulary);
        AWKWARD.get(word).map_or_else(|| format!("word {word}\n").into(), |line| line.to_vec())
    }
}
