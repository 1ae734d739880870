//! The list of a file's versions.

use std::path::Path;

use weave_engine::Version;
use weave_render::log::newest_first;

use crate::{At, Project, ProjectFile, Result};

/// Which versions a log lists.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LogOptions {
    skip: usize,
    max_count: Option<usize>,
    reverse: bool,
}

impl LogOptions {
    /// Every version, newest first.
    pub fn new() -> Self {
        Self::default()
    }

    /// Passes over the newest `skip` versions.
    pub fn skip(self, skip: usize) -> Self {
        Self { skip, ..self }
    }

    /// Lists only the newest `count` of the rest.
    pub fn max_count(self, count: usize) -> Self {
        Self { max_count: Some(count), ..self }
    }

    /// Lists the oldest of those first.
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }
}

/// All that a log needs, loaded.
#[derive(Debug)]
pub struct FileLog<'p> {
    file: ProjectFile<'p>,
    options: LogOptions,
}

impl<'p> FileLog<'p> {
    /// The file whose versions are listed.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// The versions, in the order in which they are shown.
    pub fn versions(&self) -> Vec<Version<'_>> {
        let LogOptions { skip, max_count, reverse } = self.options;
        let versions = newest_first(self.file.version()).skip(skip);
        let mut versions: Vec<_> = versions.take(max_count.unwrap_or(usize::MAX)).collect();
        if reverse {
            versions.reverse();
        }
        versions
    }
}

impl Project {
    /// Lists the versions of the file at `path`, up to `revision`.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`].
    pub fn log(
        &self,
        path: impl AsRef<Path>,
        revision: impl AsRef<[u8]>,
        options: &LogOptions,
    ) -> Result<FileLog<'_>> {
        Ok(FileLog { file: self.file(path, At::revision(&revision))?, options: options.clone() })
    }
}
