//! Bazaar weaves: building, reading, extracting and checking, on short and long histories.
//!
//! `cargo xtask interop --bench` times the same operations beside bzrformats.

use std::hint::black_box;

use bytes::Bytes;
use bzr_weave::Weave;
use criterion::{BenchmarkId, Criterion, SamplingMode};
use weave_benches::Rng;

/// A linear history of a 1,000-line file, with three small edits in each version.
fn texts(versions: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::new(5);
    let line = |rng: &mut Rng| match rng.below(5) {
        0 => "\n".to_owned(),
        _ => format!("let value = compute({:#x});\n", rng.bits()),
    };
    let mut lines = Vec::from_iter((0..1000).map(|_| line(&mut rng)));
    let next_text = |_| {
        for _ in 0..3 {
            let removed = rng.below(lines.len() - 2);
            lines.drain(removed..removed + 2);
            let added = if rng.below(2) == 0 { removed } else { rng.below(lines.len()) };
            lines.splice(added..added, [line(&mut rng), line(&mut rng)]);
        }
        lines.concat().into_bytes()
    };
    (0..versions).map(next_text).collect()
}

fn build(texts: &[Vec<u8>]) -> Weave {
    let mut weave = Weave::new();
    let mut parent: Option<String> = None;
    for (index, text) in texts.iter().enumerate() {
        let name = index.to_string();
        let parents = parent.as_ref().map(String::as_bytes);
        weave.add(name.as_bytes(), parents.as_slice(), text).unwrap();
        parent = Some(name);
    }
    weave
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("bzr");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for versions in [500, 5000] {
        let id = |operation| BenchmarkId::new(operation, versions);
        let texts = texts(versions);
        let file = Bytes::from(build(&texts).to_bytes());
        let weave = Weave::parse(file.clone()).unwrap();
        let [middle, newest] =
            [versions / 2, versions - 1].map(|n| weave.versions().nth(n).unwrap());

        group.bench_function(id("build"), |b| b.iter(|| build(black_box(&texts))));
        group.bench_function(id("read"), |b| b.iter(|| Weave::parse(file.clone()).unwrap()));
        group.bench_function(id("write"), |b| b.iter(|| weave.to_bytes()));
        group.bench_function(id("text"), |b| b.iter(|| newest.text().unwrap()));
        group.bench_function(id("annotate"), |b| b.iter(|| newest.annotate().unwrap()));
        group.bench_function(id("merge"), |b| {
            b.iter(|| weave.plan_merge(middle.name(), newest.name()).unwrap().resolve());
        });
        group.bench_function(id("check"), |b| b.iter(|| weave.check().unwrap()));
    }
    group.finish();
    criterion.final_summary();
}
