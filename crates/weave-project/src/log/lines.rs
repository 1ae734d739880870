//! The history of some lines, through every file that they were in.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use weave_engine::select::FunctionRule;
use weave_engine::{CommitId, Snippet};
use weave_render::log::newest_first_of;

use super::interleave::{List, interleave};
use super::{Change, FileLog, LogOptions};
use crate::file::Loaded;
use crate::follow::{Query, RangeFinder, RangeSource, SourceFinder};
use crate::revisions::HEAD;
use crate::working::read_text;
use crate::{Project, ProjectFile, RequestError, Result, Warning};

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
            _ => return Err(RequestError::LinesOfSeveralRevisions.into()),
        };
        let query =
            Query { policy: options.policy.clone(), search: options.copies, ..Query::default() };
        let view = self.view_for(options)?;
        let project = view.as_ref().unwrap_or(self);
        let mut trail = Trail::new(project, &query, &revisions.excluded)?;
        for (path, specs) in self.by_path(ranges)? {
            let mut file = match project.load(&path, &[tip]) {
                Ok(loaded) => loaded.into_first()?,
                Err(refusal) => project.last_before_deletion(&path, tip, refusal)?,
            };
            if revisions.tips.is_empty() && self.is_edited(&file) {
                file.loaded.warnings.push(Warning::LinesOfCommit(path));
            }
            let lines = file.line_ranges_by(&specs, FunctionRule::OutlineFirst)?;
            trail.trace(file, lines)?;
        }
        while let Some(lead) = trail.leads.pop_front() {
            trail.follow(lead)?;
        }
        let Trail { mut files, lists, warnings, .. } = trail;
        let first = files.first_mut().ok_or(RequestError::NoLines)?;
        first.loaded.warnings = warnings;
        let commits = interleave(&files, lists);
        options.select(self.adopt(files), commits)
    }

    /// Whether the working file differs from `file`, so that an editor may show other line numbers.
    fn is_edited(&self, file: &ProjectFile<'_>) -> bool {
        let top = self.repository().and_then(|git| git.work_tree());
        let on_disk = top.and_then(|top| read_text(&top.join(file.path().to_path().ok()?)).ok());
        // A checkout may have other line ends.
        on_disk.is_some_and(|text| !text.lines().eq(file.version().text().lines()))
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

/// Lines of another file, which the change at `from` in the lists took.
struct Lead {
    from: (usize, usize),
    /// They are all in one file, and ascend.
    parts: Vec<RangeSource>,
    /// Whether they are all that the change's lines were.
    is_whole: bool,
}

/// A version, its path, and the ends of some ranges in it.
type Start = (CommitId, Vec<u8>, Vec<(usize, usize)>);

/// The files that the lines have been followed through so far.
struct Trail<'p, 'o> {
    project: &'p Project,
    query: &'o Query,
    /// It is there if other files are searched.
    finder: Option<SourceFinder<'o>>,
    excluded: &'o [Vec<u8>],
    files: Vec<ProjectFile<'p>>,
    /// One for each file.
    lists: Vec<List>,
    leads: VecDeque<Lead>,
    /// The list of each lead that was followed.
    followed: BTreeMap<Start, usize>,
    warnings: Vec<Warning>,
}

impl<'p: 'o, 'o> Trail<'p, 'o> {
    fn new(project: &'p Project, query: &'o Query, excluded: &'o [Vec<u8>]) -> Result<Self> {
        let is_searching = query.search.is_some() && project.answering_repository().is_some();
        let finder = is_searching.then(|| SourceFinder::new(project, query)).transpose()?;
        let (files, lists, leads, followed, warnings) = Default::default();
        Ok(Self { project, query, finder, excluded, files, lists, leads, followed, warnings })
    }

    fn follow(&mut self, Lead { from, parts, is_whole }: Lead) -> Result<()> {
        let (Some(finder), Some(RangeSource { commit, path, .. })) =
            (&mut self.finder, parts.first())
        else {
            return Ok(());
        };
        let store = self.project.cache(&mut Vec::new());
        let history = finder.reader.history(path, &[*commit], store.as_ref())?;
        let file = Loaded::from_git(self.project, path, history, path, Vec::new()).into_first()?;
        // Branches may each have taken the same lines from there.
        let ends = parts.iter().map(|part| (part.lines.start, part.lines.end)).collect();
        let list =
            *self.followed.entry((file.head, path.clone(), ends)).or_insert(self.lists.len());
        let (change, leads) = &mut self.lists[from.0][from.1];
        if is_whole {
            let before = Snippet::new(&file.version().text(), parts[0].lines.clone());
            change.before = Some((path.clone(), before));
        }
        leads.push(list);
        if list == self.lists.len() {
            self.trace(file, parts.into_iter().map(|part| part.lines).collect())?;
        }
        Ok(())
    }

    fn trace(&mut self, mut file: ProjectFile<'p>, lines: Vec<Range<usize>>) -> Result<()> {
        self.warnings.append(&mut file.loaded.warnings);
        let (loaded, head) = (&file.loaded, file.version());
        let is_excluded = loaded.reached_by(self.excluded, &[head])?;
        let store = self.project.cache(&mut Vec::new());
        let finder = self.finder.as_mut().filter(|_| loaded.git().is_some());
        let mut finder = finder.map(|finder| RangeFinder::new(finder, loaded, store.as_ref()));
        let mut sources = Vec::new();
        let changes = head.line_history_with(lines, &self.query.policy, |change| {
            let is_past_end = is_excluded[change.version().index()];
            let finder = finder.as_mut().filter(|_| !is_past_end);
            let found = finder.map_or_else(|| Ok(Default::default()), |finder| finder.find(change));
            is_past_end | sources.push_mut(found).as_ref().map_or(true, |(_, is_whole)| *is_whole)
        });
        finder.into_iter().for_each(|finder| finder.finish(&mut self.warnings));

        let mut places = vec![0; loaded.history().len()];
        newest_first_of([head]).enumerate().for_each(|(place, each)| places[each.index()] = place);
        let mut changes: Vec<_> = changes.into_iter().zip(sources).collect();
        changes.retain(|(change, _)| !is_excluded[change.version().index()]);
        changes.sort_by_key(|(change, _)| places[change.version().index()]);
        let mut list = List::new();
        for (change, found) in changes {
            let ((parts, is_whole), version) = (found?, change.version());
            let is_whole = is_whole || parts.len() == 1 && change.before().text().is_empty();
            let from = (self.lists.len(), list.len());
            let by_file = parts.chunk_by(RangeSource::is_in_file_of);
            self.leads.extend(by_file.map(|parts| Lead { from, parts: parts.to_vec(), is_whole }));
            let path =
                (version.parents().len() > 0).then(|| loaded.previous_path(version).to_vec());
            let (before, lines) =
                (path.map(|path| (path, change.before().clone())), Some(change.after().clone()));
            list.push((
                Change { file: self.files.len(), version: version.id(), lines, before },
                Vec::new(),
            ));
        }
        self.lists.push(list);
        self.files.push(file);
        Ok(())
    }
}
