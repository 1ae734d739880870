//! Which version of a file a question is about.

/// The working file, the file at a revision, or text that is in neither.
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct At<'a> {
    pub(crate) revision: Option<&'a [u8]>,
    pub(crate) contents: Option<&'a [u8]>,
    pub(crate) contents_name: Option<&'a [u8]>,
    pub(crate) is_converted: bool,
}

impl<'a> At<'a> {
    /// The file on disk. If it has changed, that is one more version, which is never stored. Where
    /// there is no file on disk, it is the one in `HEAD`.
    pub fn working() -> Self {
        Self::default()
    }

    /// The file at a revision, in git's syntax.
    pub fn revision(revision: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { revision: Some(revision.as_ref()), ..Self::default() }
    }

    /// Takes these bytes, such as an editor's buffer, for the file on disk. With a revision, they
    /// are a version on top of it.
    pub fn contents(self, contents: &'a [u8]) -> Self {
        Self { contents: Some(contents), ..self }
    }

    /// Says that the contents are text as `textconv` makes it, as git assumes of standard input.
    pub fn converted(self, is_converted: bool) -> Self {
        Self { is_converted, ..self }
    }

    /// Says where the contents came from, for the summary of their version.
    pub fn contents_name(self, name: &'a [u8]) -> Self {
        Self { contents_name: Some(name), ..self }
    }
}
