//! Giving original histories other paths.

use std::path::{Path, PathBuf};
use std::{fs, io};

use bstr::ByteSlice;
use weave_store::{Kind, Store};

use super::names::resolved;
use crate::error::lossy;
use crate::{Error, Project, RequestError, Result, Warning};

/// One history's part in a renaming.
struct Move {
    /// Its name in the store, and the one that it gets.
    names: [Vec<u8>; 2],
    /// The same as paths from the top.
    paths: [Vec<u8>; 2],
    /// The same on disk.
    files: [PathBuf; 2],
}

impl Project {
    /// Gives the original history of the file at `old`, or of each file in that directory, the
    /// path `new`. As with `mv`, a `new` that is a directory takes `old` in under its own name.
    ///
    /// A working file goes along, unless git tracks it or there is one at the new path.
    ///
    /// # Errors
    ///
    /// If `old` has no original history, or the store cannot be written. Without `replace`, also
    /// if `new` has a history, or is another file than the one at `old`. Each history is then
    /// whole, under one of its two paths.
    pub fn rename(
        &self,
        old: impl AsRef<Path>,
        new: impl AsRef<Path>,
        replace: bool,
    ) -> Result<Vec<Warning>> {
        let store = self.store()?;
        let (moves, mut warnings) = (self.moves(&store, old.as_ref(), new.as_ref())?, Vec::new());
        for Move { names: [_, to], files: [old, new], .. } in &moves {
            if moves.iter().any(|other| other.names[0] == *to) {
                return Err(Error::from(RequestError::OntoItself(lossy(to))));
            }
            // The store deletes what it does not know.
            if resolved(new).starts_with(resolved(store.dir())) {
                return Err(Error::from(RequestError::InsideStore(lossy(to))));
            }
            if !replace && store.entry(Kind::Original, to)?.is_some() {
                return Err(weave_store::Error::Exists(lossy(to)).into());
            }
            if !replace && are_two_files(old, new) {
                return Err(Error::from(RequestError::OtherFile(lossy(to))));
            }
        }
        let rename = if replace { Store::rename_replacing } else { Store::rename };
        for Move { names: [from, to], paths: [old_path, new_path], files: [old, new] } in moves {
            warnings.extend(self.check_home(&store, &from, true)?);
            rename(&store, &from, &to)?;
            if !self.is_bare() && !self.is_in_git(&old_path) {
                let stayed = move_file(&old, &new).err();
                warnings.extend(stayed.map(|source| Warning::NotMoved(old_path, source)));
            }
            warnings.extend(self.after_storing(&store, &to, new_path));
        }
        Ok(warnings)
    }

    fn moves(&self, store: &Store, old: &Path, new: &Path) -> Result<Vec<Move>> {
        let from = self.locate_original(store, &self.physical_path_of(old)?)?;
        let is_file = store.entry(Kind::Original, &from)?.is_some();
        let on_disk = |path: &Path| self.current_dir.join(path);
        // A directory that has been moved already is not the one to move it into.
        let takes_it_in = (on_disk(new).is_dir()
            || new.as_os_str().as_encoded_bytes().ends_with(b"/"))
            && (is_file || on_disk(old).exists() && on_disk(new).exists());
        let new = match old.file_name().filter(|_| takes_it_in) {
            Some(name) => new.join(name),
            None => new.to_owned(),
        };
        let files = if is_file {
            vec![[old.to_owned(), new]]
        } else {
            let inside = self.originals_in(store, &from)?.into_iter();
            inside.map(|rest| [old.join(&rest), new.join(&rest)]).collect()
        };
        if files.is_empty() {
            return Err(weave_store::Error::NoOriginal(lossy(&from)).into());
        }
        let plan = |[old, new]: [PathBuf; 2]| {
            let paths = [self.physical_path_of(&old)?, self.physical_path_of(&new)?];
            let names =
                [self.locate_original(store, &paths[0])?, self.locate_original(store, &paths[1])?];
            Ok(Move { names, paths, files: [on_disk(&old), on_disk(&new)] })
        };
        files.into_iter().map(plan).collect()
    }

    /// The paths, from the directory with the name `dir`, of the original histories in it.
    fn originals_in(&self, store: &Store, dir: &[u8]) -> Result<Vec<PathBuf>> {
        let entries = store.entries(Kind::Original)?;
        let inside =
            entries.iter().filter_map(|entry| entry.path().strip_prefix(dir)?.strip_prefix(b"/"));
        Ok(inside.map(|rest| rest.to_path_lossy().into_owned()).collect())
    }
}

/// Whether there are files at both paths, and the one is no copy of the other.
fn are_two_files(old: &Path, new: &Path) -> bool {
    let are_alike = || Ok::<_, io::Error>(fs::read(old)? == fs::read(new)?);
    old.is_file() && new.is_file() && !are_alike().unwrap_or(false)
}

/// Moves the file at `old`, if there is one, but never over another.
fn move_file(old: &Path, new: &Path) -> io::Result<()> {
    if !fs::symlink_metadata(old).is_ok_and(|found| !found.is_dir()) {
        return Ok(());
    }
    if fs::symlink_metadata(new).is_ok() {
        return Err(io::Error::other("there is a file at the new path"));
    }
    new.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::rename(old, new)?;
    // The history's move is on disk, so the file's should be. Not every system can sync a directory.
    for dir in [new, old].into_iter().filter_map(Path::parent) {
        _ = fs::File::open(dir).and_then(|dir| dir.sync_all());
    }
    Ok(())
}
