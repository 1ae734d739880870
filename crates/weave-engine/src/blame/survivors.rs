//! Seeing through white space and ignored commits: a line's surviving tokens decide its author.

use std::collections::BTreeMap;

use weave_core::Tag;
use weave_dag::{Ancestors, Scope};

use super::trace::{Line, Tracer};
use super::{BlameOptions, Credit};

pub(super) struct Survivors<'t, 'h> {
    tracer: &'t Tracer<'h>,
    ignore_space: bool,
    ignored_ranks: Scope,
}

/// What one version removed at one place in a line.
#[derive(Default)]
struct Removal {
    is_substantial: bool,
    /// It lay between two lines that have since been joined, and changed neither.
    is_whole_lines: bool,
}

/// Which bytes of a line are only its layout.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Nothing,
    Space,
    /// Re-wrapping a comment also moves the markers that lead its lines.
    SpaceAndCommentMarkers,
}

impl Layout {
    fn covers(self, text: &[u8]) -> bool {
        let is_marker = |byte| self == Self::SpaceAndCommentMarkers && b"#/*!".contains(byte);
        self != Self::Nothing
            && text.iter().all(|byte| byte.is_ascii_whitespace() || is_marker(byte))
    }
}

impl<'t, 'h> Survivors<'t, 'h> {
    pub(super) fn new(tracer: &'t Tracer<'h>, options: &BlameOptions) -> Self {
        let ignored = options.ignored.iter().filter_map(|&id| tracer.head.history.get(id));
        let ignored_ranks =
            ignored.filter_map(|version| tracer.lineage.rank(version.number)).collect();
        Self { tracer, ignore_space: options.ignore_space, ignored_ranks }
    }

    /// Given the version that made `line` exactly what it is, finds the one that counts.
    pub(super) fn reconsider(&self, exact: Credit, line: Line) -> Credit {
        let tracer = self.tracer;
        let counts = |credit: &Credit| !self.ignored_ranks.contains(credit.rank);
        if !self.ignore_space && counts(&exact) {
            return exact;
        }
        let written = tracer.written(line, exact.rank);
        let first_word = written.iter().enumerate().find_map(|(index, (range, _))| {
            let offset = tracer.text(range).iter().position(u8::is_ascii_alphanumeric)?;
            Some((index, range.start as usize + offset))
        });
        let layout = match first_word {
            _ if !self.ignore_space => Layout::Nothing,
            Some((_, position)) if self.was_written_as_comment(position) => {
                Layout::SpaceAndCommentMarkers
            }
            _ => Layout::Space,
        };
        let (mut credits, mut of_layout) = (Vec::new(), Vec::new());
        for (index, (range, rank)) in written.iter().enumerate() {
            let leads = first_word.is_some_and(|(first, _)| index < first);
            let layout = if leads || layout == Layout::Nothing { layout } else { Layout::Space };
            let list =
                if layout.covers(tracer.text(range)) { &mut of_layout } else { &mut credits };
            list.push(Credit { rank: *rank, position: range.start });
        }
        self.add_removals(line, exact.rank, layout, &mut credits);
        credits.retain(counts);

        // With no token to decide, a line goes with its end: that is what makes a blank line.
        let newest = credits.iter().copied().rev().max_by_key(|credit| credit.rank);
        let Some(newest) = newest else {
            return of_layout.into_iter().rfind(counts).unwrap_or(exact);
        };
        let ranks: Vec<_> = credits.iter().map(|credit| credit.rank).collect();
        let combines = tracer.is_merge(exact.rank)
            && counts(&exact)
            && tracer.join(&ranks, exact.rank) == exact.rank;
        if combines { exact } else { newest }
    }

    /// Tags date from a token's insertion, so commenting out code does not pass for re-wrapping.
    fn was_written_as_comment(&self, position: usize) -> bool {
        self.tracer.flat.token_ends()[position..].iter().find(|&&tag| tag != 0)
            == Some(&Tag::COMMENT.letter())
    }

    /// Credits the versions that took more than layout out of the line, or off its start.
    fn add_removals(&self, line: Line, at: u32, layout: Layout, credits: &mut Vec<Credit>) {
        let tracer = self.tracer;
        let ancestors = tracer.lineage.ancestors(at);
        // A merge mostly removes what both sides wrote, which changes nobody's line.
        let may_count = |&rank: &u32| rank == at || !tracer.is_merge(rank);
        let mut pending: BTreeMap<u32, Removal> = BTreeMap::new();
        for (index, run) in (line.first_run as usize..).zip(tracer.runs_of(line)) {
            if tracer.shows(run, &ancestors) {
                // A removal is on this line only if the text that then followed it is.
                let follows = |&rank: &u32, _: &mut Removal| {
                    tracer.shows(run, &tracer.lineage.ancestors(rank))
                };
                for (rank, Removal { is_substantial, is_whole_lines }) in
                    pending.extract_if(.., follows)
                {
                    if is_substantial && !is_whole_lines && !self.was_replaced(index, rank, layout)
                    {
                        credits.push(Credit { rank, position: run.start });
                    }
                }
            }
            let text = &tracer.flat.text[run.range()];
            let removers = tracer.flat.table.iter(run.removers);
            for rank in removers.filter_map(|by| tracer.rank_in(by, &ancestors)).filter(may_count) {
                let removal = pending.entry(rank).or_default();
                removal.is_substantial |= !layout.covers(text);
                removal.is_whole_lines = text.ends_with(b"\n");
            }
        }
        for (position, rank) in tracer
            .links
            .edges_in(line)
            .filter(|edge| ancestors.contains(edge.1) && may_count(&edge.1))
        {
            let version = tracer.lineage.ancestors(rank);
            if layout == Layout::Nothing
                || self.cut_more_than_layout(position, rank, &version, layout)
            {
                credits.push(Credit { rank, position });
            }
        }
    }

    /// Whether `rank` inserted more than layout from the run at `index` on. Those tokens then speak
    /// for it, on whichever line they stand.
    fn was_replaced(&self, index: usize, rank: u32, layout: Layout) -> bool {
        let (tracer, then) = (self.tracer, self.tracer.lineage.ancestors(rank));
        let shown = tracer.flat.runs[index..].iter().filter(|run| tracer.shows(run, &then));
        let mut inserted = shown.take_while(|run| run.inserter == tracer.version(rank).number);
        inserted.any(|run| !layout.covers(&tracer.flat.text[run.range()]))
    }

    /// Whether `rank` removed more than layout from the line that led up to `position`.
    fn cut_more_than_layout(
        &self,
        position: u32,
        rank: u32,
        version: &Ancestors<'_>,
        layout: Layout,
    ) -> bool {
        let (tracer, flat) = (self.tracer, self.tracer.flat);
        let number = tracer.version(rank).number;
        let before = flat.runs[..flat.run_at(position)].iter().rev();
        let gap = before.take_while(|run| run.inserter == number || !tracer.shows(run, version));
        for run in gap.filter(|run| flat.table.iter(run.removers).any(|by| by == number)) {
            let mut lines = flat.text[run.range()].rsplit(|&byte| byte == b'\n');
            if lines.next().is_some_and(|last| !layout.covers(last)) {
                return true;
            }
            if lines.next().is_some() {
                break;
            }
        }
        false
    }
}
