//! Reading the versions that a walk finds, and folding them into a history.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope, ScopedJoinHandle};

use gix::objs::Kind;
use weave_engine::{CommitId, Comparison, History, Syntax};

use crate::error::{Error, Result};
use crate::history::walk::{Found, Walk};
use crate::objects::commit;
use crate::objects::{Data, Objects, Reader};

/// Up to this many versions are folded without starting a thread.
const FEW: usize = 8;
/// How many versions the walk may be ahead of reading.
const WALK_LEAD: usize = 4096;
/// Versions go from reading to folding in batches of this much text, to save waking a thread for
/// each.
const BATCH_LEN: usize = 1 << 20;
/// With this much text waiting to be folded, the reading thread compares versions too.
const HELP_ABOVE: usize = BATCH_LEN;
/// With this much, and more than one batch, it waits.
const WAIT_ABOVE: usize = 6 * BATCH_LEN;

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

    fn len(&self) -> usize {
        self.commit.len() + self.text.len()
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
    let objects = &walk.reader().objects().clone();
    thread::scope(|scope| {
        let (found_sender, found) = mpsc::sync_channel(WALK_LEAD);
        let (loaded_sender, loaded) = mpsc::channel();
        let (done_sender, done) = mpsc::channel();
        let reading = spawn(scope, move || read_all(objects, &found, &loaded_sender, &done))?;
        let folding = spawn(scope, move || {
            loaded.into_iter().try_for_each(|batch: Vec<Loaded>| {
                batch.iter().try_for_each(|each| folded.add(each))?;
                // Nobody listens once everything is read.
                done_sender.send(batch.iter().map(Loaded::len).sum()).ok();
                Ok(())
            })
        })?;
        let mut first = first.into_iter();
        let walked = loop {
            match first.next().map_or_else(|| walk.next(), |found| Ok(Some(found))) {
                Ok(Some(found)) => {
                    // A stage that fails hangs up, and tells why when it is joined.
                    if found_sender.send(found).is_err() {
                        break Ok(());
                    }
                }
                end => break end.map(drop),
            }
        };
        drop(found_sender);
        join(folding).and(join(reading))?;
        walked
    })
}

/// Sends batches to `loaded`, and hears from `done` how long each one was that has been folded.
fn read_all(
    objects: &Arc<Objects>,
    found: &Receiver<Found>,
    loaded: &Sender<Vec<Loaded>>,
    done: &Receiver<usize>,
) -> Result<()> {
    let mut reader = Reader::new(objects);
    let (mut waiting, mut last) = (0, None::<(CommitId, Data)>);
    while let Ok(first) = found.recv() {
        let (mut batch, mut len) = (Vec::new(), 0);
        for found in std::iter::once(first).chain(found.try_iter()) {
            let mut version = Loaded::read(&mut reader, found)?;
            waiting -= done.try_iter().sum::<usize>();
            if let Some((id, parent)) = last.replace((version.found.id, version.text.clone()))
                && waiting > HELP_ABOVE
                && version.found.parents == [id]
            {
                let syntax = Syntax::for_file(&version.found.path, &version.text);
                version.comparison = Some(Comparison::new(&parent, &version.text, syntax));
            }
            len += version.len();
            batch.push(version);
            if len >= BATCH_LEN {
                break;
            }
        }
        if loaded.send(batch).is_err() {
            break;
        }
        waiting += len;
        while waiting > WAIT_ABOVE.max(len) {
            let Ok(folded) = done.recv() else { return Ok(()) };
            waiting -= folded;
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
