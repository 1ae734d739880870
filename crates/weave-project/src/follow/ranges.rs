//! Which other file a range of lines came from, even if it was edited on the way.

use std::collections::BTreeMap;
use std::ops::Range;

use weave_engine::{CommitId, LineHistoryOptions, Snippet, Version, is_binary};
use weave_git::{CommitHash, CommitReader, OldFile, Repository};
use weave_store::Store;

use super::memo::{Input, Memo, Output};
use super::{CopySearch, commit_of, may_restore, score};
use crate::{Result, Warning};

/// The least likeness of lines that left the other file, and of lines that are still there.
/// Code that merely looks alike is common, so a copy must be close.
const MOVED: f32 = 0.45;
const COPIED: f32 = 0.8;
/// How much a move outranks a copy.
const MOVE_BONUS: f32 = 0.2;

/// Lines of another file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RangeSource {
    pub(crate) commit: CommitHash,
    pub(crate) path: Vec<u8>,
    pub(crate) lines: Range<usize>,
}

/// By a version and the ends of a range in it, the range's source.
type Findings = BTreeMap<(CommitId, usize, usize), Option<RangeSource>>;

/// Finds the sources of ranges in the history of one path.
pub(crate) struct RangeFinder<'a> {
    reader: CommitReader<'a>,
    search: CopySearch,
    memo: Memo<'a>,
    findings: Findings,
    has_news: bool,
}

impl<'a> RangeFinder<'a> {
    pub(crate) fn new(
        git: &'a Repository,
        store: Option<&'a Store>,
        path: &'a [u8],
        search: CopySearch,
        options: LineHistoryOptions,
    ) -> Result<Self> {
        let reader = git.commit_reader()?;
        let name = format!("ranges {search:?} {options:?}");
        let memo = Memo { store, path, name, fingerprint: reader.fingerprint() };
        let findings = memo.read(decode).unwrap_or_default();
        Ok(Self { reader, search, memo, findings, has_news: false })
    }

    /// The source of `lines` of `version`, if one is more like them than `to_beat`.
    pub(crate) fn find(
        &mut self,
        version: Version<'_>,
        previous_path: &[u8],
        lines: &Snippet,
        to_beat: f32,
    ) -> Result<Option<RangeSource>> {
        let key = (version.id(), lines.lines().start, lines.lines().end);
        if let Some(known) = self.findings.get(&key) {
            return Ok(known.clone());
        }
        let Some(commit) = commit_of(version) else { return Ok(None) };
        let mut found = None;
        if score(lines.text()) >= self.search.min_score {
            let all = self.search.takes_in_all(version, previous_path);
            let mut files = self.reader.old_files(commit, all)?;
            files.retain(|file| version.parents().len() == 0 || file.path() != previous_path);
            found = self.best(files, lines, to_beat)?;
        }
        if found.is_none() && may_restore(version) {
            let deleted = self.reader.deleted_file(version.commit().path, commit)?;
            found = self.best(deleted.map(|(file, _)| file), lines, to_beat)?;
        }
        self.findings.insert(key, found.clone());
        self.has_news = true;
        Ok(found)
    }

    fn best(
        &mut self,
        files: impl IntoIterator<Item = OldFile>,
        wanted: &Snippet,
        to_beat: f32,
    ) -> Result<Option<RangeSource>> {
        let (mut best, mut best_rank) = (None, 0.0);
        for file in files {
            let text = self.reader.text(&file)?;
            let found = (!is_binary(&text)).then(|| wanted.find_in(&text)).flatten();
            let Some((lines, likeness)) = found.filter(|found| found.1 > to_beat.max(MOVED)) else {
                continue;
            };
            let old = Snippet::new(&text, lines.clone());
            let still = self.reader.next_text(&file)?.and_then(|next| old.find_in(&next));
            let has_left = still.is_none_or(|(_, still)| still < COPIED);
            let rank = if has_left { likeness + MOVE_BONUS } else { likeness };
            if rank > best_rank && (has_left || likeness >= COPIED && to_beat == 0.0) {
                let source =
                    RangeSource { commit: file.commit(), path: file.path().to_vec(), lines };
                (best, best_rank) = (Some(source), rank);
            }
        }
        Ok(best)
    }

    /// Keeps what was found for the next query.
    pub(crate) fn finish(self, warnings: &mut Vec<Warning>) {
        if self.has_news {
            self.memo.write(|out| encode(&self.findings, out), warnings);
        }
    }
}

fn encode(findings: &Findings, out: &mut Output) {
    out.number(findings.len());
    for (&(id, start, end), source) in findings {
        out.id(id.get());
        out.number(start);
        out.number(end);
        out.string(source.as_ref().map_or(&[], |source| source.commit.as_bytes()));
        if let Some(RangeSource { path, lines, .. }) = source {
            out.string(path);
            out.number(lines.start);
            out.number(lines.end);
        }
    }
}

fn decode(input: &mut Input<'_>) -> Option<Findings> {
    input.list(|input| {
        let key = (CommitId::new(input.id()?), input.number()?, input.number()?);
        let source = match input.string()? {
            [] => None,
            commit => Some(RangeSource {
                commit: CommitHash::from_bytes(commit)?,
                path: input.string()?.to_vec(),
                lines: input.number()?..input.number()?,
            }),
        };
        Some((key, source))
    })
}

#[test]
fn a_memo_of_format_1_is_read() {
    let memo = include_bytes!("../../../../testdata/memos/ranges-v1");
    let ((_, start, end), source) = super::memo::thaw(memo, decode, encode).pop_first().unwrap();
    let RangeSource { path, lines, .. } = source.unwrap();
    assert_eq!((start..end, &path[..], lines), (1..2, &b"a"[..], 1..2));
}
