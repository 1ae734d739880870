//! What the way to one target has shown, for the ways to the next. Those mostly take the same steps.

use std::ops::Range;
use std::rc::Rc;

use rapidhash::RapidHashMap;

use super::Traveller;
use super::mark::{Answer, Mark, across};
use crate::trace::Tracer;
use crate::weave::excerpt::Excerpt;
use crate::{Step, Version};

/// With more bytes of text than this, they are all forgotten.
const MAX_KEPT: usize = 32 << 20;

/// A version, by the address of its history and its number.
pub(super) type Key = (usize, u32);

pub(super) fn key(version: Version<'_>) -> Key {
    (std::ptr::from_ref(version.history).addr(), version.number)
}

/// The version that lost some bytes, one that may have them, the bytes, and whether that wrote them.
type Revival = (Key, Key, Range<usize>, bool);

#[derive(Default)]
pub(super) struct Known {
    /// By the versions that a step leads from and to, and a span.
    steps: RapidHashMap<(Key, Key, Range<u32>), Answer>,
    pub(super) revivals: RapidHashMap<Revival, Option<(Mark, bool)>>,
    texts: RapidHashMap<Key, Rc<Excerpt>>,
    kept: usize,
}

impl Known {
    /// [`across`] for each of `group`.
    pub(super) fn step(
        &mut self,
        tracer: &Tracer<'_>,
        step: (u32, u32),
        is_forward: bool,
        group: &[Traveller<'_>],
    ) -> Vec<Answer> {
        let [old, new] = [step.0, step.1].map(|rank| key(tracer.version(rank)));
        let (from, to) = if is_forward { (old, new) } else { (new, old) };
        let (marks, question) =
            (group.iter().map(|it| &it.mark), |mark: &Mark| (from, to, mark.span.clone()));
        let open =
            Vec::from_iter(marks.clone().filter(|mark| !self.steps.contains_key(&question(mark))));
        let answers = across(tracer, step, is_forward, &open);
        self.steps.extend(open.into_iter().map(question).zip(answers));
        marks.map(|mark| self.steps[&question(mark)].clone()).collect()
    }

    /// All the text of the version of `rank`.
    pub(super) fn text(&mut self, tracer: &Tracer<'_>, rank: u32) -> Rc<Excerpt> {
        if self.kept > MAX_KEPT {
            (self.texts, self.kept) = Default::default();
        }
        let text = self.texts.entry(key(tracer.version(rank))).or_insert_with(|| {
            let text = tracer.whole(rank);
            self.kept += text.text.len();
            Rc::new(text)
        });
        text.clone()
    }

    /// Marks some bytes of the version of `rank`.
    pub(super) fn marker(
        &mut self,
        tracer: &Tracer<'_>,
        rank: u32,
    ) -> impl Fn(&Range<usize>) -> Mark + use<> {
        let text = self.text(tracer, rank);
        let step = Step::between(Vec::new(), text.text.clone(), tracer.syntax(rank));
        move |range| Mark::new(step.back(), &text, range)
    }
}
