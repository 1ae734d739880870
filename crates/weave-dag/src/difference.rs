//! What changes between two scopes, found without visiting what they share.

use crate::Graph;

const FROM: u8 = 1;
const TO: u8 = 2;

/// What changes between the scopes of two sets of heads.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Difference {
    leaving: Vec<u32>,
    entering: Vec<u32>,
}

impl Difference {
    /// The versions that are only in the first scope, descending.
    pub fn leaving(&self) -> &[u32] {
        &self.leaving
    }

    /// The versions that are only in the second scope, descending.
    pub fn entering(&self) -> &[u32] {
        &self.entering
    }
}

impl Graph {
    /// How the scope of `from` differs from the scope of `to`.
    ///
    /// The walk stops where the two ancestries meet, so nearby heads cost little.
    pub fn difference(&self, from: &[u32], to: &[u32]) -> Difference {
        let top = from.iter().chain(to).copied().max().unwrap_or(0);
        let mut frontier = Frontier { top, words: Vec::new(), first_word: 0, one_sided: 0 };
        from.iter().for_each(|&head| frontier.reach(head, FROM));
        to.iter().for_each(|&head| frontier.reach(head, TO));
        let mut difference = Difference::default();
        while frontier.one_sided > 0 {
            let (version, sides) = frontier.pop();
            self.parents(version).iter().for_each(|&parent| frontier.reach(parent, sides));
            match sides {
                FROM => difference.leaving.push(version),
                TO => difference.entering.push(version),
                _ => {}
            }
        }
        difference
    }
}

/// The versions that a downward walk has reached and not yet left, with the sides that reached them.
struct Frontier {
    top: u32,
    /// A bitmap for each side, by distance below `top`.
    words: Vec<[u64; 2]>,
    /// The words before this one are empty.
    first_word: usize,
    /// How many members only one side has reached.
    one_sided: usize,
}

impl Frontier {
    #[inline]
    fn reach(&mut self, version: u32, sides: u8) {
        let (index, bit) = ((self.top - version) as usize / 64, (self.top - version) % 64);
        if index >= self.words.len() {
            self.words.resize(index + 1, [0; 2]);
        }
        let [from, to] = &mut self.words[index];
        self.one_sided -= ((*from ^ *to) >> bit & 1) as usize;
        *from |= u64::from(sides & FROM != 0) << bit;
        *to |= u64::from(sides & TO != 0) << bit;
        self.one_sided += ((*from ^ *to) >> bit & 1) as usize;
    }

    /// Takes out the highest member. There must be one.
    #[inline]
    fn pop(&mut self) -> (u32, u8) {
        while self.words[self.first_word] == [0; 2] {
            self.first_word += 1;
        }
        let [from, to] = &mut self.words[self.first_word];
        let bit = (*from | *to).trailing_zeros();
        let sides = (*from >> bit & 1) as u8 * FROM + (*to >> bit & 1) as u8 * TO;
        (*from, *to) = (*from & !(1 << bit), *to & !(1 << bit));
        self.one_sided -= usize::from(sides != FROM | TO);
        (self.top - (64 * self.first_word as u32 + bit), sides)
    }
}
