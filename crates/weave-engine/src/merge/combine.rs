//! Joining changes to neighbouring lines, and handing on those to the same line.

use std::ops::Range;

use weave_tokenize::Syntax;

use super::change::{Change, Step, apply, is_rewrapped};
use super::contain::contains;
use super::guards::interferes;
use super::identity::{Rows, is_restyled};
use super::inline;
use super::reading::{Counts, lines, words};

/// The text with the changes of all `texts`, which differ, if they go together.
pub(super) fn combine(
    base: &[u8],
    texts: &[&[u8]],
    rows: &Rows<'_>,
    syntax: Syntax,
) -> Option<Vec<u8>> {
    let sides = uncontained(base, texts, rows, syntax);
    match &sides[..] {
        [] => return None,
        [only] => return Some(only.text.to_vec()),
        _ => {}
    }
    for (index, a) in sides.iter().enumerate() {
        if sides[..index].iter().any(|b| interferes(a, b, syntax) || interferes(b, a, syntax)) {
            return None;
        }
    }
    let pieces = pieces(&sides).into_iter().map(|piece| {
        let text = piece.merge(base, rows, syntax)?;
        Some((piece.old, text))
    });
    let pieces = pieces.collect::<Option<Vec<_>>>()?;
    let merged = apply(base, pieces.iter().map(|(old, text)| (old.clone(), &text[..])))?;
    conserves_words(base, &sides, &merged).then_some(merged)
}

/// Whether each word is in `merged` as often as the sides can have meant it to be. Two sides may
/// seem to drop the same line, where one only moved its words to the next.
fn conserves_words(base: &[u8], sides: &[Change<'_>], merged: &[u8]) -> bool {
    let (before, after) = (Counts::new(base), Counts::new(merged));
    let counts: Vec<_> = sides.iter().map(|side| Counts::new(side.text)).collect();
    words(base).all(|word| {
        let had = before.of(word);
        let gains = counts.iter().map(|side| side.of(word).saturating_sub(had));
        let losses = counts.iter().map(|side| had.saturating_sub(side.of(word)));
        // Sides that add or remove a word may mean the same one, or each its own.
        let most = had + gains.clone().sum::<usize>() - losses.clone().max().unwrap_or(0);
        let least = (had + gains.max().unwrap_or(0)).saturating_sub(losses.sum());
        (least..=most).contains(&after.of(word))
    })
}

/// The changes that no other has too.
fn uncontained<'a>(
    base: &'a [u8],
    texts: &[&'a [u8]],
    rows: &Rows<'_>,
    syntax: Syntax,
) -> Vec<Change<'a>> {
    let sides: Vec<_> = texts.iter().map(|text| Change::by_line(base, text)).collect();
    let is_contained = |part: &Change<'_>| {
        sides.iter().any(|whole| whole.text != part.text && contains(whole, part, rows, syntax))
    };
    let contained: Vec<_> = sides.iter().map(is_contained).collect();
    sides.into_iter().zip(contained).filter(|(_, is_so)| !is_so).map(|(side, _)| side).collect()
}

/// Steps that claim the same lines of the base, or the same gap between two.
struct Piece<'a> {
    old: Range<usize>,
    /// The steps of each side.
    sides: Vec<Vec<&'a Step<'a>>>,
}

fn pieces<'a>(sides: &'a [Change<'a>]) -> Vec<Piece<'a>> {
    let numbered = sides.iter().enumerate();
    let steps = numbered.flat_map(|(at, side)| side.steps.iter().map(move |step| (at, step)));
    let mut steps: Vec<_> = steps.collect();
    steps.sort_by_key(|(_, step)| (step.old.start, step.old.end));
    let mut pieces = Vec::<Piece<'_>>::new();
    for (side, step) in steps {
        if !pieces.last().is_some_and(|last| step.old.start < last.old.end || step.old == last.old)
        {
            pieces.push(Piece { old: step.old.clone(), sides: vec![Vec::new(); sides.len()] });
        }
        if let Some(last) = pieces.last_mut() {
            last.old.end = last.old.end.max(step.old.end);
            last.sides[side].push(step);
        }
    }
    pieces
}

impl<'a> Piece<'a> {
    fn merge(&self, base: &[u8], rows: &Rows<'_>, syntax: Syntax) -> Option<Vec<u8>> {
        let base = &base[self.old.clone()];
        let sides: Vec<_> = self.sides.iter().filter(|steps| !steps.is_empty()).collect();
        let within = |step: &&'a Step<'a>| {
            (step.old.start - self.old.start..step.old.end - self.old.start, step.inserted)
        };
        let texts = sides.iter().map(|steps| apply(base, steps.iter().map(within)));
        let texts = texts.collect::<Option<Vec<_>>>()?;
        let mut distinct: Vec<_> = texts.iter().map(Vec::as_slice).collect();
        distinct.sort_unstable();
        distinct.dedup();
        if let [only] = distinct[..] {
            return Some(only.to_vec());
        }
        if let [only] = &uncontained(base, &distinct, rows, syntax)[..] {
            return Some(only.text.to_vec());
        }
        // A new style suits a line whatever became of its words. New words need the very same line.
        let is_in_line = |text: &[u8]| lines(base).count() == 1 && lines(text).count() == 1;
        // Lines that were joined are no longer the lines that the other side edited.
        let is_joined = |text: &[u8]| lines(text).count() < lines(base).count();
        let restyles = |text: &[u8]| {
            is_in_line(text) && is_restyled(base, text)
                || is_rewrapped(base, text) && !is_joined(text)
        };
        let is_paired = |steps: &[&Step<'_>]| steps.iter().all(|step| step.is_paired);
        let editors: Vec<_> =
            sides.iter().zip(&texts).filter(|(_, text)| !restyles(text)).collect();
        let is_certain = match editors[..] {
            [(steps, text)] => is_in_line(text) || is_paired(steps),
            _ => editors.iter().all(|(steps, text)| {
                is_in_line(text) && is_paired(steps) && rows.is_same_row(base, text)
            }),
        };
        match is_certain {
            true if distinct.iter().all(|text| is_in_line(text)) => {
                inline::combine_line(base, &distinct, syntax)
            }
            true => inline::combine(base, &distinct, syntax),
            false => None,
        }
    }
}
