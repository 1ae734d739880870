//! The commit table.

use std::fmt;

/// What a weave knows a commit by: the top 64 bits of its hash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CommitId(u64);

impl CommitId {
    /// The id of the empty commit that stands in slot 0 of a weave with several roots.
    pub const SPINE: Self = Self(0);

    /// Wraps a number.
    pub const fn new(id: u64) -> Self {
        Self(id)
    }

    /// Takes the first eight bytes of a binary hash, padded with zeros if it is shorter.
    pub fn from_hash(hash: &[u8]) -> Self {
        Self(u64::from_be_bytes(std::array::from_fn(|at| hash.get(at).copied().unwrap_or(0))))
    }

    /// The number.
    pub const fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for CommitId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl fmt::Debug for CommitId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CommitId({:#x})", self.0)
    }
}

/// One row of a weave's commit table.
///
/// Slots compare by their key, generation first and id second. That order decides where
/// concurrent insertions stand, and the table is sorted by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    generation: u32,
    id: CommitId,
}

impl Slot {
    /// Makes the row for a commit.
    pub const fn new(generation: u32, id: CommitId) -> Self {
        Self { generation, id }
    }

    /// 0 for a root, and otherwise one more than the greatest generation among its ancestors.
    pub const fn generation(self) -> u32 {
        self.generation
    }

    /// The commit's id.
    pub const fn id(self) -> CommitId {
        self.id
    }
}

/// Checks the rules that hold for a whole commit table.
pub(crate) fn check_table(slots: &[Slot]) -> Result<(), &'static str> {
    if !slots.is_sorted() {
        return Err("the commit table is not sorted by generation and id");
    }
    if matches!(slots, [first, second, ..] if second.generation == 0 && first.id != CommitId::SPINE)
    {
        return Err("a commit table with several roots must start with the spine");
    }
    let mut ids: Vec<_> = slots.iter().map(|slot| slot.id).collect();
    ids.sort_unstable();
    if ids.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err("two slots have the same commit id");
    }
    Ok(())
}

/// Checks one token's references into a table of `slots` rows.
pub(crate) fn check_token(
    inserter: u32,
    removers: &[u32],
    slots: usize,
) -> Result<(), &'static str> {
    let mut last = inserter;
    for &remover in removers {
        if remover <= last {
            return Err("a token's removers must ascend, and follow its inserter");
        }
        last = remover;
    }
    if last as usize >= slots {
        return Err("a token names a slot that the commit table does not have");
    }
    Ok(())
}
