//! Which other file a range of lines came from, even if it was edited on the way.

use weave_engine::{Snippet, Version, is_binary};
use weave_git::{CommitReader, OldFile};

use super::range_memo::{RangeMemo, RangeQuery, RangeSource};
use super::{CopySearch, commit_of, may_restore, score};
use crate::{Result, Warning};

/// The least likeness of lines that left the other file, and of lines that are still there.
/// Code that merely looks alike is common, so a copy must be close.
const MOVED: f32 = 0.45;
const COPIED: f32 = 0.8;
/// How much a move outranks a copy.
const MOVE_BONUS: f32 = 0.2;

/// Finds the sources of ranges in the history of one path.
pub(crate) struct RangeFinder<'a> {
    reader: CommitReader<'a>,
    search: CopySearch,
    memo: RangeMemo<'a>,
}

impl<'a> RangeFinder<'a> {
    pub(crate) fn new(query: RangeQuery<'a>) -> Result<Self> {
        let reader = query.git.commit_reader()?;
        let memo = RangeMemo::open("ranges", query, reader.fingerprint());
        Ok(Self { reader, search: query.search, memo })
    }

    /// The source of `lines` of `version`, if one is more like them than `to_beat`.
    pub(crate) fn find(
        &mut self,
        version: Version<'_>,
        previous_path: &[u8],
        lines: &Snippet,
        to_beat: f32,
    ) -> Result<Option<RangeSource>> {
        let Some(commit) = commit_of(version) else { return Ok(None) };
        let Self { reader, search, memo } = self;
        let found = memo.get_or_search(version, lines, || {
            let mut found = None;
            if score(lines.text()) >= search.min_score {
                let all = search.takes_in_all(version, previous_path);
                let mut files = reader.old_files(commit, all)?;
                files.retain(|file| version.parents().len() == 0 || file.path() != previous_path);
                found = best(reader, files, lines, to_beat)?;
            }
            if found.is_none() && may_restore(version) {
                let deleted = reader.deleted_file(version.commit().path, commit)?;
                found = best(reader, deleted.map(|(file, _)| file), lines, to_beat)?;
            }
            Ok(Vec::from_iter(found))
        });
        Ok(found?.pop())
    }

    /// Keeps what was found for the next query.
    pub(crate) fn finish(self, warnings: &mut Vec<Warning>) {
        self.memo.finish(warnings);
    }
}

fn best(
    reader: &mut CommitReader<'_>,
    files: impl IntoIterator<Item = OldFile>,
    wanted: &Snippet,
    to_beat: f32,
) -> Result<Option<RangeSource>> {
    let (mut best, mut best_rank) = (None, 0.0);
    for file in files {
        let text = reader.text(&file)?;
        let found = (!is_binary(&text)).then(|| wanted.find_in(&text)).flatten();
        let Some((lines, likeness)) = found.filter(|found| found.1 > to_beat.max(MOVED)) else {
            continue;
        };
        let old = Snippet::new(&text, lines.clone());
        let still = reader.next_text(&file)?.and_then(|next| old.find_in(&next));
        let has_left = still.is_none_or(|(_, still)| still < COPIED);
        let rank = if has_left { likeness + MOVE_BONUS } else { likeness };
        if rank > best_rank && (has_left || likeness >= COPIED && to_beat == 0.0) {
            let source = RangeSource { commit: file.commit(), path: file.path().to_vec(), lines };
            (best, best_rank) = (Some(source), rank);
        }
    }
    Ok(best)
}
