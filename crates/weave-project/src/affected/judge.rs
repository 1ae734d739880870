//! What each revision has of each part of a fix: whether the code that stands where the part's lines
//! arrived is nearer to what the fix left, or to what it found.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::{CommitBuf, PlacedText};

use super::code::{self, Code, Phrases};
use super::parts::{Fix, Kind, MARGIN, Part};
use super::search::{Owner, Search};
use super::verdict::Changes;
use crate::places::journey::{Arrival, NOWHERE};

/// The least share of a part's new phrases that a backport has. The rest may have been adjusted.
const BACKPORTED: f32 = 0.25;
/// Code that had the fix has gone back if it has this share of the old phrases again.
const REVERTED: f32 = 0.8;
/// A longer part is seen from the anchors within it, or else by its ends.
const MAX_REACH: usize = 100;

/// How the code of one revision stands to one part.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Standing {
    Changed,
    Unchanged,
    /// It is there, and like neither side.
    Unclear,
    #[default]
    NotFound,
}

/// What one revision has of one part.
#[derive(Clone, Default)]
pub(super) struct Finding {
    pub(super) standing: Standing,
    /// How many of the part's own lines are there, in some form, and how many of its neighbours.
    pub(super) own: usize,
    pub(super) neighbours: usize,
    /// For a deletion, the commit that made it there.
    pub(super) remover: Option<CommitBuf>,
    /// The file and the bytes where it was looked for, unless the fix descends from that version.
    pub(super) at: Option<(Vec<u8>, Range<usize>)>,
    /// Their history, once it is asked for. Revisions with the same versions share it.
    pub(super) changes: Rc<OnceCell<Changes>>,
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
    for (index, arrival) in arrivals.iter().enumerate() {
        let targets = arrival.traveller.targets.iter().filter(|&&target| target != NOWHERE);
        targets.for_each(|&target| by_target[target].push(index));
    }
    // Targets with the same versions have the same arrivals.
    let (mut known, mut windows) = (RapidHashMap::<_, Vec<Finding>>::default(), Windows::default());
    let findings = by_target.into_iter().zip(is_later).map(|(own, &is_later)| {
        let parts =
            known.entry((own, is_later)).or_insert_with_key(|(own, _): &(Vec<usize>, bool)| {
                let mut by_part = vec![Vec::new(); fix.parts.len()];
                for arrival in own.iter().map(|&index| &arrivals[index]) {
                    let owner = owners[arrival.traveller.owner];
                    by_part[owner.part].push((owner, arrival));
                }
                let parts = fix.parts.iter().zip(by_part);
                parts
                    .map(|(part, found)| judge(fix, part, &found, is_later, &mut windows))
                    .collect()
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
    /// How many bytes the anchor has, and whether the window is cut by the start of its text, and by the end.
    shape: (usize, bool, bool),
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
        let shape = |bytes: Range<usize>| (end - start, bytes.start == 0, bytes.end == text.len());
        let is_here = |it: &Window<'_>| {
            let at = start.checked_sub(it.lead);
            at.is_some_and(|at| {
                text[at..].starts_with(it.text) && shape(at..at + it.text.len()) == it.shape
            })
        };
        let index = known.iter().rposition(is_here).unwrap_or_else(|| {
            let new = || Code::new(&arrival.path, text, fix.with_prose);
            let code = self.texts.entry(Arc::as_ptr(&arrival.text)).or_insert_with(new);
            let reach = part.len.min(MAX_REACH) + MARGIN;
            let lines = code.around(code.line_at(start)..code.line_at(end - 1) + 1, reach);
            let (mut phrases, wider) = (code.phrases(lines.clone()), code.around(lines, MARGIN));
            phrases.retain(|phrase| part.phrases.iter().any(|side| side.contains(phrase)));
            // Where the code ends before the text does, what follows may become code.
            let [first, last] = [
                code.around(wider.clone(), 1).start == wider.start,
                code.around(wider.clone(), 1).end == wider.end,
            ];
            let bytes = if first { 0 } else { code.range(wider.start).start }..if last {
                text.len()
            } else {
                code.range(wider.end - 1).end
            };
            let (lead, shape) = (start - bytes.start, shape(bytes.clone()));
            known.push(Window { lead, shape, text: &text[bytes], phrases });
            known.len() - 1
        });
        &known[index]
    }
}

/// `arrivals` has where the way of each anchor and word of `part` ended.
fn judge<'a>(
    fix: &Fix,
    part: &Part,
    arrivals: &[(Owner<'_>, &'a Arrival)],
    is_later: bool,
    windows: &mut Windows<'a>,
) -> Finding {
    // An anchor may have arrived at several places.
    let count = |is_wanted: &dyn Fn(&Owner<'_>, &Arrival) -> bool| {
        let found = arrivals.iter().filter(|it| it.1.end.is_none() && is_wanted(&it.0, it.1));
        RapidHashSet::from_iter(found.map(|it| it.1.traveller.owner)).len()
    };
    let lines = |own: bool| count(&|it, _| !it.is_word && it.anchor.is_own == own);
    let mut finding = Finding { own: lines(true), neighbours: lines(false), ..Finding::default() };
    let side = part.side_for(is_later);
    let (own, around) = (part.own_lines(side), part.anchors[side].len() - part.own_lines(side));
    if part.kind == Kind::Deletion {
        let ends =
            arrivals.iter().filter(|it| it.0.anchor.is_own).filter_map(|it| it.1.end.as_ref());
        finding.remover = ends.filter(|end| end.is_removal).find_map(|end| end.commit.clone());
        finding.standing = match finding.own {
            0 if finding.remover.is_some() && (finding.neighbours > 0 || around == 0) => {
                Standing::Changed
            }
            0 => Standing::NotFound,
            found if 2 * found >= own => Standing::Unchanged,
            _ => Standing::Unclear,
        };
        return finding;
    }

    let mut near = Phrases::default();
    for (_, arrival) in arrivals.iter().filter(|it| it.1.end.is_none() && !it.0.is_word) {
        let window = windows.around(fix, part, arrival);
        let start = arrival.traveller.range.start - window.lead;
        near.extend(&window.phrases);
        if finding.at.is_none() && arrival.traveller.has_turned {
            finding.at = Some((arrival.path.clone(), start..start));
        }
        if let Some((_, all)) = finding.at.as_mut().filter(|at| at.0 == arrival.path) {
            *all = all.start.min(start)..all.end.max(start + window.text.len());
        }
    }
    let share = |phrases: &Phrases| {
        (!phrases.is_empty())
            .then(|| phrases.intersection(&near).count() as f32 / phrases.len() as f32)
    };
    let [old, new] = part.phrases.each_ref().map(|phrases| share(phrases).unwrap_or(0.0));
    let [old_lines, new_lines] = part.whole_lines.each_ref().map(share);
    let is_as_found = old_lines == Some(1.0) && new_lines.is_none_or(|share| share == 0.0);
    let is_changed = if is_later {
        // A word that the fix only moved, or that has become one which it removed, says nothing.
        let is_alive = |it: &Arrival| {
            let (text, range) = (it.text.bytes(), it.traveller.range.clone());
            !fix.removed_words.contains(&text[range.clone()])
                && (fix.with_prose || !code::is_commented(&it.path, text, range.start))
        };
        let alive = count(&|owner, it| owner.is_word && is_alive(it));
        new > old || alive > 0 && 2 * alive >= fix.words(part, 1).count()
    } else {
        let has =
            |operator| part.phrases[1].intersection(&near).any(|phrase| phrase.contains(operator));
        new >= BACKPORTED && new > old && part.operators.iter().all(has)
    };
    finding.standing = match () {
        _ if finding.own + finding.neighbours == 0 => Standing::NotFound,
        _ if is_changed && !is_as_found => Standing::Changed,
        _ if is_as_found || old >= if is_later { REVERTED } else { 0.5 } => Standing::Unchanged,
        _ if finding.own == 0 && finding.neighbours < around => Standing::NotFound,
        // Later code has taken the place of all that the fix changed.
        _ if finding.own == 0 && is_later && part.own_lines(0) > 0 => Standing::NotFound,
        _ => Standing::Unclear,
    };
    finding
}
