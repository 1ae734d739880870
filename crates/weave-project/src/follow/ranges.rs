//! Which other files the lines of a change came from.
//!
//! A definition, such as a function, has one past, however it was edited on the way. Any other range
//! is only the lines that it holds, and each of those goes where blame would look for it.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_engine::{LineChange, MOVED_LIKENESS, Snippet, Step, Syntax, is_binary};
use weave_git::{CommitReader, OldFile};
use weave_tokenize::weight;

use super::range_memo::RangeSource;
use super::sources::{SourceFinder, Subject};
use super::{commit_of, may_restore, solid};
use crate::Result;

/// The least likeness of a definition that is still in the other file. Code that merely looks alike
/// is common, so a copy must be close.
const COPIED: f32 = 0.8;
/// How much a move outranks a copy: a moved function is often adjusted, and its twins are not.
const MOVE_BONUS: f32 = 0.2;

impl SourceFinder<'_> {
    /// The definition in another file that the lines of `change` were, if that is likelier than
    /// their past in this one.
    pub(super) fn find_definition(
        &mut self,
        subject: &Subject<'_>,
        change: &LineChange<'_>,
    ) -> Result<Option<RangeSource>> {
        let (version, lines) = (subject.version, change.after());
        let (Some(search), Some(commit), Some(to_beat)) =
            (self.query.search, commit_of(version), change.doubt())
        else {
            return Ok(None);
        };
        let wanted =
            (subject.text, lines.lines(), Syntax::for_file(version.commit().path, subject.text));
        let mut found = None;
        if weight(lines.text()) >= search.min_score {
            let all = search.takes_in_all(version, subject.previous_path);
            let files = self.reader.old_files(commit, all)?.into_iter();
            found = best(
                &mut self.reader,
                files.filter(|file| subject.is_other(file)),
                &wanted,
                to_beat,
            )?;
        }
        if found.is_none() && may_restore(version) {
            let deleted = self.reader.deleted_file(version.commit().path, commit)?;
            found = best(&mut self.reader, deleted.map(|(file, _)| file), &wanted, to_beat)?;
        }
        Ok(found)
    }

    /// The lines of other files that `change` brought in, by file and in order.
    pub(super) fn find_parts(
        &mut self,
        subject: &Subject<'_>,
        change: &LineChange<'_>,
    ) -> Result<Vec<RangeSource>> {
        let after = change.after();
        let sources = self.find(subject, &Vec::from_iter(after.lines()), true)?;
        let had: RapidHashSet<_> = change.before().text().lines().map(solid).collect();
        let mut parts = Vec::new();
        for (source, text) in sources[after.lines()].iter().zip(after.text().lines()) {
            let is_new = || weight(text) == 0 || !had.contains(&solid(text));
            let Some(source) = source.as_ref().filter(|source| source.is_same || is_new()) else {
                continue;
            };
            let (commit, path) = (source.file.commit(), source.file.path().to_vec());
            parts.push((
                RangeSource { commit, path, lines: source.line..source.line + 1 },
                weight(text),
            ));
        }
        parts.sort_by_cached_key(|(part, _)| (part.commit, part.path.clone(), part.lines.start));
        parts.dedup_by(|(next, weight), (kept, sum)| {
            let goes_on = next.is_in_file_of(kept) && next.lines.start <= kept.lines.end;
            if goes_on {
                (kept.lines.end, *sum) = (next.lines.end, *sum + *weight);
            }
            goes_on
        });
        // Blank lines and braces hold a part together, but make none unless they were asked about.
        parts.retain(|&(_, sum)| sum > 0 || weight(after.text()) == 0);
        Ok(parts.into_iter().map(|(part, _)| part).collect())
    }
}

fn best(
    reader: &mut CommitReader<'_>,
    files: impl IntoIterator<Item = OldFile>,
    (text, lines, syntax): &(&[u8], Range<usize>, Syntax),
    to_beat: f32,
) -> Result<Option<RangeSource>> {
    let find = |here: &[u8], lines: &Range<usize>, there: &[u8]| {
        let step = Step::between(there.to_vec(), here.to_vec(), *syntax);
        // It may have been made from lines that were no definition, such as a closure's.
        let of_lines = || Snippet::new(here, lines.clone()).find_in(there);
        step.back().find_definition(lines.clone()).or_else(of_lines)
    };
    let (mut best, mut best_rank) = (None, 0.0);
    for file in files {
        let old = reader.text(&file)?;
        let found = (!is_binary(&old)).then(|| find(text, lines, &old)).flatten();
        let Some((lines, likeness)) = found.filter(|found| found.1 > to_beat.max(MOVED_LIKENESS))
        else {
            continue;
        };
        let still = reader.next_text(&file)?.and_then(|next| find(&old, &lines, &next));
        let has_left = still.is_none_or(|(_, still)| still < COPIED);
        let rank = if has_left { likeness + MOVE_BONUS } else { likeness };
        if rank > best_rank && (has_left || likeness >= COPIED && to_beat == 0.0) {
            let source = RangeSource { commit: file.commit(), path: file.path().to_vec(), lines };
            (best, best_rank) = (Some(source), rank);
        }
    }
    Ok(best)
}
