//! What has become of one file since git stopped, and what can be settled in it.
//!
//! The three texts are in the index, so the file is merged anew from those. That is safe only while
//! the working file holds nothing but what git or an earlier run wrote, which is checked first.

use bstr::ByteSlice;
use weave_engine::{
    Branch, ConflictStyle, Favor, MergeAlgorithm, MergeOptions, MergePolicy, Merger, Syntax,
    is_binary,
};

use super::labels;
use super::marked::{Block, MARKER_SIZE, Marked, count_markers, marker_sizes, opens_conflict};
use super::{ResolvedPlace, Unresolved};

/// `git merge` lines texts up in the second way, and older commands in the first.
const ALGORITHMS: [MergeAlgorithm; 2] = [MergeAlgorithm::Myers, MergeAlgorithm::Histogram];

/// A text file in conflict. All texts are as git stores them.
pub(super) struct Conflicted<'a> {
    pub(super) path: &'a [u8],
    pub(super) base: &'a [u8],
    pub(super) sides: &'a [Branch<'a>; 2],
    pub(super) working: &'a [u8],
    /// What git says that it put in the working tree. It may be left from an earlier merge.
    pub(super) record: Option<&'a [u8]>,
    /// The subject of the patch that is being applied.
    pub(super) subject: Option<&'a [u8]>,
    pub(super) syntax: Syntax,
    pub(super) policy: MergePolicy,
}

/// The text that the file is to have.
pub(super) struct Merged {
    pub(super) text: Vec<u8>,
    pub(super) conflicts: usize,
    /// Where it differs from the working file.
    pub(super) places: Vec<ResolvedPlace>,
}

impl Conflicted<'_> {
    pub(super) fn merge(&self) -> Result<Merged, Unresolved> {
        let size = self.marker_size(self.working);
        let marked = Marked::parse(self.working, size).ok_or(Unresolved::Edited)?;
        let before = marked.blocks().count();
        let record = self.record.and_then(|text| self.as_git_merges(text));
        if !labels::are_gits(&marked, record.as_ref(), self.subject) {
            return Err(Unresolved::Edited);
        }
        if labels::name_other_paths(&marked, self.path) {
            return Err(Unresolved::NotTheText);
        }
        if before == 0 && self.record.is_some_and(|record| has_same_lines(record, self.working)) {
            return Err(self.why_untouched());
        }
        let options = options_of(&marked).marker_size(size);
        let known = self.algorithm_of(&marked).or_else(|| self.algorithm_of_earlier_run(&options));
        let is_on_record = before > 0 && self.record == Some(self.working);
        let Some(algorithm) = known.or(is_on_record.then_some(MergeAlgorithm::Histogram)) else {
            return Err(self.why_unknown(size, record.is_some()));
        };
        if before == 0 {
            return match self.is_clean_by_lines() {
                true => Err(Unresolved::NotTheText),
                false => {
                    Ok(Merged { text: self.working.to_vec(), conflicts: 0, places: Vec::new() })
                }
            };
        }
        let (text, conflicts, settles) = self.write(algorithm, self.policy, &options);
        // What git settled by an option such as `-Xignore-space-change` must not become a conflict,
        // and nor must what an earlier run settled by its policy.
        let is_gits = self.algorithm_of(&marked).is_some();
        let reopens = |place: &ResolvedPlace| {
            !is_gits && !place.is_settled && !opens_conflict(&place.before, size)
        };
        let is_progress = conflicts < before || conflicts == before && settles;
        let places = Marked::parse(&text, size).map(|new| marked.changes_to(&new));
        match places.filter(|places| is_progress && !places.iter().any(reopens)) {
            Some(places) => Ok(Merged { text, conflicts, places }),
            None => Err(Unresolved::Conflicts(before)),
        }
    }

    /// The merged text, how many conflicts it marks, and whether it settles any of git's.
    fn write(
        &self,
        algorithm: MergeAlgorithm,
        policy: MergePolicy,
        options: &MergeOptions,
    ) -> (Vec<u8>, usize, bool) {
        let ([ours, theirs], mut text) = (self.sides, Vec::new());
        let merger = Merger::new(self.syntax).algorithm(algorithm).policy(policy);
        let merge = merger.merge_branches(self.base, ours, theirs);
        let conflicts = merge.write(&mut text, options);
        (text, conflicts, !merge.settled(options).is_empty())
    }

    /// Whether a merge by lines is clean, and its text with each conflict settled for ours, and for theirs.
    fn by_lines(&self, algorithm: MergeAlgorithm) -> (bool, [Vec<u8>; 2]) {
        let merger = Merger::new(self.syntax).algorithm(algorithm).lines_only(true);
        let merge = merger.merge(self.base, self.sides[0].text(), self.sides[1].text());
        let texts = [Favor::Ours, Favor::Theirs].map(|favor| {
            let mut text = Vec::new();
            merge.write(&mut text, &MergeOptions::new().favor(favor));
            text
        });
        (merge.is_clean(), texts)
    }

    fn is_clean_by_lines(&self) -> bool {
        ALGORITHMS.into_iter().all(|algorithm| self.by_lines(algorithm).0)
    }

    /// The size of git's markers in `text`. The attribute cannot say: the merge may have changed it.
    fn marker_size(&self, text: &[u8]) -> u16 {
        let mut sizes = marker_sizes(text);
        let of_sides = self.sides.each_ref().map(|side| marker_sizes(side.text()));
        sizes.retain(|size, count| of_sides.iter().all(|side| side.get(size) < Some(count)));
        let is_whole = |&size: &u16| Marked::parse(text, size).is_some();
        // The bases of a criss-cross have longer markers within git's own.
        let (short, usual): (Vec<_>, _) = sizes.into_keys().partition(|&size| size < MARKER_SIZE);
        usual.into_iter().chain(short.into_iter().rev()).find(is_whole).unwrap_or(MARKER_SIZE)
    }

    /// The conflicts of `text`, if it is what a merge of these texts by lines gives.
    fn as_git_merges<'t>(&self, text: &'t [u8]) -> Option<Marked<'t>> {
        Marked::parse(text, self.marker_size(text)).filter(|it| self.algorithm_of(it).is_some())
    }

    /// The line diff by which a merge gives just what `marked` holds, wherever that draws its markers.
    fn algorithm_of(&self, marked: &Marked<'_>) -> Option<MergeAlgorithm> {
        marked.blocks().next()?;
        let mut bases = marked.blocks().filter_map(|block| block.base.as_ref());
        bases.all(|section| self.base.contains_str(unended(section.text))).then_some(())?;
        let found = [0, 1].map(|side| marked.favoring(side));
        ALGORITHMS.into_iter().find(|&algorithm| {
            found.iter().zip(self.by_lines(algorithm).1).all(|(found, text)| {
                *found == text || !text.ends_with(b"\n") && unended(found) == text
            })
        })
    }

    /// The line diff by which an earlier run, with any policy, wrote the working file.
    fn algorithm_of_earlier_run(&self, options: &MergeOptions) -> Option<MergeAlgorithm> {
        let policies = [false, true].map(|on| self.policy.higher_version(on));
        ALGORITHMS.into_iter().find(|&algorithm| {
            policies.iter().any(|&policy| self.write(algorithm, policy, options).0 == self.working)
        })
    }

    /// What to say of a working file that neither a merge by lines nor an earlier run gives.
    fn why_unknown(&self, size: u16, git_wrote_markers: bool) -> Unresolved {
        let unmarked = self.by_lines(MergeAlgorithm::Histogram).1;
        let size = self.record.map_or(size, |record| size.min(self.marker_size(record)));
        let of_content = unmarked.iter().map(|text| count_markers(text, size)).max();
        // In another encoding, such as UTF-16, the markers may all be there.
        if Some(count_markers(self.working, size)) > of_content || is_binary(self.working) {
            Unresolved::Edited
        } else if !git_wrote_markers && has_same_lines(self.sides[0].text(), self.working) {
            // Where git cannot merge a file, it leaves ours.
            self.why_untouched()
        } else {
            Unresolved::NoMarkers
        }
    }

    fn why_untouched(&self) -> Unresolved {
        let (is_clean, [text, _]) = self.by_lines(MergeAlgorithm::Histogram);
        if is_clean && text == self.working {
            Unresolved::NotTheText
        } else {
            Unresolved::Untouched
        }
    }
}

/// A merge that changes the attributes can change how line ends are read.
fn has_same_lines(a: &[u8], b: &[u8]) -> bool {
    a.lines().eq(b.lines())
}

/// A marker needs a line of its own, so git ends a side's last line if the side did not.
fn unended(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text)
}

/// The style and the labels of the markers that are there.
fn options_of(marked: &Marked<'_>) -> MergeOptions {
    let Some(block) = marked.blocks().next() else { return MergeOptions::new() };
    let options = MergeOptions::new().labels(block.sides.iter().map(|side| side.label));
    let Some(base) = &block.base else { return options };
    let is_zealous = !marked.blocks().any(Block::has_common_edge);
    let style = if is_zealous { ConflictStyle::ZealousDiff3 } else { ConflictStyle::Diff3 };
    options.style(style).base_label(base.label)
}
