//! Building and running programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};

/// The choice of `weave` binary, for the tasks that run one.
#[derive(clap::Args)]
pub(crate) struct Product {
    /// Use this binary, and do not build one
    #[arg(long, value_name = "FILE")]
    weave: Option<PathBuf>,
}

impl Product {
    pub(crate) fn binary(&self) -> Result<PathBuf> {
        match &self.weave {
            Some(given) => Ok(std::path::absolute(given)?),
            None => build(cargo().args([
                "build",
                "--release",
                "--locked",
                "--package=weave-cli",
                "--bin=weave",
            ])),
        }
    }
}

/// The cargo that started this task, in the workspace.
pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(crate::workspace_root());
    cargo
}

/// Runs a `cargo build`, and returns the program that it made.
pub(crate) fn build(cargo: &mut Command) -> Result<PathBuf> {
    let messages = stdout(cargo.arg("--message-format=json-render-diagnostics"))?;
    let messages = serde_json::Deserializer::from_slice(&messages).into_iter::<serde_json::Value>();
    let mut programs =
        messages.filter_map(|message| Some(message.ok()?["executable"].as_str()?.into()));
    programs.next().context("cargo built no program")
}

/// Runs a command that must succeed, and returns what it printed.
pub(crate) fn stdout(command: &mut Command) -> Result<Vec<u8>> {
    stdout_if(command, ExitStatus::success)
}

/// Like [`stdout`], for a command that has more ways than one to end well.
pub(crate) fn stdout_if(
    command: &mut Command,
    is_fine: fn(&ExitStatus) -> bool,
) -> Result<Vec<u8>> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(is_fine(&output.status), "{command:?} failed with {}", output.status);
    Ok(output.stdout)
}

/// Git, in the repository `repo`.
pub(crate) fn git(repo: &Path) -> Command {
    let mut git = Command::new("git");
    git.arg("-C").arg(repo);
    git
}

/// The name of this machine's platform, such as `x86_64-unknown-linux-gnu`.
pub(crate) fn host() -> Result<String> {
    Ok(String::from_utf8(stdout(Command::new("rustc").args(["--print", "host-tuple"]))?)?
        .trim()
        .into())
}
