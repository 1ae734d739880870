//! Bazaar weaves that Breezy wrote from our inputs, each beside what Breezy reads in it.
//!
//! They are frozen, so that our own writer can never replace them. Writing a missing one runs
//! Breezy as `cargo xtask interop` does; checking them needs no Python.

use std::{fs, slice};

use anyhow::{Context, Result};

use super::Golden;
use crate::interop::{self, Recording};

pub(super) fn check(golden: &Golden) -> Result<()> {
    for history in interop::samples() {
        let name = &history.name;
        let record =
            || interop::record(slice::from_ref(&history)).map(|(_, mut all)| all.remove(0));
        golden
            .frozen(&format!("bzr/{name}.weave"), |path| Ok(fs::write(path, record()?.weave)?))?;
        golden
            .frozen(&format!("bzr/{name}.jsonl"), |path| Ok(fs::write(path, record()?.answers)?))?;
        Recording::load(&golden.root.join("bzr"), name)?
            .compare(&history)
            .with_context(|| format!("we differ from testdata/bzr/{name}.*"))?;
    }
    Ok(())
}
