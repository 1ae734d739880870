//! Carrying the lines of a fix to each revision, as `where` carries them.

use weave_git::CommitHash;

use super::parts::{Anchor, Fix};
use crate::Result;
use crate::places::journey::{Arrival, Journey, NOWHERE, Traveller};

/// What one traveller stands for: an anchor of a part, or one of its words.
#[derive(Clone, Copy)]
pub(super) struct Owner<'f> {
    pub(super) part: usize,
    pub(super) anchor: &'f Anchor,
    pub(super) is_word: bool,
}

pub(super) struct Search<'f> {
    pub(super) owners: Vec<Owner<'f>>,
    pub(super) arrivals: Vec<Arrival>,
    /// By target, whether the fix itself is in its past.
    pub(super) is_later: Vec<bool>,
}

impl<'f> Search<'f> {
    /// `with_origins`, the lines that the fix found and their words also go back to where they were
    /// written. That takes the same steps.
    pub(super) fn run(
        fix: &'f Fix,
        journey: &mut Journey<'_, '_, '_>,
        targets: &[CommitHash],
        with_origins: bool,
    ) -> Result<Self> {
        let mut is_later = Vec::from_iter(targets.iter().map(|&target| target == fix.commits[1]));
        for file in fix.files.iter().filter(|file| !file.texts[1].is_empty()) {
            let later = journey.descendants(fix.commits[1], &file.paths[1])?;
            later.into_iter().for_each(|target| is_later[target] = true);
        }
        let mut owners = Vec::new();
        for (index, part) in fix.parts.iter().enumerate() {
            for side in 0..2 {
                let bound = (0..targets.len()).filter(|&it| part.side_for(is_later[it]) == side);
                let origin = (with_origins && side == 0).then_some(NOWHERE);
                // A word that the fix wrote is evidence of it for as long as it lives.
                let of_words = Vec::from_iter(
                    bound.clone().filter(|&it| side == 1 && is_later[it]).chain(origin),
                );
                let of_lines = Vec::from_iter(bound.chain(origin));
                for anchor in &part.anchors[side] {
                    let words = anchor.words.iter().map(|word| (word, &of_words, true));
                    for (range, targets, is_word) in
                        words.chain([(&anchor.range, &of_lines, false)])
                    {
                        let traveller =
                            Traveller::new(owners.len(), range.clone(), targets.clone());
                        journey.add(
                            fix.commits[side],
                            &fix.files[part.file].paths[side],
                            traveller,
                        );
                        owners.push(Owner { part: index, anchor, is_word });
                    }
                }
            }
        }
        journey.run()?;
        Ok(Self { owners, arrivals: std::mem::take(&mut journey.arrivals), is_later })
    }
}
