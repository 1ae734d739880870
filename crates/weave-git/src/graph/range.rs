//! The commits that some reach and others do not, and that range turned around.

use std::collections::BinaryHeap;

use gix::ObjectId;
use gix::objs::Kind;
use rapidhash::RapidHashMap;

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Source};
use crate::objects::commit;
use crate::{CommitHash, Repository};

/// Clocks go wrong, so the walk goes on for this many commits after the dates say that it is over.
const SLACK: usize = 32;

pub(crate) struct Member {
    seconds: i64,
    pub(crate) parents: Vec<ObjectId>,
    is_excluded: bool,
    is_waiting: bool,
}

/// A walk from the newest commit to the oldest, which hands exclusion on to parents.
struct Painter {
    commits: Commits,
    members: RapidHashMap<ObjectId, Member>,
    queue: BinaryHeap<(i64, ObjectId)>,
    /// How many in the queue are not excluded.
    included: usize,
}

impl Painter {
    fn reach(&mut self, id: ObjectId, excludes: bool) -> Result<()> {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match self.members.get_mut(&id) {
                Some(member) if excludes && !member.is_excluded => {
                    member.is_excluded = true;
                    match member.is_waiting {
                        true => self.included -= 1,
                        false => pending.extend(&member.parents),
                    }
                }
                Some(_) => {}
                None => {
                    let seconds = commit_time(&mut self.commits, &id)?;
                    let parents = self.commits.read_header(&id)?.parents;
                    let member =
                        Member { seconds, parents, is_excluded: excludes, is_waiting: true };
                    self.members.insert(id, member);
                    self.queue.push((seconds, id));
                    self.included += usize::from(!excludes);
                }
            }
        }
        Ok(())
    }

    fn run(&mut self) -> Result<()> {
        let (mut oldest, mut slack) = (i64::MAX, SLACK);
        while let Some((seconds, id)) = self.queue.pop().filter(|_| slack > 0) {
            slack = if self.included == 0 && seconds < oldest { slack - 1 } else { SLACK };
            let Some(member) = self.members.get_mut(&id) else { continue };
            member.is_waiting = false;
            let (parents, is_excluded) = (member.parents.clone(), member.is_excluded);
            if !is_excluded {
                (oldest, self.included) = (oldest.min(seconds), self.included - 1);
            }
            parents.into_iter().try_for_each(|parent| self.reach(parent, is_excluded))?;
        }
        Ok(())
    }
}

pub(crate) fn commit_time(commits: &mut Commits, id: &ObjectId) -> Result<i64> {
    Ok(commit::details(&commits.reader.read(id, Kind::Commit)?).committer.seconds)
}

impl Repository {
    /// The commits that `tips` reach and `excluded` do not, through all parents.
    pub(crate) fn range(
        &self,
        tips: &[CommitHash],
        excluded: &[CommitHash],
    ) -> Result<RapidHashMap<ObjectId, Member>> {
        let source = Source::of(&self.with_view(|view| view.first_parent_only = false))?;
        let (commits, members, queue) =
            (Commits::new(&source), Default::default(), BinaryHeap::new());
        let mut painter = Painter { commits, members, queue, included: 0 };
        excluded.iter().try_for_each(|commit| painter.reach(commit.0, true))?;
        tips.iter().try_for_each(|commit| painter.reach(commit.0, false))?;
        painter.run()?;
        painter.members.retain(|_, member| !member.is_excluded);
        Ok(painter.members)
    }

    /// For each of `tips`, whether it is `commit` or descends from it.
    #[doc(hidden)]
    pub fn descendants_among(&self, commit: CommitHash, tips: &[CommitHash]) -> Result<Vec<bool>> {
        let mut children = RapidHashMap::<_, Vec<_>>::default();
        for (id, member) in self.range(tips, &[commit])? {
            member
                .parents
                .into_iter()
                .for_each(|parent| children.entry(parent).or_default().push(id));
        }
        let (mut pending, mut reached) = (vec![commit.0], rapidhash::RapidHashSet::default());
        while let Some(id) = pending.pop() {
            reached.insert(id);
            pending.extend(children.remove(&id).into_iter().flatten());
        }
        Ok(tips.iter().map(|tip| reached.contains(&tip.0)).collect())
    }

    /// The commits that `tips` reach and `excluded` do not: the newest first, but none before its
    /// children.
    ///
    /// # Errors
    ///
    /// If a commit cannot be read.
    #[doc(hidden)]
    pub fn commits_between(
        &self,
        tips: &[CommitHash],
        excluded: &[CommitHash],
    ) -> Result<Vec<CommitHash>> {
        let (range, mut children) = (self.range(tips, excluded)?, RapidHashMap::default());
        for parent in range.values().flat_map(|member| &member.parents) {
            *children.entry(parent).or_insert(0) += 1;
        }
        let dated = |id: &ObjectId| Some((range.get(id)?.seconds, *id));
        let childless = range.keys().filter(|id| !children.contains_key(id));
        let (mut ready, mut order) = (BinaryHeap::from_iter(childless.filter_map(dated)), vec![]);
        while let Some((_, id)) = ready.pop() {
            order.push(CommitHash(id));
            for parent in &range[&id].parents {
                let waiting = children.entry(parent).and_modify(|left| *left -= 1).or_default();
                ready.extend(dated(parent).filter(|_| *waiting == 0));
            }
        }
        Ok(order)
    }

    /// Like [`Repository::with_first_parents`], where time runs backwards from `ends` to `start`:
    /// the parents of each commit between them are its children, the oldest first. So a blame at
    /// `start` names the last commit that had each line.
    ///
    /// # Errors
    ///
    /// If a commit cannot be read, or only first parents count and they do not lead to `start`.
    pub fn reversed(&self, start: CommitHash, ends: &[CommitHash]) -> Result<Self> {
        let mut range = self.range(ends, &[start])?;
        let first_parent_only = self.view.as_ref().is_some_and(|view| view.first_parent_only);
        let (mut pending, mut members) = (Vec::from_iter(ends.iter().map(|end| end.0)), Vec::new());
        while let Some(id) = pending.pop() {
            let Some(mut member) = range.remove(&id) else { continue };
            member.parents.truncate(if first_parent_only { 1 } else { usize::MAX });
            pending.extend(&member.parents);
            members.push((member.seconds, id, member.parents));
        }
        members.sort_unstable();
        let ids = members.iter().map(|&(_, id, _)| id).chain([start.0]);
        let mut children: RapidHashMap<_, _> = ids.map(|id| (id, Vec::new())).collect();
        for (_, id, parents) in &members {
            for parent in parents {
                children.entry(*parent).and_modify(|children| children.push(*id));
            }
        }
        if first_parent_only && !members.is_empty() && children[&start.0].is_empty() {
            let reason = "first parents alone do not lead to it";
            return Err(Error::bad_revision(start.to_string().as_bytes(), reason));
        }
        Ok(self.with_parents(children))
    }
}
