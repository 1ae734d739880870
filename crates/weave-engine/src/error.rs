use weave_core::CommitId;

/// Why a history could not be extended, read or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The history has no version with this id.
    #[error("the history has no version {0}; add parents before their children")]
    UnknownVersion(CommitId),
    /// Two different commits have the same id, which is only the top 64 bits of a hash.
    #[error("two commits have the id {0}; one weave cannot hold both")]
    DuplicateId(CommitId),
    /// Two blobs give one commit different generations. Blobs without `G` do that if the commit has
    /// different slots in them.
    #[error("commit {0} has another generation in each weave; one may lack the G column")]
    GenerationMismatch(CommitId),
    /// Two histories disagree about a commit.
    #[error("commit {id} comes with other {what} than it has here; one history cannot hold both")]
    #[non_exhaustive]
    OtherContent {
        /// The commit.
        id: CommitId,
        /// What differs: `text`, `parents` or `details`.
        what: &'static str,
    },
    /// A blob that should hold a whole history is a plain one.
    #[error("the blob has no graph and no commit details")]
    NoGraph,
    /// [`CommitId::SPINE`] was given to a commit.
    #[error("the commit id 0 is reserved for the spine of a weave with several roots")]
    ReservedId,
    /// The history would outgrow the format.
    #[error("the history exceeds the limit of 1 GiB of text, counting all that was ever removed")]
    TooLarge,
    /// A version's text does not match the hash that was recorded when it was added.
    #[error("version {0} does not match its recorded hash")]
    HashMismatch(CommitId),
    /// A packed history is damaged.
    #[error("the packed history is corrupt: {0}")]
    Corrupt(&'static str),
    /// A packed history comes from a later release.
    #[error("the packed history has format {0}, which is newer than this release; upgrade weave")]
    NewerFormat(u64),
    /// A blob could not be read or written.
    #[error(transparent)]
    Format(#[from] weave_core::Error),
}
