//! RWV1 containers.
//!
//! Compressed bytes may change with a codec's version, so only the framing is exact. A container
//! of each branch is frozen.

use std::fs;

use anyhow::{Context, Result, ensure};
use rwv1::{Codec, Encoder, Index};

use super::Golden;

pub(super) fn check(golden: &Golden) -> Result<()> {
    let content = content();
    let encoder = Encoder::new().block_size(4096);
    let stored = encoder.clone().codecs([Codec::Zlib]).level(Codec::Zlib, 0).block_size(1024);
    golden.exact("rwv1/empty.rwv", &Encoder::new().encode(b"")?)?;
    golden.exact("rwv1/stored.rwv", &stored.sha256(false).encode(&content[..1500])?)?;

    for &codec in Codec::ALL {
        let name = format!("rwv1/{codec}.rwv");
        let path = golden.frozen(&name, |path| {
            Ok(fs::write(path, encoder.clone().codecs([codec]).encode(&content)?)?)
        })?;
        let container = fs::read(path)?;
        let decoded = rwv1::decode(&container).with_context(|| format!("testdata/{name}"))?;
        ensure!(decoded == content, "testdata/{name} decodes to other content");
        let only_its_branch = Index::parse(&container)?.blocks().iter().all(|b| b.codec() == codec);
        ensure!(only_its_branch, "testdata/{name} holds blocks of another branch");
    }
    Ok(())
}

/// What the frozen files hold, so it must never change: text, then every byte value.
fn content() -> Vec<u8> {
    let lines = (0..300).flat_map(|n| format!("the square of {n} is {}\n", n * n).into_bytes());
    lines.chain(0..=u8::MAX).collect()
}
