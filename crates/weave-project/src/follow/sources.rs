//! Where the lines that one version added stood before, in the other files of its commit.
//!
//! The answer for a line depends on all that the version added around it, and not on which of those
//! lines are asked about. So it holds for every later query.

use std::ops::Range;
use std::rc::Rc;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitId, Version, is_binary};
use weave_git::{CommitHash, CommitReader, OldFile};
use weave_tokenize::{Likeness, diff_lines, pair_lines};

use super::blocks::{Blocks, line_hashes};
use super::{CopyQuery, commit_of, may_restore};
use crate::Result;

/// A line of another file, counted from 0.
pub(super) type Source = (Rc<OldFile>, usize);

/// A version, and what the search needs to know of it.
pub(super) struct Subject<'a> {
    pub(super) version: Version<'a>,
    pub(super) text: &'a [u8],
    pub(super) previous_path: &'a [u8],
}

pub(super) struct SourceFinder<'a> {
    pub(super) reader: CommitReader<'a>,
    query: &'a CopyQuery<'a>,
    /// The line hashes of the files in the last search, by content. The next mostly has the same.
    hashes: RapidHashMap<Vec<u8>, Vec<u64>>,
}

impl<'a> SourceFinder<'a> {
    pub(super) fn new(reader: CommitReader<'a>, query: &'a CopyQuery<'a>) -> Self {
        Self { reader, query, hashes: RapidHashMap::default() }
    }

    /// By line, its source. At least the `wanted` lines are looked for.
    pub(super) fn find(
        &mut self,
        subject: &Subject<'_>,
        wanted: &[usize],
    ) -> Result<Vec<Option<Source>>> {
        let lines: Vec<_> = subject.text.lines_with_terminator().collect();
        let mut sources = vec![None; lines.len()];
        let is_done = |sources: &[Option<Source>]| {
            wanted.iter().all(|&line| sources.get(line).is_none_or(Option::is_some))
        };
        let Some(search) = self.query.search else {
            self.find_restored(subject, &mut sources)?;
            return Ok(sources);
        };
        let runs = added_runs(subject).into_iter();
        let runs = runs.filter(|run| wanted.iter().any(|line| run.contains(line)));
        let mut blocks = Blocks::new(&lines, runs, self.query.ignore_space, search.min_score);
        self.find_blocks(subject, false, &mut blocks, &mut sources)?;
        if !is_done(&sources) {
            self.find_restored(subject, &mut sources)?;
        }
        if !is_done(&sources) && search.takes_in_all(subject.version, subject.previous_path) {
            self.find_blocks(subject, true, &mut blocks, &mut sources)?;
        }
        Ok(sources)
    }

    fn find_blocks(
        &mut self,
        subject: &Subject<'_>,
        all: bool,
        blocks: &mut Blocks,
        sources: &mut [Option<Source>],
    ) -> Result<()> {
        if blocks.is_empty() {
            return Ok(());
        }
        let mut files = match (commit_of(subject.version), self.query.head) {
            (Some(commit), _) => self.reader.old_files(commit, all)?,
            (None, Some(head)) => self.reader.old_files_of_index(head, all)?,
            (None, None) => Vec::new(),
        };
        // What came from the file's own past is the weave's to say.
        files.retain(|file| {
            subject.version.parents().len() == 0 || file.path() != subject.previous_path
        });
        let mut known =
            if all { std::mem::take(&mut self.hashes) } else { RapidHashMap::default() };
        for (index, file) in files.iter().enumerate() {
            let hashes = match known.remove(file.content_id()) {
                Some(hashes) => hashes,
                None => match self.reader.text(file)? {
                    text if is_binary(&text) => Vec::new(),
                    text => line_hashes(&text, self.query.ignore_space),
                },
            };
            blocks.offer(index, &hashes);
            if all {
                self.hashes.insert(file.content_id().to_vec(), hashes);
            }
        }
        let (files, mut donors) = (Vec::from_iter(files.into_iter().map(Rc::new)), Vec::new());
        blocks.assign(|line, file, there| {
            sources[line].get_or_insert_with(|| (files[file].clone(), there));
            donors.extend((!donors.contains(&file)).then_some(file));
        });
        // An ignored commit may have edited the lines that it moved.
        if self.is_ignored(subject.version.commit().hash) {
            for file in donors {
                let text = self.reader.text(&files[file])?;
                for pair in pair_lines(&text, subject.text).pairs().filter(|pair| pair.is_certain())
                {
                    let is_beside = |line: usize| {
                        let source = sources.get(line).and_then(Option::as_ref);
                        source.is_some_and(|(from, _)| Rc::ptr_eq(from, &files[file]))
                    };
                    let line = pair.new_line();
                    if pair.likeness() != Likeness::Equal
                        || is_beside(line.wrapping_sub(1))
                        || is_beside(line + 1)
                    {
                        sources[line].get_or_insert_with(|| (files[file].clone(), pair.old_line()));
                    }
                }
            }
        }
        Ok(())
    }

    /// If the version restores a deleted file, takes that for its parent.
    fn find_restored(
        &mut self,
        subject: &Subject<'_>,
        sources: &mut [Option<Source>],
    ) -> Result<()> {
        let (version, is_searching) = (subject.version, self.query.search.is_some());
        let is_ignored = self.is_ignored(version.commit().hash);
        let start: Option<CommitHash> = commit_of(version).or(self.query.head);
        let Some(start) = start.filter(|_| may_restore(version) && (is_searching || is_ignored))
        else {
            return Ok(());
        };
        let Some((file, deleter)) = self.reader.deleted_file(version.commit().path, start)? else {
            return Ok(());
        };
        let pairing = pair_lines(&self.reader.text(&file)?, subject.text);
        let kept = pairing.pairs().filter(|pair| match pair.likeness() {
            Likeness::Equal => true,
            Likeness::Respaced => self.query.ignore_space || is_ignored,
            _ => is_ignored,
        });
        // Another file of the same name owes the old one nothing, so half must be kept, as in a rename.
        let kept_len: usize =
            kept.clone().map(|pair| pairing.new_range(pair.new_line()).len()).sum();
        let is_same_file = is_searching && 2 * kept_len >= subject.text.len();
        if is_same_file || is_ignored && self.is_ignored(deleter.as_bytes()) {
            let file = Rc::new(file);
            for pair in kept {
                sources[pair.new_line()].get_or_insert_with(|| (file.clone(), pair.old_line()));
            }
        }
        Ok(())
    }

    fn is_ignored(&self, commit: &[u8]) -> bool {
        self.query.ignored.contains(&CommitId::from_hash(commit))
    }
}

/// The runs of lines that no parent has in their place.
fn added_runs(Subject { version, text, .. }: &Subject<'_>) -> Vec<Range<usize>> {
    let lines_in = |text: &[u8]| text.lines_with_terminator().count();
    let mut lacking = vec![0; lines_in(text)];
    for parent in version.parents() {
        let (mut line, mut at) = (0, 0);
        for inserted in diff_lines(&parent.text(), text).iter().map(|edit| edit.inserted()) {
            let start = line + lines_in(&text[at..inserted.start]);
            (line, at) = (start + lines_in(&text[inserted.clone()]), inserted.end);
            lacking[start..line].iter_mut().for_each(|parents| *parents += 1);
        }
    }
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in lacking.split(|&parents| parents < version.parents().len()) {
        runs.extend((!run.is_empty()).then_some(start..start + run.len()));
        start += run.len() + 1;
    }
    runs
}
