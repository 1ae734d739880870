//! Keeping the sources that were found for ranges of lines.

use std::collections::BTreeMap;
use std::ops::Range;

use weave_engine::{Snippet, Version};
use weave_git::{CommitHash, Repository};
use weave_store::Store;

use super::CopySearch;
use super::memo::{Input, Memo, Output, VersionKey, key_of};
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

/// Where and how the sources of ranges are looked for, in the history of one path.
#[derive(Clone, Copy)]
pub(crate) struct RangeQuery<'a> {
    pub(crate) git: &'a Repository,
    pub(crate) store: Option<&'a Store>,
    pub(crate) path: &'a [u8],
    pub(crate) search: CopySearch,
    pub(crate) ignore_space: bool,
    pub(crate) follow_moves: bool,
}

/// By a version and the ends of a range in it, the range's sources.
type Findings = BTreeMap<(VersionKey, usize, usize), Vec<RangeSource>>;

pub(super) struct RangeMemo<'a> {
    memo: Memo<'a>,
    findings: Findings,
    has_news: bool,
}

impl<'a> RangeMemo<'a> {
    pub(super) fn open(kind: &str, query: RangeQuery<'a>, fingerprint: u64) -> Self {
        let RangeQuery { git: _, store, path, search, ignore_space, follow_moves } = query;
        let name = format!("{kind} {} space={ignore_space} moves={follow_moves}", search.name());
        let memo = Memo::new(store, path, name, fingerprint, &[]);
        Self { findings: memo.read(decode).unwrap_or_default(), memo, has_news: false }
    }

    /// The sources of `lines` of `version`, which `search` finds unless they are known.
    pub(super) fn get_or_search(
        &mut self,
        version: Version<'_>,
        lines: &Snippet,
        search: impl FnOnce() -> Result<Vec<RangeSource>>,
    ) -> Result<Vec<RangeSource>> {
        let key = (key_of(version), lines.lines().start, lines.lines().end);
        if let Some(known) = self.findings.get(&key) {
            return Ok(known.clone());
        }
        let found = search()?;
        self.findings.insert(key, found.clone());
        self.has_news = true;
        Ok(found)
    }

    /// Keeps what was found for the next query.
    pub(super) fn finish(self, warnings: &mut Vec<Warning>) {
        if self.has_news {
            self.memo.write(|out| encode(&self.findings, out), warnings);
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
