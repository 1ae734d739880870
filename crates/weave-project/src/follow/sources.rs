//! The step between files: where the lines that one version added stood before, in the other files
//! of its commit.
//!
//! The answer for a line depends on all that the version added around it, and not on which of those
//! lines are asked about. So it holds for every later query.

use std::ops::Range;
use std::sync::Arc;

use rapidhash::RapidHashMap;
use weave_engine::{BlockIndex, CommitId, LineKeys, Needles, Snippet, Version, is_binary};
use weave_git::{CommitReader, OldFile};
use weave_tokenize::{Likeness, pair_lines};

use super::commit::CommitFiles;
use super::{Query, commit_of, may_restore};
use crate::{Error, Project, Result};

/// A line of another file, counted from 0.
#[derive(Clone)]
pub(super) struct Source {
    pub(super) file: Arc<OldFile>,
    pub(super) line: usize,
    /// Whether nothing that counts happened to it on the way.
    pub(super) is_same: bool,
}

/// By line, its source. One that is the same takes the place of one that is not.
struct Sources(Vec<Option<Source>>);

impl Sources {
    fn offer(&mut self, here: usize, file: &Arc<OldFile>, line: usize, is_same: bool) {
        if self.0[here].as_ref().is_none_or(|known| is_same && !known.is_same) {
            self.0[here] = Some(Source { file: file.clone(), line, is_same });
        }
    }

    fn lack(&self, wanted: &[usize]) -> bool {
        wanted
            .iter()
            .filter_map(|&line| self.0.get(line))
            .any(|it| it.as_ref().is_none_or(|it| !it.is_same))
    }
}

/// A version, and what the search needs to know of it.
pub(super) struct Subject<'a> {
    pub(super) version: Version<'a>,
    pub(super) text: &'a [u8],
    pub(super) previous_path: &'a [u8],
}

impl Subject<'_> {
    /// What came from the file's own past is the weave's to say.
    pub(super) fn is_other(&self, file: &OldFile) -> bool {
        self.version.parents().len() == 0 || file.path() != self.previous_path
    }
}

pub(crate) struct SourceFinder<'a> {
    project: &'a Project,
    pub(crate) reader: CommitReader<'a>,
    pub(super) query: &'a Query,
    /// The lines of the files in the last search of a whole tree, by content. The next mostly has the same.
    keys: RapidHashMap<Vec<u8>, LineKeys>,
}

impl<'a> SourceFinder<'a> {
    pub(crate) fn new(project: &'a Project, query: &'a Query) -> Result<Self> {
        let git = project.repository().ok_or(Error::NeedsGit("a search for copies"))?;
        Ok(Self { project, reader: git.commit_reader()?, query, keys: RapidHashMap::default() })
    }

    /// By line, its source. At least the `wanted` lines, which ascend, are looked for. Those that
    /// were edited on the way are found only `with_edits`, or if the commit is ignored.
    pub(super) fn find(
        &mut self,
        subject: &Subject<'_>,
        wanted: &[usize],
        with_edits: bool,
    ) -> Result<Vec<Option<Source>>> {
        let mut sources =
            Sources(vec![None; Snippet::new(subject.text, 0..usize::MAX).lines().len()]);
        let Some(search) = self.query.search else {
            self.find_restored(subject, &mut sources)?;
            return Ok(sources.0);
        };
        let mut needles =
            Needles::new_in(subject.text, subject.version.parents().map(Version::text));
        let is_heavy = needles.narrow(|line| wanted.binary_search(&line).is_ok(), search.min_score);
        let blocks = (subject, &needles, search.min_score, with_edits);
        if is_heavy {
            self.find_blocks(blocks, false, &mut sources)?;
        }
        if sources.lack(wanted) {
            self.find_restored(subject, &mut sources)?;
        }
        if is_heavy
            && sources.lack(wanted)
            && search.takes_in_all(subject.version, subject.previous_path)
        {
            self.find_blocks(blocks, true, &mut sources)?;
        }
        Ok(sources.0)
    }

    /// The files that the version's commit changed or deleted, and with `all` the others too.
    fn files(&mut self, version: Version<'_>, all: bool) -> Result<Arc<CommitFiles>> {
        let key = commit_of(version).map(|commit| (commit, all));
        if let Some(known) = key.and_then(|key| self.project.commits.get(key)) {
            return Ok(known);
        }
        let files = match (key, self.query.head) {
            (Some((commit, _)), _) => self.reader.old_files(commit, all)?,
            (None, Some(head)) => self.reader.old_files_of_index(head, all)?,
            (None, None) => Vec::new(),
        };
        let texts = files.iter().map(|file| match self.keys.get(file.content_id()) {
            Some(keys) => Ok(keys.clone()),
            None => self
                .reader
                .text(file)
                .map(|text| LineKeys::new(if is_binary(&text) { &[] } else { &text })),
        });
        let texts = texts.collect::<Result<Vec<_>, _>>()?;
        if all {
            self.keys =
                files.iter().map(|file| file.content_id().to_vec()).zip(texts.clone()).collect();
        }
        let files = files.into_iter().map(Arc::new).collect();
        let found = Arc::new(CommitFiles { files, index: BlockIndex::new(texts) });
        key.into_iter().for_each(|key| self.project.commits.insert(key, found.clone()));
        Ok(found)
    }

    fn find_blocks(
        &mut self,
        (subject, needles, least, with_edits): (&Subject<'_>, &Needles, usize, bool),
        all: bool,
        sources: &mut Sources,
    ) -> Result<()> {
        let CommitFiles { files, index } = &*self.files(subject.version, all)?;
        let (ignore_space, is_ignored) =
            (self.query.policy.ignores_space(), self.is_ignored(subject));
        let found = index.find(needles, |file| subject.is_other(&files[file]), least, ignore_space);
        for (here, source) in found.iter().enumerate().filter_map(|(here, it)| Some((here, (*it)?)))
        {
            let is_same = source.is_exact || ignore_space || is_ignored;
            sources.offer(here, &files[source.text], source.line, is_same);
        }
        if with_edits || is_ignored {
            let read = |file: usize| self.reader.text(&files[file]);
            for (here, file, line) in needles.edited(subject.text, &found, read)? {
                sources.offer(here, &files[file], line, is_ignored);
            }
        }
        Ok(())
    }

    /// If the version restores a deleted file, takes that for its parent.
    fn find_restored(&mut self, subject: &Subject<'_>, sources: &mut Sources) -> Result<()> {
        let (version, is_searching) = (subject.version, self.query.search.is_some());
        let (is_ignored, start) =
            (self.is_ignored(subject), commit_of(version).or(self.query.head));
        let Some(start) = start.filter(|_| may_restore(version) && (is_searching || is_ignored))
        else {
            return Ok(());
        };
        let Some((file, deleter)) = self.reader.deleted_file(version.commit().path, start)? else {
            return Ok(());
        };
        let pairing = pair_lines(&self.reader.text(&file)?, subject.text);
        let is_same = |likeness| match likeness {
            Likeness::Equal => true,
            Likeness::Respaced => self.query.policy.ignores_space() || is_ignored,
            _ => is_ignored,
        };
        // Another file of the same name owes the old one nothing, so half must be kept, as in a rename.
        let kept = pairing.pairs().filter(|pair| is_same(pair.likeness()));
        let kept_len: usize =
            kept.map(|pair| Range::len(&pairing.new_range(pair.new_line()))).sum();
        let is_same_file = is_searching && 2 * kept_len >= subject.text.len();
        if is_same_file || is_ignored && self.ignores(deleter.as_bytes()) {
            let file = Arc::new(file);
            for pair in pairing.pairs() {
                sources.offer(pair.new_line(), &file, pair.old_line(), is_same(pair.likeness()));
            }
        }
        Ok(())
    }

    fn is_ignored(&self, subject: &Subject<'_>) -> bool {
        self.ignores(subject.version.commit().hash)
    }

    fn ignores(&self, commit: &[u8]) -> bool {
        self.query.policy.ignored_commits().contains(&CommitId::from_hash(commit))
    }
}
