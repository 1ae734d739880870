//! The state that replaying a log gives.

use crate::{ArtifactHash, Body, Record};

/// The segments and tombstones of a log at one snapshot.
///
/// A record counts from its own snapshot on, wherever it stands in the log.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct State {
    /// Sorted by id, each once.
    segments: Vec<Segment>,
    /// Sorted by artifact, each once, with the snapshot from which it is hidden.
    tombstones: Vec<(ArtifactHash, u64)>,
}

impl State {
    /// Every segment that was added or sealed, in order of id.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = Segment> {
        self.segments.iter().copied()
    }

    /// The segment with this `id`, if it was added or sealed.
    pub fn segment(&self, id: u64) -> Option<Segment> {
        let index = self.segments.binary_search_by_key(&id, Segment::id).ok()?;
        Some(self.segments[index])
    }

    /// Whether the segment with this `id` is sealed, and so visible.
    pub fn is_visible(&self, id: u64) -> bool {
        self.segment(id).is_some_and(|segment| segment.visible_from.is_some())
    }

    /// Every hidden artifact, in order of hash, with the snapshot from which it is hidden.
    pub fn tombstones(&self) -> impl ExactSizeIterator<Item = (ArtifactHash, u64)> {
        self.tombstones.iter().copied()
    }

    /// Whether a tombstone hides `artifact`.
    pub fn is_hidden(&self, artifact: &ArtifactHash) -> bool {
        self.tombstones.binary_search_by(|(hash, _)| hash.cmp(artifact)).is_ok()
    }
}

/// What a [`State`] knows of one segment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Segment {
    id: u64,
    entry_count: Option<u64>,
    visible_from: Option<u64>,
}

impl Segment {
    /// The id of the segment's file.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The entry count in the last record that added the segment, or `None` if it was only sealed.
    pub fn entry_count(&self) -> Option<u64> {
        self.entry_count
    }

    /// The first snapshot in which the segment is visible, or `None` if it is not sealed yet.
    pub fn visible_from(&self) -> Option<u64> {
        self.visible_from
    }

    /// Takes in what a `later` record says, if that is about the same segment.
    #[inline]
    fn absorb(&mut self, later: &Self) -> bool {
        if self.id != later.id {
            return false;
        }
        self.entry_count = later.entry_count.or(self.entry_count);
        self.visible_from = self.visible_from.into_iter().chain(later.visible_from).min();
        true
    }
}

/// Builds a [`State`]. It collects in log order and sorts once, which costs far less than a map,
/// since segments mostly come in order already.
pub(crate) struct Replay {
    snapshot: u64,
    unsorted: State,
}

impl Replay {
    pub(crate) fn to(snapshot: u64) -> Self {
        Self { snapshot, unsorted: State::default() }
    }

    #[inline]
    pub(crate) fn apply(&mut self, record: &Record<'_>) {
        let from = record.snapshot();
        if from > self.snapshot {
            return;
        }
        match record.body() {
            Body::AddSegment(add) => self.note(Segment {
                id: add.segment(),
                entry_count: Some(add.entry_count()),
                visible_from: None,
            }),
            Body::Seal(seal) if seal.snapshot() <= self.snapshot => self.note(Segment {
                id: seal.segment(),
                entry_count: None,
                visible_from: Some(from.max(seal.snapshot())),
            }),
            Body::Tombstone(tombstone) => {
                self.unsorted.tombstones.push((tombstone.artifact(), from));
            }
            Body::Seal(_) | Body::Custom { .. } => {}
        }
    }

    #[inline]
    fn note(&mut self, segment: Segment) {
        let segments = &mut self.unsorted.segments;
        if !segments.last_mut().is_some_and(|last| last.absorb(&segment)) {
            segments.push(segment);
        }
    }

    pub(crate) fn finish(self) -> State {
        let State { mut segments, mut tombstones } = self.unsorted;
        segments.sort_by_key(Segment::id);
        segments.dedup_by(|later, kept| kept.absorb(later));
        // The first word of a hash nearly always decides, and saves comparing byte strings.
        let word = |hash: &ArtifactHash| hash.first_chunk().copied().map(u64::from_be_bytes);
        tombstones.sort_unstable_by(|a, b| word(&a.0).cmp(&word(&b.0)).then_with(|| a.cmp(b)));
        tombstones.dedup_by_key(|&mut (artifact, _)| artifact);
        State { segments, tombstones }
    }
}
