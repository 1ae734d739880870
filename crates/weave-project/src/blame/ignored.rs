//! The commits that a blame sees through.

use std::path::PathBuf;

use weave_engine::CommitId;
use weave_git::Repository;

use super::BlameOptions;
use crate::file::Loaded;
use crate::working::read_text;
use crate::{Error, Result};

/// The commits that the options name, and those in the lists that they and git's settings name.
pub(super) fn commits(file: &Loaded<'_>, options: &BlameOptions) -> Result<Vec<CommitId>> {
    let named = options.ignored.iter().map(|name| file.commit_id(name));
    let mut ignored = named.collect::<Result<Vec<_>>>()?;
    for list in lists(file, options) {
        let text = read_text(&file.project.current_dir.join(&list));
        let listed = weave_git::parse_commit_list(&text.map_err(Error::reading(&list))?);
        let listed = listed.map_err(Error::reading(&list))?;
        ignored.extend(listed.iter().map(|commit| CommitId::from_hash(commit.as_bytes())));
    }
    Ok(ignored)
}

fn lists(file: &Loaded<'_>, options: &BlameOptions) -> Vec<PathBuf> {
    let git = file.git().filter(|_| !options.no_configured_lists);
    let mut lists = git.map_or(Vec::new(), |(git, _)| git.config_paths("blame.ignoreRevsFile"));
    // Git reads these from the top of the working tree, wherever it was started.
    let top = file.project.repository().and_then(Repository::work_tree);
    for name in &options.lists {
        match top.map(|top| top.join(name)).filter(|file| file.is_file()) {
            _ if name.as_os_str().is_empty() => lists.clear(),
            from_top => lists.push(from_top.unwrap_or(name.into())),
        }
    }
    lists
}
