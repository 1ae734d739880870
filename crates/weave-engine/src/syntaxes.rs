//! The language of each version, which may take a look at its first line.

use std::sync::OnceLock;

use weave_tokenize::Syntax;

use crate::{History, Version};

/// More than a `#!` line has.
const START_LEN: usize = 256;

/// What has been found out so far. A blame asks about the same versions again and again.
#[derive(Clone)]
pub(crate) struct Syntaxes {
    /// Whether any version can start with `#!`. Few files pass, and the others are never produced.
    may_have_script: OnceLock<bool>,
    by_version: Vec<OnceLock<Syntax>>,
}

impl Syntaxes {
    pub(crate) fn new(history: &History) -> Self {
        Self { may_have_script: OnceLock::new(), by_version: vec![OnceLock::new(); history.len()] }
    }

    /// The language of a version that has a path.
    pub(crate) fn of(&self, version: Version<'_>) -> Syntax {
        *self.by_version[version.index()].get_or_init(|| {
            let (flat, path) = (version.history.flat(), version.commit().path);
            let may_have_script = || {
                let mut texts = flat.runs.iter().map(|run| &flat.text[run.range()]);
                texts.any(|text| matches!(text, [b'#'] | [b'#', b'!', ..]))
            };
            if !*self.may_have_script.get_or_init(may_have_script) {
                return Syntax::for_path(path);
            }
            let scope = version.scope();
            let shown = flat.runs.iter().filter(|run| flat.shows(run, |by| scope.contains(by)));
            let start = shown.flat_map(|run| &flat.text[run.range()]).take(START_LEN);
            Syntax::for_file(path, &Vec::from_iter(start.copied()))
        })
    }
}
