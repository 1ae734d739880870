//! Files that are not where their path says: behind a symbolic link, or in a submodule.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::{Error, Project, Result};

/// A project on the way to a file, and the path of its submodule that is entered.
type Outer<'p> = (&'p Project, Vec<u8>);

/// A path, and the project to ask about it.
pub(crate) struct Found<'p, 'a> {
    pub(crate) project: &'p Project,
    pub(crate) path: &'a Path,
    outer: &'a [Outer<'p>],
}

impl Found<'_, '_> {
    /// What to call a revision here. One that an outer repository knows stands for the commit that
    /// it records for the submodule.
    pub(crate) fn revision(&self, name: &[u8]) -> Result<Vec<u8>> {
        let mut name = name.to_vec();
        for (project, submodule) in self.outer {
            let Some(git) = project.repository() else { continue };
            let Ok(commit) = git.resolve(&name) else { continue };
            let recorded = git.submodule_commit(submodule, commit)?;
            name = recorded.ok_or_else(|| git.why_absent(submodule, commit))?.to_string().into();
        }
        Ok(name)
    }
}

impl Project {
    /// Asks about `path` as it stands, and if nothing is there, about the place that it leads to.
    ///
    /// The order matters: a link may be a tracked file itself, or have been a directory once.
    pub(crate) fn wherever<'p, T>(
        &'p self,
        path: &Path,
        ask: impl Fn(&Found<'p, '_>) -> Result<T>,
    ) -> Result<T> {
        let refusal = match ask(&Found { project: self, path, outer: &[] }) {
            Err(error) if may_be_elsewhere(&error) => error,
            answered => return answered,
        };
        let full = self.current_dir.join(path);
        let in_real_dir = || Some(full.parent()?.canonicalize().ok()?.join(full.file_name()?));
        let mut places = Vec::from_iter(in_real_dir().into_iter().chain(full.canonicalize()));
        places.dedup();
        for place in places {
            let (project, outer) = self.innermost(&place)?;
            if outer.is_empty() && self.path_of(&place).ok() == self.path_of(path).ok() {
                continue;
            }
            match ask(&Found { project, path: &place, outer: &outer }) {
                Err(error) if may_be_elsewhere(&error) => {}
                answered => return answered,
            }
        }
        Err(refusal)
    }

    /// The project that holds `place`, and those on the way to it.
    fn innermost(&self, place: &Path) -> Result<(&Self, Vec<Outer<'_>>)> {
        let (mut project, mut outer) = (self, Vec::new());
        while let Some(git) = project.answering_repository()
            && let Ok(path) = git.path_of(place)
            && let Some((inner, dir)) = git.submodule_of(&path)?
        {
            outer.push((project, dir.to_vec()));
            let top = inner.work_tree().unwrap_or(place).to_owned();
            project = self.submodules.get(&top, || self.of_submodule(inner.clone()));
        }
        Ok((project, outer))
    }
}

/// A revision that is unknown here may be one of a submodule's.
fn may_be_elsewhere(error: &Error) -> bool {
    use weave_git::Error::{BadRevision, NoSuchPath, OutsideRepository};
    matches!(
        error,
        Error::Git(NoSuchPath { .. } | OutsideRepository(_) | BadRevision { .. })
            | Error::NoSuchPath(_)
            | Error::NoHistory(_)
            | Error::Outside { .. }
    )
}

/// The submodules that have been opened. Answers borrow from them, so the list only grows.
#[derive(Default)]
pub(crate) struct Submodules(OnceLock<Box<(PathBuf, Project, Submodules)>>);

impl Submodules {
    fn get(&self, top: &Path, open: impl Fn() -> Project) -> &Project {
        let mut list = self;
        loop {
            let first = list.0.get_or_init(|| Box::new((top.to_owned(), open(), Self::default())));
            if first.0 == top {
                return &first.1;
            }
            list = &first.2;
        }
    }
}
