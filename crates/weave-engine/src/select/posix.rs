//! POSIX regular expressions, translated for the crate `regex`.

use regex::bytes::{Regex, RegexBuilder};

/// What `.` matches: a character of UTF-8, or a byte, since a file may be in any encoding.
const ANY: &str = "(?:(?u:.)|(?-u:.))";

pub(super) fn basic(pattern: &str) -> Result<Regex, regex::Error> {
    RegexBuilder::new(&from_basic(pattern)).unicode(!pattern.is_ascii()).build()
}

/// Spells a basic regular expression as the crate `regex` would. In a basic one, `(){}|+?` are
/// operators only after a backslash.
#[doc(hidden)]
pub fn from_basic(pattern: &str) -> String {
    let (mut translated, mut rest) = (String::new(), pattern.chars());
    while let Some(c) = rest.next() {
        let starts_branch = translated.is_empty()
            || translated.ends_with(['(', '|'])
                && !translated[..translated.len() - 1].ends_with('\\');
        let ends_branch = ["\\)", "\\|"].iter().any(|end| rest.as_str().starts_with(end))
            || rest.as_str().is_empty();
        match c {
            '\\' => match rest.next().unwrap_or('\\') {
                '{' if rest.as_str().starts_with(',') => translated += "{0",
                c @ ('(' | ')' | '{' | '}' | '|' | '+' | '?') => translated.push(c),
                c => translated += &escaped(c),
            },
            '[' => rest = copy_bracket(rest.as_str(), &mut translated).chars(),
            '*' if starts_branch || translated == "^" => translated += "\\*",
            '^' if starts_branch => translated.push(c),
            '$' if ends_branch => translated.push(c),
            '*' => translated.push(c),
            '.' => translated += ANY,
            c => translated += &regex::escape(c.encode_utf8(&mut [0; 4])),
        }
    }
    translated
}

/// An extended one differs from the crate's own in its brackets, and in what a backslash may precede.
pub(super) fn extended(pattern: &str) -> Result<Regex, regex::Error> {
    let (mut translated, mut rest) = (String::new(), pattern.chars());
    while let Some(c) = rest.next() {
        match c {
            '\\' => translated += &escaped(rest.next().unwrap_or('\\')),
            '[' => rest = copy_bracket(rest.as_str(), &mut translated).chars(),
            '.' => translated += ANY,
            c => translated.push(c),
        }
    }
    RegexBuilder::new(&translated).unicode(!pattern.is_ascii()).build()
}

/// What a backslash makes of `c`: one of GNU's classes, a back-reference, or else `c` itself.
fn escaped(c: char) -> String {
    match c {
        '<' | '>' | 'b' | 'B' | 'w' | 'W' | 's' | 'S' | '1'..='9' => format!("\\{c}"),
        c => regex::escape(c.encode_utf8(&mut [0; 4])),
    }
}

/// Translates a bracket expression, in which a backslash is literal, and returns what follows it.
fn copy_bracket<'p>(pattern: &'p str, into: &mut String) -> &'p str {
    let mut rest = pattern.strip_prefix('^').unwrap_or(pattern);
    into.push_str(if rest.len() < pattern.len() { "[^" } else { "[" });
    let first = rest.len();
    while let Some(c) = rest.chars().next() {
        let class_len = rest.strip_prefix("[:").and_then(|name| name.find(":]")).map(|len| len + 4);
        let (item, after) = rest.split_at(class_len.unwrap_or(c.len_utf8()));
        let closes = c == ']' && rest.len() < first;
        if class_len.is_none() && !closes && "[]\\&~".contains(c) {
            into.push('\\');
        }
        into.push_str(item);
        rest = after;
        if closes {
            break;
        }
    }
    rest
}
