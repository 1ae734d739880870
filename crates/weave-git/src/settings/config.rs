//! Reading git's configuration.

use std::env;
use std::path::{Path, PathBuf};

use gix::bstr::ByteSlice;
use gix::config::file::{Metadata, includes, init};
use gix::config::path::interpolate;

use crate::Repository;
use crate::error::{Error, Result};

impl Repository {
    /// The value of a setting such as `blame.date`; the last one, if there are several.
    ///
    /// Settings of a repository that belongs to another user are ignored unless `safe.directory`
    /// lists it, so a value can be run as a command.
    pub fn config(&self, key: &str) -> Option<Vec<u8>> {
        self.config_values(key).pop()
    }

    /// Every value of a setting, from the system's to the repository's own.
    pub fn config_values(&self, key: &str) -> Vec<Vec<u8>> {
        let config = self.git.config_snapshot();
        let values = config.plumbing().strings_filter(key, gix::config::section::is_trusted);
        values.into_iter().flatten().map(Into::into).collect()
    }

    /// Whether the settings have an `includeIf "worktree:…"`, which only a recent git follows.
    #[doc(hidden)]
    pub fn has_worktree_includes(&self) -> bool {
        self.has_worktree_includes
    }

    /// A setting read as a boolean in any of git's spellings, unless it is unset or not one.
    pub fn config_bool(&self, key: &str) -> Option<bool> {
        let config = self.git.config_snapshot();
        config.plumbing().boolean_filter(key, gix::config::section::is_trusted).ok().flatten()
    }

    /// The files that a setting such as `blame.ignoreRevsFile` lists. `~/` and `~user/` are home
    /// directories, a relative path starts at the top of the working tree, and an empty value
    /// clears the list. A path after `:(optional)` is left out if there is nothing there.
    pub fn config_paths(&self, key: &str) -> Vec<PathBuf> {
        let values = self.config_values(key);
        let listed = values.rsplit(Vec::is_empty).next().unwrap_or_default();
        let top = self.work_tree().unwrap_or(&self.current_dir);
        let home = env::home_dir();
        let paths = listed.iter().filter_map(|value| {
            let path = gix::config::Path::from(value.as_bstr());
            let is_optional = path.is_optional;
            let path = top.join(path.interpolate(homes(home.as_deref())).ok()?);
            (!is_optional || path.exists()).then_some(path)
        });
        paths.collect()
    }
}

/// The value of a setting in the files of the system and the user, which is all that git reads
/// outside a repository.
///
/// # Errors
///
/// If one of those files cannot be read.
pub fn global_config(key: &str) -> Result<Option<Vec<u8>>> {
    let mut permissions = gix::open::Permissions::default();
    permissions.config.env = false;
    let config = gix::config(
        None,
        &crate::open::with_system_config(Default::default()).permissions(permissions),
    );
    Ok(config.map_err(Error::during("read the settings"))?.string(key).map(Into::into))
}

fn homes(home_dir: Option<&Path>) -> interpolate::Context<'_> {
    interpolate::Context { home_dir, ..Default::default() }
}

/// Follows the settings' includes again, for a branch that `gix` could not see: where refs are in
/// a reftable, the file `HEAD` names none.
pub(crate) fn include_for_branch(git: &mut gix::Repository, branch: Option<&[u8]>) -> Result<()> {
    let action = "read the settings";
    let git_dir = git.git_dir().to_owned();
    let mut config = git.config_snapshot_mut();
    let included = config.sections_and_ids().filter(|(section, _)| section.meta().level > 0);
    for id in Vec::from_iter(included.map(|(_, id)| id)) {
        config.remove_section_by_id(id);
    }
    resolve_includes(&mut config, &git_dir, branch)?;
    config.commit().map(drop).map_err(Error::during(action))
}

/// The overrides from the first one that includes a file, which `gix` does not follow there.
pub(crate) fn from_first_include(overrides: &[Vec<u8>]) -> &[Vec<u8>] {
    let includes = |setting: &Vec<u8>| {
        let setting = setting.to_ascii_lowercase();
        setting.starts_with(b"include.") || setting.starts_with(b"includeif.")
    };
    &overrides[overrides.iter().position(includes).unwrap_or(overrides.len())..]
}

/// Applies `overrides` once more, with the files that they include.
pub(crate) fn override_with_includes(
    git: &mut gix::Repository,
    overrides: &[Vec<u8>],
    branch: Option<&[u8]>,
) -> Result<()> {
    let action = "read the settings";
    let mut file = gix::config::File::new(Metadata::from(gix::config::Source::Cli));
    for setting in overrides {
        let mut parts = setting.splitn_str(2, "=").map(ByteSlice::as_bstr);
        let Some(key) = parts.next().and_then(gix::config::KeyRef::parse_unvalidated) else {
            continue;
        };
        // Each has a section of its own, so that it keeps its place among the included ones.
        let section =
            file.new_section(key.section_name, key.subsection_name.map(ToOwned::to_owned));
        let mut section = section.map_err(Error::during(action))?;
        section.push(key.value_name, parts.next()).map_err(Error::during(action))?;
    }
    resolve_includes(&mut file, git.git_dir(), branch)?;
    let mut config = git.config_snapshot_mut();
    config.append(file).map_err(Error::during(action))?;
    config.commit().map(drop).map_err(Error::during(action))
}

pub(super) fn resolve_includes(
    config: &mut gix::config::File,
    git_dir: &Path,
    branch: Option<&[u8]>,
) -> Result<()> {
    let branch_name = branch.and_then(|name| name.as_bstr().try_into().ok());
    let place = includes::conditional::Context { git_dir: Some(git_dir), branch_name };
    let home = env::home_dir();
    let includes = includes::Options::follow(homes(home.as_deref()), place);
    let options = init::Options { includes, ..Default::default() };
    config.resolve_includes(options).map_err(Error::during("include a file of settings"))
}

/// Whether any include depends on the branch that is checked out.
pub(crate) fn depends_on_branch(git: &gix::Repository) -> bool {
    let config = git.config_snapshot();
    let mut includes = config.plumbing().sections_by_name("includeIf").into_iter().flatten();
    includes.any(|each| {
        each.header().subsection_name().is_some_and(|test| test.starts_with(b"onbranch:"))
    })
}
