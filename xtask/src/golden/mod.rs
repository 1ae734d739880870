//! The golden files in `testdata/`.
//!
//! An *exact* file pins what a writer produces, and `--bless` regenerates it. A *frozen* file
//! pins what a reader must keep opening: `--bless` writes it when it is missing, and never again.

mod asl;
mod bzr;
mod columnar;
mod rwv1;
mod store;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Regenerate the exact files, and write the frozen files that are missing
    #[arg(long)]
    bless: bool,
}

/// One function a format, each in its own module.
const FORMATS: &[fn(&Golden) -> Result<()>] =
    &[asl::check, bzr::check, columnar::check, rwv1::check, store::check];

pub(crate) fn run(args: &Args) -> Result<()> {
    let root = crate::workspace_root().join("testdata");
    let golden = Golden { root, bless: args.bless };
    FORMATS.iter().try_for_each(|check| check(&golden))?;
    println!("the golden files of {} formats are in order", FORMATS.len());
    Ok(())
}

/// Checks, or writes, the files under one directory.
struct Golden {
    root: PathBuf,
    bless: bool,
}

impl Golden {
    /// Requires the file `name` to hold exactly `bytes`.
    fn exact(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.root.join(name);
        if self.bless {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            fs::write(&path, bytes)?;
        }
        let stored = fs::read(&path).with_context(|| format!("cannot read testdata/{name}"))?;
        ensure!(
            stored == bytes,
            "testdata/{name} differs from what the code writes; \
             if that is intended, run `cargo xtask golden --bless`"
        );
        Ok(())
    }

    /// Returns the path of the file or directory `name`, for the caller to read and check.
    fn frozen(&self, name: &str, create: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let path = self.root.join(name);
        if self.bless && !path.exists() {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            create(&path)?;
        }
        ensure!(path.exists(), "testdata/{name} is missing; run `cargo xtask golden --bless`");
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn golden_files_are_in_order() {
        run(&Args { bless: false }).unwrap();
    }

    #[test]
    fn blessing_rewrites_exact_files_and_keeps_frozen_ones() {
        let dir = tempfile::tempdir().unwrap();
        let golden = |bless| Golden { root: dir.path().into(), bless };
        golden(true).exact("a", b"old").unwrap();
        assert!(golden(false).exact("a", b"new").is_err());
        golden(true).exact("a", b"new").unwrap();
        let kept = golden(true).frozen("a", |path| Ok(fs::write(path, "lost")?)).unwrap();
        assert_eq!(fs::read(kept).unwrap(), b"new");
    }
}
