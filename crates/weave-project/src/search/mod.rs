//! Searching all the text that a file ever had, or that many did.

mod all;
mod pattern;

use std::path::Path;

use weave_engine::Match;

pub use self::all::{FileMatches, ProjectSearch};
pub use self::pattern::{Pattern, PatternOptions};
use crate::{At, Project, ProjectFile, Result};

/// All that a search of one file needs, loaded.
#[derive(Debug)]
pub struct FileSearch<'p> {
    file: ProjectFile<'p>,
    pattern: Pattern,
}

impl<'p> FileSearch<'p> {
    /// The file that is searched.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// The matches, each with who added and who removed it. Each call searches again.
    pub fn matches(&self) -> Vec<Match<'_>> {
        self.file.version().search(|line, found| found.extend(self.pattern.find_all(line)))
    }
}

impl Project {
    /// Searches the file at `path`, and all its earlier versions.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`].
    pub fn search(
        &self,
        path: impl AsRef<Path>,
        at: At<'_>,
        pattern: &Pattern,
    ) -> Result<FileSearch<'_>> {
        Ok(FileSearch { file: self.file(path, at)?, pattern: pattern.clone() })
    }
}
