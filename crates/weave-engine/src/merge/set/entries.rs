//! Sorted lists of one-line entries, such as dependencies, files and authors.

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_tokenize::{Syntax, Tag, is_word_byte};

use super::list::{List, Row};
use super::order::{Collation, MIN_SORTED, sorted, union};
use crate::merge::reading::{has_version, is_number, open_brackets, words};

/// How many entries before and after a place must be in order too. Long lists that people keep
/// sorted have a few strays, which say nothing about a place far away.
const WINDOW: usize = 8;
/// How the keys of settings end whose values are commands or arguments.
const SEQUENCES: [&str; 7] = ["args", "cmd", "command", "commands", "run", "script", "steps"];
/// A person's name has two such words at most, as in `van der`.
const MIN_PROSE_WORDS: usize = 3;

/// Whether `row` can be a whole entry of the list that has `first`. One that starts with a number
/// has its place for a reason.
pub(super) fn belongs(row: &Row<'_>, first: &Row<'_>, syntax: Syntax) -> bool {
    let text = row.entry;
    text[..lead_len(text)] == first.entry[..lead_len(first.entry)]
        && words(text).next().is_some_and(|word| !is_number(word))
        && open_brackets(text) == 0
        && !matches!(text.last(), Some(b':' | b';' | b'='))
        && syntax.lex(text).next().is_some_and(|token| token.tag() != Tag::COMMENT)
}

pub(super) fn merge(list: &List<'_>, syntax: Syntax) -> Option<Vec<u8>> {
    let (base, sides) = (&list.base.entries, list.side_entries());
    let [above, below] = list.neighbours(WINDOW);
    let whole = |entries: &Vec<_>| [&above[..], entries, &below].concat();
    let (known, mut lists) = (whole(base), Vec::from_iter(sides.iter().map(whole)));
    let takers = |entry| sides.iter().filter(|side| !side.contains(entry)).count();
    // Of two sides that took out one entry, either may have put it back under another name.
    let is_taken_twice = base.iter().any(|entry| takers(entry) > 1);
    let are_at_odds =
        |[a, b]: [Vec<&[u8]>; 2]| is_taken_twice && !a.is_empty() || are_rivals(&a, &b, &known);
    if !is_free_of_order(list, syntax)
        || list.sides.iter().chain([&list.base]).any(|text| text.groups() > 1)
        || lists.iter().all(|list| list.len() < MIN_SORTED)
        || list.additions().any(are_at_odds)
    {
        return None;
    }
    let entries = union(base, &sides)?;
    lists.push(known);
    let mut orders =
        Collation::ALL.iter().filter_map(|way| sorted(&entries, &lists, |it| way.key(it)));
    list.write(&orders.next()?, syntax)
}

/// Statements, arguments, commands and sentences are in their order for a reason, even if it is the
/// alphabet's. So are the members of an `enum`, which are numbered by it.
fn is_free_of_order(list: &List<'_>, syntax: Syntax) -> bool {
    let opener = list.head.as_deref().or(list.opener).unwrap_or_default().trim_ascii_end();
    let opens_with = |listed: &[&str]| {
        words(opener).any(|word| listed.iter().any(|it| word.ends_with(it.as_bytes())))
    };
    let mut entries = list.sides.iter().flat_map(|side| &side.entries);
    match syntax.name() {
        "Make" if list.is_joined() => !opener.starts_with(b"\t") || opener.contains(&b'='),
        "Make" => entries.all(|entry| entry.contains_str("+=")),
        "CMake" => entries.all(|entry| !entry.contains(&b'(')),
        "YAML" => {
            let is_text = matches!(opener.trim_end_with(|it| it == '-'), [.., b' ', b'|' | b'>']);
            !is_text && !opens_with(&SEQUENCES)
        }
        "text" | "Markdown" | "markup" => !entries.any(|entry| is_prose(entry)),
        "JSON" | "TOML" | "INI" | "properties" | "configuration" => !opens_with(&SEQUENCES),
        // A backslash leads to a command's next argument.
        _ => {
            list.has_commas()
                && !opens_arguments(opener)
                && !words(opener).any(|word| word == b"enum")
        }
    }
}

/// Whether the last bracket that `line` leaves open is that of a call, a macro or a function's head.
fn opens_arguments(line: &[u8]) -> bool {
    let mut open = Vec::new();
    for (at, byte) in line.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => drop(open.pop()),
            _ => {}
        }
    }
    let is_called = |name: &u8| is_word_byte(name) || b"!>)]".contains(name);
    open.last().is_some_and(|&at| matches!(&line[..=at], [.., name, b'('] if is_called(name)))
}

/// Whether a line has no bullet, and several words in lower case, as names and settings have not.
fn is_prose(entry: &[u8]) -> bool {
    let fields = entry.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    let plain = fields.filter(|field| field.iter().all(u8::is_ascii_lowercase));
    lead_len(entry) == 0 && plain.count() >= MIN_PROSE_WORDS
}

/// Whether one of the new entries `a` and one of `b` have the same name, or claim the same number.
fn are_rivals(a: &[&[u8]], b: &[&[u8]], known: &[&[u8]]) -> bool {
    let share = |claims: fn(&[u8]) -> Vec<Vec<u8>>| {
        let [a, b] =
            [a, b].map(|new| RapidHashSet::from_iter(new.iter().flat_map(|it| claims(it))));
        // What the list has twice already tells no entry from another.
        let uses = |claim| known.iter().filter(|entry| claims(entry).contains(claim)).count();
        a.intersection(&b).any(|claim| uses(claim) < 2)
    };
    share(|entry| vec![key(entry)])
        || share(|entry| vec![name(entry).to_ascii_lowercase().replace("_", "-")])
        || share(numbers)
}

/// How many marks stand before the first word, such as a bullet or a quote.
fn lead_len(entry: &[u8]) -> usize {
    entry.iter().take_while(|byte| !is_word_byte(byte)).count()
}

/// An entry's first name, such as `a.b/c-d`.
fn name(entry: &[u8]) -> &[u8] {
    let rest = &entry[lead_len(entry)..];
    &rest[..rest.iter().take_while(|byte| is_word_byte(byte) || b"./-".contains(byte)).count()]
}

/// All that stands before an entry's last value, as in `<item name="a" value=`.
fn key(entry: &[u8]) -> Vec<u8> {
    let separators =
        entry.iter().enumerate().filter(|(_, byte)| b"=:".contains(byte)).map(|it| it.0);
    let is_outside_quotes = |&at: &usize| entry[..at].find_iter("\"").count().is_multiple_of(2);
    let end = separators.clone().rfind(is_outside_quotes).or(separators.clone().next_back());
    entry[..end.unwrap_or(entry.len())].to_ascii_lowercase()
}

/// The numbers of an entry that are no version.
fn numbers(entry: &[u8]) -> Vec<Vec<u8>> {
    let fields = entry.split(|byte| !is_word_byte(byte) && *byte != b'.');
    let digits = fields
        .filter(|field| !has_version(field))
        .flat_map(|field| field.split(|byte| !byte.is_ascii_digit()));
    digits.filter(|digits| !digits.is_empty()).map(<[u8]>::to_vec).collect()
}
