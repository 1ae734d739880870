//! Which of an outline's definitions `:NAME` means.

use std::ops::Range;

use bstr::ByteSlice;
use regex::bytes::Regex;
use weave_tokenize::{Definition, DefinitionKind, Outline, is_word_byte};

use super::posix;

/// A search for a name, or for a pattern, from some line on.
pub(super) struct Search<'a> {
    outline: &'a Outline<'a>,
    lines: &'a [&'a [u8]],
    from: usize,
    /// As text. Git needs a backslash before a colon, which is no part of the name.
    written: Vec<u8>,
    regex: Option<Regex>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        outline: &'a Outline<'a>,
        lines: &'a [&'a [u8]],
        name: &str,
        from: usize,
    ) -> Self {
        let written = name.strip_suffix("()").unwrap_or(name).replace('\\', "").into_bytes();
        Self { outline, lines, from, written, regex: posix::basic(name).ok() }
    }

    /// The definition that has exactly this name.
    pub(super) fn exact(&self) -> Option<Range<usize>> {
        self.best(self.outline.named(&self.written))
    }

    /// A definition whose head matches: best across its whole name, as `int main` does, then within
    /// its name, and last anywhere on that line.
    pub(super) fn by_head(&self) -> Option<Range<usize>> {
        let all = || self.outline.definitions().iter();
        let head = |each: &Definition<'_>| self.lines[each.name_line()];
        let has_name = |each: &&Definition<'_>| {
            let covers = |found: &[u8]| has_word(head(each), found, each.name());
            head(each).contains_str(&self.written) && covers(&self.written)
                || self
                    .regex
                    .iter()
                    .filter_map(|it| it.find(head(each)))
                    .any(|it| covers(it.as_bytes()))
        };
        // Minified code has all its definitions on one line, and only their names tell them apart.
        let short = || all().filter(|each| head(each).len() <= MAX_HEAD_LEN);
        (self.best(short().filter(has_name)))
            .or_else(|| self.best(all().filter(|each| self.matches(each.name()))))
            .or_else(|| self.best(short().filter(|each| self.matches(head(each)))))
    }

    /// The least indented block of several lines whose first line matches, such as a key in YAML.
    pub(super) fn any_block(&self) -> Option<Range<usize>> {
        let mentions = (self.from..self.lines.len()).filter(|&at| self.matches(self.lines[at]));
        let blocks = mentions.filter_map(|at| self.outline.block_at(at)).filter(|it| it.len() > 1);
        blocks.min_by_key(|it| {
            self.lines[it.start].len() - self.lines[it.start].trim_ascii_start().len()
        })
    }

    fn matches(&self, text: &[u8]) -> bool {
        self.regex.as_ref().is_some_and(|regex| regex.is_match(text))
    }

    /// A function beats a type, unless it is the type's constructor. Then the outermost wins,
    /// then one that is declared and not assigned, and then the first.
    fn best<'d>(&self, found: impl Iterator<Item = &'d Definition<'d>>) -> Option<Range<usize>> {
        let rank = |each: &&Definition<'_>| {
            let is_function = each.kind() == DefinitionKind::Function;
            (
                !is_function || each.qualifier() == Some(each.name()),
                each.depth(),
                each.is_expression(),
            )
        };
        found.filter(|each| each.name_line() >= self.from).min_by_key(rank).map(Definition::lines)
    }
}

/// Far more than anyone writes on the line of a function's name.
const MAX_HEAD_LEN: usize = 1000;

/// Whether `found`, a piece of `line`, has all of the word `name`.
fn has_word(line: &[u8], found: &[u8], name: &[u8]) -> bool {
    let Some(start) = line.find(found) else { return false };
    found.find_iter(name).any(|at| {
        let (before, after) = (&line[..start + at], &line[start + at + name.len()..]);
        !before.last().is_some_and(is_word_byte) && !after.first().is_some_and(is_word_byte)
    })
}
