//! What a merge changed beyond merging: the places where it is like none of its parents.

use std::ops::Range;

use weave_tokenize::Algorithm;

use super::{Fate, FileChange, FileSide, Rules, file};

/// A merged file beside that of each parent, as in git's dense combined diff.
#[derive(Debug)]
#[non_exhaustive]
pub struct Combined {
    /// The file in each parent that has it.
    pub parents: Vec<Option<FileSide>>,
    /// The places where the merge did more than choose one parent's lines.
    pub hunks: Vec<CombinedHunk>,
}

/// Lines of a merged file, with those that its parents had there.
#[derive(Debug)]
#[non_exhaustive]
pub struct CombinedHunk {
    /// The lines of each parent, counted from 0.
    pub old: Vec<Range<usize>>,
    /// The lines of the merge.
    pub new: Range<usize>,
    /// All of them, in order.
    pub lines: Vec<CombinedLine>,
}

/// A line of a [`CombinedHunk`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CombinedLine {
    /// With its line end.
    pub text: Vec<u8>,
    /// Whether the merge lacks it.
    pub is_lost: bool,
    /// By parent: does that have it, if it is lost, or else lack it?
    pub differs: Vec<bool>,
}

/// A line of the merge, or its end, and the lines that were lost before it.
#[derive(Clone, Default)]
struct Slot {
    lost: Vec<CombinedLine>,
    /// By parent. It is empty if all have the line.
    is_added: Vec<bool>,
}

impl Slot {
    /// For each of its lines that changed, the parents in which it did.
    fn changes(&self) -> impl Iterator<Item = &[bool]> {
        let lost = self.lost.iter().map(|line| &line.differs[..]);
        lost.chain((!self.is_added.is_empty()).then_some(&self.is_added[..]))
    }

    /// Where the context after it starts. Its own line may be the first of that.
    fn end(&self, at: usize) -> usize {
        at + usize::from(!self.is_added.is_empty())
    }

    /// Adds the lines that one more parent lost here. Those that another lost too stand once.
    fn lose(&mut self, lines: &[&[u8]], parent: usize, parents: usize, rules: Rules) {
        let known = Vec::from_iter(self.lost.iter().map(|line| &line.text[..]));
        let edits = Algorithm::Myers.diff_listed(&known, lines, rules.ignore_space);
        let (mut known, mut done) = (std::mem::take(&mut self.lost).into_iter(), 0);
        let shared = |mut line: CombinedLine| {
            line.differs[parent] = true;
            line
        };
        for edit in edits {
            self.lost.extend(known.by_ref().take(edit.removed().start - done).map(shared));
            self.lost.extend(known.by_ref().take(edit.removed().len()));
            self.lost.extend(lines[edit.inserted()].iter().map(|text| {
                shared(CombinedLine {
                    text: text.to_vec(),
                    is_lost: true,
                    differs: vec![false; parents],
                })
            }));
            done = edit.removed().end;
        }
        self.lost.extend(known.map(shared));
    }
}

impl FileChange {
    /// Compares a merged file with that of each parent. Changes with `context` lines between them
    /// are judged apart, and that many are shown around each.
    ///
    /// The old side is the merged file without what the merge did itself: it lacks the lines that
    /// no parent has, and has those that were dropped where the merge is like none of its parents.
    pub fn merged(
        parents: Vec<Option<FileSide>>,
        new: Option<FileSide>,
        rules: Rules,
        context: usize,
    ) -> Self {
        let merged = FileSide::or_absent(new.as_ref());
        let slots = slots(&parents, merged, rules);
        let own = own_changes(&slots, context);
        let mut before = Vec::new();
        for (at, slot) in slots.iter().enumerate() {
            let is_own = own.binary_search(&at).is_ok();
            let is_new = is_own && !slot.is_added.is_empty() && !slot.is_added.contains(&false);
            let lost = slot.lost.iter().filter(|_| is_own).map(|line| &line.text[..]);
            for line in
                lost.chain((at < merged.line_count() && !is_new).then(|| merged.text.line(at)))
            {
                before.extend(before.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
                before.extend(line);
            }
        }
        let like = |side: &FileSide| side.mode == merged.mode;
        let known = || parents.iter().flatten();
        let model = known().find(|side| like(side)).or(known().next());
        let path = new.as_ref().or(model).map_or(&[][..], |side| &side.path);
        let old = model.map(|side| FileSide::new(path, side.mode, before));
        let hunks = hunks(&slots, &own, merged, parents.len(), context);
        Self { combined: Some(Combined { parents, hunks }), ..Self::new(old, new, rules) }
    }

    /// Like [`FileChange::merged`], for a file whose lines are of no interest.
    pub fn merged_uncompared(parents: Vec<Option<FileSide>>, new: Option<FileSide>) -> Self {
        let first = parents.iter().flatten().next();
        let old = first.map(|side| FileSide::new(&side.path, side.mode, side.text().to_vec()));
        Self {
            combined: Some(Combined { parents, hunks: Vec::new() }),
            ..Self::uncompared(old, new)
        }
    }
}

fn slots(parents: &[Option<FileSide>], merged: &FileSide, rules: Rules) -> Vec<Slot> {
    let mut slots = vec![Slot::default(); merged.line_count() + 1];
    for (parent, side) in parents.iter().enumerate() {
        let side = FileSide::or_absent(side.as_ref());
        let stretches = file::compare([side, merged], rules).into_iter();
        for change in stretches.filter(|stretch| stretch.fate == Fate::Changed) {
            let lost = Vec::from_iter(change.old.map(|line| side.text.line(line)));
            slots[change.new.start].lose(&lost, parent, parents.len(), rules);
            for slot in &mut slots[change.new] {
                slot.is_added.resize(parents.len(), false);
                slot.is_added[parent] = true;
            }
        }
    }
    slots
}

/// The changed slots, ascending, but for the groups in which the merge only chose between two texts.
fn own_changes(slots: &[Slot], context: usize) -> Vec<usize> {
    let changed =
        Vec::from_iter((0..slots.len()).filter(|&at| slots[at].changes().next().is_some()));
    let is_near =
        |&a: &usize, &b: &usize| b == a + 1 || b < slots[a].end(a).saturating_add(context);
    let is_own = |group: &&[usize]| {
        let mut changes = group.iter().flat_map(|&at| slots[at].changes());
        changes.next().is_some_and(|first| !first.contains(&false) || changes.any(|it| it != first))
    };
    changed.chunk_by(is_near).filter(is_own).flatten().copied().collect()
}

fn hunks(
    slots: &[Slot],
    own: &[usize],
    merged: &FileSide,
    parents: usize,
    context: usize,
) -> Vec<CombinedHunk> {
    let end_of = |at: usize| slots[at].end(at).saturating_add(context).clamp(at + 1, slots.len());
    let (mut hunks, mut counts, mut counted) = (Vec::new(), vec![0; parents], 0);
    for group in own.chunk_by(|&a, &b| b.saturating_sub(context) <= end_of(a)) {
        let (start, end) = (group[0].saturating_sub(context), end_of(group[group.len() - 1]));
        let (mut old, mut lines) = (Vec::new(), Vec::new());
        for (at, slot) in slots.iter().enumerate().take(end).skip(counted) {
            if at == start {
                old.extend(counts.iter().map(|&count| count..count));
            }
            let is_line = at < merged.line_count();
            for (parent, count) in counts.iter_mut().enumerate() {
                *count += slot.lost.iter().filter(|line| line.differs[parent]).count();
                *count += usize::from(is_line && slot.is_added.get(parent) != Some(&true));
            }
            if at >= start {
                lines.extend_from_slice(&slot.lost);
                let mut differs = slot.is_added.clone();
                differs.resize(parents, false);
                let text = is_line.then(|| merged.text.line(at).to_vec());
                lines.extend(text.map(|text| CombinedLine { text, is_lost: false, differs }));
            }
        }
        counted = end;
        old.iter_mut().zip(&counts).for_each(|(range, &count)| range.end = count);
        hunks.push(CombinedHunk { old, new: start..end.min(merged.line_count()), lines });
    }
    hunks
}
