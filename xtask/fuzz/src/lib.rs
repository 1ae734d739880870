//! One fuzz target for each parser. Whatever parses then goes through every operation, and a
//! target panics where a law is broken.

mod columnar;
mod containers;

use std::fs;
use std::path::Path;

/// One parser, and what follows it.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// What `cargo xtask fuzz` calls it.
    pub name: &'static str,
    /// Exercises one input, and returns `Some` if it parsed.
    pub run: fn(&[u8]) -> Option<()>,
    make_seeds: fn() -> Vec<Vec<u8>>,
}

/// All targets.
pub const TARGETS: [Target; 11] = [
    Target { name: "weave", run: columnar::weave, make_seeds: || files("columnar") },
    Target { name: "hunks", run: columnar::hunks, make_seeds: || files("columnar") },
    Target { name: "full", run: columnar::full, make_seeds: || files("columnar") },
    Target { name: "lexer", run: columnar::lexer, make_seeds: columnar::lexer_seeds },
    Target { name: "zint", run: columnar::zint, make_seeds: || vec![vec![4, 1, 2, 3]] },
    Target { name: "bzr", run: containers::bzr, make_seeds: || files("bzr") },
    Target { name: "asl", run: containers::asl, make_seeds: || files("asl") },
    Target { name: "rwv1", run: containers::rwv1, make_seeds: || files("rwv1") },
    Target { name: "mo", run: containers::mo, make_seeds: containers::mo_seeds },
    Target { name: "segment", run: containers::segment, make_seeds: containers::segment_seeds },
    Target { name: "memo", run: containers::memo, make_seeds: containers::memo_seeds },
];

impl Target {
    /// Valid inputs, and every input that once made the target fail.
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        [(self.make_seeds)(), files(&format!("fuzz/{}", self.name))].concat()
    }
}

/// The files directly in a directory of `testdata/`.
fn files(dir: &str) -> Vec<Vec<u8>> {
    let dir = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(dir);
    fs::read_dir(dir)
        .into_iter()
        .flatten()
        .filter_map(|entry| fs::read(entry.ok()?.path()).ok())
        .collect()
}

#[test]
fn every_target_survives_its_seeds_and_gets_past_its_parser() {
    for target in TARGETS {
        assert!(
            target.seeds().iter().filter_map(|seed| (target.run)(seed)).count() > 0,
            "{}",
            target.name
        );
    }
}
