//! Converting a working file's bytes to what `git add` would store.

use std::io::Read;

use gix::bstr::ByteSlice;
use gix::config::tree::Core;

use crate::Repository;
use crate::error::{Error, Result, lossy};

impl Repository {
    /// As in git, a filter that fails is passed over unless it is `required`.
    pub(crate) fn clean(&self, path: &[u8], bytes: &[u8]) -> Result<Vec<u8>> {
        self.convert(path, bytes, true)
            .or_else(|error| self.convert(path, bytes, false).or(Err(error)))
    }

    fn convert(&self, path: &[u8], bytes: &[u8], with_optional_filters: bool) -> Result<Vec<u8>> {
        let action = format!("convert {:?} as git would", lossy(path));
        let file = path.to_path().map_err(Error::during(&action))?;
        let mut git = self.git.clone();
        let mut config = git.config_snapshot_mut();
        // Nothing is being stored, so a conversion that cannot be undone is no reason to refuse.
        config.set_value(&Core::SAFE_CRLF, "false").map_err(Error::during(&action))?;
        let filters = config.sections_and_ids_by_name("filter").into_iter().flatten();
        let passed_over = filters.filter(|(filter, _)| {
            let name = filter.header().subsection_name().unwrap_or_default();
            !with_optional_filters
                && self.config_bool(&format!("filter.{name}.required")) != Some(true)
        });
        for id in Vec::from_iter(passed_over.map(|(_, id)| id)) {
            config.remove_section_by_id(id);
        }
        let git = config.commit().map_err(Error::during(&action))?;
        let (mut filters, index) = git.filter_pipeline(None).map_err(Error::during(&action))?;
        let mut output =
            filters.convert_to_git(bytes, file, &index).map_err(Error::during(&action))?;
        let mut cleaned = Vec::with_capacity(bytes.len());
        output.read_to_end(&mut cleaned).map_err(Error::during(&action))?;
        Ok(cleaned)
    }
}
