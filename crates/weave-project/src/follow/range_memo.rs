//! Asking where the changes to one file came from, and keeping the answers.

use std::collections::BTreeMap;
use std::ops::Range;

use weave_engine::LineChange;
use weave_git::CommitHash;
use weave_store::Store;

use super::memo::{Input, Memo, Output, VersionKey, key_of};
use super::sources::{SourceFinder, Subject};
use crate::file::Loaded;
use crate::{Result, Warning};

/// Lines of another file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RangeSource {
    pub(crate) commit: CommitHash,
    pub(crate) path: Vec<u8>,
    pub(crate) lines: Range<usize>,
}

impl RangeSource {
    pub(crate) fn is_in_file_of(&self, other: &Self) -> bool {
        self.commit == other.commit && self.path == other.path
    }
}

/// By a version and the ends of a range in it, the range's sources.
type Findings = BTreeMap<(VersionKey, usize, usize), Vec<RangeSource>>;

pub(crate) struct RangeFinder<'a, 'f> {
    finder: &'a mut SourceFinder<'f>,
    file: &'a Loaded<'a>,
    /// For whole definitions, and for parts: what is known, and whether the memo lacks any of it.
    memos: [(Memo<'a>, Findings, bool); 2],
}

impl<'a, 'f> RangeFinder<'a, 'f> {
    pub(crate) fn new(
        finder: &'a mut SourceFinder<'f>,
        file: &'a Loaded<'a>,
        store: Option<&'a Store>,
    ) -> Self {
        let memos = ["ranges", "parts"].map(|kind| {
            let memo =
                Memo::new(store, &file.path, (kind, finder.query), finder.reader.fingerprint());
            let findings = memo.read(decode).unwrap_or_default();
            (memo, findings, false)
        });
        Self { finder, file, memos }
    }

    /// The lines of other files that `change` brought in, and whether they are all of its past.
    pub(crate) fn find(&mut self, change: &LineChange<'_>) -> Result<(Vec<RangeSource>, bool)> {
        if change.is_definition() {
            let whole =
                if change.doubt().is_some() { self.recall(change, true)? } else { Vec::new() };
            if !whole.is_empty() {
                return Ok((whole, true));
            } else if change.doubt() != Some(0.0) {
                return Ok((whole, false));
            }
        }
        Ok((self.recall(change, false)?, false))
    }

    fn recall(&mut self, change: &LineChange<'_>, as_whole: bool) -> Result<Vec<RangeSource>> {
        let (version, lines) = (change.version(), change.after().lines());
        let (_, findings, has_news) = &mut self.memos[usize::from(!as_whole)];
        let key = (key_of(version), lines.start, lines.end);
        if let Some(known) = findings.get(&key) {
            return Ok(known.clone());
        }
        let subject = Subject {
            version,
            text: &version.text(),
            previous_path: self.file.previous_path(version),
        };
        let found = match as_whole {
            true => Vec::from_iter(self.finder.find_definition(&subject, change)?),
            false => self.finder.find_parts(&subject, change)?,
        };
        *has_news = true;
        Ok(findings.entry(key).or_insert(found).clone())
    }

    /// Keeps what was found for the next query.
    pub(crate) fn finish(self, warnings: &mut Vec<Warning>) {
        for (memo, findings, _) in self.memos.iter().filter(|(.., has_news)| *has_news) {
            memo.write(|out| encode(findings, out), warnings);
        }
    }
}

fn encode(findings: &Findings, out: &mut Output) {
    out.number(findings.values().map(|sources| sources.len().max(1)).sum());
    for (&(version, start, end), sources) in findings {
        for source in (0..sources.len().max(1)).map(|index| sources.get(index)) {
            out.id(version);
            out.number(start);
            out.number(end);
            out.string(source.map_or(&[], |source| source.commit.as_bytes()));
            if let Some(RangeSource { path, lines, .. }) = source {
                out.string(path);
                out.number(lines.start);
                out.number(lines.end);
            }
        }
    }
}

fn decode(input: &mut Input<'_>) -> Option<Findings> {
    let mut findings = Findings::new();
    for _ in 0..input.number()? {
        let sources = findings.entry((input.id()?, input.number()?, input.number()?)).or_default();
        if let commit @ [_, ..] = input.string()? {
            sources.push(RangeSource {
                commit: CommitHash::from_bytes(commit)?,
                path: input.string()?.to_vec(),
                lines: input.number()?..input.number()?,
            });
        }
    }
    Some(findings)
}

#[test]
fn a_memo_of_format_1_is_read() {
    let memo = include_bytes!("../../../../testdata/memos/ranges-v1");
    let ((_, start, end), sources) = super::memo::thaw(memo, decode, encode).pop_first().unwrap();
    let [RangeSource { path, lines, .. }] = &sources[..] else { panic!("{sources:?}") };
    assert_eq!((start..end, &path[..], lines), (1..2, &b"a"[..], &(1..2)));
}
