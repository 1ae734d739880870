//! A file's history as its `textconv` command shows it.

use weave_engine::{FileMode, History};

use crate::error::Result;
use crate::{CommitHash, Repository};

impl Repository {
    /// Folds what the command makes of each version into a history with the same graph.
    pub(super) fn converted(&self, history: History) -> Result<History> {
        let Some(mut textconv) = self.textconv()? else { return Ok(history) };
        let mut converted = History::new().with_algorithm(history.algorithm());
        let texts = history.texts(history.versions().map(|version| version.id()));
        for (version, text) in history.versions().zip(texts) {
            let details = version.commit();
            let mode = CommitHash::from_bytes(details.hash).map(|at| self.mode(details.path, at));
            let text = match mode.transpose()?.flatten() {
                Some(FileMode::Link) => text?,
                _ => textconv.convert(details.path, text?)?,
            };
            let parents: Vec<_> = version.parents().map(|parent| parent.id()).collect();
            converted.add_commit(&details, &parents, &text)?;
        }
        Ok(converted)
    }
}
