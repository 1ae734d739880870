//! Working on many files at once, and handing the results on in order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, PoisonError, mpsc};
use std::thread;

/// How many results may wait behind one that is slow, or for a reader that is.
const WINDOW: usize = 256;

/// Calls `work` with each of `0..len` on every core, and `sink` with the results in that order, on
/// this thread, until it breaks.
pub(crate) fn in_order<T: Send, B>(
    len: usize,
    work: impl Fn(usize) -> T + Sync,
    mut sink: impl FnMut(usize, T) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let queue = Queue { open: Mutex::new(Some(0..WINDOW)), moved: Condvar::new() };
    thread::scope(|scope| {
        let _closing = Closing(&queue);
        let (sender, results) = mpsc::channel();
        let threads = thread::available_parallelism().map_or(1, usize::from).min(len);
        let started = std::iter::repeat_n(sender, threads).filter_map(|sender| {
            let (queue, work) = (&queue, &work);
            let run = move || {
                let _closing = Closing(queue);
                while let Some(index) = queue.take().filter(|&index| index < len) {
                    sender.send((index, work(index))).ok();
                }
            };
            thread::Builder::new().spawn_scoped(scope, run).ok()
        });
        if started.count() == 0 {
            return (0..len).try_for_each(|index| sink(index, work(index)));
        }
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&next) {
                sink(next, result)?;
                next += 1;
                queue.widen();
            }
        }
        ControlFlow::Continue(())
    })
}

struct Queue {
    /// The items that may be taken now. `None` once no more will be.
    open: Mutex<Option<std::ops::Range<usize>>>,
    moved: Condvar,
}

impl Queue {
    fn take(&self) -> Option<usize> {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let open =
            self.moved.wait_while(open, |open| open.as_ref().is_some_and(|open| open.is_empty()));
        open.unwrap_or_else(PoisonError::into_inner).as_mut()?.next()
    }

    fn widen(&self) {
        if let Some(open) = &mut *self.open.lock().unwrap_or_else(PoisonError::into_inner) {
            open.end += 1;
        }
        self.moved.notify_one();
    }
}

/// Closes the queue when a thread leaves, also by a panic, so that no other waits for ever.
struct Closing<'q>(&'q Queue);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        *self.0.open.lock().unwrap_or_else(PoisonError::into_inner) = None;
        self.0.moved.notify_all();
    }
}

#[test]
fn results_come_in_order_and_work_never_runs_far_ahead() {
    use std::sync::atomic::{AtomicUsize, Ordering};

    for (len, last) in [(0, 0), (5 * WINDOW, usize::MAX), (100 * WINDOW, 2 * WINDOW)] {
        let (started, mut seen) = (AtomicUsize::new(0), Vec::new());
        let work = |index| {
            started.fetch_add(1, Ordering::SeqCst);
            index
        };
        let flow = in_order(len, work, |index, result| {
            assert!(started.load(Ordering::SeqCst) <= index + WINDOW);
            seen.push(result);
            if index == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(seen.into_iter().eq((0..len).take_while(|&index| index <= last)));
        assert_eq!(flow.is_break(), last < len);
    }
}

/// Does `work` on each item, and returns the results in order, or the first error.
///
/// Each thread makes a `state` of its own. A single item starts no thread.
pub(crate) fn map_with<T: Sync, S, R: Send>(
    items: &[T],
    state: impl Fn() -> crate::Result<S> + Sync,
    work: impl Fn(&mut S, &T) -> crate::Result<R> + Sync,
) -> crate::Result<Vec<R>> {
    let queue = Mutex::new(items.iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || -> crate::Result<Vec<(usize, R)>> {
        let mut state = state()?;
        std::iter::from_fn(next).map(|(index, item)| Ok((index, work(&mut state, item)?))).collect()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut results = thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, run).ok();
        let others: Vec<_> = (1..cores.min(items.len())).filter_map(spawn).collect();
        let mut results = run()?;
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok::<_, crate::Error>(results)
    })?;
    results.sort_unstable_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
