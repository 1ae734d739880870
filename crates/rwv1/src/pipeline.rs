//! An ordered parallel map that holds only a few items at a time.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use rayon::Yield;

use crate::error::Result;

/// Each thread may work this far ahead of the sink, so that one slow block stalls no other.
const BYTES_AHEAD: usize = 4 << 20;
const MAX_BLOCKS_AHEAD: usize = 8;

/// Up to this much content inflates in a few milliseconds, too few to start threads for.
const INLINE_CONTENT: u64 = 2 << 20;
/// A smaller block inflates in less time than it takes to hand it to another thread.
const MIN_PARALLEL_BLOCK: usize = 16 << 10;

/// Where the work on blocks is done.
#[derive(Clone, Copy)]
pub(crate) enum Schedule {
    /// On the calling thread, without starting the pool.
    Inline,
    /// On the pool, if there is more than one block.
    Parallel { block_size: usize },
}

impl Schedule {
    /// The schedule for decoding at most `raw_len` bytes of content.
    pub(crate) fn for_decoding(block_size: usize, raw_len: u64) -> Self {
        if raw_len <= INLINE_CONTENT || block_size < MIN_PARALLEL_BLOCK {
            Self::Inline
        } else {
            Self::Parallel { block_size }
        }
    }
}

/// Passes each item through `work`, and the results to `sink` in the order of the items.
///
/// `items` and `sink` run on the calling thread. Under any schedule, the error returned is that
/// of the earliest item that has one.
pub(crate) fn run<T: Send, U: Send>(
    schedule: Schedule,
    items: impl Iterator<Item = Result<T>>,
    work: impl Fn(T) -> Result<U> + Sync,
    mut sink: impl FnMut(U) -> Result<()>,
) -> Result<()> {
    let mut items = items.peekable();
    let Some(first) = items.next().transpose()? else { return Ok(()) };
    match schedule {
        Schedule::Parallel { block_size } if items.peek().is_some() => {
            let ahead = (BYTES_AHEAD / block_size.max(1)).clamp(1, MAX_BLOCKS_AHEAD);
            let window = rayon::current_num_threads() * ahead + 1;
            run_on_pool(window, [Ok(first)].into_iter().chain(items), &work, sink)
        }
        _ => [Ok(first)].into_iter().chain(items).try_for_each(|item| sink(work(item?)?)),
    }
}

fn run_on_pool<T: Send, U: Send>(
    window: usize,
    mut items: impl Iterator<Item = Result<T>>,
    work: &(impl Fn(T) -> Result<U> + Sync),
    mut sink: impl FnMut(U) -> Result<()>,
) -> Result<()> {
    rayon::in_place_scope_fifo(|scope| {
        let mut pending = VecDeque::with_capacity(window);
        let mut exhausted = false;
        loop {
            while !exhausted && pending.len() < window {
                let item = items.next();
                exhausted = !matches!(item, Some(Ok(_)));
                let Some(item) = item else { break };
                let (sender, receiver) = mpsc::sync_channel(1);
                // Nobody listens once an earlier item has failed.
                scope.spawn_fifo(move |_| drop(sender.send(item.and_then(work))));
                pending.push_back(receiver);
            }
            // A job that sent nothing has panicked, and the scope resumes that panic.
            match pending.pop_front().and_then(|receiver| wait(&receiver)) {
                Some(result) => sink(result?)?,
                None => return Ok(()),
            }
        }
    })
}

/// Waits for a job's result. A caller that is itself a thread of the pool runs queued jobs
/// meanwhile, and sleeps only when there are none, which means that another thread has this one.
fn wait<U>(receiver: &Receiver<U>) -> Option<U> {
    loop {
        match receiver.try_recv() {
            Err(TryRecvError::Empty) if rayon::yield_now() == Some(Yield::Executed) => {}
            Err(_) => return receiver.recv().ok(),
            Ok(result) => return Some(result),
        }
    }
}
