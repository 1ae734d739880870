//! What the server says of one token: who wrote it, and how its line came to be as it is.

use std::ops::Range;

use serde_json::{Value, json};
use weave_engine::{Signature, Syntax, Version};
use weave_render::DateFormat;

use crate::change::marked;
use crate::document::{Line, View};
use crate::markup::{Markup, one_line};
use crate::protocol::{self, Position};
use crate::removed::Deletion;
use crate::report::Kind;

/// How many changes of a line a hover shows.
const MAX_CHANGES: usize = 5;
/// How many deleted lines it shows. They are beside its subject, and must not crowd that out.
const MAX_DELETED: usize = 3;
pub(crate) const UNCOMMITTED: &str = "Not committed yet";

/// A line's text, and the commit that made it so, if one has.
type Form<'d> = (Option<Version<'d>>, Vec<u8>);

/// A hover that is being written. It says nothing twice.
struct Card<'c, 'd> {
    view: &'c View<'d>,
    text: Markup<'c>,
    described: Vec<Version<'d>>,
    paths: Vec<&'d [u8]>,
}

impl<'d> Card<'_, 'd> {
    /// A commit in full, or by its id if it has been described.
    fn commit(&mut self, role: &str, version: Version<'d>) {
        let (text, commit, author) = (&mut self.text, version.commit(), self.view.author(version));
        let is_new = !self.described.contains(&version);
        text.words(role);
        if is_new {
            text.words(" by ");
            text.strong(if author.name.is_empty() { b"an unknown author" } else { author.name });
        }
        text.words(" in ");
        let name = commit.name();
        let digits = if commit.label.is_empty() { 8 } else { name.len() };
        text.link(Kind::commit(version), |text| text.code(&name[..digits.min(name.len())]));
        if !is_new {
            return;
        }
        self.described.push(version);
        if author.seconds != 0 {
            text.words(&format!(", {} ({})", age(&author), date(&author, "short")));
        }
        if !commit.path.is_empty() && !self.paths.contains(&commit.path) {
            self.paths.push(commit.path);
            text.words(", then ");
            text.code(commit.path);
        }
        let summary = summary(version);
        if !summary.is_empty() {
            text.line_break();
            text.words(summary.trim());
        }
    }

    /// Each change of a line, newest first. `last` is the commit that its blame names.
    fn changes(&mut self, forms: &[Form<'d>], last: Option<Version<'d>>) {
        self.text.rule();
        for (index, (version, form)) in forms.iter().enumerate().take(MAX_CHANGES) {
            let old = forms.get(index + 1).map(|(_, old)| old);
            let is_shift = old.is_some_and(|old| old.trim_ascii() == form.trim_ascii());
            let role = match old {
                None => "Added",
                Some(_) if *version == last => "Line last changed",
                Some(_) if is_shift => "Moved or indented",
                Some(_) => "Changed",
            };
            self.text.paragraph();
            match version {
                Some(version) => self.commit(role, *version),
                None => self.text.words("Edited since the last commit"),
            }
            if !is_shift {
                self.text.change(&marked(old.unwrap_or(form), form, self.view.syntax()));
            }
        }
        if forms.len() > MAX_CHANGES {
            self.text.paragraph();
            self.text.words("and more before that");
        }
    }

    /// The start of a deletion next to the line at `position`, and the way to the rest.
    fn deletion(&mut self, deletion: &Deletion<'d>, position: Position) {
        let role = if deletion.is_above { "Deleted above" } else { "Deleted below" };
        self.text.rule();
        self.text.paragraph();
        self.commit(role, deletion.remover);
        let shown = deletion.lines.iter().take(MAX_DELETED);
        self.text.deleted(shown.map(|line| one_line(line.text().trim_ascii())));
        let more = deletion.others + deletion.lines.len().saturating_sub(MAX_DELETED);
        if more > 0 {
            let words =
                format!("and {more} more deleted {}", if more == 1 { "line" } else { "lines" });
            let range = protocol::Range { start: position, end: position };
            self.text.paragraph();
            self.text.link(Kind::Removed { range }, |text| text.words(&words));
        }
    }
}

impl<'d> View<'d> {
    /// The hover for the token at `position`, unless there is none.
    pub(crate) fn hover(&self, position: Position, text: Markup<'_>) -> Option<Value> {
        let offset = self.buffer.offset(position);
        let line = self.line(self.line_index(offset))?;
        let token = self.token_at(&line, offset)?;
        let paths = vec![self.blamed.file().path()];
        let mut card = Card { view: self, text, described: Vec::new(), paths };
        let writer = self.writer(&line, token.start - line.bytes.start);
        match writer {
            Some(writer) => card.commit("Written", writer),
            None => card.text.words(UNCOMMITTED),
        }
        let (forms, last) = (self.forms(&line), self.last_change(&line));
        let is_listed = forms.iter().rev().skip(1).any(|(version, _)| *version == last);
        if let Some(last) = last.filter(|&last| Some(last) != writer && !is_listed) {
            card.text.paragraph();
            card.commit("Line last changed", last);
        }
        if forms.len() > 1 {
            card.changes(&forms, last);
        }
        if let Some(deletion) = self.latest_deletion(&line) {
            card.deletion(&deletion, position);
        }
        let [start, end] = [token.start, token.end].map(|offset| self.buffer.position(offset));
        Some(json!({ "contents": card.text.finish(), "range": protocol::Range { start, end } }))
    }

    /// The line as it is and as it was, with one form more than a hover has changes.
    fn forms(&self, line: &Line<'d>) -> Vec<Form<'d>> {
        let edited = line.is_edited.then(|| (None, self.text_of(line).into()));
        let blamed = line.was.into_iter().flat_map(|was| was.forms());
        let blamed = blamed.map(|(version, form)| (self.blamed.committed(version), form));
        let blamed = blamed.filter(|(version, _)| version.is_some() || !line.is_edited);
        edited.into_iter().chain(blamed).take(MAX_CHANGES + 1).collect()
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

    pub(crate) fn author<'v>(&self, version: Version<'v>) -> Signature<'v>
    where
        'd: 'v,
    {
        let mut author = version.commit().author;
        (author.name, author.email) = self.blamed.lookup().person(author.name, author.email);
        author
    }
}

pub(crate) fn summary(version: Version<'_>) -> String {
    one_line(version.commit().message.split(|&byte| byte == b'\n').next().unwrap_or_default())
}

/// Git's relative date in its largest unit, so `3 years ago` without the months.
pub(crate) fn age(signature: &Signature<'_>) -> String {
    let whole = date(signature, "relative");
    whole.split_once(", ").map_or(whole.clone(), |(years, _)| format!("{years} ago"))
}

pub(crate) fn date(signature: &Signature<'_>, format: &str) -> String {
    format.parse::<DateFormat>().unwrap_or_default().format(signature)
}
