//! Choosing files by git's pathspecs and attributes.

use std::cell::OnceCell;
use std::fmt;
use std::path::Path;

use gix::AttributeStack;
use gix::attrs::StateRef;
use gix::attrs::search::Outcome;
use gix::bstr::ByteSlice;
use gix::index::entry::Mode;
use gix::pathspec::{Defaults, MagicSignature, Pattern, Search};
use gix::worktree::stack::state::attributes::Source;

use crate::error::{Error, Result, lossy};
use crate::graph::commits::{self, Commits};
use crate::{CommitHash, Repository};

/// The answer of [`Repository::pathspec`]. It judges any path, whether a commit has it or not.
pub struct Pathspec<'r> {
    search: Search,
    /// Only if some pattern, or the caller, asks about attributes.
    attributes: OnceCell<AttributeStack<'r>>,
    unwanted: Option<Outcome>,
    repository: &'r Repository,
    commit: CommitHash,
}

impl Repository {
    /// Reads pathspecs as described in gitglossary(7). They start at the repository's directory,
    /// but with none at all, every path matches.
    ///
    /// Attributes are those of `commit`. If that is `HEAD`, the working tree's come first.
    ///
    /// # Errors
    ///
    /// If a pathspec is malformed, or leads out of the repository.
    pub fn pathspec(&self, specs: &[impl AsRef<[u8]>], commit: CommitHash) -> Result<Pathspec<'_>> {
        let defaults = self.git.pathspec_defaults().map_err(Error::during("read the pathspecs"))?;
        let parse = |spec: &[u8]| {
            let action = format!("read the pathspec {:?}", lossy(spec));
            // The way to the top may lead through a symbolic link.
            let spec = match spec.to_path().ok().filter(|path| path.is_absolute()) {
                Some(path) if !defaults.literal => [b":/", &self.path_of(path)?[..]].concat(),
                _ => spec.to_vec(),
            };
            gix::pathspec::parse(&spec, defaults).map_err(Error::during(&action))
        };
        let mut patterns =
            specs.iter().map(|spec| parse(spec.as_ref())).collect::<Result<Vec<_>>>()?;
        // Exclusions alone are taken from the current directory.
        if !specs.is_empty() && patterns.iter().all(Pattern::is_excluded) {
            patterns.push(parse(b".")?);
        }
        let needs_attributes = patterns.iter().any(|pattern| !pattern.attributes.is_empty());
        let prefix = if specs.is_empty() { Vec::new() } else { self.path_of("")? };
        let top = self.work_tree().unwrap_or(Path::new(""));
        let prefix = prefix.to_path_lossy();
        // `gix` takes a pattern that comes to `.` for the start of every name, so the top is spelt `:/`.
        for pattern in &mut patterns {
            if pattern.clone().normalize(&prefix, top).is_ok_and(|normal| normal.path() == ".") {
                let mut everything = gix::pathspec::parse(b":/", Defaults::default())
                    .map_err(Error::during("read the pathspecs"))?;
                everything.signature |= pattern.signature & MagicSignature::EXCLUDE;
                everything.attributes = std::mem::take(&mut pattern.attributes);
                *pattern = everything;
            }
        }
        let search = Search::from_specs(patterns, Some(&prefix), top)
            .map_err(Error::during("read the pathspecs"))?;
        let pathspec = Pathspec {
            search,
            attributes: OnceCell::new(),
            unwanted: None,
            repository: self,
            commit,
        };
        if needs_attributes {
            pathspec.load_attributes()?;
        }
        Ok(pathspec)
    }
}

impl<'r> Pathspec<'r> {
    /// Leaves out the paths for which one of `attributes` is set, or has the value `true`.
    ///
    /// # Errors
    ///
    /// If the attributes cannot be read.
    pub fn without(self, attributes: &[&str]) -> Result<Self> {
        let unwanted =
            self.load_attributes()?.selected_attribute_matches(attributes.iter().copied());
        Ok(Self { unwanted: Some(unwanted), ..self })
    }

    /// Whether the file at a repository path is chosen.
    pub fn matches(&mut self, path: &[u8]) -> bool {
        let mut stack = self.attributes.get_mut();
        let mut look_up = |outcome: &mut Outcome| {
            let found =
                stack.as_mut().map(|stack| stack.at_entry(path.as_bstr(), Some(Mode::FILE)));
            found.is_some_and(|found| found.is_ok_and(|found| found.matching_attributes(outcome)))
        };
        let found = self.search.pattern_matching_relative_path(
            path.as_bstr(),
            Some(false),
            &mut |_, _, _, outcome| look_up(outcome),
        );
        let is_set = |state: StateRef<'_>| {
            state == StateRef::Set || state.as_bstr().is_some_and(|value| value == "true")
        };
        found.is_some_and(|found| !found.is_excluded())
            && !self.unwanted.as_mut().is_some_and(|outcome| {
                look_up(outcome);
                outcome.iter_selected().any(|found| is_set(found.assignment.state))
            })
    }

    fn load_attributes(&self) -> Result<&AttributeStack<'r>> {
        if let Some(loaded) = self.attributes.get() {
            return Ok(loaded);
        }
        let Repository { git, objects, .. } = self.repository;
        let tree = Commits::new(&commits::Source::new(git, objects)?).header(&self.commit.0)?.tree;
        let index = git.index_from_tree(&tree).map_err(Error::during("read the attributes"))?;
        let is_checked_out =
            git.workdir().is_some() && self.repository.head()? == Some(self.commit);
        let source = if is_checked_out { Source::WorktreeThenIdMapping } else { Source::IdMapping };
        let stack =
            git.attributes_only(&index, source).map_err(Error::during("read the attributes"))?;
        Ok(self.attributes.get_or_init(|| stack))
    }
}

impl fmt::Debug for Pathspec<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.search.patterns()).finish()
    }
}
