//! The text of a hover. Names, messages and code come from anyone, and must stay text.

use bstr::ByteSlice;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::change::Fate;
use crate::client::Client;
use crate::report::{Kind, Question};

/// A minified file has lines that no hover should hold.
const MAX_CHARACTERS: usize = 400;
/// The punctuation that starts nothing in Markdown or in its common extensions.
const HARMLESS: &str = ",;'\"/?%";

/// The colours of the editor's own diffs. The one client that allows HTML allows only its theme's.
const REMOVED_STYLE: &str = "background-color:var(--vscode-diffEditor-removedTextBackground);";
const ADDED_STYLE: &str = "background-color:var(--vscode-diffEditor-insertedTextBackground);";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Plain,
    Markdown,
    /// Markdown with a few of HTML's tags.
    Html,
}

pub(crate) struct Markup<'c> {
    client: &'c Client,
    /// The document that it is about.
    uri: &'c str,
    text: String,
}

/// Bytes as one line of text, in which a control character is a space.
pub(crate) fn one_line(bytes: &[u8]) -> String {
    let characters = bytes.chars().map(|c| if c.is_control() { ' ' } else { c });
    cut_to(&String::from_iter(characters.take(MAX_CHARACTERS + 1)), MAX_CHARACTERS)
}

pub(crate) fn cut_to(text: &str, characters: usize) -> String {
    let end = text.char_indices().nth(characters);
    end.map_or_else(|| text.into(), |(end, _)| format!("{}…", text[..end].trim_end()))
}

impl<'c> Markup<'c> {
    pub(crate) fn new(client: &'c Client, uri: &'c str) -> Self {
        Self { client, uri, text: String::new() }
    }

    fn is_markdown(&self) -> bool {
        self.client.dialect != Dialect::Plain
    }

    pub(crate) fn words(&mut self, words: &str) {
        let mut last = ' ';
        for c in words.chars() {
            // A hyphen within a word or a date starts nothing either.
            let is_harmless = HARMLESS.contains(c) || c == '-' && last.is_alphanumeric();
            if self.is_markdown() && c.is_ascii_punctuation() && !is_harmless {
                self.text.push('\\');
            }
            self.text.push(c);
            last = c;
        }
    }

    pub(crate) fn strong(&mut self, bytes: &[u8]) {
        self.mark("**");
        self.words(one_line(bytes).trim());
        self.mark("**");
    }

    pub(crate) fn code(&mut self, bytes: &[u8]) {
        let code = one_line(bytes);
        let (fence, space) = (fence(&code, 1), if code.contains('`') { " " } else { "" });
        self.mark(&format!("{fence}{space}"));
        self.text.push_str(&code);
        self.mark(&format!("{space}{fence}"));
    }

    /// What `write` writes, as a link to a report if the client has a command for those.
    pub(crate) fn link(&mut self, kind: Kind, write: impl FnOnce(&mut Self)) {
        let Some(command) = &self.client.report_command else { return write(self) };
        let arguments = json!([Question { uri: self.uri.into(), kind }]).to_string();
        self.mark("[");
        write(self);
        self.mark(&format!(
            "](command:{command}?{})",
            utf8_percent_encode(&arguments, NON_ALPHANUMERIC)
        ));
    }

    /// A line of code below the text so far. Without colour, its changes are marked as in git's
    /// `--word-diff`.
    pub(crate) fn change(&mut self, parts: &[(Fate, String)]) {
        let (mut code, mut room) = (String::new(), MAX_CHARACTERS);
        for (fate, text) in parts {
            let text = cut_to(&one_line(text.as_bytes()), room);
            room = room.saturating_sub(text.chars().count());
            code += &match (self.client.dialect, fate) {
                (Dialect::Html, Fate::Kept) => entities(&text),
                (Dialect::Html, Fate::Removed) => format!(
                    r#"<span style="{REMOVED_STYLE}"><del>{}</del></span>"#,
                    entities(&text)
                ),
                (Dialect::Html, Fate::Added) => {
                    format!(r#"<span style="{ADDED_STYLE}">{}</span>"#, entities(&text))
                }
                (_, Fate::Kept) => text,
                (_, Fate::Removed) => format!("[-{text}-]"),
                (_, Fate::Added) => format!("{{+{text}+}}"),
            };
            if room == 0 {
                break;
            }
        }
        self.text += &match self.client.dialect {
            Dialect::Html => format!("  \n<code>{code}</code>"),
            Dialect::Markdown => format!("\n{0}\n{code}\n{0}", fence(&code, 3)),
            Dialect::Plain => format!("\n    {code}"),
        };
    }

    /// Whole lines that were deleted, below the text so far.
    pub(crate) fn deleted(&mut self, lines: impl Iterator<Item = String>) {
        if self.client.dialect != Dialect::Markdown {
            return lines.for_each(|line| self.change(&[(Fate::Removed, line)]));
        }
        let code = String::from_iter(lines.map(|line| format!("- {line}\n")));
        self.text += &format!("\n{0}diff\n{code}{0}", fence(&code, 3));
    }

    pub(crate) fn line_break(&mut self) {
        self.mark("  ");
        self.text.push('\n');
    }

    pub(crate) fn paragraph(&mut self) {
        self.text.truncate(self.text.trim_end().len());
        self.text.push_str("\n\n");
    }

    pub(crate) fn rule(&mut self) {
        self.paragraph();
        self.mark("---");
    }

    fn mark(&mut self, mark: &str) {
        self.text.push_str(if self.is_markdown() { mark } else { "" });
    }

    pub(crate) fn finish(self) -> Value {
        let kind = if self.is_markdown() { "markdown" } else { "plaintext" };
        json!({ "kind": kind, "value": self.text.trim_end() })
    }
}

/// Text that means nothing to HTML or to Markdown.
fn entities(text: &str) -> String {
    let entity = |c: char| match c.is_ascii_punctuation() {
        true => format!("&#{};", u32::from(c)),
        false => c.into(),
    };
    text.chars().map(entity).collect()
}

/// More backticks than `code` has in a row, and at least `least`.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
