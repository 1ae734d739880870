//! Whether lines that spell the same also mean the same.
//!
//! They do if they have the same tokens, in strings and comments alike, the same statements start
//! lines, and each statement belongs to the same other. A block that moved may be shifted as a whole.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_tokenize::{LineStart, Spacing};

use super::script::Script;
use super::{Fate, FileSide, Stretch, wrap};
use crate::step::{Source, Step};
use crate::text::{indent_len, is_blank, is_word_byte};

/// A tab takes the indentation to a multiple of this, as it does in Python and Haskell.
const TAB_WIDTH: usize = 8;

/// What white space does in one text.
pub(super) struct Structure {
    starts: Vec<LineStart>,
    /// By line, where indentation nests: the nearest line above that has less of it.
    parents: Vec<Option<usize>>,
}

impl Structure {
    fn of(side: &FileSide) -> &Self {
        side.structure.get_or_init(|| {
            let spacing = side.syntax().spacing();
            let (starts, mut open) = (spacing.line_starts(side.text()), Vec::new());
            let parent = |line: usize| {
                let own = has_place(spacing, starts[line]).then(|| columns(side, line))?;
                while open.pop_if(|&mut (_, other)| other >= own).is_some() {}
                let parent = open.last().map(|&(line, _)| line);
                open.push((line, own));
                parent
            };
            let parents = (0..starts.len()).map(parent).collect();
            Self { starts, parents }
        })
    }

    fn is_in_string(&self, line: usize) -> bool {
        self.starts.get(line) == Some(&LineStart::String)
    }
}

/// Whether the indentation of a line that starts so says what it belongs to.
fn has_place(spacing: Spacing, start: LineStart) -> bool {
    spacing.nests()
        && (start == LineStart::Statement || spacing.is_prose() && start != LineStart::Aside)
}

/// Whether a backslash joins the next line to this one.
fn goes_on(line: &[u8]) -> bool {
    line.trim_ascii_end().ends_with(b"\\")
}

fn indent(side: &FileSide, line: usize) -> &[u8] {
    let text = side.text.line(line);
    &text[..indent_len(text)]
}

fn columns(side: &FileSide, line: usize) -> usize {
    indent(side, line).iter().fold(0, |column, &byte| match byte {
        b'\t' => column + TAB_WIDTH - column % TAB_WIDTH,
        _ => column + 1,
    })
}

/// Takes stretches that were aligned with no regard to white space, and tells those that are really
/// the same from those that are relaid and those that changed.
pub(super) fn judge(script: &Script<'_>, aligned: &[Stretch]) -> Vec<Stretch> {
    let (sides, mut proposed) = (script.sides, Vec::new());
    for stretch in aligned {
        match stretch.fate {
            Fate::Same => {
                proposed.extend(stretch.old.clone().zip(stretch.new.clone()).map(|(a, b)| {
                    let is_same = sides[0].text.line(a) == sides[1].text.line(b);
                    Stretch::new(
                        if is_same { Fate::Same } else { Fate::Relaid },
                        a..a + 1,
                        b..b + 1,
                    )
                }))
            }
            Fate::Changed => wrap::split(sides, stretch, &mut proposed),
            _ => proposed.push(stretch.clone()),
        }
    }
    let (spacing, shift, last_top) = (sides[1].syntax().spacing(), None, None);
    let mut judge = Judge { script, proposed: &proposed, spacing, shift, last_top };
    let has_relaid = proposed.iter().any(|it| it.fate == Fate::Relaid);
    if has_relaid && script.is_move {
        judge.shift = judge.commonest_shift();
    }
    let mut judged = Vec::new();
    for stretch in &proposed {
        // Where other lines are shifted, one that is not may have changed its place among them.
        let is_doubted = match stretch.fate {
            Fate::Same if has_relaid => {
                script.is_move || judge.has_shifted_parent([stretch.old.start, stretch.new.start])
            }
            fate => fate == Fate::Relaid,
        };
        let fate = if is_doubted && !judge.passes(stretch) { Fate::Changed } else { stretch.fate };
        Stretch { fate, ..stretch.clone() }.push_to(&mut judged);
    }
    judged
}

struct Judge<'a> {
    script: &'a Script<'a>,
    /// Each pair of lines is a stretch of its own.
    proposed: &'a [Stretch],
    spacing: Spacing,
    /// The bytes by which a block is indented further, while all its statements so far are.
    shift: Option<isize>,
    /// The old and the new indentation of the last statement that belongs to none within the bounds.
    last_top: Option<[usize; 2]>,
}

impl Judge<'_> {
    fn texts(&self, stretch: &Stretch) -> [&[u8]; 2] {
        [0, 1].map(|side| self.script.sides[side].lines(stretch.side(side)))
    }

    /// How much further a line is indented, if nothing else differs and it is not blank.
    fn shift_of(&self, stretch: &Stretch) -> Option<isize> {
        let [old, new] = self.texts(stretch);
        let is_pair = stretch.is_context() && stretch.old.len() == 1 && stretch.new.len() == 1;
        (is_pair && !is_blank(old) && old.trim_ascii_start() == new.trim_ascii_start())
            .then(|| new.len() as isize - old.len() as isize)
    }

    fn commonest_shift(&self) -> Option<isize> {
        let mut counts = RapidHashMap::<_, usize>::default();
        let shifts = self.proposed.iter().filter_map(|stretch| self.shift_of(stretch));
        shifts.for_each(|shift| *counts.entry(shift).or_default() += 1);
        counts.into_iter().max_by_key(|&(shift, count)| (count, shift)).map(|(shift, _)| shift)
    }

    fn passes(&mut self, stretch: &Stretch) -> bool {
        let (sides, [old, new]) = (self.script.sides, self.texts(stretch));
        let structures = sides.map(Structure::of);
        let is_pair = stretch.old.len() == 1 && stretch.new.len() == 1;
        let starts_in_string = [0, 1]
            .iter()
            .any(|&side| stretch.side(side).any(|line| structures[side].is_in_string(line)));
        if is_blank(old) && is_blank(new) {
            return match is_pair {
                true => old == new || !starts_in_string || self.shift.is_some_and(|by| by != 0),
                false => {
                    let is_continued = |side: usize| {
                        let above = stretch.side(side).start.checked_sub(1);
                        above.is_some_and(|line| goes_on(sides[side].text.line(line)))
                    };
                    !starts_in_string
                        && !self.spacing.is_prose()
                        && !is_continued(0)
                        && !is_continued(1)
                }
            };
        }
        if self.spacing.needs_tabs() && old.starts_with(b"\t") != new.starts_with(b"\t") {
            return false;
        }
        let first = [stretch.old.start, stretch.new.start];
        // A word alone may close a here-document, which it does only where it stands.
        let may_close = |side: usize| {
            let is_word = [old, new][side].trim_ascii().iter().all(is_word_byte);
            is_word
                && structures[side].is_in_string(first[side])
                && !structures[side].is_in_string(first[side] + 1)
        };
        if old != new && (may_close(0) || may_close(1))
            || self.telling_spaces(old) != self.telling_spaces(new)
        {
            return false;
        }
        let has_place =
            [0, 1].iter().any(|&it| has_place(self.spacing, structures[it].starts[first[it]]));
        if self.shift.is_some() && self.shift_of(stretch) == self.shift {
            // This notes the line's place, whatever that is.
            _ = has_place && self.keeps_place(first);
            return true;
        }
        let ends_in_string =
            [0, 1].iter().any(|&it| structures[it].is_in_string(stretch.side(it).end));
        let has_same_text = match () {
            () if starts_in_string => old == new,
            () if ends_in_string => self.shift_of(stretch).is_some(),
            () if is_pair => old.trim_ascii() == new.trim_ascii() || self.has_same_tokens(stretch),
            () => self.has_same_tokens(stretch),
        };
        let statements = if is_pair { Some(Vec::new()) } else { self.later_statements(stretch) };
        let Some(mut statements) = statements.filter(|_| has_same_text) else { return false };
        statements.splice(0..0, has_place.then_some(first));
        statements.retain(|&lines| {
            let is_shifted = self.is_shifted(lines) || self.has_shifted_parent(lines);
            self.spacing.nests() && (self.script.is_move || is_shifted)
        });
        let passes = statements.iter().all(|&lines| self.keeps_place(lines));
        if passes && !statements.is_empty() {
            let by = indent(sides[1], first[1]).len() as isize
                - indent(sides[0], first[0]).len() as isize;
            self.shift = self.shift.filter(|&shift| shift == by);
        }
        passes
    }

    /// The parts of some lines in which white space counts, though no token shows it: after a backslash,
    /// at the end of a line of Make, between slashes that may hold a pattern, and the tabs of a table.
    fn telling_spaces<'t>(&self, text: &'t [u8]) -> Vec<&'t [u8]> {
        let mut parts = Vec::new();
        for line in text.lines() {
            let (filled, tail) = line.split_at(line.trim_ascii_end().len());
            if !filled.is_empty()
                && !tail.is_empty()
                && (filled.ends_with(b"\\") || self.spacing.needs_tabs())
            {
                parts.push(tail);
            }
            let code = filled
                .split_once_str("//")
                .filter(|it| !it.0.ends_with(b"\\"))
                .map_or(filled, |it| it.0);
            let slashes = code.find_byte(b'/').zip(code.rfind_byte(b'/'));
            let slashes =
                slashes.filter(|(first, last)| first < last && self.spacing.has_patterns());
            parts.extend(slashes.map(|(first, last)| &code[first..last]));
            if self.spacing.is_prose() && line.trim_ascii_start().contains(&b'\t') {
                parts.extend(line.trim_ascii_start().split_str("\t").map(<[u8]>::trim_ascii));
            }
        }
        parts
    }

    fn is_shifted(&self, [old, new]: [usize; 2]) -> bool {
        indent(self.script.sides[0], old) != indent(self.script.sides[1], new)
    }

    /// Whether the statement that an old or a new line belongs to was only indented otherwise.
    fn has_shifted_parent(&self, lines: [usize; 2]) -> bool {
        let is_shifted = |side: usize| {
            let parent = Structure::of(self.script.sides[side]).parents[lines[side]];
            let parent = parent.filter(|line| self.script.bounds[side].contains(line))?;
            let Stretch { old, new, .. } = &self.proposed[self.partnered(side, parent)?];
            Some(!old.is_empty() && !new.is_empty() && self.is_shifted([old.start, new.start]))
        };
        self.spacing.nests() && [0, 1].into_iter().any(|side| is_shifted(side) == Some(true))
    }

    fn has_same_tokens(&self, stretch: &Stretch) -> bool {
        let ([old, new], syntax) = (self.texts(stretch), self.script.sides[1].syntax());
        // `#define F (x)` is not `#define F(x)`.
        let by_words = self.spacing.parts_words() || old.trim_ascii_start().starts_with(b"#");
        let [before, after] = [old, new].map(|text| {
            let mut pieces: Vec<_> = match by_words {
                true => text.split(u8::is_ascii_whitespace).collect(),
                false => {
                    text.lines().flat_map(|line| syntax.lex(line)).map(|it| it.text()).collect()
                }
            };
            // Blame's rule, below, knows where a marker may come and go.
            let is_marker =
                |piece: &[u8]| syntax.lex(piece).all(|it| syntax.is_comment_marker(it.text()));
            pieces.retain(|piece| !is_blank(piece) && !is_marker(piece));
            pieces
        });
        before == after && {
            let step = Step::between(old.to_vec(), new.to_vec(), syntax);
            let sources = [Source { range: 0..old.len(), is_moved: false }];
            step.back().is_layout(0..new.len(), &sources)
                && !step.back().alters_string(0..new.len(), &sources)
        }
    }

    /// The old and the new line of each statement after a group's first line, if they start at the
    /// same places in what the group spells.
    fn later_statements(&self, stretch: &Stretch) -> Option<Vec<[usize; 2]>> {
        let [old, new] = [0, 1].map(|side| {
            let (text, mut spelt, mut found) = (self.script.sides[side], 0, Vec::new());
            for line in stretch.side(side) {
                let is_statement = Structure::of(text).starts[line] == LineStart::Statement;
                found.extend((is_statement && spelt > 0).then_some((spelt, line)));
                spelt += wrap::spelling(text, line).len();
            }
            found
        });
        (old.iter().map(|it| it.0).eq(new.iter().map(|it| it.0)))
            .then(|| old.iter().zip(&new).map(|(a, b)| [a.1, b.1]).collect())
    }

    /// Whether an old and a new statement belong to the same. Two that were edited pass for the
    /// same, if they do in turn.
    fn keeps_place(&mut self, own: [usize; 2]) -> bool {
        let Script { sides, bounds, .. } = self.script;
        let mut lines = own;
        loop {
            let parents = [0, 1].map(|side| {
                Structure::of(sides[side]).parents[lines[side]]
                    .filter(|it| bounds[side].contains(it))
            });
            // Under `- key:`, a line belongs to the key only if it starts beyond that.
            let is_beside_key = |side: usize| {
                parents[side].is_some_and(|parent| {
                    let text = sides[side].text.line(parent).trim_ascii_start();
                    let dashes =
                        text.len() - text.trim_start_with(|sign| "- ".contains(sign)).len();
                    text.starts_with(b"- ")
                        && columns(sides[side], lines[side])
                            <= columns(sides[side], parent) + dashes
                })
            };
            match parents {
                [Some(_), Some(_)] if is_beside_key(0) != is_beside_key(1) => return false,
                [Some(old), Some(new)] => match (self.partnered(0, old), self.partnered(1, new)) {
                    (None, None) => lines = [old, new],
                    (old, new) => return old == new,
                },
                [None, None] if lines == own => break,
                parents => return parents == [None, None],
            }
        }
        let now = [0, 1].map(|side| columns(sides[side], own[side]));
        let is_in_order =
            self.last_top.is_none_or(|last| now[0].cmp(&last[0]) == now[1].cmp(&last[1]));
        self.last_top = if is_in_order { Some(now) } else { self.last_top };
        is_in_order
    }

    /// The position of the stretch that has a line, unless the line has no partner.
    fn partnered(&self, side: usize, line: usize) -> Option<usize> {
        let is_before = |lines: Range<usize>| lines.end <= line;
        let at = self.proposed.partition_point(|stretch| is_before(stretch.side(side)));
        self.proposed[at].is_context().then_some(at)
    }
}
