//! The setting `diff.algorithm`, by which every history is folded.
//!
//! Each algorithm gives a file another history. The store keeps them side by side, since one
//! person's editor and command line may well ask for different ones.

use std::borrow::Cow;

use weave_engine::Algorithm;

use crate::Repository;
use crate::error::{Error, Result, lossy};

const SETTING: &str = "diff.algorithm";

pub(crate) fn configured(git: &gix::Repository) -> Result<Algorithm> {
    let config = git.config_snapshot();
    let name = config.plumbing().string_filter(SETTING, gix::config::section::is_trusted);
    name.map_or(Ok(Algorithm::default()), |name| {
        Algorithm::named(&name).ok_or_else(|| Error::Repository {
            action: format!("follow the setting {SETTING}"),
            reason: format!("{:?} is not myers, minimal, patience or histogram", lossy(&name)),
        })
    })
}

/// The name under which a store has the history of `path` by `algorithm`. No path has a zero byte.
#[doc(hidden)]
pub fn stored_name(path: &[u8], algorithm: Algorithm) -> Cow<'_, [u8]> {
    match algorithm == Algorithm::default() {
        true => path.into(),
        false => [path, algorithm.name().as_bytes()].join(&0).into(),
    }
}

/// The inverse of [`stored_name`].
#[doc(hidden)]
pub fn split_stored_name(name: &[u8]) -> (&[u8], Algorithm) {
    let split = |at| Some((&name[..at], Algorithm::named(&name[at + 1..])?));
    memchr::memchr(0, name).and_then(split).unwrap_or((name, Algorithm::default()))
}

impl Repository {
    /// How the lines of each version are aligned with its parents': as `diff.algorithm` says.
    ///
    /// # Errors
    ///
    /// If that names no algorithm.
    pub fn algorithm(&self) -> Result<Algorithm> {
        configured(&self.git)
    }

    /// This repository, as if `diff.algorithm` named `algorithm`.
    ///
    /// # Errors
    ///
    /// If the settings cannot be read again.
    pub fn with_algorithm(&self, algorithm: Algorithm) -> Result<Self> {
        let (mut repository, action) = (self.clone(), format!("set {SETTING}"));
        let mut config = repository.git.config_snapshot_mut();
        let setting = format!("{SETTING}={}", algorithm.name());
        config
            .append_config([setting.as_str()], gix::config::Source::Api)
            .map_err(Error::during(&action))?;
        config.commit().map_err(Error::during(&action))?;
        Ok(repository)
    }
}
