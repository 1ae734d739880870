//! Sets of versions, up to 64 at a time.
//!
//! A *scope* is some versions with all their ancestors. It selects a text: the lines that a
//! version in the scope inserted, and that none deleted. Giving each scope one bit of a word, its
//! *lane*, lets one walk over the body answer for 64 scopes.

use crate::weave::Header;

/// One bit a scope.
pub(crate) type Lanes = u64;

/// For every version, the lanes whose scope holds it.
pub(crate) struct Scopes(Vec<Lanes>);

impl Scopes {
    /// Puts each of `heads`, with its ancestors, into the lanes given beside it.
    pub(crate) fn new(headers: &[Header], heads: impl IntoIterator<Item = (u32, Lanes)>) -> Self {
        let mut lanes = vec![0; headers.len()];
        for (head, head_lanes) in heads {
            lanes[head as usize] |= head_lanes;
        }
        // Parents come before their children, so a version is final when the sweep reaches it.
        for (index, header) in headers.iter().enumerate().rev() {
            for &parent in &header.parents {
                lanes[parent as usize] |= lanes[index];
            }
        }
        Self(lanes)
    }

    /// The one scope that holds all of `heads`.
    pub(crate) fn single(headers: &[Header], heads: &[u32]) -> Self {
        Self::new(headers, heads.iter().map(|&head| (head, 1)))
    }

    /// Fills the lane `into` with the versions that are in all the lanes `of`.
    pub(crate) fn intersect(&mut self, of: Lanes, into: Lanes) {
        for lanes in self.0.iter_mut().filter(|lanes| **lanes & of == of) {
            *lanes |= into;
        }
    }

    pub(crate) fn holding(&self, version: u32) -> Lanes {
        self.0[version as usize]
    }
}

/// A counter in each lane that is in use.
pub(crate) trait Counts: Default {
    /// Adds one in the lanes `up`, takes one away in the lanes `down`, and returns the lanes that
    /// are then above zero. No lane may be in both, or go below zero.
    fn adjust(&mut self, up: Lanes, down: Lanes) -> Lanes;
}

/// For the one lane of [`Scopes::single`], a plain number will do.
#[derive(Default)]
pub(crate) struct OneLane(u64);

impl Counts for OneLane {
    #[inline]
    fn adjust(&mut self, up: Lanes, down: Lanes) -> Lanes {
        self.0 = self.0 + up - down;
        Lanes::from(self.0 != 0)
    }
}

/// Word `n` holds bit `n` of all 64 counters, so they change together.
#[derive(Default)]
pub(crate) struct AllLanes(Vec<Lanes>);

impl Counts for AllLanes {
    #[inline]
    fn adjust(&mut self, up: Lanes, down: Lanes) -> Lanes {
        let mut carry = up | down;
        let mut nonzero = 0;
        for bits in &mut self.0 {
            // A sum carries past a one, and a difference borrows past a zero.
            (*bits, carry) = (*bits ^ carry, (*bits ^ down) & carry);
            nonzero |= *bits;
        }
        if carry != 0 {
            self.0.push(carry);
        }
        nonzero | carry
    }
}
