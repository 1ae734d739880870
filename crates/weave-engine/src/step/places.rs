//! Where any stretch of text stands in the other text, from one word to many lines.
//!
//! The function around it decides first, then its lines, and last its tokens, in `tokens.rs`.

use std::ops::Range;

use weave_tokenize::{Definition, DefinitionKind};

use super::likeness::may_hold;
use super::text::Text;
use super::{Reading, Source, Step};
use crate::policy::DEFAULT_MOVE_SCORE;
use crate::text::{has_word, is_blank, is_solid, weight, words};

/// The letters and digits that a block needs to be known again in another file, as for `-C`.
const LEAST_ACROSS: usize = 2 * DEFAULT_MOVE_SCORE;
/// The least likeness of a definition that left one file for another.
pub const MOVED_LIKENESS: f32 = 0.45;

/// A definition here, and the one that it is there.
type Frames<'s> = (&'s Definition<'s>, &'s Definition<'s>);

impl<'s> Reading<'s> {
    /// The bytes there that `range` was or became. There are several if they are equally good, and
    /// none if the text is new or gone. White space at its ends is no part of it, unless that is all.
    pub fn locate(self, range: Range<usize>) -> Vec<Range<usize>> {
        let range = self.here().trimmed(range);
        let frames = self.frames(&range);
        if let Some(whole) = frames.and_then(|frames| self.as_definition(&range, frames)) {
            return vec![whole];
        }
        let direct = self.by_lines(&range);
        if direct.as_ref().is_some_and(|found| self.is_framed(&range, found)) {
            return Vec::from_iter(direct);
        }
        // The text left its function, or the lines of two functions were taken for each other.
        let is_orphan = frames.is_none() && self.frame(&range).is_some();
        let direct = direct.filter(|found| {
            let source = Source { range: self.there().widened(found), is_moved: true };
            !self.reversed().has_stayed(found)
                && (!is_orphan || self.are_mostly_alike(&self.here().widened(&range), &source))
        });
        let framed = frames.and_then(|frames| self.within(&range, frames));
        let is_equal = |found: &&Range<usize>| self.has_equal_lines(&range, found);
        let best = framed.iter().chain(&direct).find(is_equal).cloned();
        let best = best.or(framed.clone()).or(direct);
        match best.or_else(|| self.as_name(&range, frames?)) {
            Some(found) if Some(&found) != framed.as_ref() => self.with_rivals(&range, found),
            found => Vec::from_iter(found),
        }
    }

    /// What [`Reading::locate`] finds within a line that kept its place, unless that takes an outline.
    pub(crate) fn locate_in_place(self, range: Range<usize>) -> Option<Range<usize>> {
        let range = self.here().trimmed(range);
        let lines = Some(self.here().lines_of(&range)).filter(|lines| lines.len() == 1)?;
        let sources = self.sources(lines.start);
        (!sources.is_empty() && sources.iter().all(|source| !source.is_moved)).then_some(())?;
        let is_bracketed = b"([{".contains(&self.here().bytes[range.start]);
        self.in_line(&range).filter(|found| !found.is_empty() && !is_bracketed)
    }

    /// The bytes of the function that `range` is in, or of the definition that it is.
    pub fn surroundings(self, range: Range<usize>) -> Option<Range<usize>> {
        self.frame(&self.here().trimmed(range)).map(|own| self.here().ranges(own.lines()))
    }

    /// Like [`Reading::locate`], where the two texts need have nothing else in common. The function
    /// or the block around `range` must be there too, and the number, up to 1, says how surely it is.
    pub fn search(self, range: Range<usize>) -> Option<(Range<usize>, f32)> {
        let (here, range) = (self.here(), self.here().trimmed(range));
        let framed = self.frame(&range).and_then(|own| {
            may_hold(&self.there().bytes, &here.bytes[here.ranges(own.lines())]).then_some(())?;
            let &(other, likeness) = self.most_alike(own).first()?;
            let frames = (likeness >= MOVED_LIKENESS).then_some((own, other))?;
            let found = self.as_definition(&range, frames).or_else(|| self.within(&range, frames));
            Some((found.or_else(|| self.as_name(&range, frames))?, likeness))
        });
        framed.or_else(|| {
            may_hold(&self.there().bytes, &here.bytes[here.widened(&range)]).then_some(())?;
            let found = self.by_lines(&range)?;
            let sum = self.equal_around(&range, &found);
            (sum >= LEAST_ACROSS).then(|| (found, sum as f32 / (sum + LEAST_ACROSS) as f32))
        })
    }

    /// Whether the step left most of the lines of `range` where they were, and so did not move them.
    pub fn keeps(self, range: Range<usize>) -> bool {
        let (here, mut weights) = (self.here(), [0, 0]);
        for line in here.lines_of(&range) {
            weights[usize::from(self.line_sources(line).is_empty())] += weight(here.line(line));
        }
        weights[0] > weights[1] && !self.locate(range).is_empty()
    }

    /// The definition that `range` is, or else the function that it is in.
    pub(crate) fn frame(self, range: &Range<usize>) -> Option<&'s Definition<'s>> {
        let (outline, lines) = (self.outline(), self.here().lines_of(range));
        let mut around =
            std::iter::successors(outline.innermost_at(lines.start), |each| outline.parent(each));
        self.whole_definition(range).or_else(|| {
            around.find(|it| it.kind() == DefinitionKind::Function && lines.end <= it.lines().end)
        })
    }

    /// The frame of `range`, and its counterpart. One that is little like it must stand in its place.
    fn frames(self, range: &Range<usize>) -> Option<Frames<'s>> {
        let (own, others) = (self.frame(range)?, self.reversed().outline().definitions());
        let known = &self.step.sides[self.side].frames;
        let index = *known.borrow_mut().entry(own.lines()).or_insert_with(|| {
            let (other, likeness) = self.counterpart(own, false)?;
            let stays = || self.counterpart(own, true).is_some_and(|it| it.0 == other);
            (likeness >= MOVED_LIKENESS || stays())
                .then(|| others.iter().position(|it| it == other))?
        });
        Some((own, &others[index?]))
    }

    /// Whether `found` is in the counterpart of the function that `range` is in.
    pub(crate) fn is_framed(self, range: &Range<usize>, found: &Range<usize>) -> bool {
        self.frames(range)
            .is_some_and(|it| it.1.lines().contains(&self.there().line_at(found.start)))
    }

    fn whole_definition(self, range: &Range<usize>) -> Option<&'s Definition<'s>> {
        let lines = self.here().lines_of(range);
        // It may start after a decorator that shares its first line.
        (lines.len() > 1 && self.here().ends_line(range) || self.here().is_whole_lines(range))
            .then(|| self.definition(&lines))?
    }

    /// If `range` is all of its definition, all of the one there.
    fn as_definition(self, range: &Range<usize>, frames: Frames<'_>) -> Option<Range<usize>> {
        self.whole_definition(range).filter(|&own| own == frames.0)?;
        let whole = self.carry_definition(&self.here().lines_of(range), frames).range;
        let whole = self.there().trimmed(whole);
        let start = (!self.here().starts_line(range)).then(|| self.by_lines(range)).flatten();
        let start = start.map(|found| found.start).filter(|start| whole.contains(start));
        Some(start.unwrap_or(whole.start)..whole.end)
    }

    /// Locates `range` as if the two definitions were all of the texts.
    fn within(self, range: &Range<usize>, (own, other): Frames<'_>) -> Option<Range<usize>> {
        let (here, there) = (self.here().ranges(own.lines()), self.there().ranges(other.lines()));
        let texts = (&self.there().bytes[there.clone()], &self.here().bytes[here.clone()]);
        let step = Step::between(texts.0.to_vec(), texts.1.to_vec(), self.step.syntax);
        let range = range.start.checked_sub(here.start)?..range.end.min(here.end) - here.start;
        let found = step.back().by_lines(&range)?;
        Some(there.start + found.start..there.start + found.end)
    }

    /// Whether `range` is in a function that still has it there.
    fn has_stayed(self, range: &Range<usize>) -> bool {
        let frames = self.frames(range);
        let found = frames.and_then(|frames| self.within(range, frames));
        found.is_some_and(|found| self.has_equal_lines(range, &found))
    }

    /// A name stays itself when its declaration is rewritten. So where a function first has it, it
    /// is what the function there first has.
    fn as_name(self, range: &Range<usize>, (own, other): Frames<'_>) -> Option<Range<usize>> {
        let name = Some(&self.here().bytes[range.clone()]).filter(|name| has_word(name))?;
        let first = |side: Self, of: &Definition<'_>| {
            let mut tokens = side.solids_in(side.here().ranges(of.lines()));
            let found =
                tokens.find(|it| it.is_code() && side.here().bytes[it.range.clone()] == *name);
            found.map(|token| token.range.clone())
        };
        (first(self, own)? == *range).then(|| first(self.reversed(), other))?
    }

    /// The bytes there that have something of `line`. A line that has none is new, or gone.
    pub(crate) fn line_sources(self, line: usize) -> Vec<Range<usize>> {
        let (own, there) = (self.here().range(line), self.there());
        let mut sources = self.sources(line);
        // A common line that turns up elsewhere, with none of its neighbours, is a coincidence.
        sources.retain(|source| {
            !source.is_moved
                || self.partner(line).is_some_and(|it| it.1.is_certain())
                    && has_word(self.here().line(line))
                    && self.are_mostly_alike(&own, source)
                || self.equal_around(&own, &source.range) >= DEFAULT_MOVE_SCORE
        });
        if sources.is_empty() {
            let shares_a_word = |other: &Range<usize>| {
                let has = |word| words(&there.bytes[other.clone()]).any(|other| other == word);
                words(self.here().line(line)).any(has)
            };
            return Vec::from_iter(self.replaced(line..line + 1).filter(shares_a_word));
        }
        sources.into_iter().map(|source| source.range).collect()
    }

    /// Whether some lines and their source each have half the words of the other.
    fn are_mostly_alike(self, line: &Range<usize>, source: &Source) -> bool {
        let own = [Source { range: line.clone(), is_moved: true }];
        self.share_of_words(line.clone(), std::slice::from_ref(source)) >= 0.5
            && self.reversed().share_of_words(source.range.clone(), &own) >= 0.5
    }

    /// Locates `range` by what became of its lines.
    fn by_lines(self, range: &Range<usize>) -> Option<Range<usize>> {
        let (here, there, lines) = (self.here(), self.there(), self.here().lines_of(range));
        if lines.len() == 1 {
            let found = self.in_line(range)?;
            let is_bracketed = self.outline().partner(range.start) == Some(range.end - 1);
            let end = is_bracketed.then(|| self.end_of_block(range, found.start)).flatten();
            return Some(found.start..end.unwrap_or(found.end));
        }
        // Lines that went different ways are where most of them are.
        let sources = lines.clone().map(|line| (weight(here.line(line)), self.line_sources(line)));
        let sources: Vec<_> = sources.filter(|it| !it.1.is_empty()).collect();
        let weigh = |window: &Range<usize>| -> usize {
            let inside = sources.iter().filter(|it| window.contains(&it.1[0].start));
            inside.map(|it| it.0).sum()
        };
        let windows = self.carry(lines.clone(), true).into_iter().map(|source| source.range);
        let window = windows.rev().max_by_key(weigh)?;
        (weigh(&window) > 0 || !has_word(&here.bytes[range.clone()])).then_some(())?;

        let window = there.trimmed(window);
        let part = |line: usize| {
            let whole = here.range(line);
            self.in_line(&here.trimmed(whole.start.max(range.start)..whole.end.min(range.end)))
        };
        let (first, last) = (part(lines.start), part(lines.end - 1));
        let first = first.map(|first| first.start).filter(|start| window.contains(start));
        let start = first.unwrap_or(window.start);
        let last = last.map(|last| last.end).filter(|end| (start + 1..=window.end).contains(end));
        let end = first.and_then(|start| self.end_of_block(range, start)).or(last);
        Some(start..end.unwrap_or(window.end))
    }

    /// If `range` is a block, the end of the one that opens at `start` there. A diff often takes the
    /// end of one block for that of another.
    fn end_of_block(self, range: &Range<usize>, start: usize) -> Option<usize> {
        let (here, there, back) = (self.here(), self.there(), self.reversed());
        let lines = here.lines_of(range);
        let whole = || {
            let is_block = self.outline().block_at(lines.start) == Some(lines.clone());
            (is_block && here.is_whole_lines(range)).then_some(())?;
            Some(there.trimmed(there.ranges(back.outline().block_at(there.line_at(start))?)).end)
        };
        let bracketed = || {
            let opener = self.outline().partner(range.end - 1).filter(|at| range.contains(at))?;
            let opener = self.in_line(&(opener..opener + 1))?;
            Some(back.outline().partner(opener.end - 1).filter(|&at| at >= opener.end)? + 1)
        };
        whole().or_else(bracketed).filter(|&end| end > start)
    }

    /// Locates `range`, which is within one line.
    fn in_line(self, range: &Range<usize>) -> Option<Range<usize>> {
        let sources = self.line_sources(self.here().line_at(range.start));
        let weigh = |source: &&Range<usize>| weight(&self.there().bytes[(*source).clone()]);
        let heaviest = sources.iter().rev().max_by_key(weigh)?;
        // The pieces of a line that was wrapped are neighbours. Others went their own ways.
        let line = self.there().line_at(heaviest.start);
        let near = sources
            .iter()
            .filter(|it| self.there().line_at(it.start).abs_diff(line) <= 2 * sources.len());
        let window = near.fold(heaviest.clone(), |a, b| a.start.min(b.start)..a.end.max(b.end));
        match self.here().is_whole_lines(range) || is_blank(&self.here().bytes[range.clone()]) {
            true => Some(self.there().trimmed(window)),
            false => self.by_tokens(range, &window),
        }
    }

    /// `found`, and if it moved there, the same bytes of any other equal lines that are as new.
    fn with_rivals(self, range: &Range<usize>, found: Range<usize>) -> Vec<Range<usize>> {
        let (there, back) = (self.there(), self.reversed());
        let (lines, whole) = (there.lines_of(&found), there.widened(&found));
        if !self.sources(self.here().line_at(range.start)).iter().any(|source| source.is_moved) {
            return vec![found];
        }
        let least = self.equal_around(range, &found);
        let rivals = back.touched().filter(|line| !lines.contains(line)).filter_map(|line| {
            let start = there.range(line).start;
            let rival = start + (found.start - whole.start)..start + (found.end - whole.start);
            (there.bytes[start..].starts_with(&there.bytes[whole.clone()])
                && back.partner(line).is_none()
                && self.equal_around(range, &rival) >= least)
                .then_some(rival)
        });
        std::iter::once(found.clone()).chain(rivals).collect()
    }

    /// Whether the lines of `range` are those of `found` there, but for white space.
    pub(crate) fn has_equal_lines(self, range: &Range<usize>, found: &Range<usize>) -> bool {
        let solid = |text: &'s Text, range| text.bytes[text.widened(range)].iter().filter(is_solid);
        solid(self.here(), range).eq(solid(self.there(), found))
    }

    /// The weight of the equal lines that `range` and `found` start with, and end with, and of those
    /// that go on from there outwards.
    pub(crate) fn equal_around(self, range: &Range<usize>, found: &Range<usize>) -> usize {
        let (here, there) = (self.here(), self.there());
        let (a, b) = (here.lines_of(range), there.lines_of(found));
        let equal = |(a, b): (usize, usize)| {
            let (a, b) = (here.line(a), there.line(b));
            a.iter().filter(is_solid).eq(b.iter().filter(is_solid)).then(|| weight(a))
        };
        let above = (0..a.start).rev().zip((0..b.start).rev()).map_while(equal);
        let below = (a.end..here.len()).zip(b.end..there.len()).map_while(equal);
        let first = a.clone().zip(b.clone()).map_while(equal).sum::<usize>();
        let last = a.rev().zip(b.rev()).map_while(equal).sum::<usize>();
        above.chain(below).sum::<usize>() + first.max(last)
    }
}
