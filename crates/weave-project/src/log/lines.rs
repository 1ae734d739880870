//! The history of some lines, through every file that they were in.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::path::{Path, PathBuf};

use weave_engine::select::FunctionRule;
use weave_engine::{CommitId, LineChange, LineHistoryOptions, Snippet};
use weave_git::CommitHash;
use weave_render::log::newest_first_of;

use super::interleave::{Place, interleave};
use super::{Change, FileLog, LogOptions};
use crate::follow::{RangeFinder, RangeQuery, RangeSource, find_parts};
use crate::revisions::HEAD;
use crate::{Error, Project, ProjectFile, Result, Warning};

impl Project {
    /// Lists the commits that changed some lines. Each of `ranges` is one of git's `-L` ranges, such
    /// as `10,20` or `:main`, and the path of its file.
    ///
    /// `revisions` are as for [`Project::log`], but only one may be a start.
    ///
    /// # Errors
    ///
    /// If there is no range or one selects nothing, and as for [`Project::file`].
    #[doc(alias = "-L")]
    pub fn log_lines(
        &self,
        ranges: &[(&str, PathBuf)],
        revisions: &[&[u8]],
        options: &LogOptions,
    ) -> Result<FileLog<'_>> {
        let revisions = self.revisions(revisions)?;
        let tip = match &revisions.tips[..] {
            [] => HEAD,
            [tip] => tip,
            _ => {
                return Err(Error::Refused(
                    "line numbers count in one revision; name only one to start from".into(),
                ));
            }
        };
        let mut trail = Trail::new(self, options, &revisions.excluded);
        for (path, specs) in self.by_path(ranges)? {
            let file = self.load(&path, &[tip])?.into_first()?;
            let lines = file.line_ranges_by(&specs, FunctionRule::OutlineFirst)?;
            trail.trace(file, lines)?;
        }
        while let Some(lead) = trail.leads.pop_front() {
            trail.follow(lead)?;
        }
        let Trail { mut files, lists, led_from, warnings, .. } = trail;
        let first = files.first_mut().ok_or_else(|| Error::Refused("name some lines".into()))?;
        first.loaded.warnings = warnings;
        let commits = options.select(interleave(&files, lists, &led_from));
        Ok(FileLog { files, commits, options: options.clone() })
    }

    /// Groups ranges by their path from the top, in the order given.
    fn by_path<'r>(
        &self,
        ranges: &[(&'r str, impl AsRef<Path>)],
    ) -> Result<Vec<(Vec<u8>, Vec<&'r str>)>> {
        let mut files: Vec<(Vec<u8>, Vec<&str>)> = Vec::new();
        for (range, path) in ranges {
            let path = self.path_of(path)?;
            match files.iter_mut().find(|(known, _)| *known == path) {
                Some((_, ranges)) => ranges.push(range),
                None => files.push((path, vec![range])),
            }
        }
        Ok(files)
    }
}

/// The lines that one change took from one other file.
struct Lead {
    from: Place,
    commit: CommitHash,
    path: Vec<u8>,
    ranges: Vec<Range<usize>>,
    /// Those that the change's whole range was, if it came from here.
    whole: Option<Range<usize>>,
}

impl Lead {
    /// The leads of the change at `from`.
    fn all(from: Place, whole: Option<RangeSource>, parts: Vec<RangeSource>) -> Vec<Self> {
        let of = |source: &RangeSource, whole| {
            let (commit, path, ranges) = (source.commit, source.path.clone(), Vec::new());
            Self { from, commit, path, ranges, whole }
        };
        let mut leads = Vec::from_iter(whole.iter().map(|all| of(all, Some(all.lines.clone()))));
        for part in whole.iter().chain(&parts) {
            let is_its = |lead: &Self| lead.commit == part.commit && lead.path == part.path;
            let index = leads.iter().position(is_its).unwrap_or_else(|| {
                leads.push(of(part, None));
                leads.len() - 1
            });
            leads[index].ranges.push(part.lines.clone());
        }
        leads
    }
}

/// A version, its path, and the ends of some ranges in it.
type Start = (CommitId, Vec<u8>, Vec<(usize, usize)>);

/// The files that the lines have been followed through so far.
struct Trail<'p, 'o> {
    project: &'p Project,
    options: &'o LogOptions,
    excluded: &'o [Vec<u8>],
    files: Vec<ProjectFile<'p>>,
    /// For each file, its changes, newest first.
    lists: Vec<Vec<Change>>,
    /// For each list, the changes that led to it.
    led_from: Vec<Vec<Place>>,
    leads: VecDeque<Lead>,
    /// The list of each lead that was followed.
    followed: BTreeMap<Start, usize>,
    warnings: Vec<Warning>,
}

impl<'p, 'o> Trail<'p, 'o> {
    fn new(project: &'p Project, options: &'o LogOptions, excluded: &'o [Vec<u8>]) -> Self {
        let (files, lists, led_from, leads, followed, warnings) = Default::default();
        Self { project, options, excluded, files, lists, led_from, leads, followed, warnings }
    }

    fn follow(&mut self, Lead { from, commit, path, ranges, whole }: Lead) -> Result<()> {
        let file = self.project.load(&path, &[commit.to_string().as_bytes()])?.into_first()?;
        if let Some(lines) = whole {
            let before = Snippet::new(&file.version().text(), lines);
            self.lists[from.list][from.index].before = Some((path.clone(), before));
        }
        // Branches may each have taken the same lines from there.
        let ends = ranges.iter().map(|range| (range.start, range.end)).collect();
        let list = *self.followed.entry((file.head, path, ends)).or_insert(self.lists.len());
        if list == self.lists.len() {
            self.trace(file, ranges)?;
        }
        self.led_from[list].push(from);
        Ok(())
    }

    fn trace(&mut self, mut file: ProjectFile<'p>, lines: Vec<Range<usize>>) -> Result<()> {
        self.warnings.append(&mut file.loaded.warnings);
        let (loaded, head) = (&file.loaded, file.version());
        let is_excluded = loaded.reached_by(self.excluded, &[head])?;
        let store = self.project.cache(&mut Vec::new());
        let LogOptions { ignore_space, follow_moves, copies, .. } = *self.options;
        let query = loaded.git().zip(copies).map(|((git, _), search)| {
            let (store, path) = (store.as_ref(), file.path());
            RangeQuery { git, store, path, search, ignore_space, follow_moves }
        });
        let finder = query.map(RangeFinder::new);
        let options =
            LineHistoryOptions::new().ignore_space(ignore_space).follow_moves(follow_moves);
        let (mut finder, mut sources, mut failure) = (finder.transpose()?, Vec::new(), None);
        let mut changes = head.line_history(lines, options, |version, lines, to_beat| {
            let Some(finder) = finder.as_mut().filter(|_| !is_excluded[version.index()]) else {
                return false;
            };
            let found = finder.find(version, loaded.previous_path(version), lines, to_beat);
            let source = found.map_err(|error| failure = Some(error)).ok().flatten();
            source.map(|source| sources.push((version, lines.lines(), source))).is_some()
        });
        failure.map_or(Ok(()), Err)?;
        finder.into_iter().for_each(|finder| finder.finish(&mut self.warnings));

        let mut places = vec![0; loaded.history().len()];
        newest_first_of([head]).enumerate().for_each(|(place, each)| places[each.index()] = place);
        changes.retain(|change| !is_excluded[change.version().index()]);
        changes.sort_by_key(|change| places[change.version().index()]);
        let parts = query.map(|query| find_parts(query, loaded, &changes, &mut self.warnings));
        let parts = parts.transpose()?.unwrap_or_default();
        for (index, (change, parts)) in changes.iter().zip(parts).enumerate() {
            let whole = sources.iter().find(|(version, lines, _)| {
                change.version() == *version && change.after().lines() == *lines
            });
            let from = Place { list: self.lists.len(), index };
            self.leads.extend(Lead::all(from, whole.map(|found| found.2.clone()), parts));
        }
        let owned = |change: &LineChange<'_>| {
            let version = change.version();
            let path =
                (version.parents().len() > 0).then(|| loaded.previous_path(version).to_vec());
            let before = path.map(|path| (path, change.before().clone()));
            let lines = Some(change.after().clone());
            Change { file: self.files.len(), version: version.id(), lines, before }
        };
        self.lists.push(changes.iter().map(owned).collect());
        self.led_from.push(Vec::new());
        self.files.push(file);
        Ok(())
    }
}
