//! Searching all that a repository ever held.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use bstr::ByteSlice;
use weave_engine::Match;
use weave_git::{CommitHash, Life, Past, PastFile, Progress, Repository};
use weave_render::Lookup;

use super::{Arrivals, Pattern};
use crate::many::{self, People};
use crate::{Gap, Project, Result, Warning, parallel};

/// A search of many files, for which the store has been filled. No history is loaded yet.
pub struct ProjectSearch<'p> {
    project: &'p Project,
    past: Past,
    pattern: Pattern,
    people: People,
    /// The first name of each commit that was asked about, but for the first commit.
    names: HashMap<CommitHash, Vec<u8>>,
    arrivals: Arrivals,
    warnings: Vec<Warning>,
    gaps: Vec<Gap>,
}

/// The matches in all that ever ended under one path, or has it now.
pub struct FileMatches<'a> {
    search: &'a ProjectSearch<'a>,
    path: &'a [u8],
    matches: Vec<Match<'a>>,
    /// For each match, the tip of the life that tells of it, unless that is the first.
    tips: Vec<Option<CommitHash>>,
    /// The first other ref that has each line, once that is asked.
    standing: OnceLock<HashMap<Vec<u8>, &'a [u8]>>,
}

impl Project {
    /// Prepares to search every version, up to `revision`, of each file that ever had a path in
    /// git's `pathspecs`, or of all files if there are none. Deleted files are among them, and so
    /// are the versions that a merge turned down.
    ///
    /// `progress` hears of what the store lacked, from any thread.
    ///
    /// # Errors
    ///
    /// If there is no repository or no such revision, no path ever matched, or a commit or a tree
    /// cannot be read.
    pub fn search_all(
        &self,
        revision: impl AsRef<[u8]>,
        pathspecs: &[&[u8]],
        pattern: &Pattern,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<ProjectSearch<'_>> {
        let (git, commit) = self.commit_for("a search of several files", revision.as_ref())?;
        self.search_from((git, commit), Vec::new(), pathspecs, pattern, progress)
    }

    /// Like [`Project::search_all`], and it goes on to what only other branches and tags reach.
    ///
    /// # Errors
    ///
    /// As for [`Project::search_all`].
    #[doc(alias = "--all")]
    pub fn search_every_ref(
        &self,
        revision: impl AsRef<[u8]>,
        pathspecs: &[&[u8]],
        pattern: &Pattern,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<ProjectSearch<'_>> {
        let (git, commit) = self.commit_for("a search of every branch", revision.as_ref())?;
        let mut refs = git.tips()?;
        refs.extend(git.head()?.map(|head| (crate::revisions::HEAD.to_vec(), head)));
        self.search_from((git, commit), refs, pathspecs, pattern, progress)
    }

    fn search_from(
        &self,
        (git, commit): (&Repository, CommitHash),
        refs: Vec<(Vec<u8>, CommitHash)>,
        pathspecs: &[&[u8]],
        pattern: &Pattern,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<ProjectSearch<'_>> {
        let (mut tips, mut names) = (vec![commit], HashMap::new());
        for (name, tip) in refs.into_iter().filter(|&(_, tip)| tip != commit) {
            names.entry(tip).or_insert_with(|| {
                tips.push(tip);
                name
            });
        }
        let (mut pathspec, mut warnings) = (git.pathspec(pathspecs, commit)?, Vec::new());
        let past = self.prepare_past(
            (git, &tips),
            |path| pathspec.matches(path),
            &mut warnings,
            progress,
        )?;
        many::ensure_some(past.paths().len(), pathspecs)?;
        let (pattern, people) = (pattern.clone(), People(git.mailmap()));
        let (arrivals, gaps) = (Arrivals::default(), Vec::from_iter(Gap::of_repository(git)));
        Ok(ProjectSearch { project: self, past, pattern, people, names, arrivals, warnings, gaps })
    }
}

impl ProjectSearch<'_> {
    /// What has gone wrong so far without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What the search has left out so far.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// Searches the files on every core, with one history in memory for each.
    ///
    /// `digest` gets each file that has a match, on any thread. `sink` gets the outcomes in order of
    /// path, on this thread, until it breaks. It also gets each file that cannot be read.
    pub fn run<T: Send, B>(
        &mut self,
        digest: impl Fn(FileMatches<'_>) -> T + Sync,
        mut sink: impl FnMut(&[u8], Result<T>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut warnings, mut gaps) =
            (std::mem::take(&mut self.warnings), std::mem::take(&mut self.gaps));
        let (search, paths) = (&*self, Vec::from_iter(self.past.paths()));
        let work = |index: usize| -> Result<_> {
            let file = match search.pattern.required() {
                Some(texts) => search.past.file_with(index, texts)?,
                None => Some(search.past.file(index)?),
            };
            let Some(mut file) = file else { return Ok((Vec::new(), None, None)) };
            let (warnings, path) = (file.take_warnings(), paths[index]);
            let gap = file.last_texts().find_map(|text| Gap::of_text(path, &text));
            let (matches, tips) = search.matches(&file)?.into_iter().unzip();
            let found = FileMatches { search, path, matches, tips, standing: OnceLock::new() };
            Ok((warnings, gap, (!found.matches.is_empty()).then(|| digest(found))))
        };
        let flow = parallel::in_order(paths.len(), work, |index, outcome| {
            let outcome = outcome.map(|(new, gap, digested)| {
                gap.into_iter().for_each(|gap| gap.add_to(&mut gaps));
                new.into_iter().for_each(|each| many::note(&mut warnings, Warning::Git(each)));
                digested
            });
            outcome
                .transpose()
                .map_or(ControlFlow::Continue(()), |outcome| sink(paths[index], outcome))
        });
        self.past.save();
        for warning in self.past.take_warnings() {
            many::note(&mut warnings, Warning::Git(warning));
        }
        (self.warnings, self.gaps) = (warnings, gaps);
        flow
    }

    fn matches<'f>(&self, file: &'f PastFile<'_>) -> Result<Vec<(Match<'f>, Option<CommitHash>)>> {
        // A clone has scratch space of its own, for which threads would otherwise contend.
        let pattern = self.pattern.clone();
        let of_life = |life: &Life<'f>| {
            matches_of(life, &pattern).into_iter().zip(std::iter::repeat(life.tip()))
        };
        Ok(file.lives()?.iter().flat_map(of_life).collect())
    }
}

/// The matches that this life, and no other, tells of.
fn matches_of<'f>(life: &Life<'f>, pattern: &Pattern) -> Vec<Match<'f>> {
    let find = |line: &[u8], found: &mut Vec<Range<usize>>| found.extend(pattern.find_all(line));
    let mut matches = match life.end() {
        // Two files can continue one. Each shows what it has, and what happened to it alone.
        None if life.tip().is_none() => life.last().search(find),
        None => life.last().search_unshared(|version| !life.owns(version), find),
        Some(end) if life.owns(life.last()) => {
            life.last().search_ended(end, |version| !life.owns(version), find)
        }
        Some(_) => Vec::new(),
    };
    matches.retain(|found| {
        life.is_wanted(found.added_by())
            && (found.line_number().is_some()
                || life.owns(found.added_by())
                || found.removed_by().iter().any(|&by| life.owns(by)))
    });
    // Where both sides made a change, the merge drops one side's version but none of its lines.
    if let Some(successor) = life.successor().filter(|_| !matches.is_empty()) {
        let text = successor.text();
        let kept: HashSet<_> = text.lines().collect();
        matches.retain(|found| {
            found.removed_by() != life.end().as_slice() || !kept.contains(found.line())
        });
    }
    matches
}

impl<'a> FileMatches<'a> {
    /// The file's path now, or else its last one, from the top of the project.
    pub fn path(&self) -> &'a [u8] {
        self.path
    }

    /// The matches: first those of the file as it goes on, and then those of each life that ended.
    pub fn matches(&self) -> &[Match<'a>] {
        &self.matches
    }

    /// The branch or tag in which the match at `index` has its line number, unless that is the
    /// revision that was searched, or the match is gone.
    pub fn standing_in(&self, index: usize) -> Option<&'a [u8]> {
        self.matches.get(index)?.line_number()?;
        self.search.names.get(&self.tips[index]?).map(Vec::as_slice)
    }

    /// If the match is gone from one branch, another branch or tag whose file still has its line.
    ///
    /// # Errors
    ///
    /// If the file's history cannot be read.
    pub fn still_in(&self, found: &Match<'_>) -> Result<Option<&'a [u8]>> {
        let ProjectSearch { project, names, .. } = self.search;
        let Some(git) =
            project.repository().filter(|_| !names.is_empty() && found.line_number().is_none())
        else {
            return Ok(None);
        };
        if self.standing.get().is_none() {
            let gone = self.matches.iter().filter(|found| found.line_number().is_none());
            let lines: HashSet<_> = gone.clone().map(Match::line).collect();
            let mut paths = BTreeSet::from([self.path]);
            paths.extend(gone.map(|found| found.added_by().commit().path));
            let mut refs = Vec::from_iter(names.iter().map(|(tip, name)| (name.as_slice(), *tip)));
            refs.sort_unstable();
            let (tips, mut standing) = (Vec::from_iter(refs.iter().map(|it| it.1)), HashMap::new());
            for path in paths {
                let file = git.history(path, &tips, project.cache(&mut Vec::new()).as_ref())?;
                let mut seen = HashSet::new();
                for (&(name, _), id) in refs.iter().zip(file.versions()) {
                    let version =
                        id.filter(|&id| seen.insert(id)).and_then(|id| file.history().get(id));
                    let text = version.map(|version| version.text()).unwrap_or_default();
                    for line in text.lines().filter(|line| lines.contains(line)) {
                        standing.entry(line.to_vec()).or_insert(name);
                    }
                }
            }
            self.standing.get_or_init(|| standing);
        }
        Ok(self.standing.get().and_then(|standing| standing.get(found.line()).copied()))
    }

    /// As for [`FileSearch::moved_to`](super::FileSearch::moved_to).
    ///
    /// # Errors
    ///
    /// If that commit's files cannot be read.
    pub fn moved_to(&self, found: &Match<'_>) -> Result<Option<Vec<u8>>> {
        let ProjectSearch { project, arrivals, pattern, .. } = self.search;
        project.repository().map_or(Ok(None), |git| arrivals.moved_to(git, pattern, found))
    }

    /// The digits to which git would shorten the ids that the matches name.
    pub fn abbreviation_len(&self) -> usize {
        let named = self
            .matches
            .iter()
            .flat_map(|one| one.removed_by().iter().copied().chain([one.added_by()]));
        let named: HashSet<_> =
            named.filter_map(|each| CommitHash::from_bytes(each.commit().hash)).collect();
        self.search.project.repository().map_or(7, |git| git.abbreviation_len(named))
    }

    /// What printers ask about people.
    pub fn lookup(&self) -> &'a dyn Lookup {
        &self.search.people
    }
}

impl fmt::Debug for ProjectSearch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ProjectSearch");
        fields.field("past", &self.past).field("pattern", &self.pattern).finish_non_exhaustive()
    }
}

impl fmt::Debug for FileMatches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FileMatches");
        fields
            .field("path", &self.path.as_bstr())
            .field("matches", &self.matches)
            .finish_non_exhaustive()
    }
}
