//! Checking a whole store.

use rayon::prelude::*;
use weave_engine::History;

use crate::shelf::Shelf;
use crate::{Entry, Error, Result, Store};

/// What a pass over the whole store found.
#[derive(Debug, Default)]
pub struct Report {
    histories: u64,
    versions: u64,
    pub(crate) problems: Vec<Error>,
}

impl Report {
    /// How many histories were in order.
    pub fn histories(&self) -> u64 {
        self.histories
    }

    /// How many versions those have.
    pub fn versions(&self) -> u64 {
        self.versions
    }

    /// One error for each history, log or memo that is damaged or cannot be read.
    pub fn problems(&self) -> &[Error] {
        &self.problems
    }

    /// Notes the outcome for one history, which is `None` if that was removed meanwhile.
    pub(crate) fn record(&mut self, outcome: Result<Option<Entry>>) {
        match outcome {
            Ok(Some(entry)) => {
                self.histories += 1;
                self.versions = self.versions.saturating_add(entry.versions());
            }
            Ok(None) => {}
            Err(error) => self.problems.push(error),
        }
    }

    /// Lists the histories of `shelves`, and notes the logs that cannot be read.
    pub(crate) fn survey<'a, 's>(
        &mut self,
        shelves: &'a [Shelf<'s>],
    ) -> Vec<(&'a Shelf<'s>, Entry)> {
        let mut found = Vec::new();
        for shelf in shelves {
            match shelf.catalog() {
                Ok(catalog) => found.extend(catalog.entries.into_values().map(|e| (shelf, e))),
                Err(error) => self.problems.push(error),
            }
        }
        found
    }
}

impl Store {
    /// Checks every log record, segment and memo against its checksum, and every version against
    /// its recorded hash. It writes nothing, takes no lock, and runs in parallel.
    ///
    /// # Errors
    ///
    /// If the store cannot be listed. Damage is not an error here, but part of the report.
    pub fn verify(&self) -> Result<Report> {
        let (shelves, mut report) = (self.shelves()?, Report::default());
        let histories = report.survey(&shelves).into_par_iter();
        let outcomes: Vec<_> = histories.map(|(shelf, entry)| shelf.verify(entry)).collect();
        outcomes.into_iter().for_each(|outcome| report.record(outcome));
        for shelf in &shelves {
            report.problems.extend(shelf.check_memos()?);
        }
        Ok(report)
    }
}

impl Shelf<'_> {
    fn verify(&self, entry: Entry) -> Result<Option<Entry>> {
        let Some((entry, history)) = self.load(entry)? else { return Ok(None) };
        self.verify_versions(&entry, &history)?;
        Ok(Some(entry))
    }

    pub(crate) fn verify_versions(&self, entry: &Entry, history: &History) -> Result<()> {
        history.verify().map_err(|error| self.damaged(entry, entry.newest(), error))
    }
}
