//! What a revision may name besides a commit: a tree, or a tag with a message.

use gix::ObjectId;
use gix::objs::Kind;
use weave_engine::Signature;

use super::{Place, Snapshot};
use crate::Repository;
use crate::error::Result;
use crate::objects::{Data, Reader, commit};

/// An annotated tag.
#[derive(Debug, Clone)]
pub struct TagDetails(Data);

impl TagDetails {
    /// The name that it was given.
    pub fn name(&self) -> &[u8] {
        commit::field(commit::split(&self.0).0, b"tag ").unwrap_or_default()
    }

    /// Who made it, which the oldest tags do not say.
    pub fn tagger(&self) -> Option<Signature<'_>> {
        commit::field(commit::split(&self.0).0, b"tagger ").map(|it| commit::signature(Some(it)))
    }

    /// Its message, with any signature.
    pub fn message(&self) -> &[u8] {
        commit::split(&self.0).1
    }
}

#[doc(hidden)]
impl Repository {
    /// The tree that a revision names, or that of its commit.
    ///
    /// # Errors
    ///
    /// As for [`Repository::resolve`].
    pub fn snapshot(&self, revision: &[u8]) -> Result<Snapshot> {
        self.resolve(revision).and_then(|commit| self.snapshot_of(commit)).or_else(|error| {
            let tree = self.object_of_kind(revision, Kind::Tree).ok_or(error)?;
            Ok(Snapshot(Place::Tree(Some(tree.0))))
        })
    }

    /// The annotated tag that a revision names, if it names one.
    pub fn tag(&self, revision: &[u8]) -> Option<TagDetails> {
        self.object_of_kind(revision, Kind::Tag).map(|(_, data)| TagDetails(data))
    }

    fn object_of_kind(&self, revision: &[u8], kind: Kind) -> Option<(ObjectId, Data)> {
        let id = self.object_named(revision).ok()?;
        Some((id, Reader::new(&self.objects).read(&id, kind).ok()?))
    }
}
