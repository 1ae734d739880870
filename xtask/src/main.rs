//! Maintenance tasks, run as `cargo xtask <task>`.

mod bench;
mod blobless;
mod browser;
mod clients;
mod dist;
mod fuzz;
mod golden;
mod hover;
mod interop;
mod merges;
mod product;
mod python;
mod scale;
mod timing;
mod vscode;
mod whole;
mod wine;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// Maintenance tasks for the weave workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the weave command beside git on a repository
    Bench(bench::Args),
    /// Drive the pages of `weave blame --html` and `weave owners --html` in Chromium and Firefox
    Browser(browser::Args),
    /// Run real editors and other clients against the stand-in for git and the language server
    Clients(product::Product),
    /// Pack an archive, a wheel and the extension for VS Code
    Dist(dist::Args),
    /// Fuzz every parser under a memory cap; needs a C++ compiler
    Fuzz(fuzz::Args),
    /// Check the files in testdata/ against what the code writes and reads today
    Golden(golden::Args),
    /// Check bzr-weave against Breezy, which this installs under target/
    Interop(interop::Args),
    /// Replay a repository's merges or cherry-picks through weave and git
    Merges(merges::Args),
    /// Time the weave command on generated histories of extreme shapes
    Scale(scale::Args),
    /// Install the extension in VS Code and use it; needs code-server and Chromium
    Vscode(vscode::Args),
    /// Compare a Windows build under Wine with this machine's build
    Wine(wine::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Browser(args) => browser::run(&args),
        Task::Clients(product) => clients::run(&product),
        Task::Dist(args) => dist::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Golden(args) => golden::run(&args),
        Task::Interop(args) => interop::run(&args),
        Task::Merges(args) => merges::run(&args),
        Task::Scale(args) => scale::run(&args),
        Task::Vscode(args) => vscode::run(&args),
        Task::Wine(args) => wine::run(&args),
    }
}

/// The directory that holds the workspace's `Cargo.toml`.
fn workspace_root() -> &'static Path {
    let manifest_dir = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest_dir.parent().unwrap_or(manifest_dir)
}
