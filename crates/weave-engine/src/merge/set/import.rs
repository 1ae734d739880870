//! Telling a line that imports something, and what it brings into the file.

use std::ops::Range;

use bstr::ByteSlice;
use weave_tokenize::{Syntax, Tag};

use crate::merge::reading::{open_brackets, words};

/// How an import starts, and the languages in which it does so.
const OPENERS: [(&str, &str); 17] = [
    ("import ", "D Dart Elixir Elm Go Groovy Haskell Java JavaScript Julia Kotlin Nim"),
    ("import ", "Protobuf Python Scala Solidity Swift TypeScript"),
    ("from ", "Nim Python"),
    ("export ", "Dart JavaScript TypeScript"),
    ("use ", "PHP Perl Rust"),
    ("mod ", "Rust"),
    ("extern crate ", "Rust"),
    ("using ", "C# Julia"),
    ("alias ", "Elixir"),
    ("with ", "Ada"),
    ("load(", "Starlark"),
    ("#include", "C C++ Objective-C shader"),
    ("#import", "Objective-C"),
    ("-include", "Erlang"),
    ("require ", "Elixir Ruby"),
    ("require_relative ", "Ruby"),
    ("require_once", "PHP"),
];
/// Calls that import what a declaration names, as in `const fs = require("fs")`.
const LOADERS: [(&str, &str); 2] = [("require", "JavaScript Lua TypeScript"), ("@import", "Zig")];
/// Languages whose imports paste or run a file, so that an earlier one can change a later one.
const PASTING: &str = "C C++ Erlang Objective-C Perl Ruby shader";

/// One line that imports.
pub(super) struct Import<'a> {
    /// The line without its indentation and its end.
    text: &'a [u8],
    /// What follows the words that make it an import.
    subject: &'a [u8],
    /// Where `text` lists what it takes from one module, if the language can list several.
    list: Option<Range<usize>>,
    syntax: Syntax,
}

fn is_among(languages: &str, syntax: Syntax) -> bool {
    languages.split(' ').any(|name| name == syntax.name())
}

impl<'a> Import<'a> {
    pub(super) fn parse(line: &'a [u8], syntax: Syntax) -> Option<Self> {
        let text = line.trim_ascii();
        let subject = subject(without_comment(text, syntax), syntax)?;
        let is_whole = open_brackets(text) == 0 && !matches!(subject.last(), Some(b'\\' | b','));
        is_whole.then(|| Self { text, subject, list: list(text, syntax), syntax })
    }

    /// Whether its place among other imports can change what the program does.
    pub(super) fn is_order_dependent(&self) -> bool {
        is_among(PASTING, self.syntax)
            || self.text.starts_with(b"require_once")
            || self.syntax.name() == "Python" && self.subject.ends_with(b"*")
            || is_among("JavaScript TypeScript", self.syntax) && self.names().is_empty()
    }

    /// The module that it names, and all that follows.
    pub(super) fn module(&self) -> &'a [u8] {
        &self.subject[self.subject.find_byteset("\"'").unwrap_or(0)..]
    }

    /// The names that it gives a meaning in the file.
    pub(super) fn names(&self) -> Vec<&'a [u8]> {
        let last_word = |item: &'a [u8]| {
            words(item.strip_suffix(b" as _").unwrap_or(item))
                .last()
                .filter(|_| !item.contains(&b'*'))
        };
        let (before, quoted) = self.subject.split_at(self.subject.len() - self.module().len());
        let names = match (self.syntax.name(), self.items()) {
            _ if is_among(PASTING, self.syntax) => Vec::new(),
            // These open a whole module.
            ("C#" | "Swift", _) if !self.subject.contains(&b'=') => Vec::new(),
            ("C#", _) => Vec::from_iter(words(self.subject).next()),
            ("Go", _) => Vec::from_iter(last_word(before).or(last_word(quoted))),
            (_, _) if quoted.starts_with(b"\"") || quoted.starts_with(b"'") => {
                words(before).collect()
            }
            (_, Some(items)) => items.into_iter().filter_map(last_word).collect(),
            (_, None) => Vec::from_iter(last_word(self.subject)),
        };
        const FILLERS: [&[u8]; 7] = [b"_", b"as", b"from", b"import", b"require", b"self", b"type"];
        names.into_iter().filter(|name| !FILLERS.contains(name)).collect()
    }

    /// What it takes from its module.
    pub(super) fn items(&self) -> Option<Vec<&'a [u8]>> {
        let items = self.text[self.list.clone()?].split_str(",").map(<[u8]>::trim_ascii);
        Some(items.filter(|item| !item.is_empty()).collect())
    }

    /// Whether both lines differ only in what they take.
    pub(super) fn has_module_of(&self, other: &Self) -> bool {
        self.frame().is_some_and(|frame| other.frame() == Some(frame))
    }

    /// The line with other items, unless it lacks the brackets for them.
    pub(super) fn with_items(&self, items: &[&[u8]]) -> Option<Vec<u8>> {
        let Range { start, end } = self.list.clone()?;
        let fits = !self.text[..start].ends_with(b"::") || items.len() == 1;
        fits.then(|| [&self.text[..start], &items.join(&b", "[..]), &self.text[end..]].concat())
    }

    fn frame(&self) -> Option<[&'a [u8]; 2]> {
        let Range { start, end } = self.list.clone()?;
        let is_bracket = |mark| "{}() ".contains(mark);
        let (before, after) = (&self.text[..start], &self.text[end..]);
        Some([before.trim_end_with(is_bracket), after.trim_start_with(is_bracket)])
    }
}

fn without_comment(text: &[u8], syntax: Syntax) -> &[u8] {
    let code = syntax.lex(text).take_while(|token| token.tag() != Tag::COMMENT);
    text[..code.map(|token| token.text().len()).sum()].trim_ascii_end()
}

fn subject(code: &[u8], syntax: Syntax) -> Option<&[u8]> {
    let modifiers = ["pub ", "pub(crate) ", "pub(super) ", "global ", "@testable "];
    let modifier = modifiers.iter().find_map(|word| code.strip_prefix(word.as_bytes()));
    let code = modifier.unwrap_or(code);
    let code = code.strip_suffix(b";").unwrap_or(code);
    let known = |&&(_, languages): &&(&str, &str)| is_among(languages, syntax);
    let opened =
        OPENERS.iter().filter(known).find_map(|(opener, _)| code.strip_prefix(opener.as_bytes()));
    let is_string = |text: &[u8]| {
        matches!(text, [open @ (b'"' | b'\''), inside @ .., close]
            if open == close && !inside.contains(open))
    };
    let ends_in_string = code.rsplit_str(" ").next().is_some_and(is_string);
    let subject = match (syntax.name(), opened) {
        // Within `import ( … )`, an import is a string and perhaps a name.
        ("Go", None) => Some(code).filter(|_| {
            let mut before = code.rsplit_str(" ").skip(1);
            ends_in_string
                && before.next().is_none_or(|name| name != b"return")
                && before.count() == 0
        }),
        ("JavaScript" | "TypeScript", Some(rest)) if code.starts_with(b"export") => {
            Some(rest).filter(|rest| ends_in_string && rest.contains_str(" from "))
        }
        ("C#", Some(rest)) => {
            Some(rest).filter(|rest| !rest.contains(&b'(') && !rest.starts_with(b"var "))
        }
        (_, Some(rest)) => Some(rest),
        (_, None) => {
            let declared = ["const ", "let ", "var ", "local "];
            let rest = declared.iter().find_map(|word| code.strip_prefix(word.as_bytes()))?;
            let value = rest.split_once_str("=")?.1.trim_ascii();
            let mut loaders = LOADERS.iter().filter(known);
            let argument = loaders.find_map(|(call, _)| value.strip_prefix(call.as_bytes()))?;
            is_string(argument.trim_with(|mark| "() ".contains(mark))).then_some(rest)
        }
    };
    subject.filter(|subject| !subject.contains(&b';'))
}

fn list(text: &[u8], syntax: Syntax) -> Option<Range<usize>> {
    let code = without_comment(text, syntax);
    let (start, end) = match (syntax.name(), code.find_byte(b'{')) {
        (_, Some(open)) => (open + 1, code.rfind_byte(b'}')?),
        ("Python", None) => (code.find(" import ")? + " import ".len(), code.len()),
        ("Rust", None) => (code.rfind("::")? + "::".len(), code.rfind_byte(b';')?),
        _ => return None,
    };
    let is_edge = |mark| "(), ".contains(mark);
    let rest = code.get(start..end)?.trim_start_with(is_edge);
    let (start, list) = (end - rest.len(), rest.trim_end_with(is_edge));
    list.find_byteset("{}()*").is_none().then_some(start..start + list.len())
}
