//! `cargo xtask interop --bench`: the same work for bzrformats and for us, in one run.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use bytes::Bytes;
use bzr_weave::Weave;
use serde_json::Value;

use super::history::History;
use super::peer::Peer;

// Each side repeats each operation at least so often and for so long. Its least time counts.
const ROUNDS: usize = 5;
const SECONDS: f64 = 2.0;

pub(super) fn run(history: &History) -> Result<()> {
    let peer = Peer::install()?;
    let input = peer.empty_directory("bench")?.join("bench.history");
    history.save(&input)?;
    let (rounds, seconds) = (ROUNDS.to_string(), SECONDS.to_string());
    let theirs = peer.run([Path::new("time"), &input, rounds.as_ref(), seconds.as_ref()])?;
    let theirs: Value = serde_json::from_slice(&theirs)?;

    let file = Bytes::from(fs::read(input.with_extension("weave"))?);
    ensure!(history.build()?.to_bytes() == file, "bzrformats built another file than we did");
    let weave = Weave::parse(file.clone())?;
    let newest = history.name_of(history.adds.len() - 1);
    let ours = [
        ("build", least_seconds(|| history.build())?),
        ("read", least_seconds(|| Ok(Weave::parse(file.clone())?))?),
        ("text", least_seconds(|| Ok(weave.version(newest)?.text()?))?),
        ("annotate", least_seconds(|| Ok(Vec::from_iter(weave.version(newest)?.annotate()?)))?),
        ("check", least_seconds(|| weave.check().ok().context("the weave is damaged"))?),
    ];

    println!(
        "{}: {} versions, {} bytes of text, a weave of {} bytes that both sides write alike",
        history.name,
        history.adds.len(),
        history.adds.iter().map(|add| add.text.len()).sum::<usize>(),
        file.len(),
    );
    println!("{:<10}{:>14}{:>14}{:>8}", "", "bzrformats", "bzr-weave", "ratio");
    for (operation, ours) in ours {
        let theirs = theirs[operation].as_f64().context("peer.py left out an operation")?;
        let (theirs, ours) = (theirs * 1e3, ours * 1e3);
        println!("{operation:<10}{theirs:>11.3} ms{ours:>11.3} ms{:>8.1}", theirs / ours);
    }
    Ok(())
}

fn least_seconds<T>(action: impl Fn() -> Result<T>) -> Result<f64> {
    let (mut least, mut rounds, began) = (f64::INFINITY, 0, Instant::now());
    while rounds < ROUNDS || began.elapsed().as_secs_f64() < SECONDS {
        let start = Instant::now();
        drop(black_box(action()?));
        least = least.min(start.elapsed().as_secs_f64());
        rounds += 1;
    }
    Ok(least)
}
