//! Who last changed each line of a file.

mod ignored;

use std::path::{Path, PathBuf};

use weave_engine::Blame;

use crate::{At, Project, ProjectFile, Result};

/// What a blame sees through. By default, only the commits that `blame.ignoreRevsFile` lists.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct BlameOptions {
    engine: weave_engine::BlameOptions,
    ignored: Vec<Vec<u8>>,
    lists: Vec<PathBuf>,
    no_configured_lists: bool,
}

impl BlameOptions {
    /// The options of a plain `weave blame`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Re-indenting, re-wrapping, and joining or splitting lines take no line from its author.
    #[doc(alias = "-w")]
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { engine: self.engine.ignore_space(ignore_space), ..self }
    }

    /// A block of lines that moved within the file keeps its authors.
    #[doc(alias = "-M")]
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { engine: self.engine.follow_moves(follow_moves), ..self }
    }

    /// Credits this revision only with the lines that are new in it.
    pub fn ignore_revision(mut self, revision: impl Into<Vec<u8>>) -> Self {
        self.ignored.push(revision.into());
        self
    }

    /// Ignores the commits that `file` lists. It is looked for from the top of the working tree,
    /// and then from the project's directory. An empty name forgets the lists before it.
    pub fn ignore_list(mut self, file: impl Into<PathBuf>) -> Self {
        self.lists.push(file.into());
        self
    }

    /// Whether to read the lists that `blame.ignoreRevsFile` names. That is the default.
    pub fn configured_ignore_lists(self, read: bool) -> Self {
        Self { no_configured_lists: !read, ..self }
    }
}

/// All that a blame needs, loaded.
#[derive(Debug)]
pub struct FileBlame<'p> {
    file: ProjectFile<'p>,
    options: weave_engine::BlameOptions,
}

impl<'p> FileBlame<'p> {
    /// The file that is blamed.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// Its lines and tokens with their authors. Each call is one scan of the weave.
    pub fn blame(&self) -> Blame<'_> {
        self.file.version().blame_with(&self.options)
    }
}

impl Project {
    /// Blames the file at `path`.
    ///
    /// # Errors
    ///
    /// As for [`Project::file`], and if a revision or a list to ignore cannot be read.
    pub fn blame(
        &self,
        path: impl AsRef<Path>,
        at: At<'_>,
        options: &BlameOptions,
    ) -> Result<FileBlame<'_>> {
        let file = self.file(path, at)?;
        let ignored = ignored::commits(&file.loaded, options)?;
        Ok(FileBlame { file, options: options.engine.clone().ignore_commits(ignored) })
    }
}
