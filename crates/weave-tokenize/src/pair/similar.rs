//! Pairing lines that share words, where no other line comes close.

use super::Change;
use super::equal::count_free;
use super::profile::Profiles;

/// A word on more old lines than this leads to no candidates, which keeps the search linear.
const MAX_HOLDERS: usize = 16;
/// How many candidates of each new line are scored in full.
const FINALISTS: usize = 3;
const MIN_SCORE: f32 = 0.5;
/// A rival that scores within this of the best makes the best a guess.
const MARGIN: f32 = 0.15;

/// A line's best partner so far.
#[derive(Clone, Copy, Default)]
struct Best {
    partner: usize,
    score: f32,
    rival: f32,
}

impl Best {
    fn offer(&mut self, partner: usize, score: f32) {
        match score > self.score {
            true => *self = Self { partner, score, rival: self.score },
            false => self.rival = self.rival.max(score),
        }
    }

    fn clear_winner(self) -> Option<usize> {
        (self.score >= MIN_SCORE && self.score - self.rival >= MARGIN).then_some(self.partner)
    }
}

/// The old lines that have each feature.
struct Holders {
    starts: Vec<u32>,
    lines: Vec<u32>,
}

impl Holders {
    fn new(words: &Profiles, old_len: usize) -> Self {
        let all =
            || (0..old_len).flat_map(|old| words.of_old(old).iter().map(move |&id| (old, id)));
        let mut starts = vec![0; words.len() + 1];
        all().for_each(|(_, id)| starts[id as usize] += 1);
        (1..starts.len()).for_each(|id| starts[id] += starts[id - 1]);
        let mut lines = vec![0; starts[words.len()] as usize];
        all().for_each(|(old, id)| {
            starts[id as usize] -= 1;
            lines[starts[id as usize] as usize] = old as u32;
        });
        Self { starts, lines }
    }

    fn of(&self, feature: u32) -> &[u32] {
        let id = feature as usize;
        &self.lines[self.starts[id] as usize..self.starts[id + 1] as usize]
    }
}

pub(super) fn pair_unrivalled(change: &mut Change<'_>, words: &Profiles) {
    if words.len() == 0 {
        return;
    }
    let (holders, mut scorer) = (Holders::new(words, change.old.len()), words.scorer());
    let mut for_old = vec![Best::default(); change.old.len()];
    let mut for_new = vec![Best::default(); change.new.len()];
    let (mut shared, mut candidates) = (vec![0.0; change.old.len()], Vec::<(usize, f32)>::new());
    for (new, best) in for_new.iter_mut().enumerate() {
        for &feature in words.of_new(new) {
            let olds = holders.of(feature);
            for &old in if olds.len() <= MAX_HOLDERS { olds } else { &[] } {
                if shared[old as usize] == 0.0 {
                    candidates.push((old as usize, 0.0));
                }
                shared[old as usize] += words.weight(feature);
            }
        }
        for (old, score) in &mut candidates {
            *score = words.share(*old, new, std::mem::take(&mut shared[*old]));
        }
        if candidates.len() > FINALISTS {
            let best_first =
                |a: &(usize, f32), b: &(usize, f32)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
            candidates.select_nth_unstable_by(FINALISTS, best_first);
        }
        for (rank, (old, rough)) in candidates.drain(..).enumerate() {
            let score = if rank < FINALISTS { scorer.score(old, new) } else { rough };
            best.offer(old, score);
            for_old[old].offer(new, score);
        }
    }
    // A line with a free twin on the other side is no edit of a third line.
    let [in_old, in_new] =
        [&change.old, &change.new].map(|lines| count_free(lines, change.symbols));
    for (new, best) in for_new.into_iter().enumerate() {
        if let Some(old) = best.clear_winner()
            && for_old[old].clear_winner() == Some(new)
            && in_new[change.old[old].symbol] == 0
            && in_old[change.new[new].symbol] == 0
        {
            change.link(old, new, true);
        }
    }
}
