//! The union of two histories of one file.

use rapidhash::RapidHashSet;

use super::skeleton;
use crate::{CommitId, Error, History, Version, Weave, blob};

impl History {
    /// A history with the versions of both. It does not matter which is which, nor in what order
    /// several are united.
    ///
    /// If one has every version already, its last one stays the last. Otherwise the last is the
    /// most recently committed of those without a child. Every version keeps its blame, unless the
    /// two have folded the same version differently, as two releases may. Then all are folded anew.
    ///
    /// # Errors
    ///
    /// [`Error::OtherContent`] if they disagree about a commit, or if the union is too large.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        let shared: Vec<_> =
            self.versions().filter_map(|ours| Some([ours, other.get(ours.id())?])).collect();
        check_agreement([self, other], &shared)?;

        let mut versions: Vec<_> = self.versions().collect();
        for &[ours, theirs] in &shared {
            // One import may have named the file otherwise. Either will do, if always the same.
            versions[ours.index()] = std::cmp::min_by_key(ours, theirs, |it| it.commit().path);
        }
        versions.extend(other.versions().filter(|theirs| self.get(theirs.id()).is_none()));
        let versions = skeleton::arrange(&versions, last_of([self, other], &versions));
        match weave_together([self, other], &shared, &versions) {
            Some(united) => Ok(united),
            None => fold_anew([self, other], &versions),
        }
    }
}

fn check_agreement(histories: [&History; 2], shared: &[[Version<'_>; 2]]) -> Result<(), Error> {
    let [ours, theirs] = histories.map(|side| side.texts(shared.iter().map(|pair| pair[0].id())));
    for ((pair, ours), theirs) in shared.iter().zip(ours).zip(theirs) {
        let [our_parents, their_parents] = pair.map(|side| side.parents().map(Version::id));
        let [our_details, their_details] = pair
            .map(Version::commit)
            .map(|it| (it.hash, it.label, it.author, it.committer, it.message));
        let what = match () {
            _ if ours? != theirs? => "text",
            _ if !our_parents.eq(their_parents) => "parents",
            _ if our_details != their_details => "details",
            _ => continue,
        };
        return Err(Error::OtherContent { id: pair[0].id(), what });
    }
    Ok(())
}

/// The version that the union ends with.
fn last_of(histories: [&History; 2], versions: &[Version<'_>]) -> Option<CommitId> {
    let age = |it: &Version<'_>| (it.commit().committer.seconds, it.generation(), it.id());
    // Of two, the older is a choice that somebody made: a union by itself picks the newest.
    let whole = histories.into_iter().filter(|side| side.len() == versions.len());
    let chosen = whole.filter_map(|side| side.versions().next_back()).min_by_key(age);
    let newest = || {
        let parents: RapidHashSet<_> =
            versions.iter().flat_map(|version| version.parents()).map(Version::id).collect();
        let childless = versions.iter().filter(|version| !parents.contains(&version.id()));
        childless.copied().max_by_key(age).map(Version::id)
    };
    chosen.map(Version::id).or_else(newest)
}

/// Merges the two weaves as they are, provided that they have the `shared` versions alike.
fn weave_together(
    histories: [&History; 2],
    shared: &[[Version<'_>; 2]],
    versions: &[Version<'_>],
) -> Option<History> {
    let [ours, theirs] = [0, 1].map(|side| {
        let skeleton = skeleton::of(&Vec::from_iter(shared.iter().map(|pair| pair[side])));
        Some(skeleton.ok()?.pack(0))
    });
    if ours? != theirs? {
        return None;
    }
    let [mut ours, mut theirs, mut both] = Default::default();
    histories[0].export(&mut ours).ok()?;
    histories[1].export(&mut theirs).ok()?;
    blob::merge(&mut both, &Weave::parse(&ours).ok()?, &Weave::parse(&theirs).ok()?, None).ok()?;
    skeleton::fill(skeleton::of(versions).ok()?, &Weave::parse(&both).ok()?).ok()
}

fn fold_anew(histories: [&History; 2], versions: &[Version<'_>]) -> Result<History, Error> {
    let mut texts = histories.map(|side| {
        let own = versions.iter().filter(move |version| std::ptr::eq(version.history, side));
        side.texts(own.map(|version| version.id()))
    });
    let mut united = History::new();
    for version in versions {
        let side = usize::from(!std::ptr::eq(version.history, histories[0]));
        let text = texts[side].next().ok_or(Error::UnknownVersion(version.id()))??;
        let parents: Vec<_> = version.parents().map(Version::id).collect();
        united.add_commit(&version.commit(), &parents, &text)?;
    }
    Ok(united)
}
