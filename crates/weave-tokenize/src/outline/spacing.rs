//! Where white space has a meaning. A language that is not listed here is given every doubt.

use bstr::ByteSlice;

use super::scan::{Class, scan};
use crate::languages::{Bodies, Language, Quirk};

/// White space only parts tokens.
const FREE: &str = "C,C++,Rust,Java,C#,Dart,Zig,PHP,Objective-C,D,Solidity,shader,Verilog,JSON,\
    Protobuf,GraphQL,SQL,Perl,Lua,Ada,VHDL,Pascal,OCaml,Erlang";
/// The same, but that `a .b` is not `a.b`.
const FREE_WORDS: &str = "CSS,Lisp,Clojure,Nix";
/// A line end may end a statement.
const LINES: &str = "Go,JavaScript,TypeScript,Kotlin,Swift,Groovy,Ruby,R,Elixir,Julia,TOML,HCL,\
    Meson,AWK";
/// Each line is a command, and white space parts its arguments.
const COMMANDS: &str = "shell,fish,PowerShell,Tcl,CMake,Dockerfile,batch,Vim script";
/// Indentation makes the blocks of code.
const OFFSIDE: &str = "Python,Starlark,Nim,Scala,Haskell,Elm,F#";
const PROSE: &str = "text,Markdown,markup,TeX";
const PATTERNS: &str = "JavaScript,TypeScript,Ruby,Perl,AWK,Groovy,markup";
/// What opens code within prose, what closes it, and what each of its lines starts with.
const EMBEDDED: [(&str, &str, LineStart); 5] = [
    ("```", "```", LineStart::String),
    ("~~~", "~~~", LineStart::String),
    ("<pre", "</pre", LineStart::String),
    ("<script", "</script", LineStart::Statement),
    ("<style", "</style", LineStart::Statement),
];

/// What white space means in one language.
#[derive(Clone, Copy)]
pub struct Spacing {
    language: &'static Language,
    breaks: Breaks,
    parts_words: bool,
    nests: bool,
}

/// Which line ends have a meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breaks {
    Never,
    /// Those between two operands, outside parentheses and square brackets.
    BetweenOperands,
    OutsideBrackets,
    /// Those before a paragraph, or before a mark such as a list's.
    BeforeParagraphs,
    Always,
}

/// What a line starts with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineStart {
    /// Nothing, or a comment.
    Aside,
    /// Something that it takes a line end to start.
    Statement,
    /// Something that might as well stand on the line before.
    Continuation,
    /// More of a string.
    String,
}

impl Spacing {
    pub(crate) fn of(language: &'static Language) -> Self {
        let is_in = |list: &str| list.split(',').any(|name| name == language.name);
        let (breaks, parts_words, nests) = match () {
            () if is_in(FREE) => (Breaks::Never, false, false),
            () if is_in(FREE_WORDS) => (Breaks::Never, true, false),
            () if is_in(LINES) => (Breaks::BetweenOperands, false, false),
            () if is_in(COMMANDS) => (Breaks::Always, true, false),
            () if is_in(PROSE) => (Breaks::BeforeParagraphs, true, language.name != "markup"),
            () if is_in(OFFSIDE) && language.shape.bodies == Bodies::Indented => {
                (Breaks::OutsideBrackets, false, true)
            }
            () => (Breaks::Always, !is_in(OFFSIDE), true),
        };
        Self { language, breaks, parts_words, nests }
    }

    /// Whether white space between two tokens counts, as in `rm -r / tmp`. Its amount never does.
    pub fn parts_words(self) -> bool {
        self.parts_words
    }

    /// Whether indentation says what a line belongs to.
    pub fn nests(self) -> bool {
        self.nests
    }

    /// Whether a blank line parts paragraphs, and every line has a place among the others.
    pub fn is_prose(self) -> bool {
        self.breaks == Breaks::BeforeParagraphs
    }

    /// Whether a tab at the start of a line means more than spaces do.
    pub fn needs_tabs(self) -> bool {
        self.language.name == "Make"
    }

    /// Whether a pattern may stand between two slashes, which the lexer does not tell from division.
    pub fn has_patterns(self) -> bool {
        PATTERNS.split(',').any(|name| name == self.language.name)
    }

    /// What each line of `text` starts with.
    pub fn line_starts(self, text: &[u8]) -> Vec<LineStart> {
        let lines = Vec::from_iter(text.lines_with_terminator().map(<[u8]>::trim_ascii));
        if self.is_prose() {
            let start = |at: usize| match lines[at].first() {
                None => LineStart::Aside,
                Some(b'-' | b'*' | b'+' | b'#' | b'>' | b'|' | b'=') => LineStart::Statement,
                Some(_) if at == 0 || lines[at - 1].is_empty() => LineStart::Statement,
                Some(_) => LineStart::Continuation,
            };
            let mut starts = Vec::from_iter((0..lines.len()).map(start));
            mark_embedded_code(&lines, &mut starts);
            return starts;
        }
        let mut starts = vec![LineStart::Aside; lines.len() + 1];
        let (mut open, mut follows_operand) = (Vec::new(), true);
        for token in scan(self.language, text).tokens {
            let mark = Some(&text[token.bytes]).filter(|_| token.class == Class::Mark);
            let is_statement = match self.breaks {
                Breaks::Never => false,
                Breaks::BetweenOperands => {
                    follows_operand
                        && open.last().is_none_or(|&bracket| bracket == b'{')
                        && !matches!(mark, Some([b'.' | b'}' | b'?' | b':' | b'&' | b'|']))
                }
                Breaks::OutsideBrackets => open.is_empty(),
                Breaks::BeforeParagraphs | Breaks::Always => true,
            };
            if token.indent.is_some() && starts[token.line] == LineStart::Aside {
                starts[token.line] =
                    if is_statement { LineStart::Statement } else { LineStart::Continuation };
            }
            starts[token.line + 1..=token.last_line].fill(LineStart::String);
            match mark {
                Some(&[bracket @ (b'(' | b'[' | b'{')]) => open.push(bracket),
                Some([b')' | b']' | b'}']) => drop(open.pop()),
                _ => {}
            }
            follows_operand = matches!(mark, None | Some([b')' | b']' | b'}']));
        }
        // A directive has its line to itself.
        if self.language.shape.has(Quirk::Preprocessor) {
            for at in (0..lines.len()).filter(|&at| lines[at].starts_with(b"#")) {
                let own = starts[at..at + 2].iter_mut().filter(|it| **it != LineStart::String);
                own.for_each(|start| *start = LineStart::Statement);
            }
        }
        if self.language.name == "YAML" {
            mark_block_scalars(text, &mut starts);
        }
        starts.truncate(lines.len());
        starts
    }
}

/// Prose may be wrapped anew, but the code within it may not.
fn mark_embedded_code(lines: &[&[u8]], starts: &mut [LineStart]) {
    let mut open = None::<(&str, LineStart)>;
    for (line, start) in lines.iter().zip(starts) {
        if let Some((closer, within)) = open {
            *start = within;
            open = open.filter(|_| !line.contains_str(closer));
        } else {
            open = EMBEDDED.iter().find_map(|&(opener, closer, within)| {
                let (_, rest) = line.split_once_str(opener)?;
                (!rest.contains_str(closer)).then_some((closer, within))
            });
        }
    }
}

/// The lines under a `|` or a `>` of YAML are a string.
fn mark_block_scalars(text: &[u8], starts: &mut [LineStart]) {
    let mut key = None;
    for (line, start) in text.lines().zip(starts) {
        let indent = line.len() - line.trim_ascii_start().len();
        if key.is_some_and(|key| indent > key || indent == line.len()) {
            *start = LineStart::String;
        } else {
            let head = line.trim_ascii_end().trim_end_with(|sign| "+-123456789".contains(sign));
            key = matches!(head, [.., b' ', b'|' | b'>']).then_some(indent);
        }
    }
}

impl std::fmt::Debug for Spacing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Spacing").field(&self.language.name).finish()
    }
}

#[test]
fn every_listed_language_exists() {
    let lists = [FREE, FREE_WORDS, LINES, COMMANDS, OFFSIDE, PROSE, PATTERNS];
    for name in lists.iter().flat_map(|list| list.split(',')).filter(|name| *name != "text") {
        assert!(crate::languages::all().any(|language| language.name == name), "{name}");
    }
}
