//! A weave in memory, and its table of versions.

use std::collections::HashMap;
use std::fmt;

use bytes::Bytes;
use rapidhash::fast::RandomState;

use crate::body::{Body, Run};
use crate::lines::LineTable;
use crate::scope::{OneLane, Scopes};
use crate::signature::SIGNATURE;
use crate::{Error, Sha1, Version};

/// The greatest length of a file, which keeps every offset and index within 32 bits.
pub(crate) const MAX_FILE_LEN: u64 = u32::MAX as u64;

/// Every version of one file.
///
/// Start with [`parse`](Self::parse) or [`new`](Self::new), look versions up with
/// [`version`](Self::version), extend with [`add`](Self::add), and save with
/// [`write_to`](Self::write_to).
#[derive(Clone)]
pub struct Weave {
    pub(crate) headers: Vec<Header>,
    pub(crate) by_name: HashMap<Bytes, u32, RandomState>,
    pub(crate) lines: LineTable,
    pub(crate) body: Body,
    /// The length of the parsed file, plus what later versions add to it.
    pub(crate) file_len: u64,
}

/// What the file says about a version, apart from its text.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) name: Bytes,
    /// Indexes of earlier versions.
    pub(crate) parents: Vec<u32>,
    pub(crate) sha1: Sha1,
}

impl Weave {
    /// Returns a weave without versions.
    pub fn new() -> Self {
        Self {
            headers: Vec::new(),
            by_name: HashMap::default(),
            lines: LineTable::default(),
            body: Body::new(),
            file_len: (SIGNATURE.len() + b"w\nW\n".len()) as u64,
        }
    }

    /// Returns the versions in file order, in which parents come before their children.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = Version<'_>> + ExactSizeIterator {
        (0..self.next_index()).map(|index| Version::new(self, index))
    }

    /// Looks a version up by name.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownVersion`] if there is none.
    pub fn version(&self, name: &[u8]) -> Result<Version<'_>, Error> {
        self.index_of(name).map(|index| Version::new(self, index))
    }

    pub(crate) fn index_of(&self, name: &[u8]) -> Result<u32, Error> {
        self.by_name.get(name).copied().ok_or_else(|| Error::UnknownVersion { name: name.into() })
    }

    pub(crate) fn next_index(&self) -> u32 {
        self.headers.len() as u32
    }

    /// Returns the runs of the text that `heads` and their ancestors select together.
    pub(crate) fn runs_of(&self, heads: &[u32]) -> Vec<Run> {
        self.body.visible_runs::<OneLane>(&Scopes::single(&self.headers, heads))
    }

    /// Appends a version whose name is new.
    pub(crate) fn push_header(&mut self, header: Header) {
        self.by_name.insert(header.name.clone(), self.next_index());
        self.headers.push(header);
    }
}

impl Default for Weave {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Weave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Weave")
            .field("versions", &self.headers.len())
            .field("lines", &self.lines.next_id())
            .finish_non_exhaustive()
    }
}
