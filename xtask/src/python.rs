//! Virtual environments with pinned Python packages.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::product::stdout;

/// The directory under `target/` in which `task` keeps what it installs.
pub(crate) fn home(task: &str) -> PathBuf {
    let target = env::var_os("CARGO_TARGET_DIR");
    target.map_or(crate::workspace_root().join("target"), PathBuf::from).join(task)
}

/// Installs `requirements` in `home`, unless they are there already, and returns the interpreter.
pub(crate) fn install(home: &Path, requirements: &Path) -> Result<PathBuf> {
    let venv = home.join("venv");
    let python = venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let installed = venv.join("requirements.txt");
    if !python.exists() || fs::read(&installed).ok() != Some(fs::read(requirements)?) {
        eprintln!("installing {} into {}", requirements.display(), venv.display());
        let default = if cfg!(windows) { "python" } else { "python3" };
        let system_python = env::var_os("PYTHON").unwrap_or(default.into());
        stdout(Command::new(system_python).args(["-m", "venv", "--clear"]).arg(&venv))
            .context("this task needs Python 3 with venv; PYTHON can name the interpreter")?;
        stdout(Command::new(&python).args(["-m", "pip", "install", "-r"]).arg(requirements))?;
        fs::copy(requirements, &installed)?;
    }
    Ok(python)
}
