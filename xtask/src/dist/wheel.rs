//! A wheel, with which pip, pipx and uv install the program. It holds no Python.

use std::env::consts::EXE_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use super::{COMMANDS, LICENCES, System, VERSION, check_blames};
use crate::product::stdout;

/// `weave` and `weave-cli` are other projects on PyPI.
const NAME: &str = "weave-vcs";

pub(super) fn pack(system: &System, binary: &Path, python: &Path, out: &Path) -> Result<PathBuf> {
    let (stage, name) = (tempfile::tempdir()?, format!("{}-{VERSION}", NAME.replace('-', "_")));
    let scripts = stage.path().join(format!("{name}.data/scripts"));
    let info = stage.path().join(format!("{name}.dist-info"));
    fs::create_dir_all(&scripts)?;
    fs::create_dir_all(info.join("licenses"))?;
    for command in COMMANDS {
        fs::copy(binary, scripts.join(system.program(command)))?;
    }
    let mut metadata = format!(
        "Metadata-Version: 2.4\nName: {NAME}\nVersion: {VERSION}\n\
         Summary: Token-level history of a file: who wrote this, what changed, how branches merge\n\
         License-Expression: {}\n",
        env!("CARGO_PKG_LICENSE"),
    );
    for file in LICENCES {
        fs::copy(crate::workspace_root().join(file), info.join("licenses").join(file))?;
        metadata += &format!("License-File: {file}\n");
    }
    fs::write(info.join("METADATA"), metadata)?;

    let tag = format!("py3-none-{}", platform(system, binary)?);
    let about =
        format!("Wheel-Version: 1.0\nGenerator: xtask\nRoot-Is-Purelib: false\nTag: {tag}\n");
    fs::write(info.join("WHEEL"), about)?;
    stdout(
        Command::new(python).args(["-m", "wheel", "pack", "--dest-dir"]).arg(out).arg(stage.path()),
    )?;
    Ok(out.join(format!("{name}-{tag}.whl")))
}

/// Installs the wheel with pipx, in a scratch home and with no Rust on `PATH`.
pub(super) fn check(wheel: &Path, python: &Path) -> Result<()> {
    let home = tempfile::tempdir()?;
    let bin = home.path().join("bin");
    let mut pipx = Command::new(python);
    pipx.args(["-m", "pipx", "install", "--quiet"]).arg(wheel);
    pipx.env("PIPX_HOME", home.path()).env("PIPX_MAN_DIR", home.path().join("man"));
    let path = env::var_os("PATH").unwrap_or_default();
    let has_no_rust = |dir: &PathBuf| !dir.join("rustc").with_extension(EXE_EXTENSION).exists();
    pipx.env("PATH", env::join_paths(env::split_paths(&path).filter(has_no_rust))?);
    stdout(pipx.env("PIPX_BIN_DIR", &bin).current_dir(&home))?;
    check_blames(&bin)
}

/// The tag is read from the program, so it promises no older glibc than that runs with.
fn platform(system: &System, binary: &Path) -> Result<String> {
    if !system.is_linux() {
        return Ok(system.wheel.into());
    }
    let minor = newest_glibc(&fs::read(binary)?).context("the program does not use glibc")?;
    Ok(format!("manylinux_2_{minor}_{}", system.wheel))
}

/// The highest N among the names `GLIBC_2.N` of the versions that a program needs.
fn newest_glibc(program: &[u8]) -> Option<u32> {
    let names = program.split(|&byte| byte == 0).filter_map(|name| name.strip_prefix(b"GLIBC_2."));
    names.filter_map(|rest| str::from_utf8(rest).ok()?.split('.').next()?.parse().ok()).max()
}

#[cfg(test)]
mod tests {
    #[test]
    fn versions_of_glibc_are_compared_as_numbers() {
        assert_eq!(
            super::newest_glibc(b"\0GLIBC_2.9\0GLIBC_2.17\0GLIBC_2.3.4\0GCC_4.2\0"),
            Some(17)
        );
    }
}
