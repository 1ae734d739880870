//! The history of some lines, through every file that they were in.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;
use std::path::{Path, PathBuf};

use weave_engine::{LineChange, Snippet, Version};
use weave_render::log::newest_first_of;

use super::{Change, FileLog, LogOptions, function, version_of};
use crate::follow::{RangeFinder, RangeSource};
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
            let plain = |spec: &str| function::by_block(&file, spec).unwrap_or_else(|| spec.into());
            let lines = file.line_ranges(&Vec::from_iter(specs.into_iter().map(plain)))?;
            trail.trace(file, lines)?;
        }
        while let Some((source, list, index)) = trail.leads.pop_front() {
            let file =
                self.load(&source.path, &[source.commit.to_string().as_bytes()])?.into_first()?;
            let before = Snippet::new(&file.version().text(), source.lines.clone());
            trail.lists[list][index].before = Some((source.path.clone(), before));
            // Branches may each have taken the same lines from there.
            if trail.followed.insert((file.head, source.path, source.lines.start, source.lines.end))
            {
                trail.trace(file, vec![source.lines])?;
            }
        }
        let Trail { mut files, lists, warnings, .. } = trail;
        let first = files.first_mut().ok_or_else(|| Error::Refused("name some lines".into()))?;
        first.loaded.warnings = warnings;
        let commits = options.select(interleave(&files, lists));
        Ok(FileLog { files, commits, patches: options.patches })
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

/// The files that the lines have been followed through so far.
struct Trail<'p, 'o> {
    project: &'p Project,
    options: &'o LogOptions,
    excluded: &'o [Vec<u8>],
    files: Vec<ProjectFile<'p>>,
    /// For each file, its changes, newest first.
    lists: Vec<Vec<Change>>,
    /// The lines of other files that changes took, each with that change's place in `lists`.
    leads: VecDeque<(RangeSource, usize, usize)>,
    followed: BTreeSet<(weave_engine::CommitId, Vec<u8>, usize, usize)>,
    warnings: Vec<Warning>,
}

impl<'p, 'o> Trail<'p, 'o> {
    fn new(project: &'p Project, options: &'o LogOptions, excluded: &'o [Vec<u8>]) -> Self {
        let (files, lists, leads, followed, warnings) = Default::default();
        Self { project, options, excluded, files, lists, leads, followed, warnings }
    }

    fn trace(&mut self, mut file: ProjectFile<'p>, lines: Vec<Range<usize>>) -> Result<()> {
        self.warnings.append(&mut file.loaded.warnings);
        let (loaded, head) = (&file.loaded, file.version());
        let is_excluded = loaded.reached_by(self.excluded, &[head])?;
        let store = self.project.cache(&mut Vec::new());
        let finder = loaded.git().zip(self.options.copies).map(|((git, _), search)| {
            RangeFinder::new(git, store.as_ref(), file.path(), search, self.options.lines)
        });
        let (mut finder, mut sources, mut failure) = (finder.transpose()?, Vec::new(), None);
        let mut changes =
            head.line_history(lines, self.options.lines, |version, lines, to_beat| {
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
        for (version, lines, source) in sources {
            let is_it = |change: &LineChange<'_>| {
                change.version() == version && change.after().lines() == lines
            };
            self.leads.extend(
                changes.iter().position(is_it).map(|index| (source, self.lists.len(), index)),
            );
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
        self.files.push(file);
        Ok(())
    }
}

/// Merges lists by date, keeping the order of each, and gathers the changes of one commit.
fn interleave(files: &[ProjectFile<'_>], lists: Vec<Vec<Change>>) -> Vec<Vec<Change>> {
    let version = |change: &Change| -> Version<'_> { version_of(files, change) };
    let mut lists: Vec<VecDeque<_>> = lists.into_iter().map(Into::into).collect();
    let (mut commits, mut places) = (Vec::<Vec<Change>>::new(), rapidhash::RapidHashMap::default());
    loop {
        // Among equal dates the first list wins, since later ones are where its lines came from.
        let date = |list: &&mut VecDeque<Change>| {
            list.front().map(|change| version(change).commit().committer.seconds)
        };
        let Some(change) = lists.iter_mut().rev().max_by_key(date).and_then(VecDeque::pop_front)
        else {
            return commits;
        };
        let commit = version(&change).commit();
        let place = *places.entry(commit.hash).or_insert(commits.len());
        commits.resize_with(commits.len().max(place + 1), Vec::new);
        let is_same = |other: &Change| {
            version(other).commit().path == commit.path && other.lines == change.lines
        };
        if !commits[place].iter().any(is_same) {
            commits[place].push(change);
        }
    }
}
