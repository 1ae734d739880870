//! Sharing a long descent with a second thread.
//!
//! Most of a cold walk is looking one path up in commit after commit, along first parents. So the
//! walk takes one stretch of commits, and meanwhile a thread takes the stretch after it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use gix::ObjectId;
use rapidhash::RapidHashMap;

use crate::graph::commits::{Commits, Probe, Source};
use crate::objects::tree::Entry;

/// A walk that has looked at this many commits repays a second thread, whose cache starts empty.
pub(super) const LONG_DESCENT: usize = 3000;
/// The commits in a stretch. Each starts by building a chain of deltas, which a long one repays.
const STRETCH: usize = 512;

/// By commit, what it holds at a path.
pub(super) type Entries = RapidHashMap<ObjectId, Entry>;

/// The stretch that follows the one from `start` on.
struct Request {
    start: ObjectId,
    path: Vec<u8>,
}

pub(super) struct Lookahead {
    requests: Sender<Request>,
    replies: Receiver<Entries>,
    /// The path of the request that is being served.
    asked: Option<Vec<u8>>,
    /// How many more commits the walk looks at itself, before it needs the reply.
    left: usize,
}

impl Lookahead {
    /// Starts a thread, which ends when this is dropped.
    pub(super) fn start(source: Arc<Source>) -> Option<Self> {
        let ((requests, asked), (reply, replies)) = (mpsc::channel(), mpsc::channel());
        let serve = move || {
            let mut commits = Commits::new(&source);
            asked.into_iter().try_for_each(|request| reply.send(look_up(&mut commits, &request)))
        };
        thread::Builder::new().spawn(serve).ok()?;
        Some(Self { requests, replies, asked: None, left: 0 })
    }

    /// The entries that were asked for at `path`, once the walk has come to them.
    pub(super) fn reply(&mut self, path: &[u8]) -> Option<Entries> {
        let asked = self.asked.take_if(|_| self.left == 0)?;
        self.replies.recv().ok().filter(|_| asked == path)
    }

    /// Hears that the walk looks at `commit` itself, and has the next stretch started if none is.
    pub(super) fn pass(&mut self, commit: ObjectId, path: &[u8]) {
        if self.asked.is_none() {
            self.requests.send(Request { start: commit, path: path.into() }).ok();
            (self.asked, self.left) = (Some(path.into()), STRETCH);
        }
        self.left -= 1;
    }
}

/// Ends quietly where the file does, or at what cannot be read, which the walk may never need.
fn look_up(commits: &mut Commits, Request { start, path }: &Request) -> Entries {
    let (mut probe, mut entries) = (Probe::new(path), Entries::default());
    entries.reserve(STRETCH);
    let mut next = Some(*start);
    for index in 0..2 * STRETCH {
        let Some(commit) = next else { break };
        if index >= STRETCH {
            let Ok(Some(entry)) = commits.entry(&commit, &mut probe) else { break };
            entries.insert(commit, entry);
        }
        next = commits.header(&commit).ok().and_then(|header| header.parents.first().copied());
    }
    entries
}
