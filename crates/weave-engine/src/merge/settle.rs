//! Settling a place that a merge by lines refuses, in the light of the whole files.

use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::change::Change;
use super::combine::combine;
use super::encoding::Edges;
use super::place::Place;
use super::reading::{Counts, is_name, lines, surplus, words};
use crate::text::has_word;

/// Some rules compare each line with each other. Nobody would trust a larger place anyway.
const MAX_LINES: usize = 1000;
const MAX_BYTES: usize = 256 << 10;

/// The lines that all `sides` together make of `base`, unless that takes a person.
pub(super) fn settle<'a>(
    base: &Place<'_, 'a>,
    sides: &[Place<'_, 'a>],
    syntax: Syntax,
) -> Option<Vec<u8>> {
    let is_large = |text: &[u8]| text.len() > MAX_BYTES || lines(text).count() > MAX_LINES;
    if !base.text().is_empty() && sides.iter().chain([base]).map(Place::text).any(is_large) {
        return None;
    }
    let edges = Edges::merged(base.text(), sides.iter().map(Place::text));
    let old = edges.strip(base.text());
    let texts: Vec<_> = sides.iter().map(|side| edges.strip(side.text())).collect();
    let mut texts: Vec<_> =
        texts.iter().map(|text| &text[..]).filter(|text| **text != *old).collect();
    texts.sort_unstable();
    texts.dedup();
    let merged = edges.restore(match texts[..] {
        [] => old.to_vec(),
        [only] => only.to_vec(),
        _ => combine(&old, &texts, &base.rows(), syntax)?,
    });
    let mut pairs = sides.iter().flat_map(|side| sides.iter().map(move |other| (side, other)));
    let is_doubtful = pairs.any(|(side, other)| {
        side.text() != other.text()
            && Outcome { base, side, other, merged: &merged }.is_doubtful(syntax)
    });
    (!is_doubtful).then_some(merged)
}

/// What was made of a place, and two of the sides that disagreed on it.
struct Outcome<'p, 'a> {
    base: &'p Place<'p, 'a>,
    side: &'p Place<'p, 'a>,
    other: &'p Place<'p, 'a>,
    merged: &'p [u8],
}

impl Outcome<'_, '_> {
    /// Whether what `side` did in the rest of the file speaks against it. It is asked both ways round.
    fn is_doubtful(&self, syntax: Syntax) -> bool {
        self.needs_lost_name()
            || self.misses_copied_line()
            || self.adds_twice()
            || self.miscounts(syntax)
    }

    /// Whether `side` took a name out of the whole file, and `other` has a new use of it.
    fn needs_lost_name(&self) -> bool {
        let Self { base, side, other, merged } = self;
        let is_lost =
            |word: &[u8]| is_name(word) && side.file.count(word) == 0 && base.file.count(word) > 0;
        let [kept, before, after] = [*merged, base.text(), other.text()].map(Counts::new);
        let is_gained_elsewhere = |word: &[u8]| {
            other.file.count(word) - after.of(word) > base.file.count(word) - before.of(word)
        };
        surplus(other.text(), base.text()).iter().any(|word| kept.of(word) > 0 && is_lost(word))
            || words(base.text()).any(|word| is_lost(word) && is_gained_elsewhere(word))
    }

    /// Whether `other` changed a line of which `side` wrote a copy elsewhere, which lacks the change.
    fn misses_copied_line(&self) -> bool {
        let kept = trimmed_lines(&[self.other.text()]);
        let mut changed = lines(self.base.text()).filter(|line| !kept.contains(line.trim_ascii()));
        self.merged != self.side.text()
            && changed.any(|line| has_word(line) && self.side.is_added_elsewhere(line))
    }

    /// Whether `other` adds a line here that `side` adds elsewhere in its stead.
    fn adds_twice(&self) -> bool {
        let known = trimmed_lines(&[self.base.text(), self.side.text()]);
        let mut new =
            lines(self.merged).filter(|line| has_word(line) && !known.contains(line.trim_ascii()));
        new.any(|line| self.side.is_added_elsewhere(line) && !self.other.is_added_elsewhere(line))
    }

    /// If both sides change a number alike, and each adds or drops something of its own, the number
    /// may count those things. Then it is wrong for the two together.
    fn miscounts(&self, syntax: Syntax) -> bool {
        let [a, b] = [self.side, self.other]
            .map(|side| (side, Change::by_token(self.base.text(), side.text(), syntax)));
        let number = |text| str::from_utf8(text).ok()?.parse::<i32>().ok().map(i64::from);
        let shared = a.1.steps.iter().filter(|step| b.1.has(step));
        let rises: RapidHashSet<_> = shared
            .filter_map(|step| Some(number(step.inserted)? - number(step.removed)?))
            .collect();
        if rises.is_empty() {
            return false;
        }
        let growth = |[old, new]: [usize; 2]| new as i64 - old as i64;
        let [by_a, by_b] = [(&a, &b), (&b, &a)].map(|((place, change), (rival_place, rival))| {
            let steps = change.own_steps(rival).into_iter();
            let in_words = steps
                .map(|step| growth([step.removed, step.inserted].map(|text| words(text).count())));
            let in_words: RapidHashSet<_> = in_words.map(i64::signum).collect();
            let edits = place.own_edits_nearby(rival_place, self.base);
            let in_lines: RapidHashSet<_> =
                edits.map(|texts| growth(texts.map(|text| lines(text).count()))).collect();
            move |rise: i64| in_words.contains(&rise.signum()) || in_lines.contains(&rise)
        });
        rises.into_iter().any(|rise| by_a(rise) && by_b(rise))
    }
}

fn trimmed_lines<'a>(texts: &[&'a [u8]]) -> RapidHashSet<&'a [u8]> {
    texts.iter().flat_map(|text| lines(text)).map(<[u8]>::trim_ascii).collect()
}

#[cfg(test)]
mod tests {
    use super::super::reading::BYTES_READ;
    use crate::{Merge, Syntax};

    #[test]
    fn a_long_replacement_is_not_read_again_for_each_edit_inside_it() {
        // The first place is just small enough to be looked into.
        for (edits, len) in [(super::MAX_LINES, super::MAX_BYTES - 1), (100_000, 8 << 20)] {
            let lines =
                |value| String::from_iter((0..edits).map(|n| format!("k{n}={value}{n};x\n")));
            let texts = [lines('v'), lines('w'), "Z".repeat(len) + "\n"];
            let [base, edited, minified] = texts.each_ref().map(String::as_bytes);
            BYTES_READ.set(0);
            assert!(!Merge::of_texts(base, edited, minified, Syntax::default()).is_clean());
            let passes = BYTES_READ.get().div_ceil(texts.concat().len());
            assert!(passes < 50 && (passes > 1 || edits > super::MAX_LINES), "{passes}");
        }
    }
}
