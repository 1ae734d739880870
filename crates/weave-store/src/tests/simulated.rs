//! A disk in memory that can fail, fill up and lose power.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use asl_log::Storage;

use crate::Access;
use crate::disk::{Disk, Lock};

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Fault {
    #[default]
    None,
    /// The change with this number fails, and later ones work.
    Once(usize),
    /// Every change from this one on fails, as if the process had died there.
    From(usize),
    /// The disk holds this many bytes.
    Capacity(usize),
    /// If the change with this number is a write, it reports success and stores a wrong byte.
    Garble(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Node {
    Dir,
    File(usize),
}

#[derive(Clone, Default)]
struct File {
    bytes: Vec<u8>,
    synced: Vec<u8>,
}

#[derive(Clone, Default)]
struct State {
    names: BTreeMap<PathBuf, Node>,
    synced_names: BTreeMap<PathBuf, Node>,
    files: Vec<File>,
    fault: Fault,
    changes: usize,
    syncs: usize,
}

impl State {
    /// Counts one change, and fails it if its turn has come.
    fn change(&mut self) -> io::Result<()> {
        let number = self.changes;
        self.changes += 1;
        match self.fault {
            Fault::Once(at) if number == at => Err(io::Error::other("injected")),
            Fault::From(at) if number >= at => Err(io::Error::other("injected")),
            _ => Ok(()),
        }
    }

    fn file(&self, path: &Path) -> io::Result<usize> {
        match self.names.get(path) {
            Some(&Node::File(file)) => Ok(file),
            _ => Err(ErrorKind::NotFound.into()),
        }
    }

    fn used(&self) -> usize {
        let files = self.names.keys().filter_map(|name| self.file(name).ok());
        files.map(|file| self.files[file].bytes.len()).sum()
    }
}

#[derive(Clone, Default)]
pub(super) struct Simulated(Arc<Mutex<State>>);

impl Simulated {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// A separate disk with the same content, synced or not, and the given fault.
    pub(super) fn fork(&self, fault: Fault) -> Self {
        Self(Arc::new(Mutex::new(State { fault, changes: 0, syncs: 0, ..self.state().clone() })))
    }

    /// The disk after a loss of power. Seed 0 loses all that was not synced; others lose some of
    /// it, and leave the ends of files cut short or zeroed.
    pub(super) fn crash(&self, seed: u64) -> Self {
        let mut draws = 0u64;
        let mut draw = |below: usize| {
            draws += 1;
            let random =
                rapidhash::v3::rapidhash_v3([seed, draws].map(u64::to_le_bytes).as_flattened());
            if seed == 0 { 0 } else { random as usize % below }
        };
        let State { names, synced_names, mut files, .. } = self.state().clone();
        let mut kept = BTreeMap::new();
        let all: BTreeMap<_, _> = names.iter().chain(&synced_names).collect();
        for name in all.into_keys() {
            let has_parent = name.parent().is_none_or(|parent| kept.contains_key(parent));
            let node =
                if name.parent().is_none() { &names } else { [&synced_names, &names][draw(2)] };
            if let Some(&node) = node.get(name).filter(|_| has_parent) {
                kept.insert(name.clone(), node);
            }
        }
        for File { bytes, synced } in &mut files {
            let same = bytes.iter().zip(&*synced).take_while(|(a, b)| a == b).count();
            let cut = same + draw(bytes.len() - same + 1);
            match draw(4) {
                0 => bytes.clone_from(synced),
                1 => bytes.truncate(cut),
                2 => bytes[cut..].fill(0),
                _ => {}
            }
            synced.clone_from(bytes);
        }
        let state = State { names: kept.clone(), synced_names: kept, files, ..State::default() };
        Self(Arc::new(Mutex::new(state)))
    }

    pub(super) fn changes(&self) -> usize {
        self.state().changes
    }

    pub(super) fn syncs(&self) -> usize {
        self.state().syncs
    }

    pub(super) fn used(&self) -> usize {
        self.state().used()
    }
}

impl Disk for Simulated {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        let state = self.state();
        Ok(state.files[state.file(file)?].bytes.clone())
    }

    fn size(&self, file: &Path) -> io::Result<u64> {
        Ok(self.read(file)?.len() as u64)
    }

    fn list(&self, dir: &Path) -> io::Result<Vec<String>> {
        let state = self.state();
        state.names.get(dir).ok_or(ErrorKind::NotFound)?;
        let inside = state.names.keys().filter(|name| name.parent() == Some(dir));
        Ok(inside.map(|name| name.file_name().unwrap().to_str().unwrap().into()).collect())
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Storage>> {
        let mut state = self.state();
        state.change()?;
        state.names.get(path.parent().unwrap()).ok_or(ErrorKind::NotFound)?;
        let file = state.file(path).unwrap_or_else(|_| {
            state.files.push(File::default());
            state.files.len() - 1
        });
        state.names.insert(path.into(), Node::File(file));
        Ok(Box::new(Handle { disk: self.clone(), file }))
    }

    fn create(&self, file: &Path, _: Access) -> io::Result<Box<dyn Storage>> {
        let mut open = self.open(file)?;
        open.truncate(0)?;
        Ok(open)
    }

    fn access(&self, file: &Path) -> io::Result<Access> {
        self.state().file(file).map(|_| Access::default())
    }

    fn create_dirs(&self, dir: &Path) -> io::Result<()> {
        let mut state = self.state();
        state.change()?;
        state.names.extend(dir.ancestors().map(|dir| (dir.into(), Node::Dir)));
        Ok(())
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let mut state = self.state();
        state.change()?;
        let node = state.names.remove(from).ok_or(ErrorKind::NotFound)?;
        state.names.insert(to.into(), node);
        Ok(())
    }

    fn remove(&self, file: &Path) -> io::Result<()> {
        let mut state = self.state();
        state.change()?;
        state.names.remove(file).map(drop).ok_or(ErrorKind::NotFound.into())
    }

    fn sync_dir(&self, dir: &Path) -> io::Result<()> {
        let state = &mut *self.state();
        state.change()?;
        state.syncs += 1;
        state.synced_names.retain(|name, _| name.parent() != Some(dir));
        let inside = state.names.iter().filter(|(name, _)| name.parent() == Some(dir));
        state.synced_names.extend(inside.map(|(name, &node)| (name.clone(), node)));
        Ok(())
    }

    /// Excludes nobody, so a test on this disk has one writer at a time.
    fn lock(&self, file: &Path) -> io::Result<Lock> {
        self.open(file)?;
        Ok(Box::new(()))
    }
}

struct Handle {
    disk: Simulated,
    file: usize,
}

impl Storage for Handle {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.disk.state().files[self.file].bytes.read_at(offset, buffer)
    }

    /// A write that fails still writes a part.
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut state = self.disk.state();
        let (written, result) = match (state.change(), state.fault) {
            (Err(error), _) => (bytes.len() / 2, Err(error)),
            (_, Fault::Capacity(capacity)) if state.used() + bytes.len() > capacity => {
                (capacity.saturating_sub(state.used()), Err(ErrorKind::StorageFull.into()))
            }
            _ => (bytes.len(), Ok(())),
        };
        state.files[self.file].bytes.write_at(offset, &bytes[..written])?;
        if matches!(state.fault, Fault::Garble(at) if at + 1 == state.changes) {
            state.files[self.file].bytes[offset as usize + written / 2] ^= 1;
        }
        result
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        let mut state = self.disk.state();
        state.change()?;
        state.files[self.file].bytes.truncate(len as usize);
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        let mut state = self.disk.state();
        state.change()?;
        state.syncs += 1;
        let File { bytes, synced } = &mut state.files[self.file];
        synced.clone_from(bytes);
        Ok(())
    }
}
