//! Whether a file is executable or a link. A history holds only text, so this travels beside it.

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
    /// The six digits by which git names it.
    pub fn octal(self) -> &'static str {
        match self {
            Self::Regular => "100644",
            Self::Executable => "100755",
            Self::Link => "120000",
        }
    }
}
