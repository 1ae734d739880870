//! Deleting what the store has of a file.

use std::path::Path;

use weave_engine::Algorithm;
use weave_store::Kind;

use crate::{Error, Project, RequestError, Result, Warning};

impl Project {
    /// Deletes the history from git of the file at `path`, and with `force` its original one too.
    ///
    /// # Errors
    ///
    /// If that leaves nothing to delete, or the store cannot be written.
    pub fn forget(&self, path: impl AsRef<Path>, force: bool) -> Result<Vec<Warning>> {
        let shown = path.as_ref().display();
        let (store, path) = (self.store()?, self.physical_path_of(path.as_ref())?);
        // This comes first, so that no trouble with the originals can stop a purge.
        let mut removed = false;
        for &algorithm in Algorithm::ALL {
            removed |= store.remove(Kind::Derived, &weave_git::stored_name(&path, algorithm))?;
        }
        let kept = match self.original_name(&store, &path) {
            Some(name) if force => {
                removed |= store.remove(Kind::Original, &name)?;
                None
            }
            Some(name) => store.entry(Kind::Original, &name)?,
            None => None,
        };
        match kept {
            None if removed => Ok(Vec::new()),
            None => Err(Error::from(RequestError::NothingStored(shown.to_string()))),
            Some(_) if removed => Ok(vec![Warning::OriginalKept(path)]),
            Some(entry) => Err(Error::from(RequestError::OnlyCopy {
                path: shown.to_string(),
                versions: entry.versions(),
            })),
        }
    }
}
