//! The commits that wrote what a fix changed, ranked.

use weave_engine::{CommitBuf, Place, Suspect};

use super::parts::Fix;
use super::search::Owner;
use crate::places::journey::{Arrival, NOWHERE};

/// What a commit earns: for the words of a line that the fix took out, for first writing that line,
/// and for editing it. A neighbouring line counts for a share of that.
const WROTE_WORDS: f32 = 1.0;
const WROTE_LINE: f32 = 1.0;
const EDITED_LINE: f32 = 0.3;
const NEIGHBOUR: f32 = 0.2;

/// Ranks by the `arrivals` of the fix's lines and words, which went back to where they were written.
pub(super) fn rank(fix: &Fix, owners: &[Owner<'_>], arrivals: &[Arrival]) -> Vec<Suspect> {
    let arrivals = arrivals.iter().filter(|it| it.traveller.targets.last() == Some(&NOWHERE));
    let mut arrivals = Vec::from_iter(arrivals);
    // The fix's own lines come first among those that point to a commit.
    arrivals.sort_by_key(|it| (!owners[it.traveller.owner].anchor.is_own, it.traveller.owner));
    arrivals.dedup_by_key(|arrival| arrival.traveller.owner);

    let mut ranked = Vec::<(f32, Suspect)>::new();
    for Arrival { traveller, end, .. } in arrivals {
        let Owner { part, anchor, is_word } = owners[traveller.owner];
        let first = end.as_ref().and_then(|end| end.commit.as_ref());
        let earned: Vec<(&CommitBuf, f32)> = match is_word {
            true => Vec::from_iter(
                traveller
                    .commits
                    .first()
                    .or(first)
                    .map(|it| (it, WROTE_WORDS / anchor.words.len() as f32)),
            ),
            false => traveller
                .commits
                .iter()
                .map(|it| (it, EDITED_LINE))
                .chain(first.map(|it| (it, WROTE_LINE)))
                .collect(),
        };
        let file = &fix.files[fix.parts[part].file];
        let place = Place::new(file.paths[0].clone(), anchor.line + 1, anchor.line + 1);
        for (commit, score) in earned {
            let known =
                ranked.iter().position(|it| it.1.commit.details().hash == commit.details().hash);
            let index = known.unwrap_or(ranked.len());
            ranked.extend(known.is_none().then(|| (0.0, Suspect::new(commit.clone()))));
            let (sum, suspect) = &mut ranked[index];
            *sum += if anchor.is_own { score } else { score * NEIGHBOUR };
            if suspect.lines.iter().all(|line| line.0 != place) {
                suspect.lines.push((place.clone(), file.texts[0][anchor.range.clone()].to_vec()));
            }
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, suspect)| suspect).collect()
}
