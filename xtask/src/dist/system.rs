//! The systems that have packages, and building for them.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::source;
use crate::product::{build, cargo, host};
use crate::python;

/// The oldest that Rust supports, and that of the wheels called manylinux2014.
const GLIBC: &str = "2.17";
/// The oldest on Apple's own processors. The tags of the wheels promise it.
const MACOS: &str = "11.0";

pub(crate) struct System {
    pub(super) triple: &'static str,
    /// The platform's tag in a wheel. For Linux, the version of glibc is still to be put before it.
    pub(super) wheel: &'static str,
    /// Its name in VS Code.
    pub(super) vscode: &'static str,
}

impl System {
    pub(super) const ALL: &[Self] = &[
        Self { triple: "x86_64-unknown-linux-gnu", wheel: "x86_64", vscode: "linux-x64" },
        Self { triple: "aarch64-unknown-linux-gnu", wheel: "aarch64", vscode: "linux-arm64" },
        Self { triple: "aarch64-apple-darwin", wheel: "macosx_11_0_arm64", vscode: "darwin-arm64" },
        Self { triple: "x86_64-apple-darwin", wheel: "macosx_11_0_x86_64", vscode: "darwin-x64" },
        Self { triple: "x86_64-pc-windows-gnu", wheel: "win_amd64", vscode: "win32-x64" },
    ];

    pub(super) fn named(triple: &str) -> Result<&'static Self> {
        let known = Vec::from_iter(Self::ALL.iter().map(|system| system.triple)).join(", ");
        let found = Self::ALL.iter().find(|system| system.triple == triple);
        found.with_context(|| format!("there are packages only for {known}"))
    }

    /// Microsoft's toolchain makes programs for the same system as MinGW does.
    pub(crate) fn host() -> Result<&'static Self> {
        Self::named(&host()?.replace("-msvc", "-gnu"))
    }

    pub(super) fn is_windows(&self) -> bool {
        self.triple.contains("windows")
    }

    pub(super) fn is_linux(&self) -> bool {
        self.triple.contains("linux")
    }

    /// The name of a command's file.
    pub(super) fn program(&self, command: &str) -> String {
        format!("{command}{}", if self.is_windows() { ".exe" } else { "" })
    }

    /// Builds `weave`. MinGW links it for Windows, and Zig for the others.
    pub(super) fn build(&self, profile: &str) -> Result<PathBuf> {
        let mut cargo = cargo();
        if self.is_windows() {
            cargo.arg("build");
        } else {
            let python = python::install(&python::home("zig"), &source("zig.txt"))?;
            let path = env::var_os("PATH").unwrap_or_default();
            let dirs =
                python.parent().map(PathBuf::from).into_iter().chain(env::split_paths(&path));
            cargo.env("PATH", env::join_paths(dirs)?).env("MACOSX_DEPLOYMENT_TARGET", MACOS);
            cargo.arg("zigbuild");
        }
        let glibc = if self.is_linux() { format!(".{GLIBC}") } else { String::new() };
        cargo.args(["--locked", "--package=weave-cli", "--bin=weave"]);
        cargo.args(["--profile", profile, "--target", &format!("{}{glibc}", self.triple)]);
        build(&mut cargo).with_context(|| format!("is Rust's target {} installed?", self.triple))
    }
}
