//! The text of a hover. Names, messages and code come from anyone, and must stay text.

use bstr::ByteSlice;
use serde_json::{Value, json};

/// A minified file has lines that no hover should hold.
const MAX_CHARACTERS: usize = 400;
/// The punctuation that starts nothing in Markdown or in its common extensions.
const HARMLESS: &str = ",;'\"/?%";

/// Markdown, or plain text for a client that shows nothing else.
pub(crate) struct Markup {
    is_markdown: bool,
    text: String,
}

/// Bytes as one line of text, in which a control character is a space.
pub(crate) fn one_line(bytes: &[u8]) -> String {
    let mut characters = bytes.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut line: String = characters.by_ref().take(MAX_CHARACTERS).collect();
    line.extend(characters.next().map(|_| '…'));
    line
}

impl Markup {
    pub(crate) fn new(is_markdown: bool) -> Self {
        Self { is_markdown, text: String::new() }
    }

    pub(crate) fn words(&mut self, words: &str) {
        let mut last = ' ';
        for c in words.chars() {
            // A hyphen within a word or a date starts nothing either.
            let is_harmless = HARMLESS.contains(c) || c == '-' && last.is_alphanumeric();
            if self.is_markdown && c.is_ascii_punctuation() && !is_harmless {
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

    /// One line of code, as a paragraph.
    pub(crate) fn block(&mut self, bytes: &[u8]) {
        let code = one_line(bytes);
        match self.is_markdown {
            true => self.text += &format!("\n{0}\n{code}\n{0}\n", fence(&code, 3)),
            false => self.text += &format!("\n    {code}\n"),
        }
    }

    pub(crate) fn paragraph(&mut self) {
        self.text.push_str("\n\n");
    }

    pub(crate) fn rule(&mut self) {
        self.paragraph();
        self.mark("---\n\n");
    }

    fn mark(&mut self, mark: &str) {
        self.text.push_str(if self.is_markdown { mark } else { "" });
    }

    pub(crate) fn finish(self) -> Value {
        let kind = if self.is_markdown { "markdown" } else { "plaintext" };
        json!({ "kind": kind, "value": self.text.trim_end() })
    }
}

/// More backticks than `code` has in a row, and at least `least`.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}
