//! The set of versions that removed a run, in four bytes.

const SHARED: u32 = 1 << 31;

/// No version, one version, or the head of a list in a [`RemoverTable`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Removers(u32);

impl Removers {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

/// The sets with several members, as immutable lists, so the halves of a cut run can share one.
#[derive(Debug, Clone, Default)]
pub(crate) struct RemoverTable(Vec<(u32, Removers)>);

impl RemoverTable {
    /// The set `removers` with `version` added.
    #[inline]
    pub(crate) fn with(&mut self, removers: Removers, version: u32) -> Removers {
        if removers == Removers::NONE {
            return Removers(version);
        }
        if self.0.last() != Some(&(version, removers)) {
            self.0.push((version, removers));
        }
        Removers(SHARED | (self.0.len() as u32 - 1))
    }

    /// The members, the last added first.
    #[inline]
    pub(crate) fn iter(&self, mut removers: Removers) -> impl Iterator<Item = u32> + '_ {
        std::iter::from_fn(move || {
            let version;
            (version, removers) = match removers {
                Removers::NONE => return None,
                Removers(only) if only < SHARED => (only, Removers::NONE),
                Removers(head) => self.0[(head - SHARED) as usize],
            };
            Some(version)
        })
    }

    /// The one rule of a weave: text shows if its inserter is in scope and none of its removers is.
    #[inline]
    pub(crate) fn shows(
        &self,
        inserter: u32,
        removers: Removers,
        in_scope: impl Fn(u32) -> bool,
    ) -> bool {
        in_scope(inserter) && !self.iter(removers).any(in_scope)
    }
}
