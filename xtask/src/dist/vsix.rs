//! The extension for VS Code, with the program in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::{LICENCES, System, VERSION};
use crate::product::stdout;

pub(crate) fn pack(system: &System, binary: &Path, out: &Path) -> Result<PathBuf> {
    if !extension().join("node_modules").exists() {
        stdout(npm().args(["ci", "--ignore-scripts"]))?;
    }
    stdout(npm().args(["run", "build"]))?;

    let stage = tempfile::tempdir()?;
    for dir in ["bin", "out"] {
        fs::create_dir(stage.path().join(dir))?;
    }
    for file in ["package.json", "README.md", "out/extension.js"] {
        fs::copy(extension().join(file), stage.path().join(file))?;
    }
    fs::copy(binary, stage.path().join("bin").join(system.program("weave")))?;
    let licences = LICENCES.map(|file| fs::read_to_string(crate::workspace_root().join(file)));
    fs::write(stage.path().join("LICENSE"), Result::<Vec<_>, _>::from_iter(licences)?.join("\n"))?;

    let vsix = out.join(format!("weave-vcs-{VERSION}-{}.vsix", system.vscode));
    let mut vsce = Command::new("node");
    vsce.arg(extension().join("node_modules/@vscode/vsce/vsce")).current_dir(&stage);
    vsce.args(["package", "--no-dependencies", "--allow-missing-repository"]);
    stdout(vsce.args(["--target", system.vscode, "--out"]).arg(&vsix))?;
    Ok(vsix)
}

/// npm, in the extension's directory.
pub(crate) fn npm() -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.current_dir(extension());
    npm
}

fn extension() -> PathBuf {
    crate::workspace_root().join("crates/weave-lsp/vscode")
}
