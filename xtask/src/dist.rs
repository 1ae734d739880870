//! `cargo xtask dist`: an archive with the binary, its manual pages and its shell completions.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::product::{Product, host, stdout};

const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "weave.bash"),
    ("zsh", "_weave"),
    ("fish", "weave.fish"),
    ("powershell", "weave.ps1"),
];

pub(crate) fn run(product: &Product) -> Result<()> {
    let (root, weave, stage) = (crate::workspace_root(), product.binary()?, tempfile::tempdir()?);
    let name = format!("weave-{}-{}", env!("CARGO_PKG_VERSION"), host()?);
    let (top, binary) =
        (stage.path().join(&name), format!("weave{}", std::env::consts::EXE_SUFFIX));
    fs::create_dir_all(top.join("completions"))?;
    fs::copy(&weave, top.join(&binary))?;
    for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(root.join(file), top.join(file))?;
    }
    stdout(Command::new(&weave).arg("manpages").arg(top.join("man").join("man1")))?;
    for (shell, file) in COMPLETIONS {
        fs::write(
            top.join("completions").join(file),
            stdout(Command::new(&weave).args(["completions", shell]))?,
        )?;
    }

    let archive = root.join("target").join("dist").join(format!("{name}.tar.gz"));
    fs::create_dir_all(root.join("target").join("dist"))?;
    stdout(Command::new("tar").arg("-czf").arg(&archive).arg("-C").arg(stage.path()).arg(&name))?;
    let unpacked = tempfile::tempdir()?;
    stdout(Command::new("tar").arg("-xzf").arg(&archive).arg("-C").arg(unpacked.path()))?;
    check_blames(&unpacked.path().join(name).join(binary))?;
    println!("{}", archive.display());
    Ok(())
}

/// Has the unpacked binary blame a file, far from the checkout.
fn check_blames(weave: &Path) -> Result<()> {
    let dir = tempfile::tempdir()?;
    let run = |args: &[&str]| stdout(Command::new(weave).current_dir(dir.path()).args(args));
    fs::write(dir.path().join("file"), "text\n")?;
    run(&["init"])?;
    run(&["commit", "file", "--author", "Tester <tester@example.org>"])?;
    ensure!(
        run(&["blame", "file"])?.ends_with(b" 1) text\n"),
        "the archive's weave blames wrongly"
    );
    Ok(())
}
