//! One order for the changes of several files.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rapidhash::{RapidHashMap, RapidHashSet};

use super::{Change, version_of};
use crate::ProjectFile;

/// The changes to one file, newest first, each with the lists that it leads to.
pub(super) type List = Vec<(Change, Vec<usize>)>;

/// Merges lists by date, keeping the order of each, and gathers the changes of one commit.
///
/// Whatever the dates say, a list starts only after the changes that lead to it.
pub(super) fn interleave(files: &[ProjectFile<'_>], mut lists: Vec<List>) -> Vec<Vec<Change>> {
    let commit_of = |change: &Change| version_of(files, change).commit();
    let mut awaited = vec![0; lists.len()];
    lists.iter().flatten().flat_map(|(_, leads)| leads).for_each(|&list| awaited[list] += 1);
    lists.iter_mut().for_each(|list| list.reverse());
    // Among equal dates the first list wins.
    let turn = |lists: &[List], list: usize| {
        lists[list].last().map(|(change, _)| (commit_of(change).committer.seconds, Reverse(list)))
    };
    let ready = (0..lists.len()).filter(|&list| awaited[list] == 0);
    let mut ready: BinaryHeap<_> = ready.filter_map(|list| turn(&lists, list)).collect();
    let (mut commits, mut places) = (Vec::<Vec<Change>>::new(), RapidHashMap::default());
    let mut seen = RapidHashSet::default();
    while let Some((_, Reverse(list))) = ready.pop()
        && let Some((change, leads)) = lists[list].pop()
    {
        ready.extend(turn(&lists, list));
        for lead in leads {
            awaited[lead] -= 1;
            ready.extend(turn(&lists, lead).filter(|_| awaited[lead] == 0));
        }
        let commit = commit_of(&change);
        let place = *places.entry(commit.hash).or_insert(commits.len());
        commits.resize_with(commits.len().max(place + 1), Vec::new);
        if seen.insert((place, commit.path, change.lines.as_ref().map(|lines| lines.lines()))) {
            commits[place].push(change);
        }
    }
    commits
}
