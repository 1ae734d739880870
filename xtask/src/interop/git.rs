//! A real history to measure on: one file's versions in a git repository.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::history::{Add, History};
use crate::product::{git, stdout};

/// Returns a version for each commit that `git log -- PATH` lists, with the parents it shows.
pub(super) fn history(repo: &Path, path: &Path) -> Result<History> {
    let path = path.to_str().context("PATH must be UTF-8")?;
    let log = ["rev-list", "--reverse", "--topo-order", "--parents", "HEAD", "--", path];
    let log = String::from_utf8(stdout(git(repo).args(log))?)?;

    let mut adds = Vec::new();
    let mut indexes = HashMap::new();
    for line in log.lines() {
        let (commit, parents) = line.split_once(' ').unwrap_or((line, ""));
        let parents = parents.split(' ').filter_map(|id| indexes.get(id).copied()).collect();
        let text = stdout(git(repo).args(["cat-file", "blob", &format!("{commit}:./{path}")]))?;
        indexes.insert(commit, adds.len());
        adds.push(Add { name: commit.into(), parents, text });
    }
    ensure!(!adds.is_empty(), "{path} has no history in {}", repo.display());
    Ok(History { name: path.into(), adds, merges: Vec::new() })
}
