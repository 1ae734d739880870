//! What Breezy made of a history, held against what we make of it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bzr_weave::{Version, Weave};
use serde_json::{Value, json};

use super::history::{History, string};

/// Breezy's output for one history.
#[derive(PartialEq)]
pub(crate) struct Recording {
    /// The file that it wrote.
    pub(crate) weave: Vec<u8>,
    /// One JSON object for each version, then one for each merge.
    pub(crate) answers: Vec<u8>,
}

impl Recording {
    pub(crate) fn load(dir: &Path, name: &str) -> Result<Self> {
        let read = |extension| {
            let path = dir.join(name).with_extension(extension);
            fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
        };
        Ok(Self { weave: read("weave")?, answers: read("jsonl")? })
    }

    /// Requires us to agree with all of it.
    pub(crate) fn compare(&self, history: &History) -> Result<()> {
        let weave = Weave::parse(self.weave.clone()).context("we cannot read Breezy's file")?;
        ensure!(weave.to_bytes() == self.weave, "reading and writing changes Breezy's file");
        ensure!(history.build()?.to_bytes() == self.weave, "the same adds give another file");

        let mut ours = Vec::new();
        for ((version, text), add) in weave.texts().zip(&history.adds) {
            ensure!(text? == add.text, "{version:?} does not have the text that was added");
            ours.push(describe_version(version)?);
        }
        for &(a, b) in &history.merges {
            ours.push(describe_merge(&weave, history.name_of(a), history.name_of(b))?);
        }
        let theirs = serde_json::Deserializer::from_slice(&self.answers).into_iter();
        let theirs: Vec<Value> = theirs.collect::<Result<_, _>>()?;
        ensure!(ours.len() == theirs.len(), "Breezy gave another number of answers");
        for (ours, theirs) in ours.iter().zip(&theirs) {
            ensure!(ours == theirs, "the answers differ\n  ours: {ours}\nBreezy: {theirs}");
        }
        Ok(())
    }
}

fn describe_version(version: Version) -> Result<Value> {
    let name = |version: Version| string(version.name());
    let annotation = version.annotate()?.map(|(origin, line)| json!([name(origin), string(line)]));
    Ok(json!({
        "name": name(version),
        "parents": Value::from_iter(version.parents().map(name)),
        "sha1": version.sha1().to_string(),
        "ancestry": Value::from_iter(version.ancestry().map(name)),
        "text": string(&version.text()?),
        "annotation": Value::from_iter(annotation),
    }))
}

fn describe_merge(weave: &Weave, a: &[u8], b: &[u8]) -> Result<Value> {
    let plan = weave.plan_merge(a, b)?;
    let lines = plan.lines().map(|(state, line)| json!([state.to_string(), string(line)]));
    Ok(json!({
        "a": string(a),
        "b": string(b),
        "plan": Value::from_iter(lines),
        "merged": string(&plan.resolve().to_text()),
    }))
}
