//! Ranges of revisions, such as `A..B`.

use bstr::ByteSlice;
use weave_engine::Version;
use weave_git::CommitHash;

use crate::file::Loaded;
use crate::{Error, Project, RequestError, Result};

pub(crate) const HEAD: &[u8] = b"HEAD";

/// The commits that some revisions reach, less those that others reach.
#[derive(Debug, Clone, Default)]
pub(crate) struct Revisions {
    /// It is empty if only revisions to leave out were named, or none.
    pub(crate) tips: Vec<Vec<u8>>,
    pub(crate) excluded: Vec<Vec<u8>>,
}

/// A side that a range leaves out is `HEAD`.
pub(crate) fn or_head(side: &[u8]) -> &[u8] {
    if side.is_empty() { HEAD } else { side }
}

impl Project {
    /// Reads revisions and git's ranges: `^A`, `A..B`, `A...B`, `A^!`, `A^@` and `A^-N`.
    pub(crate) fn revisions(&self, words: &[impl AsRef<[u8]>]) -> Result<Revisions> {
        let mut all = Revisions::default();
        for word in words.iter().map(AsRef::as_ref) {
            // A search by message may hold any of these signs.
            if word.starts_with(b":/") || word.contains_str("^{/") {
                all.tips.push(word.into());
            } else if let Some((a, b)) = word.split_once_str("...") {
                let (a, b) = (or_head(a), or_head(b));
                all.tips.extend([a.into(), b.into()]);
                all.excluded.extend(self.merge_bases_of(a, b)?);
            } else if let Some((old, new)) = word.split_once_str("..") {
                all.tips.push(or_head(new).into());
                all.excluded.push(or_head(old).into());
            } else if let Some(name) = word.strip_prefix(b"^") {
                all.excluded.push(name.into());
            } else if let Some(name) = word.strip_suffix(b"^!") {
                all.tips.push(name.into());
                all.excluded.extend(self.parents_of(name)?);
            } else if let Some(name) = word.strip_suffix(b"^@") {
                all.tips.extend(self.parents_of(name)?);
            } else if let Some((name, parent)) = word.rsplit_once_str("^-") {
                all.tips.push(name.into());
                all.excluded.push([name, b"^", parent].concat());
            } else {
                all.tips.push(word.into());
            }
        }
        Ok(all)
    }

    /// The names of the merge bases of two revisions.
    pub(crate) fn merge_bases_of(&self, a: &[u8], b: &[u8]) -> Result<Vec<Vec<u8>>> {
        let git = self.answering_repository();
        let git = git.ok_or(RequestError::SymmetricRange)?;
        let bases = git.merge_bases(git.resolve(a)?, git.resolve(b)?)?;
        Ok(bases.iter().map(|base| base.to_string().into()).collect())
    }

    fn parents_of(&self, name: &[u8]) -> Result<Vec<Vec<u8>>> {
        let git = self.answering_repository().ok_or(Error::NeedsGit("this kind of range"))?;
        let commit = git.resolve(name)?;
        let parents = (1..).map_while(|nth| git.resolve(format!("{commit}^{nth}")).ok());
        Ok(parents.map(|parent| parent.to_string().into()).collect())
    }
}

impl Loaded<'_> {
    /// By version index: is this one of `heads` or their ancestors, and reached by `excluded` too?
    ///
    /// The history need not have been loaded for those revisions, and they need not have the file.
    pub(crate) fn reached_by(
        &self,
        excluded: &[Vec<u8>],
        heads: &[Version<'_>],
    ) -> Result<Vec<bool>> {
        let mut is_reached = vec![false; self.history().len()];
        for name in excluded {
            let Some((git, _)) = self.git() else {
                let version = weave_store::resolve(self.history(), name)?;
                version.ancestry().for_each(|each| is_reached[each.index()] = true);
                continue;
            };
            let (tip, mut reader) = (git.resolve(name)?, git.commit_reader()?);
            let date = reader.commit(tip)?.details().committer.seconds;
            let reaches = |version: Version<'_>| match CommitHash::from_bytes(version.commit().hash)
            {
                Some(commit) => Ok(git.merge_bases(commit, tip)? == [commit]),
                None => Ok(false),
            };
            mark_reached(heads, date, reaches, &mut is_reached)?;
        }
        Ok(is_reached)
    }
}

/// Marks the ancestors of `heads` that a commit of this `date` reaches. Asking is a walk through
/// the commits between, so few are asked about: dates only choose which, and may be wrong.
fn mark_reached(
    heads: &[Version<'_>],
    date: i64,
    reaches: impl Fn(Version<'_>) -> Result<bool>,
    is_reached: &mut [bool],
) -> Result<()> {
    let mut versions: Vec<_> = heads.iter().flat_map(|head| head.ancestry()).collect();
    versions.sort_unstable_by_key(|version| version.index());
    versions.dedup();
    let is_older = |version: &&Version<'_>| version.commit().committer.seconds <= date;
    for &version in versions.iter().rev().filter(is_older) {
        if !is_reached[version.index()] && reaches(version)? {
            version.ancestry().for_each(|each| is_reached[each.index()] = true);
        }
    }
    for &version in versions.iter().filter(|version| !is_older(version)) {
        if !is_reached[version.index()] && version.parents().all(|each| is_reached[each.index()]) {
            is_reached[version.index()] = reaches(version)?;
        }
    }
    Ok(())
}
