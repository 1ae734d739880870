//! Choosing files by git's pathspecs and attributes.

use std::cell::OnceCell;
use std::fmt;
use std::path::Path;

use gix::AttributeStack;
use gix::attrs::StateRef;
use gix::attrs::search::Outcome;
use gix::bstr::ByteSlice;
use gix::index::entry::Mode;
use gix::pathspec::{Defaults, MagicSignature, Pattern, Search, SearchMode};

use crate::error::{Error, Result, lossy};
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
    /// If a pathspec is malformed or leads out of the repository, or it asks about attributes and
    /// those cannot be read.
    pub fn pathspec(&self, specs: &[&[u8]], commit: CommitHash) -> Result<Pathspec<'_>> {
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
        let mut patterns = specs.iter().map(|spec| parse(spec)).collect::<Result<Vec<_>>>()?;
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
        let patterns = patterns.into_iter().flat_map(|one| below_plain_names(one, &prefix, top));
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

/// The patterns that mean what `pattern` does in the directory `prefix`. `gix` would take a
/// directory such as `[id]` for a wildcard.
fn below_plain_names(pattern: Pattern, prefix: &Path, top: &Path) -> Vec<Pattern> {
    let is_special = |byte: &u8| br"*?[\".contains(byte);
    let mut normal = pattern.clone();
    if pattern.signature.contains(MagicSignature::TOP) || normal.normalize(prefix, top).is_err() {
        return vec![pattern];
    }
    let path = normal.path().as_bytes();
    let shared = prefix.iter().zip(path.split_str("/"));
    let shared = shared.take_while(|(dir, name)| dir.as_encoded_bytes() == *name);
    let len: usize = shared.map(|(_, name)| name.len() + 1).sum();
    let (dir, rest) = path.split_at(len.min(path.len()));
    if !dir.iter().any(is_special) {
        return vec![pattern];
    }
    let mut quoted = Vec::new();
    for byte in dir {
        quoted.extend(is_special(byte).then_some(b'\\').into_iter().chain([*byte]));
    }
    quoted.extend(rest);
    // Any pattern also names the file or directory that is spelt like it.
    let forms = [(path, SearchMode::Literal), (&quoted[..], pattern.search_mode)];
    Vec::from(forms.map(|(path, mode)| {
        let mut form = Pattern::from_literal(path, pattern.signature | MagicSignature::TOP);
        (form.search_mode, form.attributes) = (mode, pattern.attributes.clone());
        form
    }))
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
            // A path that no line names has an outcome too, which `:(attr:!NAME)` asks for.
            found.and_then(Result::ok).map(|found| found.matching_attributes(outcome)).is_some()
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
                look_up(outcome)
                    && outcome.iter_selected().any(|found| is_set(found.assignment.state))
            })
    }

    fn load_attributes(&self) -> Result<&AttributeStack<'r>> {
        if let Some(loaded) = self.attributes.get() {
            return Ok(loaded);
        }
        let stack = self.repository.attributes_at(self.commit)?;
        Ok(self.attributes.get_or_init(|| stack))
    }
}

impl fmt::Debug for Pathspec<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.search.patterns()).finish()
    }
}
