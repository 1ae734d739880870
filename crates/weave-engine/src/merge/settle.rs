//! Settling a place that a merge by lines refuses, in the light of the whole files.

use rapidhash::RapidHashSet;
use weave_tokenize::Syntax;

use super::Merger;
use super::combine::combine;
use super::count::miscounts;
use super::encoding::Edges;
use super::identity::Rows;
use super::names;
use super::place::Place;
use super::reading::lines;
use super::set::merge_sets;
use super::versions::raised;
use crate::text::has_word;

/// Some rules compare each line with each other. Nobody would trust a larger place anyway.
const MAX_LINES: usize = 1000;
const MAX_BYTES: usize = 256 << 10;

/// The lines that all `sides` together make of `base`, unless that takes a person.
pub(super) fn settle<'a>(
    base: &Place<'_, 'a>,
    sides: &[Place<'_, 'a>],
    Merger { syntax, policy, .. }: Merger,
) -> Option<Vec<u8>> {
    let is_large = |text: &[u8]| text.len() > MAX_BYTES || lines(text).count() > MAX_LINES;
    let is_large = sides.iter().chain([base]).map(Place::text).any(is_large);
    if is_large && !base.text().is_empty() {
        return None;
    }
    let edges = Edges::merged(base.text(), sides.iter().map(Place::text));
    let texts: Vec<_> = [base].into_iter().chain(sides).map(|it| edges.strip(it.text())).collect();
    let mut texts: Vec<_> = texts.iter().map(|text| &text[..]).collect();
    let raised = policy.higher_version.then(|| raised(&texts)).flatten();
    if let Some(raised) = &raised {
        texts = raised.iter().map(Vec::as_slice).collect();
    }
    let old = texts.remove(0);
    texts.retain(|&text| text != old);
    texts.sort_unstable();
    texts.dedup();
    let has_rival = |old: &[u8], new: &[u8]| sides.iter().any(|side| side.file.has_rival(old, new));
    let as_set = || merge_sets(base, sides, old, &texts, syntax);
    let by_edits = || combine(old, &texts, &Rows::new(base.with_neighbours(), &has_rival), syntax);
    let merged = edges.restore(match texts[..] {
        // The sides disagreed only on versions, and the policy leaves nothing to doubt.
        [] if raised.is_some() => return Some(edges.restore(old.to_vec())),
        [] => old.to_vec(),
        [only] => only.to_vec(),
        _ => (!is_large).then(as_set).flatten().or_else(by_edits)?,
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
        let places = [self.base, self.side, self.other];
        let is_combined = self.merged != self.side.text() && self.merged != self.other.text();
        names::is_lost_from_file(places, self.merged)
            || is_combined && names::is_lost_from_function(places, syntax)
            || self.misses_copied_line()
            || is_combined && names::keeps_replaced_value(places)
            || is_combined && self.adds_beside_moved_line()
            || self.adds_twice()
            || miscounts(places, is_combined, syntax)
    }

    /// Whether `other` changed a line of which `side` wrote a copy elsewhere, which lacks the change.
    fn misses_copied_line(&self) -> bool {
        let kept = trimmed_lines(&[self.other.text()]);
        let mut changed = lines(self.base.text()).filter(|line| !kept.contains(line.trim_ascii()));
        self.merged != self.side.text()
            && changed.any(|line| has_word(line) && self.side.is_added_elsewhere(line))
    }

    /// Whether `side` moved a line to the place or from it, and `other` adds one. The new line may
    /// have to stand before the moved one, or after.
    fn adds_beside_moved_line(&self) -> bool {
        let [before, after] = [self.base, self.side].map(|place| trimmed_lines(&[place.text()]));
        let (taken, put): (Vec<_>, Vec<_>) =
            self.side.edits_nearby(self.other, self.base).map(|([old, new], _)| (old, new)).unzip();
        let (taken, put) = (trimmed_lines(&taken), trimmed_lines(&put));
        let came = after.difference(&before).filter(|&line| taken.contains(line));
        let went = before.difference(&after).filter(|&line| put.contains(line));
        let grows = |[old, new]: [&[u8]; 2]| lines(new).count() > lines(old).count();
        came.chain(went).any(|line| has_word(line)) && grows([self.base.text(), self.other.text()])
    }

    /// Whether `other` adds a line here that `side` adds elsewhere in its stead.
    fn adds_twice(&self) -> bool {
        let known = trimmed_lines(&[self.base.text(), self.side.text()]);
        let mut new =
            lines(self.merged).filter(|line| has_word(line) && !known.contains(line.trim_ascii()));
        new.any(|line| self.side.is_added_elsewhere(line) && !self.other.is_added_elsewhere(line))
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
