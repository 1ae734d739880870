//! Finding the lives that, between them, hold every version of every file.
//!
//! The files of the tip come first. Then come the files that a commit deleted, and last whatever
//! is still in no life, which only a merge can have dropped. Within each of the two, newer is first.
//! If there are more tips, the same follows for what only they reach.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::CommitId;

use super::changes::{ChangeGraph, ChangeId, Origin};
use super::record::{End, Record};
use crate::CommitHash;

/// The records of the lives that are more than a file of the first tip under its only name, by
/// precedence. Further tips only add records, so they change nothing that is said of the first.
pub(super) fn records(graph: &ChangeGraph<'_>, tips: &[CommitHash]) -> Vec<Record> {
    let (order, survey) = (Order::new(graph), graph.survey);
    let (first, unmet) = (survey.number_of(&tips[0].0), vec![None; graph.changes.len()]);
    let mut lives = Lives { graph, records: Vec::new(), last_met_by: unmet };
    let files_of = |tip| (0..graph.paths.len()).filter_map(move |path| graph.state(path, tip));
    files_of(first).for_each(|state| lives.add(state, Fate::GoesOn));
    lives.add_ended(&order, first, |commit| survey.is_below_first(commit));

    // A tip that another reaches, as most tags are, is history like any other commit.
    let others = tips.iter().map(|tip| survey.number_of(&tip.0));
    let leaves = others.filter(|&tip| tip != first && order.children[tip as usize].is_empty());
    for tip in leaves {
        for state in files_of(tip) {
            if !lives.has(state) {
                lives.add(state, Fate::StandsIn(tip));
            }
        }
    }
    if tips.len() > 1 {
        lives.add_ended(&order, first, |_| true);
    }
    lives.finish()
}

/// What became of a life's last version. Commits are given by their numbers.
enum Fate {
    GoesOn,
    StandsIn(u32),
    /// The commit that ended it, and what that has in its place.
    Ended(u32, Option<ChangeId>),
}

/// Each file that a commit with one parent took away without renaming it, and that commit.
fn deletions(graph: &ChangeGraph<'_>) -> Vec<(ChangeId, u32)> {
    let mut renamed = RapidHashSet::default();
    let mut deletions = Vec::new();
    for (id, change) in graph.changes.iter().enumerate() {
        let [parent] = graph.survey.parents(&graph.survey.id(change.commit)) else { continue };
        match graph.parents(id).next() {
            Some(from) if graph.changes[from].path == change.path => continue,
            Some(from) => drop(renamed.insert((from, change.commit))),
            None => {}
        }
        // That takes in a file which gave way to a symbolic link.
        let before = graph.state(change.path, graph.survey.number_of(parent));
        deletions.extend(before.map(|state| (state, change.commit)));
    }
    deletions.retain(|deletion| !renamed.contains(deletion));
    deletions
}

/// The commits, in an order that puts parents first and that later commits do not disturb.
struct Order<'g> {
    graph: &'g ChangeGraph<'g>,
    children: Vec<Vec<u32>>,
    generations: Vec<u32>,
}

impl<'g> Order<'g> {
    fn new(graph: &'g ChangeGraph<'g>) -> Self {
        let (survey, len) = (graph.survey, graph.survey.len());
        let (mut children, mut waiting) = (vec![Vec::new(); len], vec![0; len]);
        for commit in 0..len as u32 {
            for parent in survey.parents(&survey.id(commit)) {
                children[survey.number_of(parent) as usize].push(commit);
                waiting[commit as usize] += 1;
            }
        }
        let mut generations = vec![0; len];
        let mut ready: Vec<_> = (0..len).filter(|&commit| waiting[commit] == 0).collect();
        while let Some(commit) = ready.pop() {
            for child in children[commit].iter().map(|&child| child as usize) {
                generations[child] = generations[child].max(generations[commit] + 1);
                waiting[child] -= 1;
                ready.extend((waiting[child] == 0).then_some(child));
            }
        }
        Self { graph, children, generations }
    }

    fn key(&self, commit: u32) -> (u32, CommitHash) {
        (self.generations[commit as usize], CommitHash(self.graph.survey.id(commit)))
    }

    /// The first commit that has a parent with `state`, and does not keep it.
    fn first_without(&self, state: ChangeId, is_in_view: impl Fn(u32) -> bool) -> Option<u32> {
        let change = &self.graph.changes[state];
        let entry = |commit| Reverse((self.key(commit), commit));
        let (mut queue, mut seen) =
            (BinaryHeap::from([entry(change.commit)]), RapidHashSet::default());
        while let Some(Reverse((_, commit))) = queue.pop() {
            if self.graph.state(change.path, commit) != Some(state) {
                return Some(commit);
            }
            let children = self.children[commit as usize].iter().copied();
            queue.extend(
                children.filter(|&child| is_in_view(child) && seen.insert(child)).map(entry),
            );
        }
        None
    }
}

struct Lives<'g> {
    graph: &'g ChangeGraph<'g>,
    /// Until they are finished, each one's `family` is itself or an earlier member.
    records: Vec<Record>,
    /// For each state, the latest life that has it.
    last_met_by: Vec<Option<u32>>,
}

impl Lives<'_> {
    fn has(&self, state: ChangeId) -> bool {
        self.last_met_by[state].is_some()
    }

    /// Adds the lives that the commits in view deleted, and then those that they turned down.
    fn add_ended(&mut self, order: &Order<'_>, tip: u32, is_in_view: impl Fn(u32) -> bool) {
        let (graph, mut deletions) = (self.graph, deletions(self.graph));
        deletions.retain(|&(_, by)| is_in_view(by));
        deletions.sort_by_key(|&(state, by)| (Reverse(order.key(by)), state));
        for (state, by) in deletions {
            if !self.has(state) {
                self.add(state, Fate::Ended(by, None));
            }
        }

        let is_state = |&id: &ChangeId| {
            let change = &graph.changes[id];
            is_in_view(change.commit)
                && !matches!(change.origin, Origin::Deleted | Origin::Taken(_))
        };
        let mut rest: Vec<_> =
            (0..graph.changes.len()).filter(|&id| !self.has(id)).filter(is_state).collect();
        rest.sort_by_key(|&state| (Reverse(order.key(graph.changes[state].commit)), state));
        for state in rest {
            if !self.has(state) {
                let by = order.first_without(state, &is_in_view).unwrap_or(tip);
                let successor = graph.state(graph.changes[state].path, by);
                self.add(state, Fate::Ended(by, successor.filter(|&it| self.has(it))));
            }
        }
    }

    /// Adds the life that leads up to `last`.
    fn add(&mut self, last: ChangeId, fate: Fate) {
        let (graph, life) = (self.graph, self.records.len() as u32);
        let commit = |number| CommitHash(graph.survey.id(number));
        let commit_of = |state: ChangeId| commit(graph.changes[state].commit);
        let end = |by, successor: Option<ChangeId>, is_tip| End {
            last: commit_of(last),
            by: commit(by),
            successor: successor.map(commit_of),
            is_tip,
        };
        let end = match fate {
            Fate::GoesOn => None,
            Fate::StandsIn(tip) => Some(end(tip, None, true)),
            Fate::Ended(by, successor) => Some(end(by, successor, false)),
        };
        let path = graph.paths[graph.changes[last].path].to_vec();
        self.records.push(Record { path, family: life, end, former: Vec::new() });

        let (mut pending, mut former) = (vec![last], Vec::new());
        while let Some(state) = pending.pop() {
            match self.last_met_by[state].replace(life) {
                Some(other) if other == life => continue,
                Some(other) => self.relate(other, life),
                None => {}
            }
            for parent in graph.parents(state) {
                let name = graph.changes[parent].path;
                if name != graph.changes[state].path {
                    let version = CommitId::from_hash(commit_of(graph.version(parent)).as_bytes());
                    former.push((graph.paths[name].to_vec(), version));
                }
                pending.push(parent);
            }
        }
        former.sort_unstable();
        former.dedup();
        self.records[life as usize].former = former;
    }

    /// The first life of the family, as far as that is known yet.
    fn head_of(&self, mut life: u32) -> u32 {
        while self.records[life as usize].family != life {
            life = self.records[life as usize].family;
        }
        life
    }

    fn relate(&mut self, a: u32, b: u32) {
        let heads = [self.head_of(a), self.head_of(b)];
        for life in [a, b, heads[0], heads[1]] {
            self.records[life as usize].family = heads[0].min(heads[1]);
        }
    }

    fn finish(mut self) -> Vec<Record> {
        let mut sizes = RapidHashMap::<_, usize>::default();
        for life in 0..self.records.len() {
            self.records[life].family = self.head_of(life as u32);
            *sizes.entry(self.records[life].family).or_default() += 1;
        }
        self.records.retain(|record| {
            record.end.is_some() || !record.former.is_empty() || sizes[&record.family] > 1
        });
        self.records
    }
}
