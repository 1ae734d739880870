//! Which of the commits that changed something a log lists.

use bstr::ByteSlice;
use weave_engine::{Commit, Signature};
use weave_git::Mailmap;

use crate::Pattern;

/// Tests of a commit, all of which it must pass. They hide commits, and change nothing of how the
/// file or its lines are followed.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct CommitFilter {
    merges: Option<bool>,
    author: Option<Pattern>,
    committer: Option<Pattern>,
    message: Option<Pattern>,
    since: Option<i64>,
    until: Option<i64>,
}

impl CommitFilter {
    /// Lets every commit pass.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the merges, or only the commits that are none.
    pub fn merges(self, are_wanted: bool) -> Self {
        Self { merges: Some(are_wanted), ..self }
    }

    /// Keeps the commits whose author, as `Name <address>`, has a match. The mailmap applies unless
    /// git's `log.mailmap` is false.
    pub fn author(self, pattern: Pattern) -> Self {
        Self { author: Some(pattern), ..self }
    }

    /// The same for the committer.
    pub fn committer(self, pattern: Pattern) -> Self {
        Self { committer: Some(pattern), ..self }
    }

    /// Keeps the commits with a match in some line of their message.
    #[doc(alias = "--grep")]
    pub fn message(self, pattern: Pattern) -> Self {
        Self { message: Some(pattern), ..self }
    }

    /// Keeps what was committed at this time or later, in seconds since 1970.
    pub fn since(self, seconds: i64) -> Self {
        Self { since: Some(seconds), ..self }
    }

    /// Keeps what was committed at this time or earlier.
    pub fn until(self, seconds: i64) -> Self {
        Self { until: Some(seconds), ..self }
    }

    /// Whether a test needs what a history from git does not keep.
    pub(super) fn needs_whole_commits(&self) -> bool {
        self.merges.is_some() || self.message.is_some()
    }

    pub(super) fn needs_names(&self) -> bool {
        self.author.is_some() || self.committer.is_some()
    }

    pub(super) fn passes(&self, commit: &Commit<'_>, parents: usize, mailmap: &Mailmap) -> bool {
        let is_in = |pattern: &Pattern, line: &[u8]| pattern.find_all(line).next().is_some();
        let names = |pattern: &Option<Pattern>, person: Signature<'_>| {
            pattern.as_ref().is_none_or(|pattern| {
                let (name, email) = mailmap.resolve(person.name, person.email);
                is_in(pattern, &[name, b" <", email, b">"].concat())
            })
        };
        let time = commit.committer.seconds;
        self.merges.is_none_or(|are_wanted| are_wanted == (parents > 1))
            && self.since.is_none_or(|since| time >= since)
            && self.until.is_none_or(|until| time <= until)
            && names(&self.author, commit.author)
            && names(&self.committer, commit.committer)
            && self
                .message
                .as_ref()
                .is_none_or(|it| commit.message.lines().any(|line| is_in(it, line)))
    }
}
