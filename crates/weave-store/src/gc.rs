//! Making a store as small as it can be.

use rayon::prelude::*;

use crate::segment::rank;
use crate::shelf::Shelf;
use crate::{Entry, Error, Report, Result, Store, Update};

/// How hard [`Store::gc`] compresses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Races zlib and MO, which decode fastest.
    #[default]
    Fast,
    /// Races bzip2 and LZMA too. Where they win, each later read takes several times as long.
    Aggressive,
}

impl Store {
    /// Rewrites each history as one segment, compacts the logs, and deletes unused files.
    ///
    /// It runs in parallel, beside any readers and writers, and skips histories that an earlier
    /// run compressed at least as hard. It drops the damaged derived data that it meets, and leaves
    /// damaged originals as they are. The report lists both.
    ///
    /// # Errors
    ///
    /// If the store cannot be written. No history is harmed.
    pub fn gc(&self, effort: Effort) -> Result<Report> {
        let (shelves, mut report) = (self.shelves()?, Report::default());
        // Garbage goes first, since a full disk may need that room for the rest.
        let damaged = compact(&shelves)?;
        let histories = Report::default().survey(&shelves).into_par_iter();
        let outcomes = histories.map(|(shelf, entry)| match self.repack(shelf, entry, effort) {
            Err(error @ Error::Write { .. }) => Err(error),
            outcome => Ok(outcome),
        });
        let outcomes = outcomes.collect::<Result<Vec<_>>>()?;
        report.problems = damaged;
        outcomes.into_iter().for_each(|outcome| report.record(outcome));
        compact(&shelves)?;
        Ok(report)
    }

    fn repack(&self, shelf: &Shelf<'_>, entry: Entry, effort: Effort) -> Result<Option<Entry>> {
        let effort = Some(effort);
        if entry.delta.is_none() && entry.base.effort >= rank(effort) {
            return Ok(Some(entry));
        }
        let (entry, history) = match shelf.load(entry.clone()) {
            Ok(Some(loaded)) => loaded,
            Ok(None) => return Ok(None),
            Err(error) => {
                if error.is_rebuildable() {
                    shelf.discard(&entry)?;
                }
                return Err(error);
            }
        };
        let mut update = Update::whole(entry.kind, &entry.path, &history, &entry.note, effort)?;
        if entry.delta.is_none() && update.entry.stored_size() >= entry.stored_size() {
            update = Update::note(&entry, &entry.note);
            update.entry.base.effort = rank(effort);
        }
        self.publish([update.replacing(&entry)])?;
        Ok(Some(entry))
    }
}

/// Clears away the garbage of each shelf, and returns what is wrong with their logs.
fn compact(shelves: &[Shelf<'_>]) -> Result<Vec<Error>> {
    let mut problems = Vec::new();
    for shelf in shelves {
        problems.extend(shelf.check_memos()?);
        let problem = shelf.catalog().err();
        if problem.as_ref().is_none_or(Error::is_rebuildable) {
            shelf.begin()?.compact()?;
        }
        problems.extend(problem);
    }
    Ok(problems)
}

impl Shelf<'_> {
    /// Removes a history, unless it has been replaced since `entry` was read.
    pub(crate) fn discard(&self, entry: &Entry) -> Result<()> {
        let mut transaction = self.begin()?;
        transaction.remove(&entry.path, |current| current == entry);
        transaction.commit()
    }
}
