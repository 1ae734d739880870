//! The files at which a merge stopped: their stages in the index, and what git wrote in their place.

use std::io::{BufWriter, Read};
use std::path::{Path, PathBuf};

use gix::ObjectId;
use gix::attrs::StateRef;
use gix::bstr::ByteSlice;
use gix::index::entry::{Flags, Mode, Stage, Stat};
use gix::lock::acquire::Fail;
use gix::objs::Kind as ObjectKind;
use gix::worktree::stack::state::attributes::Source;

use crate::Repository;
use crate::error::{Error, Result, lossy};
use crate::objects::Reader;
use crate::objects::tree::Kind;

/// The entries of the base, ours and theirs.
type Stages = [Option<(Mode, ObjectId)>; 3];

/// A path that the index has in conflict.
#[derive(Debug)]
pub struct UnmergedFile {
    path: Vec<u8>,
    location: PathBuf,
    stages: Stages,
    driver: Option<Vec<u8>>,
    marker_size: Option<u16>,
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

    /// Its attribute `conflict-marker-size`.
    pub fn marker_size(&self) -> Option<u16> {
        self.marker_size
    }

    /// Whether the sides gave it different modes, and neither is the base's.
    pub fn has_mode_conflict(&self) -> bool {
        let [base, ours, theirs] = self.stages.map(|stage| stage.map(|(mode, _)| mode));
        ours != theirs && base != ours && base != theirs
    }
}

fn stages(index: &gix::index::State, path: &[u8]) -> Stages {
    [Stage::Base, Stage::Ours, Stage::Theirs].map(|stage| {
        index.entry_by_path_and_stage(path.as_bstr(), stage).map(|entry| (entry.mode, entry.id))
    })
}

fn stat(file: &Path) -> Option<Stat> {
    Stat::from_fs(&gix::index::fs::Metadata::from_path_no_follow(file).ok()?).ok()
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
        let mut found = attributes.selected_attribute_matches(["merge", "conflict-marker-size"]);
        let mut files = Vec::new();
        for path in paths {
            let Some(location) = self.work_path(path) else { continue };
            let entry = attributes.at_entry(path, None).map_err(Error::during(ACTION))?;
            entry.matching_attributes(&mut found);
            let states: Vec<_> =
                found.iter_selected().map(|found| found.assignment.state).collect();
            let driver = match states[0] {
                StateRef::Set => None,
                StateRef::Unset => Some(b"binary".to_vec()),
                StateRef::Value(name) => Some(name.as_bstr().to_vec()),
                StateRef::Unspecified => self.config("merge.default"),
            };
            let marker_size = states[1].as_bstr().and_then(|size| size.to_str().ok()?.parse().ok());
            files.push(UnmergedFile {
                path: path.to_vec(),
                location,
                stages: stages(&index, path),
                driver: driver.filter(|name| name != b"text"),
                marker_size: marker_size.filter(|&size| size > 0),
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
        let mut reader = Reader::new(&self.objects);
        let [base, ours, theirs] = file.stages.map(|stage| match stage {
            Some((_, id)) => reader.read(&id, ObjectKind::Blob).map(|text| text.to_vec()),
            None => Ok(Vec::new()),
        });
        Ok(Some([base?, ours?, theirs?]))
    }

    /// The working file as `git add` would store it, if it is a regular file.
    ///
    /// # Errors
    ///
    /// If it cannot be read or converted.
    pub fn unmerged_working_text(&self, file: &UnmergedFile) -> Result<Option<Vec<u8>>> {
        let bytes = self.read_work_file(&file.path)?.filter(|(kind, _)| *kind == Kind::File);
        bytes.map(|(_, bytes)| self.clean(&file.path, &bytes)).transpose()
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

    /// Whether the working file holds no more than `text`. A filter may drop a person's edits on the
    /// way to [`Repository::unmerged_working_text`].
    ///
    /// # Errors
    ///
    /// If it cannot be read, or the conversion fails.
    pub fn is_checkout_of(&self, file: &UnmergedFile, text: &[u8]) -> Result<bool> {
        let Some((_, bytes)) = self.read_work_file(&file.path)? else { return Ok(false) };
        Ok(bytes == text || bytes == self.checked_out(file, text)?)
    }

    /// Marks each file as resolved, with this text. Either all are staged, or none.
    ///
    /// # Errors
    ///
    /// If the index is locked or cannot be written, or no longer has one of these conflicts.
    pub fn stage_resolved(&self, files: &[(&UnmergedFile, &[u8])]) -> Result<()> {
        const ACTION: &str = "write the index";
        // The lock comes first, so that nobody's change between reading and writing is lost.
        let sharing = self.git.refs.shared_repository_permissions;
        let lock = gix::lock::File::acquire_to_update_resource(
            self.git.index_path(),
            Fail::Immediately,
            None,
            sharing,
        );
        let mut lock = BufWriter::new(lock.map_err(Error::during(ACTION))?);
        let mut index = self.git.open_index().map_err(Error::during("read the index"))?;
        self.mark_racy_changes(&mut index);
        for &(file, text) in files {
            let (true, [base, Some((ours, _)), Some((theirs, _))]) =
                (stages(&index, &file.path) == file.stages, file.stages)
            else {
                let reason = "its conflict has changed meanwhile".to_owned();
                return Err(Error::Repository {
                    action: format!("stage {:?}", lossy(&file.path)),
                    reason,
                });
            };
            let mode = if base.is_some_and(|(mode, _)| mode == ours) { theirs } else { ours };
            let id = self.git.write_blob(text).map_err(Error::during("store the blob"))?.detach();
            index.remove_entries(|_, path, _| path == file.path.as_bstr());
            // `git merge --abort` refuses a file whose times the index lacks.
            let stat = stat(&file.location).filter(|_| self.has_work_blob(&file.path, id));
            index.dangerously_push_entry(
                stat.unwrap_or_default(),
                id,
                Flags::empty(),
                mode,
                file.path.as_bstr(),
            );
            index.sort_entries();
        }
        index.write_to(&mut lock, Default::default()).map_err(Error::during(ACTION))?;
        let lock = lock.into_inner().map_err(|error| Error::during(ACTION)(error.into_error()))?;
        lock.commit().map_err(|error| Error::during(ACTION)(error.error))?;
        Ok(())
    }

    /// Git distrusts the times of a file that is as young as the index. Once the index is written
    /// anew it would trust them, and miss a change made in that second. A size of 0 prevents that.
    fn mark_racy_changes(&self, index: &mut gix::index::State) {
        let written = index.timestamp().unix_seconds();
        for (entry, path) in index.entries_mut_with_paths() {
            if i64::from(entry.stat.mtime.secs) >= written && !self.has_work_blob(path, entry.id) {
                entry.stat.size = 0;
            }
        }
    }

    /// Whether `git add` would store the working file as the blob `id`.
    fn has_work_blob(&self, path: &[u8], id: ObjectId) -> bool {
        let is_blob = |bytes: &[u8]| {
            gix::objs::compute_hash(id.kind(), ObjectKind::Blob, bytes).is_ok_and(|own| own == id)
        };
        self.read_work_file(path).ok().flatten().is_some_and(|(_, bytes)| {
            is_blob(&bytes) || self.clean(path, &bytes).is_ok_and(|text| is_blob(&text))
        })
    }
}
