//! The commits that a blame sees through.

use std::collections::HashSet;
use std::path::PathBuf;

use bstr::ByteSlice;
use weave_engine::CommitId;
use weave_git::{CommitHash, Repository};

use super::BlameOptions;
use crate::error::is_absent;
use crate::file::Loaded;
use crate::working::read_text;
use crate::{Error, Project, Result};

/// A file that lists commits.
struct List {
    file: PathBuf,
    text: Option<Vec<u8>>,
    is_required: bool,
}

/// The commits that the options name, and those in the lists that they and git's settings name.
pub(super) fn commits(file: &Loaded<'_>, options: &BlameOptions) -> Result<Vec<CommitId>> {
    let named = options.ignored.iter().map(|name| file.commit_id(name));
    let mut ignored = named.collect::<Result<HashSet<_>>>()?;
    for list in lists(file, options) {
        let mut listed = list.read(file.project)?;
        if let Some((git, _)) = file.git() {
            listed = git.peel_all(listed);
        }
        ignored.extend(listed.iter().map(|commit| CommitId::from_hash(commit.as_bytes())));
    }
    if ignored.is_empty() {
        return Ok(Vec::new());
    }
    // A commit's second version, under another path, has an id of its own. So has one that came by
    // way of Bazaar's format, where git's id became its label.
    let others = file.history().versions().filter(|version| {
        let commit = version.commit();
        let labelled = hex::decode(commit.label).ok().filter(|hash| !hash.is_empty());
        let hash = labelled.as_deref().or(commit.is_repeat.then_some(commit.hash));
        hash.is_some_and(|hash| ignored.contains(&CommitId::from_hash(hash)))
    });
    Ok(others.map(|version| version.id()).chain(ignored.iter().copied()).collect())
}

fn lists(file: &Loaded<'_>, options: &BlameOptions) -> Vec<List> {
    let git = file.git().filter(|_| !options.no_configured_lists);
    let configured = git.map_or(Vec::new(), |(git, _)| git.config_paths("blame.ignoreRevsFile"));
    // People set this once for all their repositories, and not every checkout has the file.
    let mut lists: Vec<_> =
        configured.into_iter().map(|file| List { file, text: None, is_required: false }).collect();
    // Git reads these from the top of the working tree, wherever it was started.
    let top = file.project.repository().and_then(Repository::work_tree);
    for (name, text) in &options.lists {
        let optional = name.as_os_str().as_encoded_bytes().strip_prefix(b":(optional)");
        let optional = optional.and_then(|name| name.to_path().ok());
        let (name, is_required) = (optional.unwrap_or(name), optional.is_none());
        match top.map(|top| top.join(name)).filter(|file| file.is_file()) {
            _ if name.as_os_str().is_empty() => lists.clear(),
            from_top => lists.push(List {
                file: from_top.unwrap_or(name.into()),
                text: text.clone(),
                is_required,
            }),
        }
    }
    lists
}

impl List {
    fn read(self, project: &Project) -> Result<Vec<CommitHash>> {
        let text =
            match self.text.map_or_else(|| read_text(&project.current_dir.join(&self.file)), Ok) {
                Err(error) if !self.is_required && is_absent(&error) => return Ok(Vec::new()),
                read => read.map_err(Error::reading(&self.file))?,
            };
        match project.repository() {
            Some(git) => git.parse_commit_list(&text),
            None => weave_git::parse_commit_list(&text),
        }
        .map_err(Error::reading(&self.file))
    }
}
