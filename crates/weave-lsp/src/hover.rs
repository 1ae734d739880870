//! What the server says: of one token in a hover, and of each line in a hint.

use std::ops::Range;

use serde_json::{Value, json};
use weave_engine::{Signature, Syntax, Version};
use weave_render::DateFormat;

use crate::document::{Line, View};
use crate::markup::{Markup, one_line};
use crate::protocol::{self, Position};

/// How many earlier forms of a line a hover shows.
const MAX_FORMS: usize = 5;
const UNCOMMITTED: &str = "Not committed yet";

impl<'d> View<'d> {
    /// The hover for the token at `position`, unless there is none.
    pub(crate) fn hover(&self, position: Position, mut text: Markup) -> Option<Value> {
        let offset = self.buffer.offset(position);
        let line = self.lines_from(offset).next()?;
        let token = self.token_at(&line, offset)?;
        let writer = self.writer(&line, token.start - line.bytes.start);
        match writer {
            Some(writer) => self.describe(&mut text, "Written by ", writer),
            None => text.words(UNCOMMITTED),
        }
        if let Some(last) = self.last_change(&line).filter(|&last| Some(last) != writer) {
            text.paragraph();
            self.describe(&mut text, "Line last changed by ", last);
        }
        // The first form is the line itself, unless that has been edited since it was blamed.
        let forms =
            line.was.into_iter().flat_map(|was| was.forms()).skip(usize::from(!line.is_edited));
        let mut forms = forms.filter(|&(version, _)| self.blamed.committed(version).is_some());
        for (index, (version, form)) in forms.by_ref().take(MAX_FORMS).enumerate() {
            if index == 0 {
                text.rule();
            }
            self.describe(&mut text, "Earlier, by ", version);
            text.block(form.trim_ascii());
        }
        if forms.next().is_some() {
            text.words("and more before that");
        }
        let [start, end] = [token.start, token.end].map(|offset| self.buffer.position(offset));
        Some(json!({ "contents": text.finish(), "range": protocol::Range { start, end } }))
    }

    /// A hint at the end of each line of `range` that is not blank.
    pub(crate) fn hints(&self, range: protocol::Range) -> Vec<Value> {
        let (text, end) = (self.buffer.text(), self.buffer.offset(range.end));
        let lines = self.lines_from(self.buffer.offset(range.start));
        let hint = |line: Line<'d>| {
            let own = text[line.bytes.clone()].trim_end_matches(['\r', '\n']);
            let label = match self.last_change(&line).map(|version| self.author(version)) {
                _ if own.trim().is_empty() => return None,
                Some(author) => format!("{}, {}", one_line(author.name), date(&author, "relative")),
                None => UNCOMMITTED.into(),
            };
            let position = self.buffer.position(line.bytes.start + own.len());
            Some(json!({ "position": position, "label": label, "paddingLeft": true }))
        };
        lines.take_while(|line| line.bytes.start <= end).filter_map(hint).collect()
    }

    fn syntax(&self) -> Syntax {
        Syntax::for_file(self.blamed.file().path(), self.buffer.text().as_bytes())
    }

    /// The bytes of the token at `offset`, unless that is white space.
    fn token_at(&self, line: &Line<'d>, offset: usize) -> Option<Range<usize>> {
        let mut end = line.bytes.start;
        let mut tokens = self.syntax().lex(&self.buffer.text().as_bytes()[line.bytes.clone()]);
        let token = tokens.find(|token| {
            end += token.text().len();
            end > offset
        })?;
        (!token.text().trim_ascii().is_empty()).then(|| end - token.text().len()..end)
    }

    /// The commit that wrote the token at `column` of the line, unless it is not committed yet.
    fn writer(&self, line: &Line<'d>, column: usize) -> Option<Version<'d>> {
        let (was, text) = (line.was?, &self.buffer.text().as_bytes()[line.bytes.clone()]);
        let edits = weave_tokenize::diff(was.text(), text, self.syntax());
        let column = match edits.iter().rfind(|edit| edit.inserted().start <= column) {
            None => column,
            Some(edit) if edit.inserted().end <= column => {
                edit.removed().end + column - edit.inserted().end
            }
            Some(_) if line.is_edited => return None,
            // The history has these bytes in another encoding.
            Some(edit) => edit.removed().start,
        };
        let spans = was.spans();
        let span = spans.iter().find(|span| span.range().end > column).or(spans.last())?;
        self.blamed.committed(span.version())
    }

    fn author(&self, version: Version<'d>) -> Signature<'d> {
        let mut author = version.commit().author;
        (author.name, author.email) = self.blamed.lookup().person(author.name, author.email);
        author
    }

    fn describe(&self, text: &mut Markup, role: &str, version: Version<'d>) {
        let (commit, author) = (version.commit(), self.author(version));
        text.words(role);
        text.strong(if author.name.is_empty() { b"an unknown author" } else { author.name });
        if author.seconds != 0 {
            text.words(&format!(" on {} ({})", date(&author, "short"), date(&author, "relative")));
        }
        text.words(" in ");
        let name = commit.name();
        let digits = if commit.label.is_empty() { 8 } else { name.len() };
        text.code(&name[..digits.min(name.len())]);
        if !commit.path.is_empty() && commit.path != self.blamed.file().path() {
            text.words(" of ");
            text.code(commit.path);
        }
        let summary = commit.message.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if !summary.is_empty() {
            text.words(&format!(": {}", one_line(summary)));
        }
    }
}

fn date(signature: &Signature<'_>, format: &str) -> String {
    format.parse::<DateFormat>().unwrap_or_default().format(signature)
}
