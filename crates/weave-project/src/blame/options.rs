//! What a blame sees through, and how far back it goes.

use std::path::PathBuf;

use weave_engine::{Algorithm, Policy};

use crate::CopySearch;

/// What a blame sees through. By default, only the commits that `blame.ignoreRevsFile` lists.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct BlameOptions {
    pub(super) policy: Policy,
    pub(super) algorithm: Option<Algorithm>,
    pub(super) copies: Option<CopySearch>,
    pub(super) lines_only: bool,
    pub(super) ignored: Vec<Vec<u8>>,
    /// Each with its text, unless that is to be read.
    pub(super) lists: Vec<(PathBuf, Option<Vec<u8>>)>,
    pub(super) no_configured_lists: bool,
    pub(super) revisions: Vec<Vec<u8>>,
    pub(super) since: Option<i64>,
    pub(super) first_parent: bool,
    pub(super) reverse: bool,
    pub(super) grafts: Option<PathBuf>,
    pub(super) textconv: bool,
    pub(super) encoding: Option<Vec<u8>>,
}

impl BlameOptions {
    /// The options of `weave blame --no-textconv`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which changes count, in place of the three options below.
    pub fn policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// Re-indenting, re-wrapping, and joining or splitting lines take no line from its author.
    #[doc(alias = "-w")]
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { policy: self.policy.ignore_space(ignore_space), ..self }
    }

    /// A block of lines that moved within the file keeps its authors.
    #[doc(alias = "-M")]
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { policy: self.policy.follow_moves(follow_moves), ..self }
    }

    /// Sets how many letters and digits a block needs to count as moved. The default is 20.
    pub fn move_score(self, score: usize) -> Self {
        Self { policy: self.policy.move_score(score), ..self }
    }

    /// Lines that were moved or copied from another file keep their authors, and so does a file
    /// that was deleted and restored. This follows moves within the file too.
    #[doc(alias = "-C")]
    pub fn follow_copies(self, search: CopySearch) -> Self {
        Self { copies: Some(search), ..self.follow_moves(true) }
    }

    /// Sets how each version's lines are aligned with its parents'. By default, git's setting
    /// `diff.algorithm` decides. The store keeps a history from git for each algorithm that is used.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Says that no line will be asked for its spans, so tokens need not be followed to other files.
    pub fn lines_only(self, lines_only: bool) -> Self {
        Self { lines_only, ..self }
    }

    /// Credits this revision only with the lines that are new in it.
    pub fn ignore_revision(mut self, revision: impl Into<Vec<u8>>) -> Self {
        self.ignored.push(revision.into());
        self
    }

    /// Ignores the commits that `file` lists. It is looked for from the top of the working tree,
    /// and then from the project's directory. An empty name forgets the lists before it.
    pub fn ignore_list(mut self, file: impl Into<PathBuf>) -> Self {
        self.lists.push((file.into(), None));
        self
    }

    /// Like [`ignore_list`](Self::ignore_list), for a list that has been read. `name` is for errors.
    pub fn ignore_list_text(mut self, name: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Self {
        self.lists.push((name.into(), Some(text.into())));
        self
    }

    /// Whether to read the lists that `blame.ignoreRevsFile` names. That is the default.
    pub fn configured_ignore_lists(self, read: bool) -> Self {
        Self { no_configured_lists: !read, ..self }
    }

    /// Adds a revision or a range in git's syntax to that of [`At`](crate::At), which may be a range
    /// too. Lines from before a range go to its boundary: the last commit outside it that had them.
    pub fn revision(mut self, revision: impl Into<Vec<u8>>) -> Self {
        self.revisions.push(revision.into());
        self
    }

    /// Makes a boundary of each commit from before this time, in seconds since 1970.
    pub fn since(self, seconds: i64) -> Self {
        Self { since: Some(seconds), ..self }
    }

    /// Follows only the first parent of a merge, which so gets the lines that it brought in.
    pub fn first_parent(self, first_parent: bool) -> Self {
        Self { first_parent, ..self }
    }

    /// Takes the file at the start of a range, and names the last commit that had each line. One
    /// revision alone is the range from it to `HEAD`.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Gives commits the parents that `file` lists: on each line the full ids of a commit and of its
    /// parents. It is looked for as a [list to ignore](BlameOptions::ignore_list) is.
    #[doc(alias = "-S")]
    pub fn grafts(self, file: impl Into<PathBuf>) -> Self {
        Self { grafts: Some(file.into()), ..self }
    }

    /// Blames the text that the `textconv` command of the file's diff driver makes, if it has one.
    pub fn textconv(self, textconv: bool) -> Self {
        Self { textconv, ..self }
    }

    /// Has the [lookup](super::FileBlame::lookup) give names and summaries in this encoding, or with
    /// `none` as they were written. The default is UTF-8.
    pub fn encoding(self, encoding: impl Into<Vec<u8>>) -> Self {
        Self { encoding: Some(encoding.into()), ..self }
    }
}
