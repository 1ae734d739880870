//! A scratch clone in which git seems to have stopped at one file, with no checkout of the others.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};
use tempfile::TempDir;

use super::events::Event;
use crate::product::{git, stdout};

pub(super) struct Stopped(TempDir);

impl Stopped {
    pub(super) fn clone_of(repo: &Path) -> Result<Self> {
        let dir = tempfile::tempdir()?;
        let clone = ["clone", "--quiet", "--shared", "--no-checkout", "."];
        stdout(git(repo).args(clone).arg(dir.path()))?;
        Ok(Self(dir))
    }

    /// What `weave resolve` makes of a file that git left as `marked`, and whether that is clean.
    pub(super) fn resolve(
        &self,
        weave: &mut Command,
        event: &Event,
        (path, [ours, base, theirs]): &(String, [String; 3]),
        marked: &[u8],
    ) -> Result<(Vec<u8>, bool)> {
        let (top, file) = (self.0.path(), self.0.path().join(path));
        let head = if event.is_pick { "CHERRY_PICK_HEAD" } else { "MERGE_HEAD" };
        let [head, index, entries] =
            [head, "index", "entries"].map(|name| top.join(".git").join(name));
        stdout(git(top).args(["update-ref", "--no-deref", "HEAD", &event.ours]))?;
        fs::write(&head, stdout(git(top).args(["rev-parse", &event.theirs]))?)?;
        let stages = (1..).zip([base, ours, theirs]);
        fs::write(
            &entries,
            String::from_iter(stages.map(|(at, id)| format!("100644 {id} {at}\t{path}\0"))),
        )?;
        stdout(git(top).args(["update-index", "-z", "--index-info"]).stdin(File::open(&entries)?))?;
        fs::create_dir_all(file.parent().unwrap_or(top))?;
        fs::write(&file, marked)?;

        let output = weave.current_dir(top).output()?;
        let Some(code @ (0 | 1)) = output.status.code() else {
            bail!("{weave:?} failed: {}", String::from_utf8_lossy(&output.stderr))
        };
        let text = fs::read(&file)?;
        [file, head, index].iter().try_for_each(fs::remove_file)?;
        Ok((text, code == 0))
    }
}
