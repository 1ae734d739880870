//! Searching all the text that a file ever had, or that many did.

mod all;
mod moved;
mod pattern;

use std::ops::Range;
use std::path::Path;

use rapidhash::RapidHashSet;
use weave_engine::Match;

pub use self::all::{FileMatches, ProjectSearch};
use self::moved::Arrivals;
pub use self::pattern::{Pattern, PatternOptions};
use crate::earlier::{EarlierLives, place};
use crate::{At, Project, ProjectFile, Result};

/// All that a search of one file needs, loaded.
#[derive(Debug)]
pub struct FileSearch<'p> {
    file: ProjectFile<'p>,
    earlier: EarlierLives<'p>,
    pattern: Pattern,
    arrivals: Arrivals,
}

impl<'p> FileSearch<'p> {
    /// The file that is searched.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// The matches, each with who added and who removed it. Each call searches again.
    pub fn matches(&self) -> Vec<Match<'_>> {
        let find =
            |line: &[u8], found: &mut Vec<Range<usize>>| found.extend(self.pattern.find_all(line));
        let (mut last, mut searched) = (self.file.version(), RapidHashSet::default());
        let mut matches = last.search(find);
        for &(file, end) in &self.earlier.ends {
            let Some(end) = self.earlier.files[file].version().history().get(end) else { continue };
            searched.extend(std::mem::replace(&mut last, end).ancestry().map(place));
            matches.extend(end.search_ended(end, |each| searched.contains(&place(each)), find));
        }
        matches
    }

    /// Another file to which the commit that removed a match added the same line.
    ///
    /// # Errors
    ///
    /// If that commit's files cannot be read.
    pub fn moved_to(&self, found: &Match<'_>) -> Result<Option<Vec<u8>>> {
        let git = self.file.loaded.git().map(|(git, _)| git);
        git.map_or(Ok(None), |git| self.arrivals.moved_to(git, &self.pattern, found))
    }
}

impl Project {
    /// Searches the file at `path`, all its earlier versions, and any files that had its path before.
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
        let mut file = self.file(path, at)?;
        let earlier = file.loaded.earlier_lives(&[file.head]);
        Ok(FileSearch { file, earlier, pattern: pattern.clone(), arrivals: Arrivals::default() })
    }
}
