//! One file of the past with its history, and which of its versions each life should tell of.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::OnceLock;

use gix::objs::Kind;
use rapidhash::RapidHashMap;
use rapidhash::v3::rapidhash_v3;
use weave_engine::{CommitId, History, Version};

use super::{Chosen, Listed, Past};
use crate::error::{Result, Warning};
use crate::graph::commits::Commits;
use crate::history::refresh::{Job, Threads};
use crate::objects::{Reader, commit};
use crate::{CommitHash, FileHistory};

/// Lives that may share versions, although they need not share a history.
#[derive(Default)]
pub(super) struct Family {
    /// The position of the file of each life, ascending.
    files: Vec<usize>,
    /// Kept only if there are several files, so that they are not loaded again for each.
    ranks: OnceLock<Ranks>,
}

/// For each version of a family, the lowest rank among the lives that have it.
type Ranks = RapidHashMap<(CommitId, u64), usize>;

/// Names a version in whichever history holds it: by its commit and its path there.
fn key(version: Version<'_>) -> (CommitId, u64) {
    let commit = version.commit();
    (CommitId::from_hash(commit.hash), rapidhash_v3(commit.path))
}

impl Family {
    /// The number for a life that shares nothing.
    pub(super) const NONE: u32 = u32::MAX;

    pub(super) fn gather(files: &[Listed]) -> BTreeMap<u32, Self> {
        let mut families = BTreeMap::<_, Self>::new();
        for (index, file) in files.iter().enumerate() {
            for life in &file.lives {
                families.entry(life.record.family).or_default().files.push(index);
            }
        }
        families.retain(|&number, family| number != Self::NONE && family.files.len() > 1);
        families.values_mut().for_each(|family| family.files.dedup());
        families
    }
}

/// All that ever ended under one path, or has it now.
#[doc(hidden)]
pub struct PastFile<'p> {
    past: &'p Past,
    index: usize,
    file: FileHistory,
    /// The commits that ended lives, as versions with no text.
    ends: OnceLock<History>,
}

impl Past {
    /// Loads the file at `index` of [`Past::paths`], or builds it if the store lacks it.
    ///
    /// # Errors
    ///
    /// As for [`Repository::history`](crate::Repository::history).
    ///
    /// # Panics
    ///
    /// If there are not that many files.
    pub fn file(&self, index: usize) -> Result<PastFile<'_>> {
        let (listed, store) = (&self.files[index], self.store.as_ref());
        let (path, tips, survey) =
            (&listed.path[..], &listed.tips(self.commit), self.survey.as_ref());
        let job = Job { path, tips, old_paths: &[], store, survey, threads: Threads::One };
        let (mut file, update) = job.run(&mut Commits::new(&self.source))?;
        let published = store.zip(update).map(|(store, update)| store.publish([update?]));
        file.warnings.extend(published.and_then(Result::err).map(Warning::NotWritten));
        Ok(PastFile { past: self, index, file, ends: OnceLock::new() })
    }
}

impl PastFile<'_> {
    /// The versions of all its lives. It may hold others too.
    pub fn history(&self) -> &History {
        self.file.history()
    }

    /// Gives up what went wrong with the store, for showing to the user.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.file.take_warnings()
    }

    /// Its lives: the one that goes on, if any, and then the deleted and the turned down.
    ///
    /// # Errors
    ///
    /// If a commit that ended one cannot be read.
    pub fn lives(&self) -> Result<Vec<Life<'_>>> {
        let ends = self.read_ends()?;
        let ends = self.ends.get_or_init(|| ends);
        let mut own_ranks = BTreeMap::new();
        let mut lives = Vec::new();
        for (chosen, last) in self.chosen() {
            let (number, end) = (chosen.record.family, chosen.record.end);
            let ranks = self.past.families.get(&number).map(|family| match family.files.len() {
                1 => &*own_ranks.entry(number).or_insert_with(|| self.ranks(number, family)),
                _ => family.ranks.get_or_init(|| self.ranks(number, family)),
            });
            let is_shared = |version| {
                ranks
                    .and_then(|ranks| ranks.get(&key(version)))
                    .is_some_and(|&rank| rank < chosen.rank)
            };
            let successor = end.and_then(|end| self.version_at(end.successor?));
            let mut life = Life {
                last,
                tip: end.filter(|end| end.is_tip).map(|end| end.by),
                end: end
                    .filter(|end| !end.is_tip)
                    .and_then(|end| ends.get(CommitId::from_hash(end.by.as_bytes()))),
                successor: successor.filter(|&successor| is_shared(successor)),
                is_own: vec![false; self.history().len()],
                is_wanted: (!chosen.is_whole).then(|| vec![false; self.history().len()]),
            };
            mark_ancestors(vec![last], &mut life.is_own, |version| !is_shared(version));
            if let Some(is_wanted) = &mut life.is_wanted {
                mark_ancestors(wanted_heads(chosen, last), is_wanted, |_| true);
            }
            lives.push(life);
        }
        Ok(lives)
    }

    /// The text of each life's last version.
    pub fn last_texts(&self) -> impl Iterator<Item = Vec<u8>> {
        self.chosen().map(|(_, last)| last.text())
    }

    /// Each life that was asked about, with its last version.
    pub(super) fn chosen(&self) -> impl Iterator<Item = (&Chosen, Version<'_>)> {
        let lives = self.past.files[self.index].lives.iter().zip(self.file.versions());
        lives.filter_map(|(life, &last)| Some((life, self.history().get(last?)?)))
    }

    fn version_at(&self, commit: CommitHash) -> Option<Version<'_>> {
        let tip = self.file.commits().iter().position(|&tip| tip == commit)?;
        self.history().get(self.file.versions()[tip]?)
    }

    fn read_ends(&self) -> Result<History> {
        let (listed, mut ends) = (&self.past.files[self.index], History::new());
        let mut reader = Reader::new(&self.past.source.objects);
        for end in listed.lives.iter().filter_map(|life| life.record.end) {
            if ends.get(CommitId::from_hash(end.by.as_bytes())).is_none() {
                let data = reader.read(&end.by.0, Kind::Commit)?;
                let converted = commit::to_utf8(&data);
                let mut details = commit::details(converted.as_ref().unwrap_or(&data));
                (details.hash, details.path) = (end.by.as_bytes(), &listed.path);
                ends.add_commit(&details, &[], b"")?;
            }
        }
        Ok(ends)
    }

    fn ranks(&self, number: u32, family: &Family) -> Ranks {
        let mut ranks = Ranks::default();
        for &index in &family.files {
            // A file that cannot be read tells of nothing, and is reported in its own turn.
            match index == self.index {
                true => self.claim(number, &mut ranks),
                false => {
                    self.past.file(index).iter().for_each(|file| file.claim(number, &mut ranks))
                }
            }
        }
        ranks
    }

    fn claim(&self, family: u32, ranks: &mut Ranks) {
        let mut is_claimed = vec![false; self.history().len()];
        for (life, last) in self.chosen().filter(|(life, _)| life.record.family == family) {
            mark_ancestors(wanted_heads(life, last), &mut is_claimed, |version| {
                let rank = ranks.entry(key(version)).or_insert(life.rank);
                *rank = life.rank.min(*rank);
                true
            });
        }
    }
}

/// The last versions of a life that stood under a name that was asked about.
fn wanted_heads<'h>(life: &Chosen, last: Version<'h>) -> Vec<Version<'h>> {
    if life.is_whole {
        return vec![last];
    }
    let is_last_of_name = |version: &Version<'_>| {
        life.record.former.iter().any(|&(_, id)| id == CommitId::from_hash(version.commit().hash))
    };
    last.ancestry().filter(is_last_of_name).collect()
}

/// Marks `heads` and their ancestors, but goes no further where a version is marked already or is
/// refused by `enter`.
pub(super) fn mark_ancestors<'h>(
    mut heads: Vec<Version<'h>>,
    marks: &mut [bool],
    mut enter: impl FnMut(Version<'h>) -> bool,
) {
    while let Some(version) = heads.pop() {
        if !marks[version.index()] && enter(version) {
            marks[version.index()] = true;
            heads.extend(version.parents());
        }
    }
}

impl fmt::Debug for PastFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PastFile").field("file", &self.file).finish_non_exhaustive()
    }
}

/// A version of a file that nothing continues, with its ancestors.
#[derive(Debug)]
#[doc(hidden)]
pub struct Life<'f> {
    last: Version<'f>,
    end: Option<Version<'f>>,
    tip: Option<CommitHash>,
    successor: Option<Version<'f>>,
    /// These two are by version index.
    is_own: Vec<bool>,
    is_wanted: Option<Vec<bool>>,
}

impl<'f> Life<'f> {
    /// Its last version.
    pub fn last(&self) -> Version<'f> {
        self.last
    }

    /// The commit that deleted the file, or the merge that turned it down, as a version of another
    /// history with no text. `None` if a commit that was asked about has the file.
    pub fn end(&self) -> Option<Version<'f>> {
        self.end
    }

    /// The commit that has the file, if that is not the first of those that were asked about.
    pub fn tip(&self) -> Option<CommitHash> {
        self.tip
    }

    /// The version that such a merge took in its place, if another life tells of that one.
    pub fn successor(&self) -> Option<Version<'f>> {
        self.successor
    }

    /// Whether it falls to this life to tell of `version`. Each version has one such life.
    pub fn owns(&self, version: Version<'f>) -> bool {
        self.is_own[version.index()]
    }

    /// Whether `version` is from before the file left the paths that were asked about, if it did.
    pub fn is_wanted(&self, version: Version<'f>) -> bool {
        self.is_wanted.as_ref().is_none_or(|is_wanted| is_wanted[version.index()])
    }
}
