//! Finding the texts of a merge in a weave: those of the sides, and of what they have in common.

use super::inputs::Inputs;
use super::past::Past;
use super::{Merge, MergeOptions, MergePolicy, Merger, resolve};
use crate::{CommitId, Error, History, Scope, Syntax, Version, Weave, blob};

impl Merge {
    /// Merges the versions whose ancestries are `scopes`. With none, the result is empty.
    ///
    /// A blob has no parent edges, so the sides' base is all that their common commits leave alive.
    /// Where those commits conflicted with each other, [`History::merge`] knows more.
    pub fn of_weave(weave: &Weave<'_>, scopes: &[Scope], syntax: Syntax) -> Self {
        if scopes.is_empty() {
            return Self { parts: Vec::new() };
        }
        let text = |scope: &Scope| {
            let mut text = Vec::new();
            blob::produce(&mut text, weave, scope);
            text
        };
        merge_scopes(
            &Vec::from_iter(scopes.iter().map(blob::with_slot_0)),
            text,
            None,
            Merger::new(syntax),
        )
    }
}

impl History {
    /// Merges any number of versions, in the light of their whole history.
    ///
    /// They are the sides of the result, in the order given. With none, the result is empty.
    ///
    /// # Errors
    ///
    /// If the history lacks one of them.
    pub fn merge(&self, sides: &[CommitId]) -> Result<Merge, Error> {
        self.merge_with(sides, MergePolicy::new())
    }

    /// Like [`History::merge`], with a policy.
    ///
    /// # Errors
    ///
    /// As for [`History::merge`].
    pub fn merge_with(&self, sides: &[CommitId], policy: MergePolicy) -> Result<Merge, Error> {
        let sides = sides.iter().map(|&id| self.version(id)).collect::<Result<Vec<_>, _>>()?;
        // The choice must not depend on the order of the sides, whose paths differ after a rename.
        let newest = sides.iter().max_by_key(|side| self.keys[side.index()]);
        let syntax = newest.map(|side| self.syntax_of(&side.commit())).unwrap_or_default();
        let scopes: Vec<_> = sides.into_iter().map(Version::scope).collect();
        let merger = Merger::new(syntax).policy(policy);
        Ok(merge_scopes(&scopes, |scope| self.agreed_text(scope, merger), Some(self), merger))
    }

    /// What the versions of `scope` amount to.
    ///
    /// After a criss-cross, a common ancestry has several heads, whose own edits may repeat or
    /// contradict each other. A repeated edit must count once. A contradiction is marked, so that
    /// it matches neither side, and the sides conflict unless they settled it alike.
    fn agreed_text(&self, scope: &Scope, merger: Merger) -> Vec<u8> {
        let parents: Scope = scope.iter().flat_map(|at| self.graph.parents(at)).copied().collect();
        let mut heads: Vec<_> = scope.iter().filter(|&at| !parents.contains(at)).collect();
        if heads.len() < 2 {
            return self.text_in(scope);
        }
        heads.sort_unstable_by_key(|&head| self.keys[head as usize]);
        let scopes: Vec<_> = heads.into_iter().map(|head| self.at(head).scope()).collect();
        let mut text = Vec::new();
        merge_scopes(&scopes, |scope| self.text_in(scope), Some(self), merger)
            .write(&mut text, &MergeOptions::new());
        text
    }
}

fn merge_scopes(
    scopes: &[Scope],
    text: impl Fn(&Scope) -> Vec<u8>,
    history: Option<&History>,
    merger: Merger,
) -> Merge {
    // An ancestor of another side adds nothing, and nor does a side that is named again.
    let is_covered = |side: usize| {
        let mut others = scopes.iter().enumerate().filter(|&(other, _)| other != side);
        others.any(|(other, scope)| {
            is_subset(&scopes[side], scope) && (other < side || !is_subset(scope, &scopes[side]))
        })
    };
    let sides: Vec<_> = (0..scopes.len()).filter(|&side| !is_covered(side)).collect();
    let common = |sides: &[usize]| -> Scope {
        let first = sides.first().into_iter().flat_map(|&side| scopes[side].iter());
        first.filter(|&at| sides.iter().all(|&side| scopes[side].contains(at))).collect()
    };
    let of_all = common(&sides);
    let pairs = (0..sides.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    let closer_bases = pairs.filter_map(|pair| {
        let of_pair = common(&pair.map(|at| sides[at]));
        (of_pair != of_all).then(|| (pair, text(&of_pair)))
    });
    let closer_bases: Vec<_> = closer_bases.collect();
    let texts: Vec<_> = sides.iter().map(|&side| text(&scopes[side])).collect();
    let inputs = Inputs {
        base: &text(&of_all),
        sides: sides.iter().zip(&texts).map(|(&side, text)| (side, &text[..])).collect(),
        closer_bases: closer_bases.iter().map(|(pair, text)| (*pair, &text[..])).collect(),
    };
    let past = |&side: &usize| {
        let others = sides.iter().filter(|&&other| other != side);
        let shared = others.flat_map(|&other| scopes[other].iter()).collect();
        Some(Past::new(history?, &scopes[side], &shared))
    };
    let pasts: Vec<_> = sides.iter().map(past).collect();
    Merge {
        parts: resolve::merge(&inputs, &Vec::from_iter(pasts.iter().map(Option::as_ref)), merger),
    }
}

fn is_subset(part: &Scope, whole: &Scope) -> bool {
    part.iter().rev().all(|at| whole.contains(at))
}
