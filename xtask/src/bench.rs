//! `cargo xtask bench`: the `weave` command beside git and `gix`, on a real repository.

use std::collections::BTreeSet;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::product::{self, Product, stdout};
use crate::timing::{Cost, Track};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The git repository, which is only read
    #[arg(long, value_name = "DIR")]
    repo: PathBuf,
    /// Files in its HEAD, from the top
    paths: Vec<String>,
    /// How often to run each slow command; quick ones run five times as often
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// The text to search for
    #[arg(long, default_value = "error")]
    pattern: String,
    /// Leave out `weave index` and `git log -p`, which read the whole repository
    #[arg(long)]
    no_index: bool,
    /// Leave out `gix`'s blame, which has to be built first
    #[arg(long)]
    no_gix: bool,
    /// Also time the first blame in a clone without blobs, for which git fetches each one alone
    #[arg(long)]
    blobless: bool,
    #[command(flatten)]
    whole: crate::whole::Args,
    #[command(flatten)]
    product: Product,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let clone = tempfile::tempdir()?;
    let weave = args.product.binary()?;
    let track = Track::new(&weave, clone.path())?;
    // A repository that `git gc` has run in has a commit-graph, without filters of changed paths.
    let source = std::path::absolute(&args.repo)?;
    stdout(track.git(&["clone", "--quiet", "--bare", "--shared"]).arg(source).arg("."))?;
    stdout(&mut track.git(&["commit-graph", "write", "--reachable", "--no-progress"]))?;
    let gix = (!args.no_gix).then(build_gix_blame).transpose()?;
    println!("| file | weave | | peak MB | peer | | ratio |\n|---|---|--:|--:|---|--:|--:|");
    for path in &args.paths {
        bench_file(&track, path, args)?;
        crate::hover::run(&weave, clone.path(), path, 5 * usize::from(args.rounds))?;
        if args.blobless {
            let scratch = tempfile::tempdir()?;
            let blames = || crate::blobless::blames(&weave, &args.repo, path, scratch.path());
            row(["", "blobless `blame`", "`blame`"], 1, blames)?;
        }
        if let Some(gix) = &gix {
            race_gix(&track, gix, clone.path(), path, args.rounds.into())?;
        }
    }
    if !args.no_index {
        race(
            &track,
            ["all", "`index`", "`log -p`"],
            1,
            || track.empty_store(),
            &["index"],
            &["log", "-p"],
        )?;
        println!("| all | store | {} MB | | | | |", track.store_size()? / 1_000_000);
    }
    crate::whole::run(&args.whole, &track, &args.repo, args.rounds.into())
}

fn build_gix_blame() -> Result<PathBuf> {
    let target = ["--package=xtask", "--example=gix_blame", "--features=gix-blame"];
    product::build(product::cargo().args(["build", "--release", "--locked"]).args(target))
}

fn race_gix(track: &Track, gix: &Path, repo: &Path, path: &str, rounds: usize) -> Result<()> {
    row(["", "cold `blame`", "`gix` blame"], rounds, || {
        track.empty_store()?;
        let mut theirs = Command::new(gix);
        theirs.current_dir(repo).arg(path);
        Ok([track.weave(&["blame", "HEAD", "--", path]), theirs])
    })
}

fn bench_file(track: &Track, path: &str, args: &Args) -> Result<()> {
    let listed = String::from_utf8(stdout(&mut track.git(&["rev-list", "HEAD", "--", path]))?)?;
    let commits: Vec<_> = listed.lines().collect();
    let middle = commits.get(commits.len() / 2).with_context(|| format!("HEAD has no {path}"))?;
    let (slow, quick) = (usize::from(args.rounds), 5 * usize::from(args.rounds));
    let (blame, diff) = (["blame", "HEAD", "--", path], ["diff", middle, "HEAD", "--", path]);
    let (show, show_old) =
        (["show", &format!("HEAD:{path}")], ["show", &format!("{middle}:{path}")]);
    let (porcelain, name) = (["blame", "--porcelain", "HEAD", "--", path], &format!("`{path}`"));

    race(track, [name, "cold `blame`", "`blame`"], slow, || track.empty_store(), &blame, &blame)?;
    let (stored, packed) = (track.store_size()?, pack_size(track, path, &commits)?);
    let ratio = stored as f64 / packed as f64;
    println!("| | store | {} KB | | pack | {} KB | {ratio:.2} |", stored / 1000, packed / 1000);
    let warm = |names: [&str; 2], rounds, ours: &[&str], theirs: &[&str]| {
        race(track, ["", names[0], names[1]], rounds, || Ok(()), ours, theirs)
    };
    warm(["`blame`", "`show`"], quick, &blame, &show)?;
    warm(["`blame -p`", "`show`"], quick, &porcelain, &show)?;
    warm(["`show`, old", "`show`, old"], quick, &show_old, &show_old)?;
    warm(["`diff`", "`diff`"], quick, &diff, &diff)?;
    let copies = ["blame", "-C", "HEAD", "--", path];
    race(
        track,
        ["", "cold `blame -C`", "`blame -C`"],
        slow,
        || track.empty_store(),
        &copies,
        &copies,
    )?;
    warm(["`blame -C`", "`blame -C`"], slow, &copies, &copies)?;
    let grep = ["grep", "-F", &args.pattern, "HEAD", "--", path];
    if track.weave(&grep).output()?.status.success() {
        warm(
            ["`grep`", "`log -S`"],
            slow,
            &grep,
            &["log", "-S", &args.pattern, "HEAD", "--", path],
        )?;
    }
    Ok(())
}

/// Runs `weave` against git.
fn race(
    track: &Track,
    names: [&str; 3],
    rounds: usize,
    prepare: impl Fn() -> Result<()>,
    ours: &[&str],
    theirs: &[&str],
) -> Result<()> {
    row(names, rounds, || prepare().map(|()| [track.weave(ours), track.git(theirs)]))
}

/// Runs two commands in turn, so that they share any noise, and prints their medians.
fn row(
    [file, our_name, their_name]: [&str; 3],
    rounds: usize,
    prepare: impl Fn() -> Result<[Command; 2]>,
) -> Result<()> {
    let round = |_| prepare().and_then(|[ours, theirs]| Ok((Cost::of(ours)?, Cost::of(theirs)?)));
    let (ours, theirs): (Vec<_>, Vec<_>) = (0..rounds).map(round).collect::<Result<_>>()?;
    let [ours, theirs] = [ours, theirs].map(|mut costs| *costs.select_nth_unstable(rounds / 2).1);
    let ratio = ours.time.div_duration_f64(theirs.time);
    println!(
        "| {file} | {our_name} | {ours} | {} | {their_name} | {theirs} | {ratio:.3} |",
        ours.megabytes()
    );
    Ok(())
}

/// The bytes of a fresh git pack that holds every version of the file.
fn pack_size(track: &Track, path: &str, commits: &[&str]) -> Result<usize> {
    let ask = |args: &[&str], lines: String| -> Result<Vec<u8>> {
        let mut input = tempfile::tempfile()?;
        input.write_all(lines.as_bytes())?;
        input.rewind()?;
        stdout(track.git(args).stdin(input))
    };
    let names = commits.iter().map(|commit| format!("{commit}:{path}\n")).collect();
    let found = String::from_utf8(ask(&["cat-file", "--batch-check=%(objectname)"], names)?)?;
    let mut seen = BTreeSet::new();
    let blobs = found.lines().filter(|line| !line.ends_with("missing") && seen.insert(*line));
    let blobs = blobs.map(|blob| format!("{blob} {path}\n")).collect();
    Ok(ask(&["pack-objects", "-q", "--no-reuse-delta", "--window=50", "--stdout"], blobs)?.len())
}
