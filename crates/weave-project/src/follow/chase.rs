//! Chasing lines from file to file, to the versions that wrote them.
//!
//! It goes in rounds. Each looks into the files that the last one led to, on every core.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitId, History, Version};
use weave_git::CommitHash;
use weave_store::Store;

use super::authors::Authors;
use super::questions::{Next, Question, Questions, Writer};
use super::sources::{Source, SourceFinder, Subject};
use super::{Query, solid};
use crate::file::Loaded;
use crate::parallel::map_with;
use crate::{Project, Result, Warning};

/// The lines of the blamed file are searched for in shares of about this many.
const SHARE: usize = 512;

/// A line as one version has it, counted from 0.
pub(super) type LineId = (CommitId, usize);

/// By commit, lines of one file, each with the question that leads to it.
type Leads = BTreeMap<CommitHash, Vec<(usize, usize)>>;

/// What one thread found in one history. Its questions are numbered from 0.
#[derive(Default)]
struct Findings {
    questions: Vec<Question>,
    /// How questions of earlier rounds lead to these.
    links: Vec<(usize, Next)>,
    /// By path, where these lead.
    leads: BTreeMap<Vec<u8>, Leads>,
    warnings: Vec<Warning>,
}

pub(super) struct Chase<'a> {
    pub(super) project: &'a Project,
    pub(super) store: Option<&'a Store>,
    pub(super) query: &'a Query,
    pub(super) authors: Mutex<&'a mut Authors>,
}

impl Chase<'_> {
    /// For each of `lines` of `file`, its writer if it came from another file. Neighbours in the
    /// history should be neighbours in `lines`.
    pub(super) fn run(
        &self,
        file: &Loaded<'_>,
        lines: &[LineId],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<Writer>>> {
        let mut shares: Vec<Vec<LineId>> = Vec::new();
        for of_version in lines.chunk_by(|a, b| a.0 == b.0) {
            match shares.last_mut().filter(|share| share.len() < SHARE) {
                Some(share) => share.extend(of_version),
                None => shares.push(of_version.to_vec()),
            }
        }
        let mut round = self.in_parallel(&shares, |finder, share| {
            let questions = share.iter().map(|_| Question::default()).collect();
            let mut found = Findings { questions, ..Findings::default() };
            let asked = share.iter().copied().zip(0..);
            self.search(
                finder,
                file.history(),
                |each| file.previous_path(each),
                asked,
                &mut found,
            )?;
            Ok(found)
        })?;
        let mut questions = Questions::default();
        // Each lead goes to an older commit, so this ends.
        while !round.is_empty() {
            let mut files = BTreeMap::<_, Leads>::new();
            for found in round {
                let base = questions.extend(found.questions, found.links);
                warnings.extend(found.warnings);
                for (path, leads) in found.leads {
                    let of_path = files.entry(path).or_default();
                    for (commit, lines) in leads {
                        let lines = lines.into_iter().map(|(line, asker)| (line, base + asker));
                        of_path.entry(commit).or_default().extend(lines);
                    }
                }
            }
            let files = Vec::from_iter(files);
            round =
                self.in_parallel(&files, |finder, (path, leads)| self.follow(finder, path, leads))?;
        }
        Ok(questions.into_writers().take(lines.len()).collect())
    }

    fn in_parallel<T: Sync>(
        &self,
        items: &[T],
        work: impl Fn(&mut SourceFinder<'_>, &T) -> Result<Findings> + Sync,
    ) -> Result<Vec<Findings>> {
        map_with(items, || SourceFinder::new(self.project, self.query), work)
    }

    /// Looks for the sources of lines of one history, each with the question that it is.
    fn search<'h>(
        &self,
        finder: &mut SourceFinder<'_>,
        history: &'h History,
        previous_path: impl Fn(Version<'h>) -> &'h [u8],
        lines: impl IntoIterator<Item = (LineId, usize)>,
        found: &mut Findings,
    ) -> Result<()> {
        let mut by_version = BTreeMap::<_, (_, Vec<_>)>::new();
        for ((id, line), question) in lines {
            let version = history.version(id)?;
            let (_, asked) = by_version.entry(version.index()).or_insert((version, Vec::new()));
            asked.push((line, question));
        }
        let texts = history.texts(by_version.values().map(|(version, _)| version.id()));
        for (&(version, ref asked), text) in by_version.values().zip(texts) {
            let subject = Subject { version, text: &text?, previous_path: previous_path(version) };
            let mut wanted: Vec<_> = asked.iter().map(|&(line, _)| line).collect();
            wanted.sort_unstable();
            let sources = finder.find(&subject, &wanted, false)?;
            let lines: Vec<_> = subject.text.lines().take_while(|_| self.query.tokens).collect();
            for &(line, question) in asked {
                found.questions[question].solid =
                    solid(lines.get(line).copied().unwrap_or_default());
                if let Some(Some(Source { file, line: there, is_same: true })) = sources.get(line) {
                    let of_path = found.leads.entry(file.path().to_vec()).or_default();
                    of_path.entry(file.commit()).or_default().push((*there, question));
                }
            }
        }
        Ok(())
    }

    /// Blames the file at `path` in each commit that has leads, and asks on about those lines.
    fn follow(
        &self,
        finder: &mut SourceFinder<'_>,
        path: &[u8],
        leads: &Leads,
    ) -> Result<Findings> {
        let commits = Vec::from_iter(leads.keys().copied());
        let mut file = finder.reader.history(path, &commits, self.store)?;
        let warnings = file.take_warnings().into_iter().map(Warning::Git).collect();
        let mut found = Findings { warnings, ..Findings::default() };
        let mut asked = RapidHashMap::<LineId, usize>::default();
        let mut ask = |version: Version<'_>, number: usize| -> Result<usize> {
            let mut authors = self.authors.lock().unwrap_or_else(PoisonError::into_inner);
            let (author, line) = (authors.add(version, file.previous_path(version))?, number - 1);
            Ok(*asked.entry((version.id(), line)).or_insert_with(|| {
                let writer = Some(Writer { author, line, spans: vec![(usize::MAX, author)] });
                found.questions.push(Question { writer, ..Question::default() });
                found.questions.len() - 1
            }))
        };
        for (leads, id) in leads.values().zip(file.versions()) {
            let Some(id) = *id else { continue };
            let blame = file.history().version(id)?.blame_with(&self.query.policy);
            let numbers = blame.original_line_numbers();
            let spans = if self.query.tokens { blame.original_spans() } else { Vec::new() };
            for &(index, asker) in leads {
                let Some(line) = blame.line(index) else { continue };
                let mut tokens = Vec::new();
                for (span, number) in spans.get(index).into_iter().flatten() {
                    if let len @ 1.. = solid(&line.text()[span.range()]).len() {
                        tokens.push((len, ask(span.version(), *number)?));
                    }
                }
                found.links.push((asker, (ask(line.version(), numbers[index])?, tokens)));
            }
        }
        self.search(finder, file.history(), |each| file.previous_path(each), asked, &mut found)?;
        Ok(found)
    }
}
