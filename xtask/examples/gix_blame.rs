//! `gix`'s own blame of a file in `HEAD`, as a peer for `cargo xtask bench`.
//!
//! It prints only each line's commit and text, which is less than git and `weave` do.

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};
use gix::repository::blame_file::Options;

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("usage: gix_blame PATH")?;
    let mut repository = gix::discover(".")?;
    repository.object_cache_size_if_unset(32 << 20);
    let options = Options { rewrites: Some(Default::default()), ..Options::default() };
    let blame = repository.blame_file(path.as_str().into(), repository.head_id()?, options)?;
    let mut out = BufWriter::new(io::stdout().lock());
    for (entry, lines) in blame.entries_with_lines() {
        for line in lines {
            write!(out, "{} {line}", entry.commit_id)?;
        }
    }
    Ok(out.flush()?)
}
