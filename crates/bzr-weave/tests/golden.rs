//! Files that Breezy wrote, and what Breezy reads in them. `cargo xtask golden` makes both.

use std::fs;
use std::path::Path;

use bzr_weave::{Version, Weave};
use serde_json::Value;

const NAMES: [&str; 6] = ["bytes", "criss-cross", "empty", "line-ends", "random", "roots"];

struct Golden {
    file: Vec<u8>,
    weave: Weave,
    versions: Vec<Value>,
    merges: Vec<Value>,
}

fn golden_files() -> [Golden; 6] {
    let dir = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata/bzr");
    NAMES.map(|name| {
        let file = fs::read(dir.join(name).with_extension("weave")).unwrap();
        let answers = fs::read_to_string(dir.join(name).with_extension("jsonl")).unwrap();
        let answers = answers.lines().map(|line| line.parse::<Value>().unwrap());
        let (versions, merges) = answers.partition(|answer| answer["name"].is_string());
        Golden { weave: Weave::parse(file.clone()).unwrap(), file, versions, merges }
    })
}

/// The answers hold one code point for each byte.
fn bytes(string: &Value) -> Vec<u8> {
    string.as_str().unwrap().chars().map(|c| c.try_into().unwrap()).collect()
}

fn list(array: &Value) -> Vec<Vec<u8>> {
    array.as_array().unwrap().iter().map(bytes).collect()
}

fn pairs(array: &Value) -> Vec<Vec<Vec<u8>>> {
    array.as_array().unwrap().iter().map(list).collect()
}

#[test]
fn reading_and_writing_keeps_every_byte() {
    for golden in golden_files() {
        assert_eq!(golden.weave.to_bytes(), golden.file);
        assert_eq!(golden.weave.check(), Ok(()));
    }
}

#[test]
fn the_same_adds_give_the_same_bytes() {
    for golden in golden_files() {
        let mut weave = Weave::new();
        for version in &golden.versions {
            let parents = list(&version["parents"]);
            let parents = Vec::from_iter(parents.iter().map(Vec::as_slice));
            weave.add(&bytes(&version["name"]), &parents, &bytes(&version["text"])).unwrap();
        }
        assert_eq!(weave.to_bytes(), golden.file);
    }
}

#[test]
fn versions_read_as_in_breezy() {
    for golden in golden_files() {
        assert_eq!(golden.weave.versions().len(), golden.versions.len());
        for (version, answer) in golden.weave.versions().zip(&golden.versions) {
            assert_eq!(golden.weave.version(&bytes(&answer["name"])), Ok(version));
            assert_eq!(version.sha1().to_string(), answer["sha1"]);
            assert!(version.parents().map(Version::name).eq(list(&answer["parents"])));
            assert!(version.ancestry().map(Version::name).eq(list(&answer["ancestry"])));
            assert_eq!(version.text().unwrap(), bytes(&answer["text"]));
            let lines = version.annotate().unwrap().map(|(origin, line)| [origin.name(), line]);
            assert_eq!(pairs(&answer["annotation"]), Vec::from_iter(lines));
        }
    }
}

#[test]
fn merges_are_planned_and_resolved_as_in_breezy() {
    let mut states = std::collections::HashSet::new();
    for golden in golden_files() {
        for answer in &golden.merges {
            let plan = golden.weave.plan_merge(&bytes(&answer["a"]), &bytes(&answer["b"])).unwrap();
            let lines = plan.lines().map(|(state, line)| [state.to_string().into(), line.to_vec()]);
            assert_eq!(pairs(&answer["plan"]), Vec::from_iter(lines));
            assert_eq!(plan.resolve().to_text(), bytes(&answer["merged"]));
            states.extend(plan.lines().map(|(state, _)| state));
        }
    }
    assert_eq!(states.len(), 10, "the golden files no longer cover every state");
}
