//! Whether text changed only in its layout: its white space, and the markers that lead comments.

use std::cell::OnceCell;
use std::ops::Range;

use memchr::memchr_iter;
use rapidhash::RapidHashMap;
use weave_tokenize::{Edit, Syntax, Tag, diff_lines, raphash};

use super::text::Text;
use super::{Kept, Reading, Source};
use crate::text::{has_word, is_blank, is_solid};

/// Changes with no more untouched lines between them are one re-indented block. Blank lines and
/// braces that match by chance are seldom more in a row.
pub(crate) const MAX_LINES_BETWEEN: usize = 6;

/// A token that is more than white space, or white space within a string.
#[derive(Debug, Clone)]
pub(super) struct Solid {
    pub(super) range: Range<usize>,
    pub(super) role: Role,
    setting: Setting,
}

impl Solid {
    pub(super) fn is_code(&self) -> bool {
        self.setting == Setting::Code
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    /// It starts a comment that ends with the line. Re-wrapping adds and drops these.
    Marker,
    SpaceInString,
}

/// Text that goes into a comment, or comes out of one, has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Setting {
    Code,
    /// With the hash of its marker.
    LineComment(u64),
    /// Lines are lexed one by one, so the inner lines of such a comment may pass for anything.
    BlockComment,
}

impl Setting {
    fn may_be(self, other: Self) -> bool {
        self == other || self == Self::BlockComment || other == Self::BlockComment
    }
}

fn solids_of(text: &Text, line: usize, syntax: Syntax) -> Vec<Solid> {
    let (mut solids, mut end) = (Vec::new(), text.range(line).start);
    let (mut setting, mut marker_end, mut quote) = (Setting::Code, 0, None);
    for token in syntax.lex(text.line(line).trim_ascii_end()) {
        let range = end..end + token.text().len();
        end = range.end;
        match token.tag() {
            _ if is_blank(token.text()) => {
                solids.extend(quote.map(|_| Solid { range, role: Role::SpaceInString, setting }));
                continue;
            }
            Tag::COMMENT if setting == Setting::Code => {
                let comment = text.bytes[range.start..text.range(line).end].trim_ascii_end();
                let marker = marker_of(comment, syntax);
                // A marker with nothing after it is all that the line has to say.
                marker_end = range.start + if marker == comment { 0 } else { marker.len() };
                setting = match marker {
                    [] | [b'*', ..] => Setting::BlockComment,
                    _ => Setting::LineComment(raphash(marker)),
                };
            }
            Tag::COMMENT => {}
            Tag::STRING => (setting, quote) = (Setting::Code, open_quote(quote, token.text())),
            _ => (setting, quote) = (Setting::Code, None),
        }
        let role = if range.start < marker_end { Role::Marker } else { Role::Text };
        solids.push(Solid { range, role, setting });
    }
    solids
}

/// What leads `comment`, unless that opens a block.
fn marker_of(comment: &[u8], syntax: Syntax) -> &[u8] {
    let tokens = syntax.lex(comment).map(|token| token.text());
    let len = tokens.take_while(|token| syntax.is_comment_marker(token)).map(<[u8]>::len).sum();
    if syntax.opens_block_comment(comment) { &[] } else { &comment[..len] }
}

/// The quote of the string that is open after `token`, which is part of one.
fn open_quote(before: Option<u8>, token: &[u8]) -> Option<u8> {
    let quotes = token.iter().filter(|byte| b"\"'`".contains(byte) && token[0] != b'\\');
    quotes
        .fold(before, |open, &quote| if open == Some(quote) { None } else { open.or(Some(quote)) })
}

/// For each side, by line, the line that it is but for white space.
pub(super) type Respaced = [RapidHashMap<usize, usize>; 2];

impl<'s> Reading<'s> {
    pub(super) fn solids(self, line: usize) -> &'s [Solid] {
        let side = &self.step.sides[self.side];
        let lines = side.solids.get_or_init(|| vec![OnceCell::new(); side.text.len()]);
        lines[line].get_or_init(|| solids_of(&side.text, line, self.step.syntax))
    }

    pub(super) fn solids_in(self, range: Range<usize>) -> impl Iterator<Item = &'s Solid> {
        self.here().lines_of(&range).flat_map(move |line| {
            let all = self.solids(line);
            let first = all.partition_point(|solid| solid.range.start < range.start);
            all[first..].iter().take_while(move |solid| solid.range.start < range.end)
        })
    }

    /// Where `range`, which is a line or part of one, stands there, if it has only another layout.
    pub(crate) fn relaid(self, range: Range<usize>) -> Option<Vec<Source>> {
        let line = self.here().line_at(range.start);
        let whole = (range == self.here().range(line)).then(|| self.respaced(line)).flatten();
        whole.map(|source| vec![source]).or_else(|| {
            let pieces = self.pieces(range.clone());
            (!pieces.is_empty() && self.is_layout(range, &pieces)).then_some(pieces)
        })
    }

    /// The line there that has the same bytes as `line`, but for white space.
    fn respaced(self, line: usize) -> Option<Source> {
        let (here, there, mut last) = (self.here(), self.there(), None);
        let solid = |text: &'s Text, line: usize| text.line(line).iter().filter(is_solid);
        let kept = self.kept_in(here.range(line)).map(|kept| (there.line_at(kept.there), kept));
        let mut kept = kept.filter(|&(other, _)| last.replace(other) != Some(other));
        match kept.find(|&(other, _)| solid(there, other).eq(solid(here, line))) {
            Some((other, Kept { is_moved, .. })) => {
                Some(Source { range: there.range(other), is_moved })
            }
            None => {
                let all = self.step.respaced.get_or_init(|| self.step.back().find_respaced());
                Some(Source { range: there.range(*all[self.side].get(&line)?), is_moved: false })
            }
        }
    }

    /// Whether `range` differs from `sources` only in layout.
    pub(crate) fn is_layout(self, range: Range<usize>, sources: &[Source]) -> bool {
        let is_text = |role| role == Role::Text;
        // Between whole lines that stay whole, a marker is no layout.
        let is_rewrapped = || {
            let there = sources.iter().flat_map(|it| self.reversed().line_ends(it.range.clone()));
            !self.line_ends(range.clone()).eq(there)
        };
        self.has_same(&range, sources, |role| role != Role::SpaceInString)
            || self.has_same(&range, sources, is_text) && is_rewrapped()
    }

    /// Whether `range`, which differs from `sources` only in layout, differs within a string.
    pub(crate) fn alters_string(self, range: Range<usize>, sources: &[Source]) -> bool {
        !self.has_same(&range, sources, |role| role != Role::Marker)
            && !self.has_same(&range, sources, |_| true)
    }

    /// Whether the tokens that `matter` spell the same, and in the same setting.
    fn has_same(self, range: &Range<usize>, sources: &[Source], matter: fn(Role) -> bool) -> bool {
        let bytes = |side: Self, range: Range<usize>| {
            let solids = side.solids_in(range).filter(move |solid| matter(solid.role));
            solids.flat_map(move |solid| {
                side.here().bytes[solid.range.clone()].iter().map(|&byte| (byte, solid.setting))
            })
        };
        let mut there = sources.iter().flat_map(|it| bytes(self.reversed(), it.range.clone()));
        let is_next = |(byte, setting): (u8, Setting)| {
            there.next().is_some_and(|other| byte == other.0 && setting.may_be(other.1))
        };
        bytes(self, range.clone()).all(is_next) && there.next().is_none()
    }

    /// For each line of `range`, how much text it has there, and whether that is all of it.
    fn line_ends(self, range: Range<usize>) -> impl Iterator<Item = (usize, bool)> {
        let lens = self.here().lines_of(&range).map(move |line| {
            let whole = self.here().range(line);
            let part = whole.start.max(range.start)..whole.end.min(range.end);
            let text = self.solids_in(part.clone()).filter(|solid| solid.role == Role::Text);
            (text.map(|solid| solid.range.len()).sum(), part == whole)
        });
        lens.filter(|&(len, _)| len > 0)
    }

    /// Lines are aligned byte for byte. Where a block is re-indented, a brace or a blank line may
    /// then match by chance, and the lines that seem to pass it are removed and inserted whole.
    /// Comparing each change again, without white space, shows that they stayed.
    fn find_respaced(self) -> Respaced {
        let (here, there, mut found) = (self.here(), self.there(), Respaced::default());
        let lost_a_word = |range: Range<usize>| {
            let mut solids = self.reversed().solids_in(range).map(|solid| solid.range.clone());
            solids.any(|word| has_word(&there.bytes[word.clone()]) && self.reversed().is_gone(word))
        };
        for change in self.changes() {
            let sides = [(there, change.removed()), (here, change.inserted())];
            let [old, new] = sides.map(|(text, range)| text.lines_of(&range));
            if !lost_a_word(change.removed()) {
                continue;
            }
            for (a, b) in equal_but_for_space((there, old), (here, new)) {
                // A line that kept its words lives on as another. One that is equal has really moved.
                if there.line(a) != here.line(b) && lost_a_word(there.range(a)) {
                    found[0].insert(a, b);
                    found[1].insert(b, a);
                }
            }
        }
        found
    }

    /// The stretches that hold all that differs, there and here.
    fn changes(self) -> Vec<Edit> {
        let (text, mut changes, mut start) = (&self.here().bytes, Vec::new(), (0, 0));
        let is_long = |kept: &&Kept| {
            memchr_iter(b'\n', &text[kept.here..kept.end()]).nth(MAX_LINES_BETWEEN).is_some()
        };
        for kept in self.in_place().iter().filter(is_long) {
            changes.push(Edit::new(start.0..kept.there, start.1..kept.here));
            start = (kept.there + kept.len, kept.end());
        }
        changes.push(Edit::new(start.0..self.there().bytes.len(), start.1..text.len()));
        changes
    }
}

/// The lines that a diff matches, if it is blind to white space.
fn equal_but_for_space(
    old: (&Text, Range<usize>),
    new: (&Text, Range<usize>),
) -> impl Iterator<Item = (usize, usize)> {
    let [a, b] = [&old, &new].map(|(text, lines)| {
        let bytes = text.bytes[text.ranges(lines.clone())].iter();
        Text::new(bytes.filter(|byte| is_solid(byte) || **byte == b'\n').copied().collect())
    });
    let end = Edit::new(a.bytes.len()..a.bytes.len(), b.bytes.len()..b.bytes.len());
    let (edits, mut done) = (diff_lines(&a.bytes, &b.bytes), (0, 0));
    let equal = edits.into_iter().chain([end]).flat_map(move |edit| {
        let (removed, inserted) = (a.lines_of(&edit.removed()), b.lines_of(&edit.inserted()));
        let start = std::mem::replace(&mut done, (removed.end, inserted.end));
        (start.0..removed.start).zip(start.1..)
    });
    let first = (old.1.start, new.1.start);
    equal.map(move |(a, b)| (first.0 + a, first.1 + b))
}
