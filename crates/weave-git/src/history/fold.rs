//! Reading the versions that a walk finds, and folding them into a history.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope, ScopedJoinHandle};

use gix::objs::Kind;
use weave_engine::{Algorithm, CommitId, Comparison, History, Syntax};

use crate::error::{Error, Result};
use crate::history::walk::{Found, Walk};
use crate::objects::commit;
use crate::objects::{Data, Objects, Reader};

/// Up to this many versions are folded without starting a thread.
const FEW: usize = 8;
/// How many versions the walk may be ahead of reading.
const WALK_LEAD: usize = 4096;
/// While this many versions wait for the fold to compare them, the reading thread compares the next.
const HELP_FROM: usize = 2;
/// With this much text waiting to be folded, and more than one version, it waits.
const WAIT_ABOVE: usize = 6 << 20;

/// A version with its objects.
struct Loaded {
    found: Found,
    commit: Data,
    text: Data,
    comparison: Option<Comparison>,
}

impl Loaded {
    fn read(reader: &mut Reader, found: Found) -> Result<Self> {
        let commit = reader.read(&found.commit, Kind::Commit)?;
        let commit = commit::to_utf8(&commit).map_or(commit, Arc::new);
        let text = reader.read(&found.blob, Kind::Blob)?;
        Ok(Self { found, commit, text, comparison: None })
    }

    fn load(&self) -> Load {
        let uncompared = usize::from(self.comparison.is_none());
        Load { bytes: self.commit.len() + self.text.len(), uncompared }
    }
}

/// The work that has been read and not yet folded.
#[derive(Default)]
struct Load {
    bytes: usize,
    uncompared: usize,
}

impl Load {
    fn add(&mut self, other: &Self) {
        self.bytes += other.bytes;
        self.uncompared += other.uncompared;
    }

    fn remove(&mut self, other: &Self) {
        self.bytes -= other.bytes;
        self.uncompared -= other.uncompared;
    }
}

/// Where versions go.
pub(crate) struct Folded<'a> {
    pub(crate) history: &'a mut History,
    /// See [`crate::history::note::Note::renames`].
    pub(crate) renames: &'a mut Vec<(CommitId, Vec<u8>)>,
}

impl Folded<'_> {
    fn add(&mut self, Loaded { found, commit, text, comparison }: &Loaded) -> Result<()> {
        let mut details = commit::details(commit);
        details.hash = found.commit.as_bytes();
        details.path = &found.path;
        (details.is_root, details.is_repeat) = (found.is_root, found.is_repeat);
        details.previous = found.previous.as_ref().map_or(&[], |(commit, _)| commit.as_bytes());
        let id = self.history.add_compared(&details, &found.parents, text, comparison.as_ref())?;
        let renamed = found.previous.as_ref().filter(|(_, path)| *path != found.path);
        self.renames.extend(renamed.map(|(_, path)| (id, path.clone())));
        Ok(())
    }
}

/// Folds all that the walk finds, on this thread.
pub(crate) fn serially(walk: &mut Walk, folded: &mut Folded) -> Result<()> {
    while let Some(found) = walk.next()? {
        folded.add(&Loaded::read(walk.reader(), found)?)?;
    }
    Ok(())
}

/// Folds all that the walk finds. Unless that is little, walking, reading and folding overlap.
pub(crate) fn pipelined(walk: &mut Walk, folded: &mut Folded) -> Result<()> {
    let mut first = Vec::new();
    while first.len() <= FEW {
        let Some(found) = walk.next()? else {
            let fold = |found| folded.add(&Loaded::read(walk.reader(), found)?);
            return first.into_iter().try_for_each(fold);
        };
        first.push(found);
    }
    let (objects, algorithm) = (&walk.reader().objects().clone(), folded.history.algorithm());
    thread::scope(|scope| {
        let (found_sender, found) = mpsc::sync_channel(WALK_LEAD);
        let (loaded_sender, loaded) = mpsc::channel();
        let (done_sender, done) = mpsc::channel();
        let reading =
            spawn(scope, move || read_all(objects, algorithm, &found, &loaded_sender, &done))?;
        // A stage that fails hangs up, and tells why when it is joined.
        let walking = spawn(scope, move || {
            let rest = std::iter::from_fn(|| walk.next().transpose());
            for found in first.into_iter().map(Ok).chain(rest) {
                if found_sender.send(found?).is_err() {
                    break;
                }
            }
            Ok(())
        })?;
        // The history grows in this thread's heap, which is already in memory.
        let folding = loaded.into_iter().try_for_each(move |version| {
            folded.add(&version)?;
            // Nobody listens once everything is read.
            done_sender.send(version.load()).ok();
            Ok(())
        });
        folding.and(join(reading)).and(join(walking))
    })
}

/// Sends versions to `loaded`, and hears from `done` of each one that has been folded.
fn read_all(
    objects: &Arc<Objects>,
    algorithm: Algorithm,
    found: &Receiver<Found>,
    loaded: &Sender<Loaded>,
    done: &Receiver<Load>,
) -> Result<()> {
    let mut reader = Reader::new(objects);
    let (mut waiting, mut last) = (Load::default(), None::<(CommitId, Data)>);
    for found in found {
        let mut version = Loaded::read(&mut reader, found)?;
        done.try_iter().for_each(|load| waiting.remove(&load));
        if let Some((id, parent)) = last.replace((version.found.id, version.text.clone()))
            && waiting.uncompared >= HELP_FROM
            && version.found.parents == [id]
        {
            let syntax = Syntax::for_file(&version.found.path, &version.text);
            version.comparison =
                Some(Comparison::aligned_by(algorithm, &parent, &version.text, syntax));
        }
        let load = version.load();
        if loaded.send(version).is_err() {
            break;
        }
        waiting.add(&load);
        while waiting.bytes > WAIT_ABOVE.max(load.bytes) {
            let Ok(folded) = done.recv() else { return Ok(()) };
            waiting.remove(&folded);
        }
    }
    Ok(())
}

pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().spawn_scoped(scope, work).map_err(Error::Thread)
}

pub(crate) fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
