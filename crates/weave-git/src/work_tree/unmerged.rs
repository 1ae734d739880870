//! The files at which a merge stopped: their stages in the index, and what git wrote in their place.

use std::io::Read;
use std::path::{Path, PathBuf};

use gix::ObjectId;
use gix::attrs::StateRef;
use gix::bstr::ByteSlice;
use gix::index::entry::{Mode, Stage};
use gix::worktree::stack::state::attributes::Source;

use crate::Repository;
use crate::error::{Error, Result, lossy};
use crate::objects::tree::Kind;

/// The entries of the base, ours and theirs.
pub(super) type Stages = [Option<(Mode, ObjectId)>; 3];

/// A path that the index has in conflict.
#[derive(Debug)]
pub struct UnmergedFile {
    path: Vec<u8>,
    location: PathBuf,
    pub(super) stages: Stages,
    driver: Option<Vec<u8>>,
}

impl UnmergedFile {
    /// Its path from the top of the repository.
    pub fn path(&self) -> &[u8] {
        &self.path
    }

    /// Where the working tree has it.
    pub fn location(&self) -> &Path {
        &self.location
    }

    /// The merge driver that its attributes or `merge.default` choose, unless that is git's usual
    /// one. For the attributes `binary` and `-merge` it is `binary`.
    pub fn driver(&self) -> Option<&[u8]> {
        self.driver.as_deref()
    }

    /// Whether the sides gave it different modes, and neither is the base's.
    pub fn has_mode_conflict(&self) -> bool {
        let [base, ours, theirs] = self.stages.map(|stage| stage.map(|(mode, _)| mode));
        ours != theirs && base != ours && base != theirs
    }
}

pub(super) fn stages(index: &gix::index::State, path: &[u8]) -> Stages {
    [Stage::Base, Stage::Ours, Stage::Theirs].map(|stage| {
        index.entry_by_path_and_stage(path.as_bstr(), stage).map(|entry| (entry.mode, entry.id))
    })
}

#[doc(hidden)]
impl Repository {
    /// The paths in conflict, in order.
    ///
    /// # Errors
    ///
    /// If the index or the attributes cannot be read.
    pub fn unmerged_files(&self) -> Result<Vec<UnmergedFile>> {
        const ACTION: &str = "read the attributes";
        let index = self.read_index()?;
        let entries = index.entries().iter().filter(|entry| entry.stage() != Stage::Unconflicted);
        let mut paths: Vec<_> = entries.map(|entry| entry.path(&index)).collect();
        paths.dedup();
        let attributes = self.git.attributes_only(&index, Source::WorktreeThenIdMapping);
        let mut attributes = attributes.map_err(Error::during(ACTION))?;
        let mut found = attributes.selected_attribute_matches(["merge"]);
        let mut files = Vec::new();
        for path in paths {
            let location = self.work_path(path).ok_or_else(|| Error::Repository {
                action: format!("find {:?} in the working tree", lossy(path)),
                reason: "this system has no such name".into(),
            })?;
            let entry = attributes.at_entry(path, None).map_err(Error::during(ACTION))?;
            entry.matching_attributes(&mut found);
            let state = found.iter_selected().next().map(|found| found.assignment.state);
            let driver = match state.unwrap_or(StateRef::Unspecified) {
                StateRef::Set => None,
                StateRef::Unset => Some(b"binary".to_vec()),
                StateRef::Value(name) => Some(name.as_bstr().to_vec()),
                StateRef::Unspecified => self.config("merge.default"),
            };
            files.push(UnmergedFile {
                path: path.to_vec(),
                location,
                stages: stages(&index, path),
                driver: driver.filter(|name| name != b"text"),
            });
        }
        Ok(files)
    }

    /// The texts of the base, ours and theirs, if both sides have a regular file. Where both added
    /// it, the base is empty.
    ///
    /// # Errors
    ///
    /// If one of them cannot be read.
    pub fn unmerged_texts(&self, file: &UnmergedFile) -> Result<Option<[Vec<u8>; 3]>> {
        let is_regular = |&(mode, _): &_| [Mode::FILE, Mode::FILE_EXECUTABLE].contains(&mode);
        if file.stages[1..].contains(&None) || !file.stages.iter().flatten().all(is_regular) {
            return Ok(None);
        }
        let [base, ours, theirs] =
            file.stages.map(|stage| stage.map_or(Ok(Vec::new()), |(_, id)| self.blob(id)));
        Ok(Some([base?, ours?, theirs?]))
    }

    /// The bytes of the working file, if it is a regular file.
    ///
    /// # Errors
    ///
    /// If it cannot be read.
    pub fn unmerged_working_bytes(&self, file: &UnmergedFile) -> Result<Option<Vec<u8>>> {
        let read = self.read_work_file(&file.path)?;
        Ok(read.filter(|(kind, _)| *kind == Kind::File).map(|(_, bytes)| bytes))
    }

    /// What `git add` would store if this file had these `bytes`.
    ///
    /// # Errors
    ///
    /// If the conversion fails.
    pub fn checked_in(&self, file: &UnmergedFile, bytes: &[u8]) -> Result<Vec<u8>> {
        self.clean(&file.path, bytes)
    }

    /// What git put in the working tree for this file, if it kept a record. `git merge`, `rebase`,
    /// `cherry-pick`, `revert` and `stash` do, in `AUTO_MERGE`.
    pub fn auto_merged_text(&self, file: &UnmergedFile) -> Option<Vec<u8>> {
        self.read_blob(&[b"AUTO_MERGE:", &file.path[..]].concat()).ok()
    }

    /// `text` as a checkout would write it for this file, by its line ends, encoding and filter.
    ///
    /// # Errors
    ///
    /// If the conversion fails.
    pub fn checked_out(&self, file: &UnmergedFile, text: &[u8]) -> Result<Vec<u8>> {
        use gix::filter::plumbing::driver::apply::Delay;
        use gix::filter::plumbing::pipeline::convert::to_worktree::{Options, UnknownEncoding};
        let action = format!("convert {:?} as git would", lossy(&file.path));
        let (mut filters, _) = self.git.filter_pipeline(None).map_err(Error::during(&action))?;
        let options = Options { can_delay: Delay::Forbid, unknown_encoding: UnknownEncoding::Fail };
        let output = filters.convert_to_worktree(text, file.path.as_bstr(), options);
        let mut bytes = Vec::with_capacity(text.len());
        let mut output = output.map_err(Error::during(&action))?;
        output.read_to_end(&mut bytes).map_err(Error::during(&action))?;
        Ok(bytes)
    }
}
