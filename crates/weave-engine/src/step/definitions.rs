//! Which function, class or other definition there is this one here.
//!
//! Lines alone cannot say: among functions that look alike, a diff aligns the wrong ones.

use std::ops::Range;

use weave_tokenize::{Definition, Outline};

use super::likeness::Words;
use super::{Reading, Source};
use crate::text::{has_word, is_blank, is_solid};

/// How much the line with the name counts in the likeness of two definitions. It says nearly as
/// much as all the rest, however long that is.
const HEAD_SHARE: f32 = 0.4;
/// The least likeness of a definition that was renamed or given other parameters. Two that are
/// unrelated share about a fifth, in keywords and common names.
const MIN_LIKENESS: f32 = 0.3;

/// The words of a text, and those of the head and of the whole of each definition in it.
pub(super) type Vocabulary = (Words, Vec<[Words; 2]>);

self_cell::self_cell!(
    pub(super) struct Outlined {
        owner: Vec<u8>,
        #[covariant]
        dependent: Outline,
    }
);

impl<'s> Reading<'s> {
    pub(super) fn outline(self) -> &'s Outline<'s> {
        let (side, syntax) = (&self.step.sides[self.side], self.step.syntax);
        let outline = || Outlined::new(side.text.bytes.clone(), |text| syntax.outline(text));
        side.outline.get_or_init(outline).borrow_dependent()
    }

    /// The definition that `lines` are, with any of its decorators, and blank lines after it.
    pub(crate) fn definition(self, lines: &Range<usize>) -> Option<&'s Definition<'s>> {
        let last = lines.clone().rfind(|&line| !is_blank(self.here().line(line)))?;
        self.outline().definitions().iter().find(|each| {
            (each.lines().start..=each.name_line()).contains(&lines.start)
                && each.lines().end == last + 1
        })
    }

    /// The definition there that `own` is, and how alike they are. If `must_stay`, it is one with
    /// which `own` shares a line that did not move.
    pub(crate) fn counterpart(
        self,
        own: &Definition<'_>,
        must_stay: bool,
    ) -> Option<(&'s Definition<'s>, f32)> {
        let lines_to = |other: &Definition<'_>, must_stay: bool| {
            let lines = own.lines().filter(|&line| has_word(self.here().line(line)));
            let pairs = lines.filter_map(|line| self.partner(line));
            pairs
                .filter(|(to, pair)| other.lines().contains(to) && !(must_stay && pair.is_moved()))
                .count()
        };
        let is_allowed = |other: &Definition<'_>| !must_stay || lines_to(other, true) > 0;
        if let Some(twin) = self.twin(own, true) {
            return is_allowed(twin).then_some((twin, 1.0));
        }
        // One that lives on under its own name is another, unless most of it came here.
        let is_free = |other: &Definition<'_>| {
            let lines = other.lines().filter(|&line| has_word(self.there().line(line)));
            self.reversed().twin(other, false).is_none_or(|twin| twin == own)
                || 2 * lines_to(other, false) > lines.count()
        };
        let namesake = self.twin(own, false).map(|twin| (twin, 1.0));
        let mut alike = self.most_alike(own).into_iter().chain(namesake);
        let found = alike.find(|(other, _)| is_free(other) && is_allowed(other))?;
        namesake.filter(|namesake| namesake.0 == found.0).or(Some(found))
    }

    /// The one definition there with the name and the head of `own`. Unless it `needs_head`, the name
    /// will do, within a type of the same name.
    fn twin(self, own: &Definition<'_>, needs_head: bool) -> Option<&'s Definition<'s>> {
        let head = |side: Self, of: &Definition<'_>| {
            side.here().line(of.name_line()).iter().filter(is_solid)
        };
        let named = |side: Self| {
            Vec::from_iter(side.outline().definitions().iter().filter(|it| it.name() == own.name()))
        };
        let sides = [self, self.reversed()].map(|side| (side, named(side)));
        [(true, true), (false, true), (true, needs_head)].into_iter().find_map(
            |(by_place, by_head)| {
                let [here, there] = sides.each_ref().map(|(side, named)| {
                    let mut fitting = named.iter().copied().filter(|each| {
                        (!by_place || each.qualifier() == own.qualifier())
                            && (!by_head || head(*side, each).eq(head(self, own)))
                    });
                    fitting.next().filter(|_| fitting.next().is_none())
                });
                here.and(there)
            },
        )
    }

    /// The definitions there that are at all like `own`, the most alike first.
    pub(super) fn most_alike(self, own: &Definition<'_>) -> Vec<(&'s Definition<'s>, f32)> {
        let (all, theirs) = self.reversed().vocabulary();
        let [head, whole] = self.words_of(own);
        let others = self.reversed().outline().definitions().iter().zip(theirs);
        let scored = others.filter(|it| it.0.kind() == own.kind()).map(|(other, [a, b])| {
            (
                other,
                HEAD_SHARE * all.likeness(&head, a) + (1.0 - HEAD_SHARE) * all.likeness(&whole, b),
            )
        });
        let mut alike: Vec<_> = scored.filter(|&(_, likeness)| likeness >= MIN_LIKENESS).collect();
        alike.sort_by(|a, b| b.1.total_cmp(&a.1));
        alike
    }

    fn words_of(self, definition: &Definition<'_>) -> [Words; 2] {
        let (text, head) = (self.here(), definition.name_line());
        [text.line(head), &text.bytes[text.ranges(head..definition.lines().end)]].map(Words::of)
    }

    fn vocabulary(self) -> &'s Vocabulary {
        self.step.sides[self.side].vocabulary.get_or_init(|| {
            let each = self.outline().definitions().iter().map(|it| self.words_of(it));
            (Words::of(&self.here().bytes), each.collect())
        })
    }

    /// What `lines`, which are the definition `own`, are of its counterpart `other`.
    pub(crate) fn carry_definition(
        self,
        lines: &Range<usize>,
        (own, other): (&Definition<'_>, &Definition<'_>),
    ) -> Source {
        let (there, head) = (self.there(), other.lines().start..other.name_line() + 1);
        let first = if lines.start == own.name_line() { other.name_line() } else { head.start };
        // The head may have been wrapped anew.
        let mut starts = self.sources(lines.start).into_iter().map(|source| source.range.start);
        let start = starts.find(|start| there.ranges(head.clone()).contains(start));
        let after = (other.lines().end..there.len()).take(lines.end - own.lines().end);
        let end = other.lines().end + after.take_while(|&line| is_blank(there.line(line))).count();
        let whole = there.ranges(first..end);
        Source { range: start.unwrap_or(whole.start)..whole.end, is_moved: false }
    }

    /// If `lines` are a function or another definition, the lines of the one there that is most
    /// like it, and how alike they are, from 0 to 1. The two texts need have nothing else in common.
    pub fn find_definition(self, lines: Range<usize>) -> Option<(Range<usize>, f32)> {
        let here = self.here();
        let lines = lines.start.min(here.len())..lines.end.min(here.len());
        if !super::likeness::may_hold(&self.there().bytes, &here.bytes[here.ranges(lines.clone())])
        {
            return None;
        }
        let own = self.definition(&lines)?;
        let &(other, likeness) = self.most_alike(own).first()?;
        Some((self.there().lines_of(&self.carry_definition(&lines, (own, other)).range), likeness))
    }
}
