//! How much of what each year wrote was there on each day.

use std::collections::BTreeMap;

use super::year;
use crate::Signature;

const DAY: i64 = 86_400;

/// The tokens that came and went, by the year in which they were written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Survival {
    changes: BTreeMap<(i16, i64), i64>,
}

impl Survival {
    /// Nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts tokens that `author` wrote, and that were there from one time until another, or
    /// still are. Times are in seconds since 1970.
    pub fn add(&mut self, author: Signature<'_>, from: i64, until: Option<i64>, tokens: u64) {
        let tokens = tokens.cast_signed();
        let mut change = |seconds: i64, by| {
            *self.changes.entry((year(&author), seconds.div_euclid(DAY))).or_default() += by;
        };
        change(from, tokens);
        if let Some(until) = until {
            // Clocks can be wrong, but nothing goes before it has come.
            change(until.max(from), -tokens);
        }
    }

    /// A year, a day since 1970, and how many more of that year's tokens there were than the day
    /// before, in ascending order.
    pub fn changes(&self) -> impl Iterator<Item = (i16, i64, i64)> {
        self.changes.iter().map(|(&(year, day), &by)| (year, day, by))
    }

    /// Adds all the counts of `other`.
    pub fn absorb(&mut self, other: Self) {
        other.changes.into_iter().for_each(|(key, by)| *self.changes.entry(key).or_default() += by);
    }
}
