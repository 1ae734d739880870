//! Merging texts: by lines where one side changed them, and by the rules where several did.

use super::Merger;
use super::align::line_edits;
use super::cluster::{Cluster, clusters};
use super::encoding::{converted_line_end, with_line_end};
use super::inputs::Inputs;
use super::past::{Past, Rival, Trail, furthest};
use super::place::{File, Place};
use super::region::Part;
use super::settle::settle;

/// `pasts` has what is known of each side's history, and may be empty.
pub(super) fn merge(inputs: &Inputs<'_>, pasts: &[Option<&Past<'_>>], merger: Merger) -> Vec<Part> {
    let lined_up = LinedUp::new(inputs, merger);
    let by_lines = |cluster: &Cluster| {
        let place = inputs.narrowed_to(cluster);
        place.by_lines().unwrap_or_else(|_| place.conflict())
    };
    if merger.lines_only {
        return lined_up.parts(lined_up.clusters(), by_lines);
    }
    // Where git's merge is clean, no rule has a say, so no other clean result can come out. Only a
    // change that it would make twice is still a conflict.
    if lined_up.clusters().all(|cluster| inputs.narrowed_to(&cluster).by_lines().is_ok()) {
        return lined_up.parts(lined_up.joined_clusters(), by_lines);
    }
    match converted_line_end(inputs.base, inputs.sides.iter().map(|side| side.1)) {
        Some(line_end) => merge_converted(inputs, line_end, merger),
        None => lined_up.decide_all(pasts),
    }
}

/// Merges as if all texts had ended their lines in `line_end` from the start.
fn merge_converted(inputs: &Inputs<'_>, line_end: &[u8], merger: Merger) -> Vec<Part> {
    let texts: Vec<_> = inputs.texts().map(|text| with_line_end(text, line_end)).collect();
    let (of_sides, of_bases) = texts.split_at(inputs.sides.len());
    let (sides, bases) =
        (inputs.sides.iter().zip(of_sides), inputs.closer_bases.iter().zip(of_bases));
    let converted = Inputs {
        base: &with_line_end(inputs.base, line_end),
        sides: sides.map(|(side, text)| (side.0, &text[..])).collect(),
        closer_bases: bases.map(|(base, text)| (base.0, &text[..])).collect(),
    };
    let lined_up = LinedUp::new(&converted, merger);
    // One side changed every line, so by lines all that the others did was in dispute.
    lined_up.parts(lined_up.joined_clusters(), |cluster| match lined_up.decide(cluster, &[]) {
        Part::Common(text) | Part::Merged(text) => Part::Settled(text),
        part => part,
    })
}

/// The inputs, each compared with the base.
struct LinedUp<'a> {
    inputs: &'a Inputs<'a>,
    merger: Merger,
    base: File<'a>,
    /// The sides, and then the closer bases.
    files: Vec<File<'a>>,
}

impl<'a> LinedUp<'a> {
    fn new(inputs: &'a Inputs<'a>, merger: Merger) -> Self {
        let file = |text| File::new(text, line_edits(inputs.base, text, merger.algorithm));
        let (base, files) =
            (File::new(inputs.base, Vec::new()), inputs.texts().map(file).collect());
        Self { inputs, merger, base, files }
    }

    fn clusters(&self) -> impl Iterator<Item = Cluster> {
        clusters(self.files.iter().map(|file| &file.edits[..]).collect())
    }

    fn joined_clusters(&self) -> Vec<Cluster> {
        let mut joined = Vec::<Cluster>::new();
        for cluster in self.clusters() {
            match joined.last_mut() {
                Some(last) if self.inputs.is_one_change(last, &cluster) => last.extend_to(&cluster),
                _ => joined.push(cluster),
            }
        }
        joined
    }

    /// The whole merge, with what `decide` makes of each cluster.
    fn parts(
        &self,
        clusters: impl IntoIterator<Item = Cluster>,
        decide: impl Fn(&Cluster) -> Part,
    ) -> Vec<Part> {
        let (base, mut parts, mut at) = (self.base.text, Vec::new(), 0);
        for cluster in clusters {
            Part::Common(base[at..cluster.base.start].to_vec()).push_to(&mut parts);
            decide(&cluster).push_to(&mut parts);
            at = cluster.base.end;
        }
        Part::Common(base[at..].to_vec()).push_to(&mut parts);
        parts
    }

    /// The whole merge. The pasts are read once, for all places in dispute.
    fn decide_all(&self, pasts: &[Option<&Past<'_>>]) -> Vec<Part> {
        let clusters = self.joined_clusters();
        let disputed =
            clusters.iter().filter(|each| self.inputs.narrowed_to(each).by_lines().is_err());
        let places: Vec<_> = disputed.map(|cluster| cluster.base.clone()).collect();
        let trails = pasts.iter().map(|past| match past {
            Some(past) => past.trails(self.base.text, &places, self.merger.algorithm),
            None => Some(Vec::new()),
        });
        // A past that is too long to read may hold a revert, so no other counts either.
        let trails = trails.collect::<Option<Vec<_>>>().unwrap_or_default();
        self.parts(clusters, |cluster| {
            let at = places.partition_point(|place| place.start < cluster.base.start);
            self.decide(cluster, &Vec::from_iter(trails.iter().map(|side| side.get(at))))
        })
    }

    fn decide(&self, cluster: &Cluster, trails: &[Option<&Trail<'_>>]) -> Part {
        let place = self.inputs.narrowed_to(cluster);
        place.by_lines().unwrap_or_else(|sides| {
            let rival = |&side: &usize| Rival {
                text: place.sides[side].1,
                trail: trails.get(side).copied().flatten(),
            };
            let rivals: Vec<_> = sides.iter().map(rival).collect();
            if let Some(text) = furthest(&rivals, place.base) {
                return Part::Settled(text.to_vec());
            }
            let is_rejected = |part: &Part| {
                let mut taken = rivals.iter().filter(|rival| part.text() == Some(rival.text));
                taken.any(|taken| rivals.iter().any(|other| other.rejects(taken.text)))
            };
            let part = self.reconcile(cluster, &place, &sides).filter(|part| !is_rejected(part));
            part.unwrap_or_else(|| place.conflict())
        })
    }

    fn reconcile(&self, cluster: &Cluster, place: &Inputs<'_>, rivals: &[usize]) -> Option<Part> {
        let base = place.common_base(rivals)?;
        if base != place.base {
            // The cluster spans all that the rivals share, and they may be far apart within it.
            // This goes one level deep, because the inner merge has no closer bases.
            let sides = rivals.iter().map(|&side| place.sides[side]).collect();
            let inner = merge(&Inputs { base, sides, closer_bases: Vec::new() }, &[], self.merger);
            let text = inner.iter().map(Part::text).collect::<Option<Vec<_>>>()?.concat();
            let is_settled = inner.iter().any(Part::is_settled);
            return Some(if is_settled { Part::Settled(text) } else { Part::Merged(text) });
        }
        let of_side =
            |&side: &usize| Place { file: &self.files[side], range: cluster.sides[side].clone() };
        let base = Place { file: &self.base, range: cluster.base.clone() };
        settle(&base, &Vec::from_iter(rivals.iter().map(of_side)), self.merger).map(Part::Settled)
    }
}
