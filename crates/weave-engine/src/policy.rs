//! Which changes count.

use crate::CommitId;

/// A block with fewer letters and digits is too common to say where it came from. Git's `-M` agrees.
pub(crate) const DEFAULT_MOVE_SCORE: usize = 20;

/// Which changes count, for blame and for the history of lines alike. By default, all of them.
///
/// Under one policy, the version that a blame names for a line is in that line's history.
#[derive(Debug, Clone, Default)]
pub struct Policy {
    ignore_space: bool,
    follow_moves: bool,
    move_score: Option<usize>,
    ignored: Vec<CommitId>,
}

impl Policy {
    /// Every change counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Re-indenting, re-wrapping, and joining or splitting lines take no line from its author.
    #[must_use]
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { ignore_space, ..self }
    }

    /// A block of lines that was moved or copied within the file keeps its authors.
    #[must_use]
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { follow_moves, ..self }
    }

    /// How many letters and digits a block needs for [`Policy::follow_moves`]. By default, 20.
    #[must_use]
    pub fn move_score(self, least: usize) -> Self {
        Self { move_score: Some(least), ..self }
    }

    /// A line that these commits moved or changed keeps the version that it had before. They are
    /// credited only with lines that are really new.
    #[must_use]
    pub fn ignore_commits(mut self, commits: impl IntoIterator<Item = CommitId>) -> Self {
        self.ignored.extend(commits);
        self
    }

    /// Whether a change of layout is passed over.
    pub fn ignores_space(&self) -> bool {
        self.ignore_space
    }

    /// The letters and digits that a block needs for its move to be passed over, if any move is.
    pub fn least_moved(&self) -> Option<usize> {
        self.follow_moves.then(|| self.least_block())
    }

    pub(crate) fn least_block(&self) -> usize {
        self.move_score.unwrap_or(DEFAULT_MOVE_SCORE)
    }

    /// The commits that are passed over.
    pub fn ignored_commits(&self) -> &[CommitId] {
        &self.ignored
    }
}
