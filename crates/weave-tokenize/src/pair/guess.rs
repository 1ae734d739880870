//! Pairing the lines that are left, where position has a say.

use std::cell::RefCell;

use super::profile::{Profiles, is_shape_byte};
use super::{Change, Line};
use crate::Edit;
use crate::edit::gaps;

/// The least share of their words that two lines in the same place must have in common.
const MIN_WORDS: f32 = 0.3;
/// The same for their letters, and less where as many lines came as went.
const MIN_LETTERS: f32 = 0.35;
const MIN_LETTERS_IN_STEP: f32 = 0.12;
/// What a pair of equal lines without words is worth. More would let braces outvote edited code.
const WORDLESS: f32 = 0.3;
/// What any pair is worth. It keeps rows in step where their words do not decide.
const IN_STEP: f32 = 0.05;
/// How many partners are tried for a line, on average. This keeps the cost linear.
const REACH: usize = 16;

/// Pairs the repeated and the edited lines of a block that moved.
pub(super) fn extend_moves(change: &mut Change<'_>, words: &Profiles) {
    let scorer = RefCell::new(words.scorer());
    change.extend(
        |_, seed| seed.is_moved,
        |change, old, new| {
            // In a sorted list, neighbours are no block. So the next lines must be a pair too.
            let is_pair = |step| {
                let next = change.new.get(new.wrapping_add_signed(step));
                next.is_some_and(|next| next.partner == Some(old.wrapping_add_signed(step)))
            };
            let least = if is_pair(1) && is_pair(-1) { MIN_WORDS } else { 2.0 * MIN_WORDS };
            change.old[old].symbol == change.new[new].symbol
                || scorer.borrow_mut().score(old, new) >= least
        },
    );
}

/// Pairs the lines between two pairs that kept their place, by their words and in order.
pub(super) fn pair_in_order(change: &mut Change<'_>, words: &Profiles) {
    let mut scorer = words.scorer();
    for (olds, news) in free_gaps(change) {
        let mut score = |old: usize, new: usize| match (&change.old[old], &change.new[new]) {
            (a, b) if a.symbol != b.symbol => scorer.score(old, new),
            (a, _) if a.has_word() => 1.0,
            _ => WORDLESS,
        };
        let mut pairs = align(&olds, &news, &mut score);
        pairs.retain(|&(old, new)| score(old, new) >= MIN_WORDS);
        pairs.into_iter().for_each(|(old, new)| change.link(old, new, false));
    }
}

/// Pairs lines that have hardly a word in common, but are spelled or punctuated alike.
pub(super) fn pair_restyled(change: &mut Change<'_>, letters: &Profiles) {
    let mut scorer = letters.scorer();
    for (mut olds, mut news) in free_gaps(change) {
        olds.retain(|&old| change.old[old].weight > 0);
        news.retain(|&new| change.new[new].weight > 0);
        for (old, new) in align(&olds, &news, |old, new| scorer.score(old, new)) {
            let score = scorer.score(old, new);
            let fits_in_step = || {
                score >= MIN_LETTERS_IN_STEP || have_one_shape(&change.old[old], &change.new[new])
            };
            if score >= MIN_LETTERS || olds.len() == news.len() && fits_in_step() {
                change.link(old, new, false);
            }
        }
    }
}

fn have_one_shape(old: &Line<'_>, new: &Line<'_>) -> bool {
    let [old, new] = [old, new].map(|line| line.text.iter().filter(|&&byte| is_shape_byte(byte)));
    // One mark is no shape: every comment or item of a list has it.
    old.clone().nth(1).is_some() && old.eq(new)
}

/// The free old and new lines between each two pairs that kept their place.
fn free_gaps(change: &Change<'_>) -> Vec<(Vec<usize>, Vec<usize>)> {
    let all = change.regions.iter().flat_map(|region| {
        gaps(region.lines.clone(), change.in_place(region).map(|pair| (pair.old, pair.new)))
    });
    let free = |gap: Edit| {
        let olds = gap.removed().filter(|&old| change.old[old].partner.is_none());
        (olds.collect(), gap.inserted().filter(|&new| change.new[new].partner.is_none()).collect())
    };
    all.filter(|gap| !gap.is_pure()).map(free).collect()
}

/// The ascending pairs with the greatest total score, among those near the diagonal.
fn align(
    olds: &[usize],
    news: &[usize],
    mut score: impl FnMut(usize, usize) -> f32,
) -> Vec<(usize, usize)> {
    if olds.is_empty() || news.is_empty() {
        return Vec::new();
    }
    let width = (REACH * (olds.len() + news.len()) / news.len()).min(olds.len());
    let first_column = |row: usize| {
        let middle = (2 * row + 1) as u64 * olds.len() as u64 / (2 * news.len() as u64);
        (middle as usize).saturating_sub(width / 2).min(olds.len() - width)
    };
    // `best[n]` is the total and the last link of the best chain within the first n old lines.
    let mut best = vec![(0.0, None::<usize>); olds.len() + 1];
    let (mut links, mut reached) = (Vec::new(), 0);
    for (row, &new) in news.iter().enumerate() {
        let first = first_column(row);
        let beyond = best[reached];
        best[reached..=first + width].fill(beyond);
        reached = first + width;
        let mut diagonal = best[first];
        for (column, &old) in (first..).zip(&olds[first..reached]) {
            let (left, above) = (best[column], best[column + 1]);
            let mut chain = if left.0 >= above.0 { left } else { above };
            let total = diagonal.0 + score(old, new) + IN_STEP;
            if total > chain.0 {
                chain = (total, Some(links.len()));
                links.push((old, new, diagonal.1));
            }
            (best[column + 1], diagonal) = (chain, above);
        }
    }
    let chain = std::iter::successors(best[reached].1, |&link| links[link].2);
    chain.map(|link| (links[link].0, links[link].1)).collect()
}
