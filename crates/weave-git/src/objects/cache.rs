//! Recently decoded pack entries.

use std::collections::VecDeque;
use std::sync::Arc;

use gix::objs::Kind;
use rapidhash::RapidHashMap;

use super::Data;
use super::packs::Location;

/// The bytes that a cache holds while its objects are small. More costs more in page faults and
/// processor cache misses than it saves.
const BUDGET: usize = 4 << 20;
/// The same for many files, whose versions are deltas of one another's.
const WIDE_BUDGET: usize = 32 << 20;
/// Large objects may exceed the budget up to this, so that a delta chain of them still fits.
const CEILING: usize = 128 << 20;
/// Git's default limit on the length of a delta chain, and some to spare.
const CHAIN_LEN: usize = 64;
/// What an entry costs beside its content.
const OVERHEAD: usize = 128;

struct Slot {
    kind: Kind,
    data: Data,
    used: bool,
}

/// Evicts the oldest entry first, but gives a second round to one that was used since its last.
#[derive(Default)]
pub(super) struct Cache {
    slots: RapidHashMap<Location, Slot>,
    queue: VecDeque<Location>,
    bytes: usize,
    pub(super) is_wide: bool,
    /// The last buffer that was evicted with no other owner.
    spare: Option<Data>,
}

impl Cache {
    pub(super) fn get(&mut self, at: Location) -> Option<(Kind, Data)> {
        let slot = self.slots.get_mut(&at)?;
        slot.used = true;
        Some((slot.kind, slot.data.clone()))
    }

    /// A buffer that has no other owner, which saves freeing one and allocating the next.
    pub(super) fn spare(&mut self) -> Data {
        self.spare.take().unwrap_or_default()
    }

    /// Adds an entry that is not in the cache.
    pub(super) fn insert(&mut self, at: Location, kind: Kind, data: &Data) {
        self.bytes += data.len() + OVERHEAD;
        let budget = if self.is_wide { WIDE_BUDGET } else { BUDGET };
        while self.bytes > if self.queue.len() < CHAIN_LEN { CEILING } else { budget } {
            let Some(oldest) = self.queue.pop_front() else { break };
            if self.slots.get_mut(&oldest).is_some_and(|slot| std::mem::take(&mut slot.used)) {
                self.queue.push_back(oldest);
            } else if let Some(slot) = self.slots.remove(&oldest) {
                self.bytes -= slot.data.len() + OVERHEAD;
                if Arc::strong_count(&slot.data) == 1 {
                    self.spare = Some(slot.data);
                }
            }
        }
        self.slots.insert(at, Slot { kind, data: data.clone(), used: false });
        self.queue.push_back(at);
    }
}
