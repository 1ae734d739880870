//! The lines of a blame that came from other files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use bstr::ByteSlice;
use weave_engine::{Blame, BlameLine, BlameSpan, Version};

use super::authors::Authors;
use super::chase::{Chase, LineId};
use super::memo::{Input, Memo, Output, VersionKey, key_of};
use super::questions::Writer;
use super::{Query, may_restore, solid};
use crate::file::UNCOMMITTED;
use crate::{ProjectFile, Result, Warning};

/// For each line that was asked about, its writer if it came from another file.
#[derive(Debug, Default)]
pub(crate) struct Copies {
    authors: Authors,
    lines: BTreeMap<(VersionKey, usize), Option<Writer>>,
    /// The last version that was blamed. All of its lines are here.
    complete: Option<VersionKey>,
    tokens: bool,
}

impl Copies {
    /// Follows the lines of `file`, as far as the store does not know them yet.
    pub(crate) fn find(
        file: &ProjectFile<'_>,
        query: &Query,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (loaded, history) = (&file.loaded, file.loaded.history());
        let mut ignored = query.policy.ignored_commits().iter().filter_map(|&id| history.get(id));
        let is_needed = query.search.is_some() || ignored.any(may_restore);
        let Some((git, _)) = loaded.git().filter(|_| is_needed) else { return Ok(Self::default()) };

        // If the store cannot be opened, loading the file has said so.
        let store = loaded.project.cache(&mut Vec::new());
        let (options, tokens) = (&query.policy, query.tokens);
        let fingerprint = git.commit_reader()?.fingerprint();
        let memo = Memo::new(store.as_ref(), file.path(), ("copies", query), fingerprint);
        let mut copies = Self { tokens, ..memo.read(Self::decode).unwrap_or_default() };
        if copies.complete == Some(key_of(file.version())) {
            return Ok(copies);
        }
        let mut asked = Vec::from_iter(lines_of(&file.version().blame_with(options), tokens));
        let key = |&(id, line): &LineId| (history.get(id).map_or(0, key_of), line);
        asked.retain(|line| !copies.lines.contains_key(&key(line)));
        asked.sort_by_key(|&(id, _)| history.get(id).map(Version::index));
        let (project, authors) = (loaded.project, Mutex::new(&mut copies.authors));
        let chase = Chase { project, store: store.as_ref(), query, authors };
        let writers = chase.run(loaded, &asked, warnings)?;
        copies.lines.extend(asked.iter().map(key).zip(writers));
        if file.head != UNCOMMITTED {
            copies.complete = Some(key_of(file.version()));
        }
        if file.head != UNCOMMITTED || asked.iter().any(|&(id, _)| id != UNCOMMITTED) {
            memo.write(|out| copies.encode(out), warnings);
        }
        Ok(copies)
    }

    /// Credits the lines of `blame` that were copied to those who wrote them.
    pub(crate) fn amend<'h>(&'h self, blame: &mut Blame<'h>) {
        if self.lines.values().all(Option::is_none) {
            return;
        }
        let mut texts = BTreeMap::new();
        let spans = if self.tokens { blame.original_spans() } else { Vec::new() };
        for (index, number) in blame.original_line_numbers().into_iter().enumerate() {
            let Some(line) = blame.line(index) else { break };
            let writer = self.writer(line.version(), number);
            if let Some(spans) = spans.get(index)
                && spans.iter().any(|(span, number)| self.writer(span.version(), *number).is_some())
            {
                let ends = self.amended_spans(line, spans, &mut texts);
                blame.credit_spans(index, ends);
            }
            if let Some(writer) = writer {
                blame.credit_line(index, self.authors.version(writer.author), writer.line + 1);
            }
        }
    }

    /// `texts` keeps the lines, without white space, of the versions that were needed.
    fn amended_spans<'h>(
        &'h self,
        line: BlameLine<'_, 'h>,
        spans: &[(BlameSpan<'h>, usize)],
        texts: &mut BTreeMap<usize, Vec<Vec<u8>>>,
    ) -> Vec<(usize, Version<'h>)> {
        let text = line.text();
        let solid_at: Vec<_> =
            (0..text.len()).filter(|&at| !text[at].is_ascii_whitespace()).collect();
        let mut ends = Vec::new();
        for (span, number) in spans {
            let (range, version) = (span.range(), span.version());
            let Some(writer) = self.writer(version, *number) else {
                ends.push((range.end, version));
                continue;
            };
            let mut last = writer.spans.first().map_or(writer.author, |&(_, author)| author);
            if writer.spans.len() > 1 {
                let lines_of = || version.text().lines().map(solid).collect();
                let then = texts.entry(version.index()).or_insert_with(lines_of).get(number - 1);
                let (piece, at) =
                    (solid(&text[range.clone()]), solid_at.partition_point(|&at| at < range.start));
                for (end, author) in writer.spans_of(then.map_or(&[], Vec::as_slice), &piece, at) {
                    let end = solid_at.get(end).map_or(range.end, |&end| end.min(range.end));
                    ends.push((end, self.authors.version(author)));
                    last = author;
                }
            }
            ends.push((range.end, self.authors.version(last)));
        }
        ends
    }

    fn writer(&self, version: Version<'_>, number: usize) -> Option<&Writer> {
        self.lines.get(&(key_of(version), number - 1))?.as_ref()
    }

    /// The file's path in the previous commit of `version`, if that is another file's.
    pub(crate) fn previous_path(&self, version: Version<'_>) -> Option<&[u8]> {
        self.authors.previous_path(version)
    }

    fn encode(&self, out: &mut Output) {
        out.id(self.complete.unwrap_or(0));
        self.authors.encode(out);
        let lines: Vec<_> =
            self.lines.iter().filter(|((id, _), _)| *id != UNCOMMITTED.get()).collect();
        let versions = lines.chunk_by(|(a, _), (b, _)| a.0 == b.0);
        out.number(versions.clone().count());
        for lines in versions {
            out.id(lines[0].0.0);
            out.number(lines.len());
            let mut last = 0;
            for &(&(_, line), writer) in lines {
                out.number(line - std::mem::replace(&mut last, line));
                let Some(Writer { author, line, spans }) = writer else {
                    out.number(0);
                    continue;
                };
                [author + 1, *line, spans.len()].into_iter().for_each(|number| out.number(number));
                for &(end, author) in spans {
                    // The last span has no end, which is written as 0.
                    out.number(end.wrapping_add(1));
                    out.number(author);
                }
            }
        }
    }

    fn decode(input: &mut Input<'_>) -> Option<Self> {
        let complete = Some(input.id()?).filter(|&key| key != 0);
        let authors = Authors::decode(input)?;
        let known = |author: usize| Some(author).filter(|&author| author < authors.len());
        let writer = |input: &mut Input<'_>| {
            let Some(author) = input.number()?.checked_sub(1) else { return Some(None) };
            let (author, line) = (known(author)?, input.number()?);
            let span = |input: &mut Input<'_>| {
                Some((input.number()?.wrapping_sub(1), known(input.number()?)?))
            };
            Some(Some(Writer { author, line, spans: input.list(span)? }))
        };
        let versions: Vec<Vec<_>> = input.list(|input| {
            let (id, mut line) = (input.id()?, 0);
            input.list(|input| {
                line += input.number()?;
                Some(((id, line), writer(input)?))
            })
        })?;
        Some(Self {
            lines: versions.into_iter().flatten().collect(),
            authors,
            complete,
            tokens: false,
        })
    }
}

/// The lines that `blame` credits, and with `tokens` those on which its tokens were written.
fn lines_of(blame: &Blame<'_>, tokens: bool) -> BTreeSet<LineId> {
    let credited = blame.lines().map(BlameLine::version).zip(blame.original_line_numbers());
    let spans = if tokens { blame.original_spans() } else { Vec::new() };
    let written = spans.iter().flatten().map(|(span, number)| (span.version(), *number));
    credited.chain(written).map(|(version, number)| (version.id(), number - 1)).collect()
}

#[test]
fn a_memo_of_format_1_is_read() {
    let memo = include_bytes!("../../../../testdata/memos/copies-v1");
    let copies = super::memo::thaw(memo, Copies::decode, Copies::encode);
    let [None, Some(writer)] = &Vec::from_iter(copies.lines.values().cloned())[..] else {
        panic!("{copies:?}");
    };
    let summary = |author| copies.authors.version(author).commit().message;
    assert_eq!((summary(writer.author), writer.line), (&b"Two"[..], 1));
    let spans = writer.spans.iter().map(|&(_, author)| summary(author));
    assert_eq!(Vec::from_iter(spans), [b"One", b"Two", b"One"]);
}
