//! Lines whose writers are sought. Each may lead to lines of another file, which are sought in turn.

use bstr::ByteSlice;

use super::authors::AuthorId;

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
#[derive(Default)]
pub(super) struct Question {
    /// Who wrote it, unless it turns out to be a copy. Lines of the blamed file have none.
    pub(super) writer: Option<Writer>,
    /// Its text without white space, if tokens are followed.
    pub(super) solid: Vec<u8>,
    pub(super) next: Option<Next>,
}

/// The question that a line's source leads to, and those of its tokens, each after its length.
pub(super) type Next = (usize, Vec<(usize, usize)>);

/// Questions, of which each leads only to later ones.
#[derive(Default)]
pub(super) struct Questions {
    questions: Vec<Question>,
}

impl Questions {
    /// Adds questions that were numbered from 0, and the `links` from earlier ones to them. Returns
    /// the number of the first.
    pub(super) fn extend(&mut self, questions: Vec<Question>, links: Vec<(usize, Next)>) -> usize {
        let base = self.questions.len();
        for (from, (next, mut tokens)) in links {
            tokens.iter_mut().for_each(|(_, next)| *next += base);
            self.questions[from].next = Some((base + next, tokens));
        }
        self.questions.extend(questions);
        base
    }

    /// For each question, the writer at the end of its leads.
    pub(super) fn into_writers(mut self) -> impl Iterator<Item = Option<Writer>> {
        (0..self.questions.len()).rev().for_each(|index| self.settle(index));
        self.questions.into_iter().map(|question| question.writer)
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
