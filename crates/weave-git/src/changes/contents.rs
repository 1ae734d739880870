//! What changed files hold, and whether that is to be taken for text.

use std::fmt;

use gix::attrs::StateRef;
use gix::attrs::search::Outcome;
use gix::bstr::ByteSlice;
use gix::objs::Kind as ObjectKind;
use gix::worktree::stack::state::attributes::Source;
use weave_engine::review::EntryMode;

use super::{TreeFile, blobs_of};
use crate::error::{Error, Result};
use crate::objects::Reader;
use crate::{CommitHash, Repository};

/// Reads files on one thread.
pub struct Contents(pub(super) Reader);

impl Contents {
    /// The content of `file`. That of a submodule is the line by which git shows it.
    ///
    /// # Errors
    ///
    /// If the blob is missing or damaged.
    pub fn read(&mut self, file: &TreeFile) -> Result<Vec<u8>> {
        Ok(match &file.content {
            Some(content) => content.to_vec(),
            None if file.mode == EntryMode::Submodule => {
                format!("Subproject commit {}\n", file.id).into()
            }
            None if file.id.is_empty_blob() => Vec::new(),
            None => std::sync::Arc::unwrap_or_clone(self.0.read(&file.id, ObjectKind::Blob)?),
        })
    }
}

/// What the attribute `diff` and the settings `diff.NAME.binary` say of files.
pub struct BinaryRules<'r> {
    git: &'r Repository,
    attributes: gix::AttributeStack<'r>,
    found: Outcome,
}

impl BinaryRules<'_> {
    /// Whether the file at `path` is binary, unless its content is to decide.
    pub fn is_binary(&mut self, path: &[u8]) -> Option<bool> {
        // No attribute can be looked up for a name that a checkout would refuse.
        self.attributes.at_entry(path.as_bstr(), None).ok()?.matching_attributes(&mut self.found);
        match self.found.iter_selected().next().map(|each| each.assignment.state) {
            Some(StateRef::Set) => Some(false),
            Some(StateRef::Unset) => Some(true),
            Some(StateRef::Value(name)) => {
                self.git.config_bool(&format!("diff.{}.binary", name.as_bstr()))
            }
            Some(StateRef::Unspecified) | None => None,
        }
    }
}

#[doc(hidden)]
impl Repository {
    /// Prepares to read files.
    pub fn contents(&self) -> Contents {
        let mut reader = Reader::new(&self.objects);
        reader.widen_cache();
        Contents(reader)
    }

    /// Fetches those of `files` that a partial clone lacks, all at once.
    ///
    /// # Errors
    ///
    /// If no remote has them.
    pub fn fetch_contents<'f>(&self, files: impl Iterator<Item = &'f TreeFile>) -> Result<()> {
        if self.may_fetch() {
            self.fetch_missing(blobs_of(files))?;
        }
        Ok(())
    }

    /// The digits to which git would shorten the id of each of `files`.
    pub fn id_lens<'f>(&self, files: impl Iterator<Item = &'f TreeFile>) -> Vec<usize> {
        self.abbreviation_lens(files.map(|file| CommitHash(file.id)))
    }

    /// Prepares to tell binary files by their paths.
    ///
    /// # Errors
    ///
    /// If the attributes cannot be read.
    pub fn binary_rules(&self) -> Result<BinaryRules<'_>> {
        // Reading the index costs more than the diff of most commits, and only a sparse checkout
        // has attributes that the working tree lacks.
        let source = Source::WorktreeThenIdMapping.adjust_for_bare(self.work_tree().is_none());
        let attributes = match self.config_bool("core.sparseCheckout") {
            Some(true) => self.git.attributes_only(&*self.read_index()?, source),
            _ => self.git.attributes_only(&gix::index::State::new(self.git.object_hash()), source),
        };
        let attributes = attributes.map_err(Error::during("read the attributes"))?;
        let found = attributes.selected_attribute_matches(["diff"]);
        Ok(BinaryRules { git: self, attributes, found })
    }
}

impl fmt::Debug for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contents").finish_non_exhaustive()
    }
}

impl fmt::Debug for BinaryRules<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BinaryRules").finish_non_exhaustive()
    }
}
