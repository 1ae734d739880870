//! Cuts a text into the tokens of its code.
//!
//! The lexer that folds reads each line alone. This reads from the start of the text with the same
//! table, and so knows the comments and strings that span lines.

use std::collections::HashMap;
use std::ops::Range;

use bstr::ByteSlice;

use crate::is_word_byte;
use crate::languages::{Language, Quirk, Quoted};

/// A tab takes the indentation to a multiple of this.
const TAB_WIDTH: usize = 8;
/// Every other mark is a token of one byte.
const OPERATORS: [&[u8]; 9] = [b"::", b"->", b"=>", b":=", b"<-", b"==", b"!=", b"<=", b">="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    Mark,
    Literal,
}

pub(super) struct Token {
    pub(super) class: Class,
    pub(super) bytes: Range<usize>,
    pub(super) line: usize,
    pub(super) last_line: usize,
    /// If it is the first of its line, the columns before it.
    pub(super) indent: Option<u32>,
}

/// One branch of an `#if`.
struct Branch {
    first_token: usize,
    /// How many brackets were open before it.
    depth: isize,
    /// It is left out unless its brackets pair up: only one branch may open or close a block.
    is_spare: bool,
    follows_unpaired: bool,
}

#[derive(Default)]
pub(super) struct Scanned<'a> {
    pub(super) tokens: Vec<Token>,
    /// The lines and the indentation of each comment that starts a line.
    pub(super) comments: Vec<(Range<usize>, u32)>,
    /// The lines of each directive to the preprocessor.
    pub(super) directives: Vec<Range<usize>>,
    /// The name and the lines of each `#define`.
    pub(super) macros: Vec<(&'a [u8], Range<usize>)>,
}

pub(super) struct Scanner<'a> {
    pub(super) language: &'static Language,
    pub(super) text: &'a [u8],
    pub(super) at: usize,
    line: usize,
    /// The line's indentation, until it has a token.
    pub(super) indent: Option<u32>,
    /// The last token, even one within a string.
    pub(super) previous: Option<(Class, &'a [u8])>,
    /// The strings whose embedded code is being read, each with the brackets that it has open.
    pub(super) strings: Vec<(&'static Quoted, usize)>,
    /// The words that end the here-documents which start after this line.
    pub(super) heredocs: Vec<&'a [u8]>,
    /// Where each word last stands alone on a line. It is filled at the first here-document.
    pub(super) lone_words: Option<HashMap<&'a [u8], usize>>,
    /// A quote was not closed before here, its line's end. Trying each later one would be quadratic.
    pub(super) unquoted_until: usize,
    depth: isize,
    branches: Vec<Branch>,
    found: Scanned<'a>,
}

pub(super) fn scan<'a>(language: &'static Language, text: &'a [u8]) -> Scanned<'a> {
    let mut scanner = Scanner {
        language,
        text,
        at: 0,
        line: 0,
        indent: None,
        previous: None,
        strings: Vec::new(),
        heredocs: Vec::new(),
        lone_words: None,
        unquoted_until: 0,
        depth: 0,
        branches: Vec::new(),
        found: Scanned::default(),
    };
    let bom = text.starts_with(b"\xef\xbb\xbf").then_some(3);
    let code = language.shape.has(Quirk::Embedded).then(|| text.find("<?")).flatten();
    scanner.advance(code.or(bom).unwrap_or(0));
    scanner.start_line();
    while scanner.at < text.len() {
        scanner.step();
    }
    scanner.found
}

impl<'a> Scanner<'a> {
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn advance(&mut self, len: usize) {
        let passed = &self.rest()[..len.min(self.rest().len())];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.at += passed.len();
    }

    fn start_line(&mut self) {
        let space = self.rest().iter().take_while(|byte| b" \t".contains(byte));
        let columns = space.fold(0, |column, &byte| match byte {
            b'\t' => column + TAB_WIDTH - column % TAB_WIDTH,
            _ => column + 1,
        });
        self.indent = Some(u32::try_from(columns).unwrap_or(u32::MAX));
    }

    fn step(&mut self) {
        let (rest, line) = (self.rest(), self.line);
        match rest {
            [b'\n', ..] => {
                self.advance(1);
                let len = self.heredocs_len();
                if len > 0 {
                    self.emit(Class::Literal, len - 1);
                    self.advance(1);
                }
                self.start_line();
            }
            [b'\\', b'\n', ..] => self.advance(2),
            [b'\\', b'\r', b'\n', ..] => self.advance(3),
            [b' ' | b'\t'..=b'\r', ..] => self.at += 1,
            [b'#', ..] if self.indent.is_some() && self.language.shape.has(Quirk::Preprocessor) => {
                self.directive();
            }
            _ => match self.comment_len() {
                Some(len) => {
                    self.advance(len);
                    self.found.comments.extend(self.indent.map(|by| (line..self.line + 1, by)));
                }
                None => {
                    let (class, len) = self.token();
                    self.emit(class, len);
                }
            },
        }
    }

    fn token(&mut self) -> (Class, usize) {
        let rest = self.rest();
        if let Some(len) = self.literal_len() {
            return (Class::Literal, len);
        }
        match self.word_len(rest) {
            0 if OPERATORS.iter().any(|operator| rest.starts_with(operator)) => (Class::Mark, 2),
            0 => (Class::Mark, 1),
            len if rest[0].is_ascii_digit() => (Class::Literal, len),
            len => (Class::Word, len),
        }
    }

    pub(super) fn word_len(&self, text: &[u8]) -> usize {
        let others = self.language.shape.word_bytes;
        text.iter().take_while(|byte| is_word_byte(byte) || others.contains(byte)).count()
    }

    fn emit(&mut self, class: Class, len: usize) {
        let (start, line, indent) = (self.at, self.line, self.indent.take());
        // Zig's string ends with its line, whose line feed starts the next.
        let ends_line = len > 1 && self.rest().get(len - 1) == Some(&b'\n');
        self.advance(len - usize::from(ends_line));
        let text = &self.text[start..self.at];
        self.previous = Some((class, text));
        let opened = match (class, text) {
            (Class::Mark, b"(" | b"[" | b"{") => 1,
            (Class::Mark, b")" | b"]" | b"}") => -1,
            _ => 0,
        };
        match self.strings.last_mut() {
            Some((_, open)) if class != Class::Literal => {
                *open = open.saturating_add_signed(opened)
            }
            _ => {
                self.depth += opened;
                let (bytes, last_line) = (start..self.at, self.line);
                // Where a string goes on after the code within it, no line of the code starts.
                let resumes = class == Class::Literal && matches!(text, [b')' | b'}', ..]);
                let indent = indent.filter(|_| !resumes);
                self.found.tokens.push(Token { class, bytes, line, last_line, indent });
            }
        }
    }

    /// Passes over a line of the preprocessor, and the lines that continue it.
    fn directive(&mut self) {
        let (first_line, rest) = (self.line, self.rest()[1..].trim_ascii_start());
        let (name, rest) = rest.split_at(self.word_len(rest));
        let rest = rest.trim_ascii_start();
        let argument = &rest[..self.word_len(rest)];
        self.indent = None;
        while let [byte, after @ ..] = self.rest() {
            let len = match (byte, after) {
                (b'\n', _) => break,
                (b'\\', [b'\r', b'\n', ..]) => 3,
                (b'\\', _) => 2,
                (b'"', _) => self.line_string_len().unwrap_or(1),
                (b'/', _) => self.comment_len().unwrap_or(1),
                _ => 1,
            };
            self.advance(len);
        }
        self.found.directives.push(first_line..self.line + 1);
        if name == b"define" && !argument.is_empty() && self.line > first_line {
            let is_cut_off = self.rest().is_empty() && self.text.ends_with(b"\n");
            self.found.macros.push((argument, first_line..self.line + usize::from(!is_cut_off)));
        }
        let mut follows_unpaired = false;
        if name.starts_with(b"el") || name == b"endif" {
            let Some(branch) = self.branches.pop() else { return };
            let is_unpaired = self.depth != branch.depth;
            if is_unpaired && branch.is_spare {
                self.found.tokens.truncate(branch.first_token);
                self.depth = branch.depth;
            }
            follows_unpaired = branch.follows_unpaired || is_unpaired && !branch.is_spare;
        }
        if name.starts_with(b"el") || name.starts_with(b"if") {
            let (first_token, is_spare) =
                (self.found.tokens.len(), follows_unpaired || argument == b"0");
            self.branches.push(Branch {
                first_token,
                depth: self.depth,
                is_spare,
                follows_unpaired,
            });
        }
    }
}
