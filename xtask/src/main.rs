//! Maintenance tasks, run as `cargo xtask <task>`.

mod browser;
mod golden;
mod interop;
mod merges;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// Maintenance tasks for the weave workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Drive the page of `weave blame --html` in headless Chromium
    Browser(browser::Args),
    /// Check the files in testdata/ against what the code writes and reads today
    Golden(golden::Args),
    /// Check bzr-weave against Breezy, which this installs under target/
    Interop(interop::Args),
    /// Replay a repository's merges through weave merge-file and git merge-file
    Merges(merges::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Browser(args) => browser::run(&args),
        Task::Golden(args) => golden::run(&args),
        Task::Interop(args) => interop::run(&args),
        Task::Merges(args) => merges::run(&args),
    }
}

/// The directory that holds the workspace's `Cargo.toml`.
fn workspace_root() -> &'static Path {
    let manifest_dir = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest_dir.parent().unwrap_or(manifest_dir)
}
