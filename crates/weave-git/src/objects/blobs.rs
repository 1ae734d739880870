//! Blobs by name, for a merge that has no files.

use gix::objs::Kind;

use super::Reader;
use crate::Repository;
use crate::error::{Error, Result};

impl Repository {
    /// The content of the blob that `name` names, such as `HEAD:README` or `:2:README`.
    ///
    /// # Errors
    ///
    /// If it names nothing, or something else, or the blob cannot be read.
    pub fn read_blob(&self, name: &[u8]) -> Result<Vec<u8>> {
        let id = self.object_named(name)?;
        // Git knows the empty blob without having it.
        if id.is_empty_blob() {
            return Ok(Vec::new());
        }
        Ok(Reader::new(&self.objects).read(&id, Kind::Blob)?.to_vec())
    }

    /// Stores `content` as a blob, and returns its name in hexadecimal.
    ///
    /// # Errors
    ///
    /// If the repository cannot be written.
    pub fn write_blob(&self, content: &[u8]) -> Result<String> {
        Ok(self.git.write_blob(content).map_err(Error::during("store the blob"))?.to_string())
    }
}
