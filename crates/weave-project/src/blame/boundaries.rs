//! The commits at which a blame stops, and the lines that they stand in for.
//!
//! A line from before the range has the same author and original number in a blame of the boundary
//! as in the blame that was asked for. That finds the line there, with no diff.

use std::ptr;

use rapidhash::RapidHashMap;
use weave_engine::{Blame, BlameOptions, CommitId, History, Version};
use weave_git::{Boundary, CommitHash, FileRange};

use super::scope::Scope;
use crate::{Error, ProjectFile, Result};

/// The version that a line is credited to, and its number there.
type Origin = (CommitId, usize);

#[derive(Debug, Default)]
pub(super) enum Boundaries {
    /// Only root commits are.
    #[default]
    Roots,
    /// In reverse, only the commit that the blame starts from is.
    Start(CommitHash),
    Range(Box<Range>),
}

#[derive(Debug)]
pub(super) struct Range {
    range: FileRange,
    /// For each boundary, a history with its details in one empty version.
    commits: Vec<History>,
    /// The index of a line, that of its boundary, and its number there.
    lines: Vec<(usize, usize, usize)>,
}

impl Boundaries {
    pub(super) fn find(
        file: &ProjectFile<'_>,
        scope: &Scope,
        since: Option<i64>,
        options: &BlameOptions,
    ) -> Result<Self> {
        if scope.excluded.is_empty() && scope.ends.is_none() && since.is_none() {
            return Ok(Self::Roots);
        }
        let (git, tips) = file.loaded.git().ok_or(Error::NeedsGit("a blame of a range"))?;
        if let (Some(_), [start]) = (&scope.ends, tips) {
            return Ok(Self::Start(*start));
        }
        let excluded = scope.excluded.iter().map(|name| git.resolve(name));
        let excluded = excluded.collect::<Result<Vec<_>, _>>()?;
        let range = git.file_range(file.loaded.path_in_commits(), tips, &excluded, since)?;
        let (mut reader, mut commits) = (git.commit_reader()?, Vec::new());
        for (hash, path) in range.boundaries().iter().map(Boundary::place) {
            let (whole, mut history) = (reader.commit(hash)?, History::new());
            let mut details = whole.details();
            (details.path, details.message) = (path, super::lookup::summary(details.message));
            history.add_commit(&details, &[], b"")?;
            commits.push(history);
        }
        let lines = assign(&file.version().blame_with(options), &range, options);
        Ok(Self::Range(Box::new(Range { range, commits, lines })))
    }

    pub(super) fn amend<'h>(&'h self, blame: &mut Blame<'h>) {
        let Self::Range(range) = self else { return };
        for &(index, boundary, number) in &range.lines {
            if let Some(version) = range.commits[boundary].versions().next() {
                blame.credit_line(index, version, number);
            }
        }
    }

    /// See [`weave_render::Lookup::is_boundary`].
    pub(super) fn includes(&self, version: Version<'_>) -> Option<bool> {
        let details = version.commit();
        match self {
            Self::Roots => None,
            Self::Start(start) => Some(details.hash == start.as_bytes()),
            Self::Range(found) => {
                // Text that was copied within the range may have been written before it.
                let commit = CommitHash::from_bytes(details.hash)?;
                let is_outside = !found.range.contains(commit, details.committer.seconds)
                    || found.commits.iter().any(|own| ptr::eq(own, version.history()));
                is_outside.then_some(true)
            }
        }
    }
}

/// Gives each line from before the range to the first boundary that has it.
fn assign(
    blame: &Blame<'_>,
    range: &FileRange,
    options: &BlameOptions,
) -> Vec<(usize, usize, usize)> {
    let is_outside = |version: Version<'_>| {
        CommitHash::from_bytes(version.commit().hash).is_some_and(|commit| !range.passes(commit))
    };
    let numbered = blame.lines().zip(blame.original_line_numbers());
    let mut pending: Vec<_> = numbered
        .filter(|(line, _)| is_outside(line.version()))
        .map(|(line, number)| (line, (line.version().id(), number)))
        .collect();
    let versions: RapidHashMap<_, _> = (blame.version().ancestry())
        .map(|version| ((version.commit().hash, version.commit().path), version))
        .collect();
    let (mut assigned, mut asked) = (Vec::new(), Vec::<(usize, Then<'_>)>::new());
    for (index, (commit, path)) in range.boundaries().iter().map(Boundary::origin).enumerate() {
        let Some(&version) = versions.get(&(commit.as_bytes(), path)) else { continue };
        if pending.is_empty() || asked.iter().any(|(_, then)| then.blame.version() == version) {
            continue;
        }
        let then = Then::new(version.blame_with(options));
        pending.retain(|&(line, origin)| {
            let number = then.number_of(origin, line.text());
            assigned.extend(number.map(|number| (line.number() - 1, index, number)));
            number.is_none()
        });
        asked.push((index, then));
    }
    // What is left was credited across a move or an ignored commit, which the boundary saw otherwise.
    for (line, origin) in pending {
        let likeness = |(index, then): &(usize, Then<'_>)| {
            then.nearest(origin, line.text()).map(|(distance, number)| (distance, *index, number))
        };
        let best = asked.iter().filter_map(likeness).min();
        assigned.extend(best.map(|(_, index, number)| (line.number() - 1, index, number)));
    }
    assigned
}

/// The lines of the file at a boundary.
struct Then<'h> {
    blame: Blame<'h>,
    origins: Vec<Origin>,
    /// Where white space is ignored, the parts of a line that was split share its origin.
    indexes: RapidHashMap<Origin, Vec<usize>>,
}

impl<'h> Then<'h> {
    fn new(blame: Blame<'h>) -> Self {
        let versions = blame.lines().map(|line| line.version().id());
        let origins: Vec<_> = versions.zip(blame.original_line_numbers()).collect();
        let mut indexes = RapidHashMap::<_, Vec<_>>::default();
        origins
            .iter()
            .zip(0..)
            .for_each(|(&origin, at)| indexes.entry(origin).or_default().push(at));
        Self { blame, origins, indexes }
    }

    fn has_text(&self, index: usize, text: &[u8]) -> bool {
        self.blame.line(index).is_some_and(|line| line.text().trim_ascii() == text.trim_ascii())
    }

    fn number_of(&self, origin: Origin, text: &[u8]) -> Option<usize> {
        let indexes = self.indexes.get(&origin)?;
        let same = indexes.iter().find(|&&index| self.has_text(index, text));
        same.or(indexes.first()).map(|index| index + 1)
    }

    /// The line that is most like one with this origin and text, after how unlike it is.
    fn nearest(&self, origin: Origin, text: &[u8]) -> Option<((bool, bool, usize), usize)> {
        let distance = |(index, &(id, number)): (usize, &Origin)| {
            ((!self.has_text(index, text), id != origin.0, number.abs_diff(origin.1)), index + 1)
        };
        self.origins.iter().enumerate().map(distance).min()
    }
}
