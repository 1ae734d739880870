//! `cargo xtask fuzz`: libFuzzer on every parser, with the stable compiler.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use weave_fuzz::{TARGETS, Target};

use crate::product::{build, cargo, host};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The targets to fuzz [default: all]
    #[arg(value_parser = TARGETS.map(|target| target.name))]
    targets: Vec<String>,
    /// How long to fuzz each
    #[arg(long, default_value_t = 300)]
    seconds: u32,
    /// A target that uses more memory than this has failed
    #[arg(long, default_value_t = 1024)]
    megabytes: u32,
}

/// Coverage counters for libFuzzer, and a panic on every overflow.
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares --cfg fuzzing";

pub(crate) fn run(args: &Args) -> Result<()> {
    // Naming the platform keeps the flags away from build scripts. The dev profile checks overflow.
    let mut cargo = cargo();
    cargo.args(["build", "--package=weave-fuzz", "--features=libfuzzer", "--target", &host()?]);
    let fuzzer = build(cargo.env("RUSTFLAGS", FLAGS))?;
    let chosen = |target: &&Target| {
        args.targets.is_empty() || args.targets.iter().any(|name| name == target.name)
    };
    TARGETS.iter().filter(chosen).try_for_each(|target| fuzz(&fuzzer, target, args))
}

fn fuzz(fuzzer: &Path, target: &Target, args: &Args) -> Result<()> {
    let dir = crate::workspace_root().join("target").join("fuzz").join(target.name);
    fs::create_dir_all(dir.join("corpus"))?;
    for (index, seed) in target.seeds().iter().enumerate() {
        fs::write(dir.join("corpus").join(format!("seed-{index}")), seed)?;
    }
    let output = Command::new(fuzzer)
        .current_dir(&dir)
        .env("WEAVE_FUZZ_TARGET", target.name)
        .args(["corpus", "-timeout=10", "-max_len=8192"])
        .args([
            format!("-max_total_time={}", args.seconds),
            format!("-rss_limit_mb={}", args.megabytes),
        ])
        .output()
        .context("cannot run the fuzzer")?;
    fs::write(dir.join("log"), &output.stderr)?;
    ensure!(
        output.status.success(),
        "{} failed; the log and the input are in {}. Once it is fixed, keep the input in testdata/fuzz/{}/",
        target.name,
        dir.display(),
        target.name
    );
    let log = String::from_utf8_lossy(&output.stderr);
    println!(
        "{}: {}",
        target.name,
        log.lines().rfind(|line| line.contains("DONE")).unwrap_or("no findings")
    );
    Ok(())
}
