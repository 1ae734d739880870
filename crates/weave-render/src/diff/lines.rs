//! The unified form: a hunk's tokens regrouped as lines before and lines after.

use std::io::{self, Write};
use std::ops::Range;

use weave_engine::{DiffHunk, HunkToken, Side};

use super::header::Headings;
use super::{cut_at_lines, ends_line, joined, paint};
use crate::Style;
use crate::palette::Slot;

pub(super) const NO_NEWLINE: &[u8] = b"\n\\ No newline at end of file\n";

/// One line of output. Its side is that of the line, and its tokens keep their own.
struct Line<'d> {
    side: Side,
    tokens: Vec<HunkToken<'d>>,
}

/// Writes the changed lines of `hunk`, each with `context` lines around it.
pub(super) fn write(
    out: &mut impl Write,
    style: Style,
    hunk: &DiffHunk<'_>,
    context: usize,
    headings: &mut Headings<'_>,
) -> io::Result<()> {
    let lines = regroup(&hunk.tokens());
    let first = (hunk.old_lines().start, hunk.new_lines().start);
    let write_line = |out: &mut _, line: &Line<'_>| line.write(out, style);
    write_parts(out, &lines, first, context, headings, |line| line.side, write_line)
}

/// Like [`write()`], for texts that start at the lines `first` of their files.
pub(super) fn write_excerpt(
    out: &mut impl Write,
    style: Style,
    hunk: &DiffHunk<'_>,
    first: (usize, usize),
    context: usize,
) -> io::Result<()> {
    let (lines, mut headings) = (regroup(&hunk.tokens()), Headings::new(b"", style));
    let write_line = |out: &mut _, line: &Line<'_>| line.write(out, style);
    write_parts(out, &lines, first, context, &mut headings, |line| line.side, write_line)
}

/// Writes those of `lines` that are to be shown, under headings that count on from `old` and `new`.
pub(super) fn write_parts<W: Write, L>(
    out: &mut W,
    lines: &[L],
    (mut old, mut new): (usize, usize),
    context: usize,
    headings: &mut Headings<'_>,
    side: impl Fn(&L) -> Side,
    write_line: impl Fn(&mut W, &L) -> io::Result<()>,
) -> io::Result<()> {
    let mut done = 0;
    for part in parts(lines, context, &side) {
        let (skipped, shown) = (part.start - done, &lines[part.clone()]);
        let cover = |start: usize, other: Side| {
            start..start + shown.iter().filter(|line| side(line) != other).count()
        };
        let old_lines = cover(old + skipped, Side::Inserted);
        let new_lines = cover(new + skipped, Side::Removed);
        (old, new, done) = (old_lines.end, new_lines.end, part.end);
        headings.write(out, old_lines, new_lines)?;
        shown.iter().try_for_each(|line| write_line(out, line))?;
    }
    Ok(())
}

/// Writes every line of `hunk`, with no heading.
pub(super) fn write_all(out: &mut impl Write, style: Style, hunk: &DiffHunk<'_>) -> io::Result<()> {
    regroup(&hunk.tokens()).iter().try_for_each(|line| line.write(out, style))
}

/// A line is unchanged if it has only equal tokens and starts a line in both texts.
fn regroup<'d>(tokens: &[HunkToken<'d>]) -> Vec<Line<'d>> {
    let tokens: Vec<_> = cut_at_lines(tokens).collect();
    let (mut lines, mut change_start, mut at) = (Vec::new(), 0, 0);
    let (mut old_is_open, mut new_is_open) = (false, false);
    for line in tokens.split_inclusive(ends_line) {
        if !old_is_open && !new_is_open && line.iter().all(|token| token.side() == Side::Equal) {
            push_change(&mut lines, &tokens[change_start..at]);
            lines.push(Line { side: Side::Equal, tokens: line.to_vec() });
            change_start = at + line.len();
        }
        for token in line {
            if token.side() != Side::Inserted {
                old_is_open = !ends_line(token);
            }
            if token.side() != Side::Removed {
                new_is_open = !ends_line(token);
            }
        }
        at += line.len();
    }
    push_change(&mut lines, &tokens[change_start..]);
    lines
}

/// Pushes the old lines of `tokens` and then the new ones.
///
/// An edit that starts or ends at a line feed touches a line that reads the same on both sides.
/// Such lines become context.
fn push_change<'d>(lines: &mut Vec<Line<'d>>, tokens: &[HunkToken<'d>]) {
    let [old, new] = [Side::Inserted, Side::Removed].map(|other| {
        let own: Vec<_> = tokens.iter().copied().filter(|token| token.side() != other).collect();
        own.split_inclusive(ends_line).map(<[_]>::to_vec).collect::<Vec<_>>()
    });
    let is_same = |(a, b): &(&Vec<_>, &Vec<_>)| joined(a) == joined(b);
    let head = old.iter().zip(&new).take_while(is_same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
    let (removed, inserted) = (old.len() - head - tail, new.len() - head - tail);

    let on = |side: Side| move |tokens| Line { side, tokens };
    let mut new = new.into_iter();
    lines.extend(new.by_ref().take(head).map(on(Side::Equal)));
    lines.extend(old.into_iter().skip(head).take(removed).map(on(Side::Removed)));
    lines.extend(new.by_ref().take(inserted).map(on(Side::Inserted)));
    lines.extend(new.map(on(Side::Equal)));
}

/// The stretches of `lines` to show. Context must be even, or `patch` takes it for the file's edge.
fn parts<L>(lines: &[L], context: usize, side: impl Fn(&L) -> Side) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for at in (0..lines.len()).filter(|&at| side(&lines[at]) != Side::Equal) {
        let start = at.saturating_sub(context);
        let end = (at + 1).saturating_add(context).min(lines.len());
        match parts.last_mut() {
            Some(last) if last.end >= start => last.end = end,
            _ => parts.push(start..end),
        }
    }
    parts
}

impl Line<'_> {
    fn write(&self, out: &mut impl Write, style: Style) -> io::Result<()> {
        write_line(out, style, (paint::sign(self.side), self.side), &self.tokens)
    }
}

/// Writes the tokens of one line after the sign of its side.
pub(super) fn write_line(
    out: &mut impl Write,
    style: Style,
    (sign, side): (&[u8], Side),
    tokens: &[HunkToken<'_>],
) -> io::Result<()> {
    let is_edited = is_edited(tokens);
    let chosen = style.chosen(match side {
        Side::Equal => Slot::Context,
        Side::Removed => Slot::Old,
        Side::Inserted => Slot::New,
    });
    let reversed = chosen.map(|sgr| if sgr.is_empty() { "7".into() } else { format!("{sgr};7") });
    style.paint(out, chosen.unwrap_or(paint::sign_color(side)), sign)?;
    paint::tokens(out, style, tokens, |token| {
        let stands_out = is_edited && side != Side::Equal && token.side() != Side::Equal;
        match chosen.zip(reversed.as_deref()) {
            Some((plain, reversed)) => {
                if stands_out {
                    reversed
                } else {
                    plain
                }
            }
            None if stands_out => paint::highlight(token.side()),
            None if is_edited || side == Side::Equal => paint::syntax(token.tag()),
            None => paint::whole_line(side, token.tag()),
        }
    })?;
    if !tokens.last().is_some_and(ends_line) {
        out.write_all(NO_NEWLINE)?;
    }
    Ok(())
}

/// Whether a line kept any of its tokens, so that the others can stand out.
pub(super) fn is_edited(tokens: &[HunkToken<'_>]) -> bool {
    tokens.iter().any(|token| token.side() == Side::Equal && !token.text().trim_ascii().is_empty())
}
