//! The line ranges of `-L`.

use std::ops::Range;

use bstr::ByteSlice;

use super::{FunctionPattern, posix};
use crate::Error;

/// Finds the lines of `text` that git's `-L` arguments select, as ascending ranges counted from 0.
///
/// A range is `START,END` or `:FUNCTION`. `START` is a number or `/REGEX/`, and `END` is also
/// `+COUNT` or `-COUNT`. A search goes on from the range before, unless it starts with `^`.
/// Patterns are POSIX basic regular expressions.
///
/// ```
/// let ranges = weave_render::blame::parse_line_ranges(["/c/,+2", "1,1"], b"a\nb\nc\nd\ne\n")?;
/// assert_eq!(ranges, [0..1, 2..4]);
/// # Ok::<(), weave_render::Error>(())
/// ```
pub fn parse_line_ranges<'a>(
    specs: impl IntoIterator<Item = &'a str>,
    text: &[u8],
) -> Result<Vec<Range<usize>>, Error> {
    parse_line_ranges_with(specs, text, &FunctionPattern::default())
}

/// Like [`parse_line_ranges`], where `functions` says which lines start a function.
pub fn parse_line_ranges_with<'a>(
    specs: impl IntoIterator<Item = &'a str>,
    text: &[u8],
    functions: &FunctionPattern,
) -> Result<Vec<Range<usize>>, Error> {
    let lines: Vec<_> =
        text.lines_with_terminator().map(|line| line.strip_suffix(b"\n").unwrap_or(line)).collect();
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for spec in specs {
        let range = parse(spec, &lines, ranges.last().map_or(0, |last| last.end), functions);
        let refuse =
            |reason, file_lines| Error::LineRange { range: spec.into(), reason, file_lines };
        let range = range.map_err(|reason| refuse(reason, None))?;
        if range.start >= lines.len() {
            let count =
                if lines.len() == 1 { "1 line".into() } else { format!("{} lines", lines.len()) };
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

fn parse(
    spec: &str,
    lines: &[&[u8]],
    anchor: usize,
    functions: &FunctionPattern,
) -> Result<Range<usize>, String> {
    let (spec, anchor) = spec.strip_prefix('^').map_or((spec, anchor), |spec| (spec, 0));
    if let Some(name) = spec.strip_prefix(':').filter(|name| !name.is_empty()) {
        let heads_function = |line: &[u8]| functions.matches(line);
        let start = search(name, lines, anchor, heads_function)?;
        return Ok(start
            ..(start + 1..lines.len())
                .find(|&at| heads_function(lines[at]))
                .unwrap_or(lines.len()));
    }
    // From here on, lines count from 1 and both ends are included.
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
