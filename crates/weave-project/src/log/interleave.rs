//! One order for the changes of several files.

use std::collections::VecDeque;

use rapidhash::RapidHashMap;

use super::{Change, version_of};
use crate::ProjectFile;

/// Where a change stands among the lists.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub(super) list: usize,
    pub(super) index: usize,
}

/// Merges lists by date, keeping the order of each, and gathers the changes of one commit.
///
/// Whatever the dates say, a list starts only after the changes that it was `led_from`.
pub(super) fn interleave(
    files: &[ProjectFile<'_>],
    lists: Vec<Vec<Change>>,
    led_from: &[Vec<Place>],
) -> Vec<Vec<Change>> {
    let commit_of = |change: &Change| version_of(files, change).commit();
    let mut lists: Vec<VecDeque<_>> = lists.into_iter().map(Into::into).collect();
    let mut taken = vec![0; lists.len()];
    let (mut commits, mut places) = (Vec::<Vec<Change>>::new(), RapidHashMap::default());
    loop {
        let may_start =
            |&list: &usize| led_from[list].iter().all(|from| taken[from.list] > from.index);
        // Among equal dates the first list wins.
        let date =
            |&list: &usize| lists[list].front().map(|each| commit_of(each).committer.seconds);
        let next = (0..lists.len()).rev().filter(may_start).max_by_key(date);
        let Some((list, change)) = next.and_then(|list| Some((list, lists[list].pop_front()?)))
        else {
            return commits;
        };
        taken[list] += 1;
        let commit = commit_of(&change);
        let place = *places.entry(commit.hash).or_insert(commits.len());
        commits.resize_with(commits.len().max(place + 1), Vec::new);
        let is_same =
            |other: &Change| commit_of(other).path == commit.path && other.lines == change.lines;
        if !commits[place].iter().any(is_same) {
            commits[place].push(change);
        }
    }
}
