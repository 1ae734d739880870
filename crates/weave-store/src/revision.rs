//! The names of the versions of a history that has no git behind it.

use weave_dag::Step;
use weave_engine::{History, Version};

use crate::error::lossy;
use crate::{Error, Result};

/// The fewest hex digits that name a version, as in git.
const MIN_PREFIX: usize = 4;

/// Finds the version that `revision` names. The first of these that fits counts:
///
/// | form | names |
/// |---|---|
/// | a label | the version that has it, such as one imported from Bazaar |
/// | `HEAD`, `@` | the version added last |
/// | four or more hex digits | the one version whose id, or label of hex digits, starts with them |
/// | `REV^N` | the `N`th parent of `REV`; `REV^` is `REV^1`, and `REV^0` is `REV` |
/// | `REV~N` | the version `N` first parents before `REV`; `REV~` is `REV~1` |
///
/// # Errors
///
/// [`Error::UnknownRevision`] or [`Error::AmbiguousRevision`].
pub fn resolve<'h>(history: &'h History, revision: &[u8]) -> Result<Version<'h>> {
    let unknown = || Error::UnknownRevision(lossy(revision));
    // A label may itself end in what looks like a suffix, so they come off one at a time.
    let (mut name, mut steps) = (revision, Vec::new());
    let start = loop {
        if let Some(version) = find(history, name)? {
            break version;
        }
        let (rest, step) = Step::split_off(name).ok_or_else(unknown)?;
        steps.push(step);
        name = rest;
    };
    let take = |from: Version<'h>, step: &Step| {
        (0..step.times()).try_fold(from, |version, _| version.parents().nth(step.parent()))
    };
    steps.iter().rev().try_fold(start, take).ok_or_else(unknown)
}

/// Looks up a name without suffixes.
fn find<'h>(history: &'h History, name: &[u8]) -> Result<Option<Version<'h>>> {
    if name.is_empty() {
        return Ok(None);
    }
    if let Some(version) = history.versions().find(|version| version.commit().label == name) {
        return Ok(Some(version));
    }
    if matches!(name, b"HEAD" | b"@") {
        return Ok(history.versions().next_back());
    }
    let digits: Option<Vec<_>> = name.iter().map(|&byte| char::from(byte).to_digit(16)).collect();
    let Some(digits) = digits.filter(|digits| digits.len() >= MIN_PREFIX) else { return Ok(None) };
    let matches = history.versions().filter(|&version| {
        let own = hash_of(version).into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
        own.map(u32::from).take(digits.len()).eq(digits.iter().copied())
            || abbreviates(name, version.commit().label)
    });
    // One commit of git's may have made two versions, under two paths.
    let mut matches: Vec<_> = matches.collect();
    matches.sort_by_key(|version| version.commit().is_repeat);
    matches.dedup_by_key(|version| hash_of(*version));
    match matches[..] {
        [_, _, ..] => Err(Error::AmbiguousRevision(lossy(name))),
        _ => Ok(matches.first().copied()),
    }
}

/// A history that came from git by way of Bazaar's format has git's ids for its labels.
fn abbreviates(name: &[u8], label: &[u8]) -> bool {
    label.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        && label.iter().all(u8::is_ascii_hexdigit)
}

/// The version's full id, or its short one if it was added without commit details.
pub(crate) fn hash_of(version: Version<'_>) -> Vec<u8> {
    match version.commit().hash {
        [] => version.id().get().to_be_bytes().into(),
        hash => hash.into(),
    }
}
