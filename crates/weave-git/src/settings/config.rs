//! Reading git's configuration.

use std::env;
use std::path::PathBuf;

use gix::bstr::ByteSlice;

use crate::Repository;

impl Repository {
    /// The value of a setting such as `blame.date`; the last one, if there are several.
    ///
    /// Settings of a repository that belongs to another user are ignored unless `safe.directory`
    /// lists it, so a value can be run as a command.
    pub fn config(&self, key: &str) -> Option<Vec<u8>> {
        self.config_values(key).pop()
    }

    /// Every value of a setting, from the system's to the repository's own.
    fn config_values(&self, key: &str) -> Vec<Vec<u8>> {
        let config = self.git.config_snapshot();
        let values = config.plumbing().strings_filter(key, gix::config::section::is_trusted);
        values.into_iter().flatten().map(Into::into).collect()
    }

    /// A setting read as a boolean in any of git's spellings, unless it is unset or not one.
    pub fn config_bool(&self, key: &str) -> Option<bool> {
        let config = self.git.config_snapshot();
        config.plumbing().boolean_filter(key, gix::config::section::is_trusted).ok().flatten()
    }

    /// The files that a setting such as `blame.ignoreRevsFile` lists. `~/` is the home directory,
    /// a relative path starts at the top of the working tree, and an empty value clears the list.
    pub fn config_paths(&self, key: &str) -> Vec<PathBuf> {
        let values = self.config_values(key);
        let listed = values.rsplit(Vec::is_empty).next().unwrap_or_default();
        let top = self.work_tree().unwrap_or(&self.current_dir);
        let paths = listed.iter().filter_map(|value| {
            let path = value.to_path().ok()?;
            Some(match path.strip_prefix("~") {
                Ok(below) => env::home_dir()?.join(below),
                Err(_) => top.join(path),
            })
        });
        paths.collect()
    }
}
