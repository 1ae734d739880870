//! Blobs by name, for a merge that has no files.

use gix::ObjectId;
use gix::bstr::ByteSlice;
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
        self.blob(self.object_named(name).or_else(|error| self.fetch_entry(name)?.ok_or(error))?)
    }

    /// What `REV:PATH` names, in a clone that lacks the trees on the way to it.
    fn fetch_entry(&self, name: &[u8]) -> Result<Option<ObjectId>> {
        let Some((revision, path)) = name.split_once_str(":") else { return Ok(None) };
        let Ok(commit) = self.resolve(revision) else { return Ok(None) };
        let path = match path.starts_with(b"./") || path.starts_with(b"../") {
            true => self.path_of(path.to_path_lossy())?,
            false => path.to_vec(),
        };
        let find = |git: &Self| Self::entry(&mut Reader::new(&git.objects), commit, &path);
        Ok(self.fetching(|_| Ok(()), find)?.map(|entry| entry.id))
    }

    /// A partial clone fetches it if need be.
    pub(crate) fn blob(&self, id: ObjectId) -> Result<Vec<u8>> {
        // Git knows the empty blob without having it.
        if id.is_empty_blob() {
            return Ok(Vec::new());
        }
        self.fetching(
            |_| Ok(()),
            |git| Ok(Reader::new(&git.objects).read(&id, Kind::Blob)?.to_vec()),
        )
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
