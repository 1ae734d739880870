//! Finding text that a commit moved out of its file, or into it, in that commit's other files.

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::{Step, Syntax, is_binary};
use weave_git::{CommitReader, OldFile};

use weave_tokenize::{is_word_byte, weight};

use crate::Result;

/// Bytes of another file.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) file: OldFile,
    pub(crate) text: Arc<Vec<u8>>,
    pub(crate) range: Range<usize>,
}

/// For each of `ranges` of the file at `path`, the equally good places among the `far` files.
///
/// Those are on the other side of one commit. If that `deleted` the file, it may have renamed it.
/// Text that a file has on both sides did not move there: it is a copy, or only looks alike.
pub(crate) fn find(
    reader: &mut CommitReader<'_>,
    (path, text): (&[u8], &[u8]),
    ranges: &[Range<usize>],
    far: &[OldFile],
    deleted: Option<&OldFile>,
) -> Result<Vec<Vec<Found>>> {
    let syntax = Syntax::for_file(path, text);
    let mut best = vec![(0.0, Vec::new()); ranges.len()];
    let renamed = deleted.map(|deleted| reader.most_like(deleted, far)).transpose()?.flatten();
    if let Some(file) = renamed {
        let other = reader.text(file)?;
        let step = Step::between(text.to_vec(), other.to_vec(), syntax);
        for (range, best) in ranges.iter().zip(&mut best) {
            let places = if *other == text {
                vec![range.clone()]
            } else {
                step.forward().locate(range.clone())
            };
            let found = |range| Found { file: file.clone(), text: other.clone(), range };
            *best = (
                if places.is_empty() { 0.0 } else { f32::INFINITY },
                places.into_iter().map(found).collect(),
            );
        }
    }
    let alone = Step::between(text.to_vec(), Vec::new(), syntax);
    let signs =
        LazyCell::new(|| Vec::from_iter(ranges.iter().map(|it| Signs::new(text, it, &alone))));
    for file in far.iter().filter(|file| renamed.is_none_or(|it| it.path() != file.path())) {
        if best.iter().all(|best| best.0.is_infinite()) {
            break;
        }
        let (other, near) = (reader.text(file)?, reader.next_text(file)?.unwrap_or_default());
        if is_binary(&other) {
            continue;
        }
        let step = LazyCell::new(|| Step::between(text.to_vec(), other.to_vec(), syntax));
        let own = LazyCell::new(|| Step::between(other.to_vec(), near.to_vec(), syntax));
        let surplus = Surplus::new(&other, &near);
        for ((range, signs), best) in ranges.iter().zip(&*signs).zip(&mut best) {
            let is_worth_it = best.0.is_finite() && signs.are_in(&surplus);
            let found = is_worth_it.then(|| step.forward().search(range.clone())).flatten();
            let Some((range, sureness)) = found.filter(|found| found.1 >= best.0) else { continue };
            // The parents of a merge may each have the file.
            let is_new =
                sureness > best.0 || best.1.iter().all(|it: &Found| it.file.path() != file.path());
            if is_new && !own.forward().keeps(range.clone()) {
                best.1.retain(|_| sureness == best.0);
                best.1.push(Found { file: file.clone(), text: other.clone(), range });
                best.0 = sureness;
            }
        }
    }
    Ok(best.into_iter().map(|(_, found)| found).collect())
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !is_word_byte(byte)).filter(|word| !word.is_empty())
}

/// The lines that a far file has more often than its other side does, and their words. Only among
/// those can text have moved.
struct Surplus<'t> {
    lines: RapidHashSet<&'t [u8]>,
    words: RapidHashSet<&'t [u8]>,
}

impl<'t> Surplus<'t> {
    fn new(far: &'t [u8], near: &'t [u8]) -> Self {
        let mut counts = RapidHashMap::<_, isize>::default();
        for (text, sign) in [(far, 1), (near, -1)] {
            text.lines().for_each(|line| *counts.entry(line.trim_ascii()).or_default() += sign);
        }
        let lines =
            RapidHashSet::from_iter(counts.into_iter().filter(|it| it.1 > 0).map(|it| it.0));
        Self { words: lines.iter().flat_map(|line| words(line)).collect(), lines }
    }
}

/// What a [`Surplus`] has if some text moved there. This spares nearly all files a comparison.
struct Signs<'t> {
    /// Of its lines, and of its function.
    words: [RapidHashSet<&'t [u8]>; 2],
    /// Its lines and their neighbours.
    lines: Vec<&'t [u8]>,
}

impl<'t> Signs<'t> {
    fn new(text: &'t [u8], range: &Range<usize>, alone: &Step) -> Self {
        /// Blank lines and braces may lie between a line and the next that tells.
        const NEIGHBOURS: usize = 3;
        let lines = |margin: usize| {
            let start = text[..range.start].rfind_iter("\n").nth(margin).map_or(0, |at| at + 1);
            let end = text[range.end - 1..].find_iter("\n").nth(margin);
            &text[start..end.map_or(text.len(), |at| range.end + at)]
        };
        let function = alone.forward().surroundings(range.clone()).map_or(&[][..], |it| &text[it]);
        Self {
            words: [lines(0), function].map(|text| words(text).collect()),
            lines: lines(NEIGHBOURS)
                .lines()
                .map(<[u8]>::trim_ascii)
                .filter(|it| weight(it) > 0)
                .collect(),
        }
    }

    fn are_in(&self, surplus: &Surplus<'_>) -> bool {
        let has_half = |words: &RapidHashSet<&[u8]>| {
            2 * words.iter().filter(|word| surplus.words.contains(**word)).count() >= words.len()
        };
        let [own, function] = &self.words;
        !function.is_empty() && has_half(function)
            || has_half(own) && self.lines.iter().any(|line| surplus.lines.contains(*line))
    }
}
