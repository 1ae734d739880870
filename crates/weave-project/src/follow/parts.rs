//! Which other files gave some of the lines of a range.
//!
//! A block, such as a function, has one past. Any other range is only the lines that it holds, and
//! each of those may have come from somewhere else. They are looked for as blame looks for them.

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_engine::{Algorithm, BlameOptions, LineChange, Snippet};

use super::range_memo::{RangeMemo, RangeQuery, RangeSource};
use super::sources::{SourceFinder, Subject};
use super::{CopyQuery, score, solid};
use crate::file::Loaded;
use crate::{Result, Warning};

/// For each of `changes` to `file`, the lines of other files that it brought in, by file and in order.
pub(crate) fn find_parts(
    query: RangeQuery<'_>,
    file: &Loaded<'_>,
    changes: &[LineChange<'_>],
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Vec<RangeSource>>> {
    let as_blame = CopyQuery {
        search: Some(query.search),
        options: &BlameOptions::new(),
        ignore_space: query.ignore_space,
        follow_moves: query.follow_moves,
        move_score: None,
        algorithm: Algorithm::default(),
        ignored: &[],
        tokens: false,
        head: None,
    };
    let mut finder = SourceFinder::new(query.git.commit_reader()?, &as_blame);
    let mut memo = RangeMemo::open("parts", query, finder.reader.fingerprint());
    let parts_of = |change: &LineChange<'_>| {
        let version = change.version();
        memo.get_or_search(version, change.after(), || {
            let (text, previous_path) = (&version.text(), file.previous_path(version));
            search(&mut finder, &Subject { version, text, previous_path }, change)
        })
    };
    let parts = changes.iter().map(parts_of).collect();
    memo.finish(warnings);
    parts
}

fn search(
    finder: &mut SourceFinder<'_>,
    subject: &Subject<'_>,
    change: &LineChange<'_>,
) -> Result<Vec<RangeSource>> {
    let after = change.after();
    let block = Snippet::block(subject.text, after.lines().start);
    if block.is_some_and(|block| block.text().trim_ascii_end() == after.text().trim_ascii_end()) {
        return Ok(Vec::new());
    }
    let had: RapidHashSet<_> = change.before().text().lines().map(solid).collect();
    let lines = || after.lines().zip(after.text().lines());
    let is_new = |text: &[u8]| score(text) > 0 && !had.contains(&solid(text));
    let wanted: Vec<_> = lines().filter(|(_, text)| is_new(text)).map(|(line, _)| line).collect();
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let sources = finder.find(subject, &wanted)?;
    // Blank lines and braces hold a part together, but make none.
    let mut parts = Vec::<(RangeSource, bool)>::new();
    for (line, text) in lines().filter(|(_, text)| score(text) == 0 || is_new(text)) {
        let Some(Some((file, there))) = sources.get(line) else { continue };
        let (commit, path) = (file.commit(), file.path().to_vec());
        parts.push((RangeSource { commit, path, lines: *there..there + 1 }, score(text) > 0));
    }
    parts.sort_by_cached_key(|(part, _)| (part.commit, part.path.clone(), part.lines.start));
    parts.dedup_by(|(next, has_word), (kept, kept_has_word)| {
        let goes_on = next.is_in_file_of(kept) && next.lines.start <= kept.lines.end;
        if goes_on {
            kept.lines.end = next.lines.end;
            *kept_has_word |= *has_word;
        }
        goes_on
    });
    Ok(parts.into_iter().filter(|(_, has_word)| *has_word).map(|(part, _)| part).collect())
}
