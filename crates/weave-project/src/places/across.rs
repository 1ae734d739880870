//! Finding text that a commit moved out of its file, or into it, in that commit's other files.

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

use weave_engine::{Step, Syntax};
use weave_git::{CommitReader, OldFile};

use super::surplus::{Signs, Surpluses};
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
    (reader, surpluses): (&mut CommitReader<'_>, &Surpluses),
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
        let surplus = surpluses.of(reader, file)?;
        let open =
            (0..ranges.len()).filter(|&it| best[it].0.is_finite() && signs[it].are_in(&surplus));
        let open = Vec::from_iter(open);
        if open.is_empty() {
            continue;
        }
        let (other, near) = (reader.text(file)?, reader.next_text(file)?.unwrap_or_default());
        let step = Step::between(text.to_vec(), other.to_vec(), syntax);
        let own = LazyCell::new(|| Step::between(other.to_vec(), near.to_vec(), syntax));
        for index in open {
            let (found, best) = (step.forward().search(ranges[index].clone()), &mut best[index]);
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
