//! Selecting lines, as git's `-L` does.

mod function;
mod pattern;
mod posix;

use std::cell::LazyCell;
use std::ops::Range;

use bstr::ByteSlice;
use weave_tokenize::{Outline, Syntax};

use self::function::Search;
pub use self::pattern::FunctionPattern;
#[doc(hidden)]
pub use self::posix::from_basic;

/// Why no lines are selected.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A pattern for the first line of a function is not a regular expression.
    #[error("the function pattern '{0}' is not a supported regular expression")]
    Pattern(String),
    /// A range is malformed, or selects nothing.
    #[error("bad line range '{range}': {reason}")]
    Range {
        /// The range as it was given.
        range: String,
        /// What is wrong with it.
        reason: String,
        /// How many lines the text has, if the range starts after them.
        file_lines: Option<usize>,
    },
}

/// How the lines of `:NAME` are found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FunctionRule {
    /// From the first line that has `NAME` and fits the [`FunctionPattern`], to the next that fits it.
    #[default]
    Git,
    /// As git does where that finds any, and otherwise by the text's [`Outline`].
    GitFirst,
    /// By the [`Outline`], and as git does where that has no such definition.
    OutlineFirst,
}

/// Finds the lines that git's `-L` arguments select.
///
/// ```
/// use weave_engine::Syntax;
/// use weave_engine::select::{FunctionRule, LineSelector};
///
/// let text = b"impl Conn {\n    fn close_all() {}\n    fn close() {\n    }\n}\n";
/// assert_eq!(LineSelector::new().select(["/close/,+2", "5,5"], text)?, [1..3, 4..5]);
/// let rust = LineSelector::new().functions(FunctionRule::OutlineFirst, Syntax::for_extension(b"rs"));
/// assert_eq!(rust.select([":Conn::close"], text)?[0], 2..4);
/// # Ok::<(), weave_engine::select::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct LineSelector {
    pattern: FunctionPattern,
    rule: FunctionRule,
    syntax: Syntax,
}

impl LineSelector {
    /// Git's rules, for a file with no diff driver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says which lines start a function by git's rule.
    pub fn pattern(self, pattern: FunctionPattern) -> Self {
        Self { pattern, ..self }
    }

    /// Finds functions by `rule`, in texts of this `syntax`.
    pub fn functions(self, rule: FunctionRule, syntax: Syntax) -> Self {
        Self { rule, syntax, ..self }
    }

    /// The lines of `text` that `specs` select, as ascending ranges counted from 0.
    ///
    /// A range is `START,END` or `:NAME`. `START` is a number or `/REGEX/`, and `END` is also
    /// `+COUNT` or `-COUNT`. A search goes on from the range before, unless it starts with `^`.
    /// Patterns are POSIX basic regular expressions.
    ///
    /// # Errors
    ///
    /// If a range is malformed, or selects nothing.
    pub fn select<'a>(
        &self,
        specs: impl IntoIterator<Item = &'a str>,
        text: &[u8],
    ) -> Result<Vec<Range<usize>>, Error> {
        let outline = LazyCell::new(|| self.syntax.outline(text));
        let lines: Vec<_> = text
            .lines_with_terminator()
            .map(|line| line.strip_suffix(b"\n").unwrap_or(line))
            .collect();
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for spec in specs {
            let anchor = ranges.last().map_or(0, |last| last.end);
            let (rest, anchor) = spec.strip_prefix('^').map_or((spec, anchor), |rest| (rest, 0));
            let range = match rest.strip_prefix(':').filter(|name| !name.is_empty()) {
                Some(name) if self.rule == FunctionRule::Git => self.as_git(name, &lines, anchor),
                Some(name) => self.function(name, &lines, anchor, &outline),
                None => parse(rest, &lines, anchor),
            };
            let refuse =
                |reason, file_lines| Error::Range { range: spec.into(), reason, file_lines };
            let range = range.map_err(|reason| refuse(reason, None))?;
            if range.start >= lines.len() {
                let count = if lines.len() == 1 {
                    "1 line".into()
                } else {
                    format!("{} lines", lines.len())
                };
                return Err(refuse(format!("the file has only {count}"), Some(lines.len())));
            }
            ranges.push(range.start..range.end.min(lines.len()));
        }
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            kept.end = if touches { kept.end.max(next.end) } else { kept.end };
            touches
        });
        Ok(ranges)
    }

    fn function(
        &self,
        name: &str,
        lines: &[&[u8]],
        from: usize,
        outline: &Outline<'_>,
    ) -> Result<Range<usize>, String> {
        let search = Search::new(outline, lines, name, from);
        let defined = || search.exact().or_else(|| search.by_head());
        let as_git = self.as_git(name, lines, from);
        let found = match self.rule {
            // Git looks only below the range before, but a whole name above beats a part of one below.
            FunctionRule::OutlineFirst => (search.exact())
                .or_else(|| Search::new(outline, lines, name, 0).exact())
                .or_else(defined)
                .or_else(|| as_git.clone().ok()),
            _ => as_git.clone().ok().or_else(defined),
        };
        found.or_else(|| search.any_block()).map_or(as_git, Ok)
    }

    fn as_git(&self, name: &str, lines: &[&[u8]], from: usize) -> Result<Range<usize>, String> {
        let start = search(name, lines, from, |line| self.pattern.matches(line))?;
        let next = (start + 1..lines.len()).find(|&at| self.pattern.matches(lines[at]));
        Ok(start..next.unwrap_or(lines.len()))
    }
}

fn parse(spec: &str, lines: &[&[u8]], anchor: usize) -> Result<Range<usize>, String> {
    // Here lines count from 1 and both ends are included.
    let (first, rest) = position(spec, lines, anchor)?;
    let start = first.unwrap_or(1);
    let rest = rest
        .strip_prefix(',')
        .or(rest.is_empty().then_some(""))
        .ok_or("expected START,END or :FUNCTION")?;
    let end = match rest.split_at_checked(1) {
        Some((sign @ ("+" | "-"), count)) => {
            let more = count.parse::<usize>().ok().and_then(|count| count.checked_sub(1));
            let more = more.ok_or("expected a count of at least 1")?;
            match (sign, first) {
                ("+", Some(start)) => Some(start.saturating_add(more)),
                // Git counts from a line 0 here, and takes an end of 0 for none.
                ("+", None) => Some(more).filter(|&end| end > 0),
                _ => Some(start.saturating_sub(more).max(1)),
            }
        }
        _ => match position(rest, lines, first.unwrap_or(0))? {
            (end, "") => end,
            (_, junk) => return Err(format!("unexpected '{junk}'")),
        },
    };
    let (start, end) = end.map_or((start, usize::MAX), |end| (start.min(end), start.max(end)));
    Ok(start - 1..end)
}

/// Reads a line number or a `/REGEX/`, if `spec` starts with one, and returns the rest too.
fn position<'s>(
    spec: &'s str,
    lines: &[&[u8]],
    from: usize,
) -> Result<(Option<usize>, &'s str), String> {
    if let Some(pattern) = spec.strip_prefix('/') {
        let mut is_escaped = false;
        let closes = |c: char| {
            let closes = !is_escaped && c == '/';
            is_escaped = !is_escaped && c == '\\';
            closes
        };
        let (pattern, rest) = pattern.split_once(closes).ok_or("the pattern has no closing /")?;
        return Ok((Some(search(pattern, lines, from, |_| true)? + 1), rest));
    }
    // GitLens passes `-L 3,5` as one argument.
    let spec = spec.trim_ascii_start();
    let is_number = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit());
    let spec = spec.strip_prefix('+').filter(is_number).unwrap_or(spec);
    let (digits, rest) = spec.split_at(spec.bytes().take_while(u8::is_ascii_digit).count());
    match digits.parse().unwrap_or(usize::MAX) {
        _ if digits.is_empty() => Ok((None, rest)),
        0 => Err("lines count from 1".into()),
        number => Ok((Some(number), rest)),
    }
}

fn search(
    pattern: &str,
    lines: &[&[u8]],
    from: usize,
    is_candidate: impl Fn(&[u8]) -> bool,
) -> Result<usize, String> {
    let regex = posix::basic(pattern)
        .map_err(|_| format!("'{pattern}' is not a supported regular expression"))?;
    let found =
        (from..lines.len()).find(|&at| is_candidate(lines[at]) && regex.is_match(lines[at]));
    found.ok_or_else(|| format!("no match for '{pattern}' from line {}", from.saturating_add(1)))
}
