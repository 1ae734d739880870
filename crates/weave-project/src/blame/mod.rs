//! Who last changed each line of a file.

mod ignored;

use std::path::{Path, PathBuf};

use weave_engine::Blame;
use weave_render::Lookup;

use crate::follow::{Copies, CopyQuery};
use crate::{At, CopySearch, Project, ProjectFile, Result};

/// What a blame sees through. By default, only the commits that `blame.ignoreRevsFile` lists.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct BlameOptions {
    engine: weave_engine::BlameOptions,
    ignore_space: bool,
    copies: Option<CopySearch>,
    lines_only: bool,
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
        Self { engine: self.engine.ignore_space(ignore_space), ignore_space, ..self }
    }

    /// A block of lines that moved within the file keeps its authors.
    #[doc(alias = "-M")]
    pub fn follow_moves(self, follow_moves: bool) -> Self {
        Self { engine: self.engine.follow_moves(follow_moves), ..self }
    }

    /// Lines that were moved or copied from another file keep their authors, and so does a file
    /// that was deleted and restored. This follows moves within the file too.
    #[doc(alias = "-C")]
    pub fn follow_copies(self, search: CopySearch) -> Self {
        Self { copies: Some(search), ..self.follow_moves(true) }
    }

    /// Says that no line will be asked for its spans, so tokens need not be followed to other files.
    pub fn lines_only(self, lines_only: bool) -> Self {
        Self { lines_only, ..self }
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
    copies: Copies,
}

impl<'p> FileBlame<'p> {
    /// The file that is blamed.
    pub fn file(&self) -> &ProjectFile<'p> {
        &self.file
    }

    /// Its lines and tokens with their authors. Each call is one scan of the weave.
    pub fn blame(&self) -> Blame<'_> {
        let mut blame = self.file.version().blame_with(&self.options);
        self.copies.amend(&mut blame);
        blame
    }

    /// Like [`ProjectFile::lookup`], and it knows the versions of other files too.
    pub fn lookup(&self) -> impl Lookup + '_ {
        self.file.lookup_with(Some(&self.copies))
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
        let mut file = self.file(path, at)?;
        let ignored = ignored::commits(&file.loaded, options)?;
        let engine = options.engine.clone().ignore_commits(ignored.iter().copied());
        let query = CopyQuery {
            search: options.copies,
            options: &engine,
            ignore_space: options.ignore_space,
            ignored: &ignored,
            tokens: !options.lines_only,
            head: file.loaded.git().and_then(|(_, commits)| commits.first().copied()),
        };
        let mut warnings = Vec::new();
        let copies = Copies::find(&file, &query, &mut warnings)?;
        file.loaded.warnings.extend(warnings);
        Ok(FileBlame { file, options: engine, copies })
    }
}
