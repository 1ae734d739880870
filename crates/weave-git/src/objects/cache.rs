//! Recently decoded pack entries.

use std::collections::VecDeque;

use gix::objs::Kind;
use rapidhash::RapidHashMap;

use super::Data;
use super::packs::Location;

/// The bytes that a cache holds while its objects are small. More costs more in page faults and
/// processor cache misses than it saves.
const BUDGET: usize = 4 << 20;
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
}

impl Cache {
    pub(super) fn get(&mut self, at: Location) -> Option<(Kind, Data)> {
        let slot = self.slots.get_mut(&at)?;
        slot.used = true;
        Some((slot.kind, slot.data.clone()))
    }

    /// Adds an entry that is not in the cache.
    pub(super) fn insert(&mut self, at: Location, kind: Kind, data: &Data) {
        self.bytes += data.len() + OVERHEAD;
        while self.bytes > if self.queue.len() < CHAIN_LEN { CEILING } else { BUDGET } {
            let Some(oldest) = self.queue.pop_front() else { break };
            if self.slots.get_mut(&oldest).is_some_and(|slot| std::mem::take(&mut slot.used)) {
                self.queue.push_back(oldest);
            } else if let Some(slot) = self.slots.remove(&oldest) {
                self.bytes -= slot.data.len() + OVERHEAD;
            }
        }
        self.slots.insert(at, Slot { kind, data: data.clone(), used: false });
        self.queue.push_back(at);
    }
}
