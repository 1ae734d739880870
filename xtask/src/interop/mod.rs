//! `cargo xtask interop`: `bzr-weave` against Breezy, which runs as a black box.

mod bench;
mod compare;
mod git;
mod history;
mod peer;
mod random;
mod samples;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub(crate) use self::compare::Recording;
use self::history::History;
use self::peer::Peer;
pub(crate) use self::samples::samples;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many random histories to try
    #[arg(long, default_value_t = 400, value_name = "N")]
    histories: u64,
    /// The seed of the first random history; the others count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Instead, time bzr-weave beside bzrformats on the history of PATH in a git repository
    #[arg(long, action = clap::ArgAction::Set, num_args = 2, value_names = ["REPO", "PATH"])]
    #[arg(conflicts_with_all = ["histories", "seed"])]
    bench: Option<Vec<PathBuf>>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    if let Some([repo, path]) = args.bench.as_deref() {
        // This benchmark times code in this very process, so that must be a release build.
        if cfg!(debug_assertions) {
            let mut again = crate::product::cargo();
            again.args(["run", "--release", "--package=xtask", "--", "interop", "--bench"]);
            anyhow::ensure!(
                again.arg(std::path::absolute(repo)?).arg(path).status()?.success(),
                "the benchmark failed"
            );
            return Ok(());
        }
        return bench::run(&git::history(repo, path)?);
    }
    let mut histories = samples();
    let sample_count = histories.len();
    histories.extend((0..args.histories).map(|n| random::history(args.seed.wrapping_add(n))));

    let (dir, recordings) = record(&histories)?;
    for (history, recording) in histories.iter().zip(&recordings) {
        recording.compare(history).with_context(|| {
            format!("we differ from Breezy on {}; see {}", history.name, dir.display())
        })?;
    }
    for (history, recording) in histories.iter().zip(&recordings).take(sample_count) {
        let golden = Recording::load(&crate::workspace_root().join("testdata/bzr"), &history.name)?;
        ensure!(golden == *recording, "testdata/bzr/{}.* is not what Breezy writes", history.name);
    }

    let adds = || histories.iter().flat_map(|history| &history.adds);
    println!(
        "{} histories with {} versions, {} of them with several parents, and {} merges:",
        histories.len(),
        adds().count(),
        adds().filter(|add| add.parents.len() > 1).count(),
        histories.iter().map(|history| history.merges.len()).sum::<usize>(),
    );
    println!("  Breezy's files, read and written again, keep their bytes");
    println!("  Breezy reads and checks our files");
    println!("  the same adds give the same bytes");
    println!("  texts, ancestries, annotations, merge plans and merged texts are equal");
    Ok(())
}

/// Has Breezy work through `histories`. Also returns the directory where the files remain.
pub(crate) fn record(histories: &[History]) -> Result<(PathBuf, Vec<Recording>)> {
    let peer = Peer::install()?;
    let dir = peer.empty_directory("histories")?;
    for history in histories {
        let path = dir.join(&history.name);
        history.save(&path.with_extension("history"))?;
        fs::write(path.with_extension("ours"), history.build()?.to_bytes())?;
    }
    peer.run([Path::new("answer"), &dir])?;
    let recordings = histories.iter().map(|history| Recording::load(&dir, &history.name));
    let recordings = recordings.collect::<Result<_>>()?;
    Ok((dir, recordings))
}
