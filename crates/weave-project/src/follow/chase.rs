//! Chasing lines from file to file, to the versions that wrote them.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitId, History, Version};
use weave_git::{CommitHash, Repository};
use weave_store::Store;

use super::authors::{AuthorId, Authors};
use super::sources::{SourceFinder, Subject};
use super::{CopyQuery, solid};
use crate::{Result, Warning};

/// A line as one version has it, counted from 0.
pub(super) type LineId = (CommitId, usize);

/// Who wrote a line that came from another file.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Writer {
    pub(super) author: AuthorId,
    /// The line there, counted from 0.
    pub(super) line: usize,
    /// Who wrote its tokens, each up to a count of bytes that are not white space.
    pub(super) spans: Vec<(usize, AuthorId)>,
}

/// A line that is asked about, and what is known of it so far.
struct Question {
    /// Who wrote it, unless it turns out to be a copy. Lines of the blamed file have none.
    writer: Option<Writer>,
    /// Its text without white space, if tokens are followed.
    solid: Vec<u8>,
    /// The question that its source leads to, and those of its tokens with their lengths.
    next: Option<(usize, Vec<(usize, usize)>)>,
}

/// By path and commit, the lines of another file that questions lead to.
type Leads = BTreeMap<Vec<u8>, BTreeMap<CommitHash, Vec<(usize, usize)>>>;

pub(super) struct Chase<'a> {
    git: &'a Repository,
    store: Option<&'a Store>,
    query: &'a CopyQuery<'a>,
    finder: SourceFinder<'a>,
    /// A question leads only to later ones.
    questions: Vec<Question>,
    leads: Leads,
}

impl<'a> Chase<'a> {
    pub(super) fn new(
        git: &'a Repository,
        store: Option<&'a Store>,
        query: &'a CopyQuery<'a>,
    ) -> Result<Self> {
        let finder = SourceFinder::new(git.commit_reader()?, query);
        Ok(Self { git, store, query, finder, questions: Vec::new(), leads: Leads::new() })
    }

    /// For each of `lines` of `history`, its writer if it came from another file.
    pub(super) fn run<'h>(
        mut self,
        history: &'h History,
        previous_path: impl Fn(Version<'h>) -> &'h [u8],
        lines: &[LineId],
        authors: &mut Authors,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<Writer>>> {
        self.questions.extend(lines.iter().map(|_| Question::new(None)));
        self.search(history, previous_path, lines.iter().copied().zip(0..))?;
        // Each step goes to an older commit, so this ends. One history is in memory at a time.
        while !self.leads.is_empty() {
            for (path, leads) in std::mem::take(&mut self.leads) {
                self.follow(&path, leads, authors, warnings)?;
            }
        }
        for index in (0..self.questions.len()).rev() {
            self.settle(index);
        }
        Ok(self.questions.into_iter().take(lines.len()).map(|question| question.writer).collect())
    }

    /// Looks for the sources of lines of one history, each with the question that it is.
    fn search<'h>(
        &mut self,
        history: &'h History,
        previous_path: impl Fn(Version<'h>) -> &'h [u8],
        lines: impl IntoIterator<Item = (LineId, usize)>,
    ) -> Result<()> {
        let mut by_version = BTreeMap::<_, (_, Vec<_>)>::new();
        for ((id, line), question) in lines {
            let version = history.version(id)?;
            by_version
                .entry(version.index())
                .or_insert((version, Vec::new()))
                .1
                .push((line, question));
        }
        let texts = history.texts(by_version.values().map(|(version, _)| version.id()));
        for (&(version, ref asked), text) in by_version.values().zip(texts) {
            let subject = Subject { version, text: &text?, previous_path: previous_path(version) };
            let wanted: Vec<_> = asked.iter().map(|&(line, _)| line).collect();
            let sources = self.finder.find(&subject, &wanted)?;
            let lines: Vec<_> = subject.text.lines().take_while(|_| self.query.tokens).collect();
            for &(line, question) in asked {
                self.questions[question].solid =
                    lines.get(line).map_or(Vec::new(), |line| solid(line));
                if let Some(Some((file, there))) = sources.get(line) {
                    let of_path = self.leads.entry(file.path().to_vec()).or_default();
                    of_path.entry(file.commit()).or_default().push((*there, question));
                }
            }
        }
        Ok(())
    }

    /// Blames the file at `path` in each commit that has leads, and asks on about those lines.
    fn follow(
        &mut self,
        path: &[u8],
        leads: BTreeMap<CommitHash, Vec<(usize, usize)>>,
        authors: &mut Authors,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let mut file =
            self.git.history(path, &Vec::from_iter(leads.keys().copied()), self.store)?;
        warnings.extend(file.take_warnings().into_iter().map(Warning::Git));
        let mut asked = RapidHashMap::<LineId, usize>::default();
        for (leads, id) in leads.values().zip(file.versions()) {
            let Some(id) = *id else { continue };
            let blame = file.history().version(id)?.blame_with(self.query.options);
            let numbers = blame.original_line_numbers();
            let spans = if self.query.tokens { blame.original_spans() } else { Vec::new() };
            for &(index, question) in leads {
                let Some(line) = blame.line(index) else { continue };
                let mut ask = |version: Version<'_>, number: usize| -> Result<usize> {
                    let (author, line) =
                        (authors.add(version, file.previous_path(version))?, number - 1);
                    Ok(*asked.entry((version.id(), line)).or_insert_with(|| {
                        let spans = vec![(usize::MAX, author)];
                        self.questions.push(Question::new(Some(Writer { author, line, spans })));
                        self.questions.len() - 1
                    }))
                };
                let (mut tokens, next) = (Vec::new(), ask(line.version(), numbers[index])?);
                for (span, number) in spans.get(index).into_iter().flatten() {
                    let len = solid(&line.text()[span.range()]).len();
                    tokens.extend(
                        (len > 0)
                            .then(|| ask(span.version(), *number))
                            .transpose()?
                            .map(|next| (len, next)),
                    );
                }
                self.questions[question].next = Some((next, tokens));
            }
        }
        self.search(file.history(), |version| file.previous_path(version), asked)
    }

    /// Gives a question the writer of its source, which is settled already.
    fn settle(&mut self, index: usize) {
        let Some((next, tokens)) = self.questions[index].next.take() else { return };
        let Some(mut writer) = self.questions[next].writer.clone() else { return };
        let (text, mut at) = (&self.questions[index].solid, 0);
        writer.spans.clear();
        // A line that was edited as it moved has no token for each of its source's.
        if tokens.iter().map(|(len, _)| len).sum::<usize>() == text.len() {
            for (len, next) in tokens {
                let Question { writer: Some(source), solid, .. } = &self.questions[next] else {
                    continue;
                };
                writer.spans.extend(source.spans_of(solid, &text[at..at + len], at));
                at += len;
            }
        }
        writer.spans.dedup_by(|next, kept| {
            next.1 == kept.1 && {
                kept.0 = next.0;
                true
            }
        });
        match writer.spans.last_mut() {
            Some(last) => last.0 = usize::MAX,
            None => writer.spans.push((usize::MAX, writer.author)),
        }
        self.questions[index].writer = Some(writer);
    }
}

impl Question {
    fn new(writer: Option<Writer>) -> Self {
        Self { writer, solid: Vec::new(), next: None }
    }
}

impl Writer {
    /// Who wrote `piece` of the `line` that this is the writer of, both without white space. The
    /// ends count in a later line, which has the piece at `at`.
    pub(super) fn spans_of(
        &self,
        line: &[u8],
        piece: &[u8],
        at: usize,
    ) -> impl Iterator<Item = (usize, AuthorId)> {
        let start = line.find_iter(piece).min_by_key(|start| start.abs_diff(at)).unwrap_or(0);
        let (len, mut is_done) = (piece.len(), false);
        let spans = self.spans.iter().filter(move |(end, _)| *end > start);
        spans.map_while(move |&(end, author)| {
            let was_done = std::mem::replace(&mut is_done, end - start >= len);
            (!was_done).then_some((at + len.min(end - start), author))
        })
    }
}
