//! What a diff says of a file, apart from its text.

/// A file on one side of a diff.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct DiffFile<'a> {
    pub(super) path: &'a [u8],
    pub(super) mode: FileMode,
}

impl<'a> DiffFile<'a> {
    /// A regular file at `path`, which counts from the top of the project.
    pub fn new(path: &'a [u8]) -> Self {
        Self { path, mode: FileMode::Regular }
    }

    /// Sets what kind of file it is.
    pub fn mode(self, mode: FileMode) -> Self {
        Self { mode, ..self }
    }
}

/// The kinds of file that git tells apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileMode {
    /// Git's `100644`.
    #[default]
    Regular,
    /// Git's `100755`.
    Executable,
    /// Git's `120000`. The text of a symbolic link is its target.
    Link,
}

impl FileMode {
    pub(super) fn octal(self) -> &'static str {
        match self {
            Self::Regular => "100644",
            Self::Executable => "100755",
            Self::Link => "120000",
        }
    }
}
