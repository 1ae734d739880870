//! The histories of the two sides at which git stopped.
//!
//! Only the versions since the sides parted are folded, so the cost follows the merge and not the
//! age of the file. Such a history is not stored.

use std::cell::OnceCell;

use weave_engine::Branch;
use weave_git::{FileHistory, Repository, SidePast};

use crate::Warning;

/// The sides' commits, which are looked up once for all files.
#[derive(Default)]
pub(super) struct Sides(OnceCell<Option<[SidePast; 2]>>);

/// The histories of one file in ours and theirs, each with whether only its last change is taken.
#[derive(Default)]
pub(super) struct Pasts(Option<[(FileHistory, bool); 2]>);

impl Sides {
    /// Where a history cannot be read, that is a warning, and the texts alone decide.
    pub(super) fn pasts(
        &self,
        git: &Repository,
        path: &[u8],
        warnings: &mut Vec<Warning>,
    ) -> Pasts {
        let mut warn = |error: weave_git::Error| warnings.push(Warning::NoPast(error.into()));
        let sides = self.0.get_or_init(|| git.stopped_sides().map_err(&mut warn).ok().flatten());
        let Some([ours, theirs]) = sides else { return Pasts::default() };
        let past = |side: &SidePast| side.history(path).map(|file| (file, side.is_picked()));
        Pasts(past(ours).and_then(|ours| Ok([ours, past(theirs)?])).map_err(warn).ok())
    }
}

impl Pasts {
    /// The sides with these `texts`. If a history does not end in its text, as after a rename, then
    /// a revert in it would go unseen, and neither history is used.
    pub(super) fn branches<'a>(&'a self, texts: [&'a [u8]; 2]) -> [Branch<'a>; 2] {
        let branch = |side: usize| {
            let (file, is_picked) = &self.0.as_ref()?[side];
            let mut versions = file.versions().iter().map(|&id| file.history().get(id?));
            let branch = Branch::since(versions.next()??, versions.flatten());
            let branch = if *is_picked { branch.picked() } else { branch };
            (branch.text() == texts[side]).then_some(branch)
        };
        branch(0).zip(branch(1)).map_or(texts.map(Branch::of_text), Into::into)
    }
}
