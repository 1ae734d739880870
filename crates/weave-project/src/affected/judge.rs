//! What each revision has of each part of a fix: whether the code that stands where the part's lines
//! arrived is nearer to what the fix left, or to what it found.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::PlacedText;

use super::code::{Code, Phrases};
use super::parts::{Fix, MARGIN, Part};
use super::search::{Owner, Search};
use super::verdict::Changes;
use crate::places::journey::Arrival;

/// The least share of a part's new phrases that a backport has. The rest may have been adjusted.
const BACKPORTED: f32 = 0.25;
/// Code that had the fix has lost it if no more than this share tells against that.
const REVERTED: f32 = 0.2;

/// A longer part is seen from the anchors within it, or else by its ends.
const MAX_REACH: usize = 100;

/// What one revision has of one part.
#[derive(Clone, Default)]
pub(super) struct Finding {
    /// How many of the part's own lines are there, in some form, and how many of its two neighbours.
    pub(super) own: usize,
    pub(super) neighbours: usize,
    /// Whether the code there has the change, and whether it clearly lacks it. It may be like neither side.
    pub(super) is_changed: bool,
    pub(super) is_unchanged: bool,
    /// The file and the bytes where it was looked for, unless the fix descends from that version.
    pub(super) at: Option<(Vec<u8>, Range<usize>)>,
    /// Their history, once it is asked for. Revisions with the same versions share it.
    pub(super) changes: Rc<OnceCell<Changes>>,
}

impl Finding {
    pub(super) fn is_found(&self) -> bool {
        self.own + self.neighbours > 0
    }
}

/// The findings of one revision.
pub(super) struct Findings {
    /// Whether the fix itself is in the revision's past.
    pub(super) is_later: bool,
    /// By part.
    pub(super) parts: Vec<Finding>,
}

/// The findings of each target.
pub(super) fn findings(
    fix: &Fix,
    Search { owners, arrivals, is_later }: &Search<'_>,
) -> Vec<Findings> {
    let mut by_target = vec![Vec::new(); is_later.len()];
    for (index, arrival) in arrivals.iter().enumerate().filter(|it| it.1.end.is_none()) {
        arrival.traveller.targets.iter().for_each(|&target| by_target[target].push(index));
    }
    // Targets with the same versions have the same arrivals.
    let (mut known, mut windows) = (RapidHashMap::<_, Vec<Finding>>::default(), Windows::default());
    let findings = by_target.into_iter().zip(is_later).map(|(own, &is_later)| {
        let parts = known.entry(own).or_insert_with_key(|own: &Vec<usize>| {
            let mut by_part = vec![Vec::new(); fix.parts.len()];
            for arrival in own.iter().map(|&index| &arrivals[index]) {
                let Owner { part, anchor, .. } = owners[arrival.traveller.owner];
                by_part[part].push((anchor.is_own, arrival));
            }
            let parts = fix.parts.iter().zip(by_part);
            parts.map(|(part, found)| judge(fix, part, &found, is_later, &mut windows)).collect()
        });
        Findings { is_later, parts: parts.clone() }
    });
    findings.collect()
}

/// The code around an anchor.
struct Window<'a> {
    text: &'a [u8],
    /// How many of its bytes precede the anchor.
    lead: usize,
    /// Those of the part's phrases that it has.
    phrases: Phrases,
}

/// Most versions of a file differ elsewhere, so a text is read as code only if a window of it is new.
#[derive(Default)]
struct Windows<'a> {
    texts: RapidHashMap<*const PlacedText, Code<'a>>,
    by_owner: RapidHashMap<usize, Vec<Window<'a>>>,
}

impl<'a> Windows<'a> {
    fn around(&mut self, fix: &Fix, part: &Part, arrival: &'a Arrival) -> &Window<'a> {
        let (text, Range { start, end }) = (arrival.text.bytes(), arrival.traveller.range.clone());
        let known = self.by_owner.entry(arrival.traveller.owner).or_default();
        let is_here = |it: &Window<'_>| {
            start.checked_sub(it.lead).is_some_and(|at| text[at..].starts_with(it.text))
        };
        let index = known.iter().rposition(is_here).unwrap_or_else(|| {
            let new = || Code::new(&arrival.path, text, fix.with_prose);
            let code = self.texts.entry(Arc::as_ptr(&arrival.text)).or_insert_with(new);
            let reach = part.len.min(MAX_REACH) + MARGIN;
            let lines = code.around(code.line_at(start)..code.line_at(end - 1) + 1, reach);
            let (mut phrases, wider) = (code.phrases(lines.clone()), code.around(lines, MARGIN));
            phrases.retain(|phrase| part.phrases.iter().any(|side| side.contains(phrase)));
            let bytes = code.range(wider.start).start..code.range(wider.end - 1).end;
            known.push(Window { lead: start - bytes.start, text: &text[bytes], phrases });
            known.len() - 1
        });
        &known[index]
    }
}

/// `found` has each anchor that arrived, and whether it is one of the part's own lines.
fn judge<'a>(
    fix: &Fix,
    part: &Part,
    found: &[(bool, &'a Arrival)],
    is_later: bool,
    windows: &mut Windows<'a>,
) -> Finding {
    let (mut near, mut at) = (Phrases::default(), None::<(Vec<u8>, Range<usize>)>);
    for (_, arrival) in found {
        let window = windows.around(fix, part, arrival);
        let start = arrival.traveller.range.start - window.lead;
        near.extend(&window.phrases);
        at = at
            .or_else(|| arrival.traveller.has_turned.then(|| (arrival.path.clone(), start..start)));
        if let Some((_, all)) = at.as_mut().filter(|at| at.0 == arrival.path) {
            *all = all.start.min(start)..all.end.max(start + window.text.len());
        }
    }
    let [old, new] = part.phrases.each_ref().map(|phrases| {
        (!phrases.is_empty())
            .then(|| phrases.intersection(&near).count() as f32 / phrases.len() as f32)
    });
    // A side that has no phrase of its own is there as far as the other is not.
    let (old, new) = (old.or(new.map(|new| 1.0 - new)), new.or(old.map(|old| 1.0 - old)));
    let (old, new) = old.zip(new).unwrap_or((0.0, f32::from(is_later)));
    // An anchor may have arrived at several places.
    let count = |own: bool| {
        let owners = found.iter().filter(|it| it.0 == own).map(|it| it.1.traveller.owner);
        RapidHashSet::from_iter(owners).len()
    };
    let (own, neighbours) = (count(true), count(false));
    let only_adds = part.anchors[0].iter().all(|anchor| !anchor.is_own);
    let is_changed = match is_later {
        true => old < 1.0 - REVERTED || new > REVERTED || only_adds && own > 0,
        false => new >= BACKPORTED && new > old,
    };
    let is_unchanged = !is_changed && old >= 0.5 && !found.is_empty();
    Finding {
        own,
        neighbours,
        is_changed: is_changed && !found.is_empty(),
        is_unchanged,
        at,
        changes: Rc::default(),
    }
}
