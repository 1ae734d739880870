//! The input that both implementations get.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use bzr_weave::Weave;
use serde_json::{Value, json};

/// A sequence of adds, and pairs of versions to merge afterwards.
pub(crate) struct History {
    pub(crate) name: String,
    pub(super) adds: Vec<Add>,
    /// Indexes into `adds`.
    pub(super) merges: Vec<(usize, usize)>,
}

pub(super) struct Add {
    pub(super) name: Vec<u8>,
    /// Indexes of earlier adds.
    pub(super) parents: Vec<usize>,
    pub(super) text: Vec<u8>,
}

impl History {
    pub(super) fn build(&self) -> Result<Weave> {
        let mut weave = Weave::new();
        for add in &self.adds {
            let parents: Vec<_> = add.parents.iter().map(|&parent| self.name_of(parent)).collect();
            weave.add(&add.name, &parents, &add.text)?;
        }
        Ok(weave)
    }

    pub(super) fn name_of(&self, index: usize) -> &[u8] {
        &self.adds[index].name
    }

    /// Writes the file that `peer.py` loads.
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let name = |&index: &usize| string(self.name_of(index));
        let adds = self.adds.iter().map(|add| {
            let parents = Value::from_iter(add.parents.iter().map(name));
            json!([string(&add.name), parents, string(&add.text)])
        });
        let merges = self.merges.iter().map(|(a, b)| json!([name(a), name(b)]));
        let history = json!({"adds": Value::from_iter(adds), "merges": Value::from_iter(merges)});
        fs::write(path, history.to_string())
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Bytes as `peer.py` has them in JSON: one code point for each.
pub(super) fn string(bytes: &[u8]) -> Value {
    Value::String(bytes.iter().copied().map(char::from).collect())
}
