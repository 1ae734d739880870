//! `weave merge`.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use weave_engine::{CommitId, History};
use weave_git::CommitHash;

use super::merge_flags::{Flags, refuse_binary};
use crate::output;
use crate::project::Project;
use crate::source::Source;
use crate::target::Target;
use crate::usage::Mistake;

#[derive(clap::Args)]
#[command(override_usage = "weave merge [OPTIONS] A B [C...] [--] PATH", args_override_self = true)]
#[command(after_help = "With one -L for each revision, the labels name only the revisions.")]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    flags: Flags,
}

pub(crate) fn run(args: &Args, project: impl FnOnce() -> Result<Project>) -> Result<ExitCode> {
    let (revisions @ [_, _, ..], path) = args.target.split(usize::MAX)? else {
        bail!(Mistake("name at least two revisions, and then the file".into()));
    };
    let mut labels: Vec<_> = revisions.iter().map(|name| name.as_encoded_bytes()).collect();
    let given = args.flags.labels.iter().map(|label| label.as_encoded_bytes());
    if given.len() > labels.len() + 1 {
        bail!(Mistake(
            "too many labels; -L names the first revision, the base and the others".into()
        ));
    }
    let names_base = given.len() != labels.len();
    labels.insert(1, b"base");
    let places = labels.iter_mut().enumerate().filter(|&(place, _)| place != 1 || names_base);
    places.zip(given).for_each(|((_, label), given)| *label = given);

    Ok(args.flags.finish(project().and_then(|project| {
        let (source, sides) = load(&project, path, revisions)?;
        let merge = source.history().merge(&sides)?;
        let (text, conflicts) = args.flags.render(&merge, labels, |key| project.config(key))?;
        output::print(&text)?;
        Ok(conflicts)
    })))
}

/// The file's history, and in it a version for each revision.
fn load<'p>(
    project: &'p Project,
    path: &Path,
    revisions: &[OsString],
) -> Result<(Source<'p>, Vec<CommitId>)> {
    let bases = merge_bases(project, revisions)?;
    let names = bases.iter().map(|(_, base)| base.to_string().into());
    let names: Vec<OsString> = revisions.iter().cloned().chain(names).collect();
    let mut source = Source::load(project, path, &names)?;
    let ids = source.ids()[revisions.len()..].to_vec();
    let mut sides = Vec::new();
    for side in 0..revisions.len() {
        let version = source.version(side)?;
        refuse_binary(&version.text(), path)?;
        let (id, own) = (version.id(), bases.iter().zip(&ids));
        let own = own.filter(|((pair, _), _)| pair.contains(&side)).filter_map(|(_, &id)| id);
        sides.push(descend_from(source.history_mut(), id, own.collect())?);
    }
    Ok((source, sides))
}

/// The merge bases of each pair of revisions, if git knows the revisions.
fn merge_bases(project: &Project, revisions: &[OsString]) -> Result<Vec<([usize; 2], CommitHash)>> {
    let Some(repository) = project.answering_repository() else { return Ok(Vec::new()) };
    let commits = revisions.iter().map(|name| repository.resolve(name.as_encoded_bytes()).ok());
    let commits = commits.collect::<Option<Vec<_>>>().unwrap_or_default();
    let mut bases = Vec::new();
    for [a, b] in (0..commits.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
        let of_pair = repository.merge_bases(commits[a], commits[b])?;
        bases.extend(of_pair.into_iter().map(|base| ([a, b], base)));
    }
    Ok(bases)
}

/// A version with the text of `id` that has all of `ancestors`.
///
/// A merge that turned down a branch's changes to the file left no edge in the file's graph. Without
/// that edge the changes would come back, or conflict again.
fn descend_from(
    history: &mut History,
    id: CommitId,
    mut ancestors: Vec<CommitId>,
) -> Result<CommitId> {
    let version = history.version(id)?;
    version.ancestry().for_each(|known| ancestors.retain(|&id| id != known.id()));
    if ancestors.is_empty() {
        return Ok(id);
    }
    let mut unused = (1..=u64::MAX).map(CommitId::new).filter(|&id| history.get(id).is_none());
    let stand_in = unused.next().context("the history has no id left")?;
    let (text, hash, path) =
        (version.text(), stand_in.get().to_be_bytes(), version.commit().path.to_vec());
    let mut commit = weave_engine::Commit::default();
    (commit.hash, commit.path) = (&hash, &path);
    ancestors.insert(0, id);
    Ok(history.add_commit(&commit, &ancestors, &text)?)
}
