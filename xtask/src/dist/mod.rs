//! `cargo xtask dist`: for each system an archive, a wheel and a package for VS Code.

mod archive;
mod system;
pub(crate) mod vsix;
mod wheel;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

pub(crate) use self::system::System;
use crate::product::{Product, stdout};
use crate::python;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];
/// The names under which the program is installed.
const COMMANDS: [&str; 2] = ["weave", "git-weave"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    product: Product,
    /// Build for this system, in place of packing this machine's own build
    #[arg(long, value_name = "TRIPLE", value_parser = System::named)]
    target: Vec<&'static System>,
    /// The same for all systems
    #[arg(long, conflicts_with = "target")]
    all: bool,
    /// Cargo's profile for those builds
    #[arg(long, value_name = "NAME", default_value = "release")]
    profile: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    // This machine's build also writes the manual pages for the others.
    let (own, host) = (args.product.binary()?, System::host());
    let targets = if args.all { System::ALL.iter().collect() } else { args.target.clone() };
    if targets.is_empty() {
        return pack(host?, &own, &own);
    }
    targets.into_iter().try_for_each(|system| pack(system, &system.build(&args.profile)?, &own))
}

/// Packs `binary`. Where this machine can run it, each package is installed and tried.
fn pack(system: &System, binary: &Path, own: &Path) -> Result<()> {
    let out = python::home("dist");
    let python = python::install(&python::home("wheel"), &source("wheel.txt"))?;
    fs::create_dir_all(&out)?;
    let archive = archive::pack(system, binary, own, &python, &out)?;
    let wheel = wheel::pack(system, binary, &python, &out)?;
    let vsix = vsix::pack(system, binary, &out)?;
    if System::host().is_ok_and(|host| host.triple == system.triple) {
        archive::check(system, &archive, &python)?;
        wheel::check(&wheel, &python)?;
    }
    println!("{}\n{}\n{}", archive.display(), wheel.display(), vsix.display());
    Ok(())
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src/dist").join(name)
}

/// Has both installed commands blame a file, far from the checkout and with no other program on `PATH`.
fn check_blames(bin: &Path) -> Result<()> {
    for name in COMMANDS {
        let dir = tempfile::tempdir()?;
        let run = |args: &[&str]| {
            stdout(Command::new(bin.join(name)).env("PATH", bin).current_dir(&dir).args(args))
        };
        fs::write(dir.path().join("file"), "text\n")?;
        run(&["init"])?;
        run(&["commit", "file", "--author", "Tester <tester@example.org>"])?;
        ensure!(
            run(&["blame", "file"])?.ends_with(b" 1) text\n"),
            "the packed {name} blames wrongly"
        );
    }
    Ok(())
}
