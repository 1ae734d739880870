//! `cargo xtask scale`: generated histories at a usual size, and at ten times that.

mod shapes;

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use self::shapes::{CASES, FILE};
use crate::product::{Product, stdout};
use crate::timing::{Cost, Track};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run only the cases whose names contain this
    filter: Option<String>,
    /// Write the case's history of this size to standard output, for `git fast-import`
    #[arg(long, hide = true, requires = "filter")]
    emit: Option<usize>,
    #[command(flatten)]
    product: Product,
}

const PATTERN: &str = "^same$|_1[0-9]{0,2}\\b";

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut cases = CASES
        .into_iter()
        .filter(|case| args.filter.as_ref().is_none_or(|part| case.0.contains(part)));
    if let Some(size) = args.emit {
        return shapes::emit(cases.next().context("no such case")?.2, size);
    }
    let weave = args.product.binary()?;
    println!(
        "| history | cold `blame` | peak MB | warm `blame` | `blame -C` | `log -L` | `index` | peak MB \
         | `grep` | `owners` | store KB |\n|---|{}",
        "--:|".repeat(10)
    );
    cases.try_for_each(|(name, size, _)| {
        [size / 10, size].into_iter().try_for_each(|size| measure(&weave, name, size))
    })
}

fn measure(weave: &Path, name: &str, size: usize) -> Result<()> {
    let repo = tempfile::tempdir()?;
    let track = Track::new(weave, repo.path())?;
    stdout(&mut track.git(&["init", "--quiet", "--bare", "--initial-branch=main"]))?;
    // A child's peak memory starts at its parent's, so the history is made in another process.
    let mut generator = Command::new(std::env::current_exe()?)
        .args(["scale", name, "--emit", &size.to_string()])
        .stdout(Stdio::piped())
        .spawn()?;
    let history = generator.stdout.take().context("no pipe")?;
    stdout(track.git(&["-c", "pack.compression=1", "fast-import", "--quiet"]).stdin(history))?;
    ensure!(generator.wait()?.success(), "cannot generate {name}");

    let cold = Cost::of(track.weave(&["blame", FILE]))?;
    let warm = Cost::of(track.weave(&["blame", FILE]))?;
    let copies = Cost::of(track.weave(&["blame", "-C", FILE]))?;
    let log = Cost::of(track.weave(&["log", "-L", &format!("1,+10:{FILE}")]))?;
    track.empty_store()?;
    let index = Cost::of(track.weave(&["index"]))?;
    let grep = Cost::of(track.weave(&["grep", PATTERN]))?;
    let owners = Cost::of(track.weave(&["owners"]))?;
    let (object, shown) = (format!("HEAD~3:{FILE}"), repo.path().join("shown"));
    stdout(track.weave(&["show", &object]).stdout(std::fs::File::create(&shown)?))?;
    let hash = stdout(track.git(&["hash-object", "--no-filters"]).arg(shown))?;
    ensure!(
        hash == stdout(&mut track.git(&["rev-parse", &object]))?,
        "{name}: a version came back wrong"
    );
    println!(
        "| {size} {name} | {cold} | {} | {warm} | {copies} | {log} | {index} | {} | {grep} | {owners} | {} |",
        cold.megabytes(),
        index.megabytes(),
        track.store_size()? / 1000
    );
    Ok(())
}
