//! `weave bzr import` and `weave bzr export`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use bzr_weave::Weave;
use weave_engine::Version;
use weave_store::Store;

use super::open;
use crate::project::Project;
use crate::source::Source;
use crate::target::Target;
use crate::{files, originals};

#[derive(clap::Args)]
pub(crate) struct Import {
    /// A Bazaar weave, or - for standard input
    file: PathBuf,
    /// The path under which the other commands will know the history
    #[arg(long = "as", value_name = "PATH")]
    path: PathBuf,
    /// Replace a history that was committed or imported under PATH
    #[arg(short, long)]
    force: bool,
}

#[derive(clap::Args)]
#[command(override_usage = "weave bzr export [REV] -o FILE [--] PATH")]
#[command(after_help = "It writes REV and its ancestors. Without REV, that is HEAD in git, \
                        and otherwise every version.")]
pub(crate) struct Export {
    #[command(flatten)]
    target: Target,
    /// Where to write the Bazaar weave; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub(super) fn import(args: &Import, project: &Project) -> Result<()> {
    let (key, store) = (project.key(&args.path)?, project.store()?);
    let name = originals::locate(project, &store, &key)?;
    let history = open(&args.file)?.to_history(&name).with_context(|| files::name(&args.file))?;
    let import = if args.force { Store::import_replacing } else { Store::import };
    match import(&store, &name, &history) {
        Err(error @ weave_store::Error::Exists(_)) => Err(anyhow!("{error}; --force replaces it"))?,
        stored => stored?,
    }
    originals::warn_if_tracked(project, &key);
    Ok(())
}

pub(super) fn export(args: &Export, project: &Project) -> Result<()> {
    let (revision, path) = args.target.single(project)?;
    files::ensure_distinct(path, &args.output)?;
    let source = match revision {
        Some(revision) => Source::load(project, path, &[revision])?,
        // An imported weave may have no versions, and so no HEAD.
        None => Source::load(project, path, &["HEAD"])
            .or_else(|error| Source::fall_back(project, project.key(path)?, &[], Some(error)))?,
    };
    let ids: Vec<_> = match revision.is_some() || source.git().is_some() {
        true => source.version(0)?.ancestry().map(Version::id).collect(),
        false => source.history().versions().map(Version::id).collect(),
    };
    files::write(&args.output, &Weave::from_history(source.history(), &ids)?.to_bytes())
}
