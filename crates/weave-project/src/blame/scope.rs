//! Which commits a blame may name, and in which graph.

use weave_git::Repository;

use super::BlameOptions;
use crate::elsewhere::Found;
use crate::revisions::{HEAD, Revisions};
use crate::working::read_text;
use crate::{At, Error, Project, RequestError, Result};

pub(super) struct Scope {
    /// The revision whose file is blamed, unless that is the working file.
    pub(super) tip: Option<Vec<u8>>,
    /// These and their ancestors are out of range.
    pub(super) excluded: Vec<Vec<u8>>,
    /// Where a blame in reverse ends.
    pub(super) ends: Option<Vec<Vec<u8>>>,
}

impl Scope {
    /// `outer` is the project that was asked, which may hold the file in a submodule.
    pub(super) fn new(
        outer: &Project,
        found: &Found<'_, '_>,
        at: At<'_>,
        options: &BlameOptions,
    ) -> Result<Self> {
        let more = options.revisions.iter().map(Vec::as_slice);
        let words: Vec<_> = at.revision.into_iter().chain(more).collect();
        let Revisions { tips, excluded } =
            outer.revisions(&words).or_else(|_| found.project.revisions(&words))?;
        let here = |names: Vec<Vec<u8>>| -> Result<Vec<_>> {
            names.iter().map(|name| found.revision(name)).collect()
        };
        let (mut tips, excluded) = (here(tips)?, here(excluded)?);
        if options.reverse {
            let (start, ends) = match (&excluded[..], &tips[..]) {
                _ if options.since.is_some() || at.contents.is_some() => {
                    return Err(RequestError::ReverseWithLimits.into());
                }
                ([start], _) => (start, tips.clone()),
                ([], [start]) => (start, vec![found.revision(HEAD)?]),
                _ => return Err(RequestError::ReverseWithoutStart.into()),
            };
            return Ok(Self { tip: Some(start.clone()), excluded: Vec::new(), ends: Some(ends) });
        }
        if let Some(git) = found.project.answering_repository().filter(|_| tips.len() > 1) {
            // `A...B` names both sides, and excludes the one that is the other's ancestor.
            let mut known =
                excluded.iter().map(|name| git.resolve(name)).collect::<Result<Vec<_>, _>>()?;
            let (last, mut others) = (tips.last().cloned(), Vec::new());
            for name in tips {
                let commit = git.resolve(&name)?;
                others.extend((!known.contains(&commit)).then_some(name));
                known.push(commit);
            }
            tips = if others.is_empty() { Vec::from_iter(last) } else { others };
        }
        if tips.len() > 1 {
            return Err(RequestError::BlameOfSeveralRevisions.into());
        }
        Ok(Self { tip: tips.pop(), excluded, ends: None })
    }

    /// The repository with the graph that the options ask for, unless that is its own.
    pub(super) fn view(
        &self,
        project: &Project,
        options: &BlameOptions,
    ) -> Result<Option<Repository>> {
        if !options.first_parent && options.grafts.is_none() && self.ends.is_none() {
            return Ok(None);
        }
        let git =
            project.answering_repository().ok_or(Error::NeedsGit("a blame in another graph"))?;
        let mut view = if options.first_parent { git.with_first_parents() } else { git.clone() };
        if let Some(name) = &options.grafts {
            let from_top = git.work_tree().map(|top| top.join(name)).filter(|file| file.is_file());
            let file = from_top.unwrap_or_else(|| project.current_dir.join(name));
            view = view.with_grafts(&read_text(&file).map_err(Error::reading(name))?)?;
        }
        if let Some((start, ends)) = self.tip.as_ref().zip(self.ends.as_ref()) {
            let ends = ends.iter().map(|name| git.resolve(name)).collect::<Result<Vec<_>, _>>()?;
            view = view.reversed(git.resolve(start)?, &ends)?;
        }
        Ok(Some(view))
    }
}
