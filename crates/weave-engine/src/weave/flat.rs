//! The weave in the form that is read: one text, and a flat list of runs over it.
//!
//! A *position* is an offset in that text. Positions ascend in weave order.

use std::ops::Range;
use std::sync::OnceLock;

use bytes::Bytes;
use weave_core::{Slot, Tag, Weave, Writer};

use crate::pack::PackedTokens;
use crate::weave::removers::{RemoverTable, Removers};
use crate::{CommitId, Error};

/// Adjacent tokens with one inserter and equal removers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) inserter: u32,
    pub(crate) removers: Removers,
}

impl Run {
    #[inline]
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct FlatWeave {
    pub(crate) text: Bytes,
    pub(crate) runs: Vec<Run>,
    pub(crate) table: RemoverTable,
    /// Parallel to `text`: a tag's letter on the last byte of each token, and 0 elsewhere.
    pub(crate) token_ends: OnceLock<Vec<u8>>,
    /// What `token_ends` is made from. Most questions never need it.
    pub(crate) packed_tokens: Vec<PackedTokens>,
}

impl FlatWeave {
    /// Copies a blob's columns. Its slots become the version numbers.
    pub(crate) fn from_weave(weave: &Weave<'_>) -> Self {
        let mut table = RemoverTable::default();
        let runs = weave.runs().map(|run| Run {
            start: run.range().start as u32,
            end: run.range().end as u32,
            inserter: run.inserter(),
            removers: run
                .removers()
                .iter()
                .fold(Removers::NONE, |set, &slot| table.with(set, slot)),
        });
        let runs = runs.collect();
        let mut token_ends = Vec::with_capacity(weave.text().len());
        weave
            .tokens()
            .for_each(|token| push_token_end(&mut token_ends, token.text().len(), token.tag()));
        let text = Bytes::copy_from_slice(weave.text());
        Self { text, runs, table, token_ends: token_ends.into(), packed_tokens: Vec::new() }
    }

    pub(crate) fn token_ends(&self) -> &[u8] {
        self.token_ends.get_or_init(|| PackedTokens::expand(self).0)
    }

    #[inline]
    pub(crate) fn shows(&self, run: &Run, in_scope: impl Fn(u32) -> bool) -> bool {
        self.table.shows(run.inserter, run.removers, in_scope)
    }

    /// The index of the run that holds `position`.
    pub(crate) fn run_at(&self, position: u32) -> usize {
        self.runs.partition_point(|run| run.end <= position)
    }

    /// Appends the parts of `column`, the text or the token ends, that a scope shows.
    pub(crate) fn produce(
        &self,
        column: &[u8],
        in_scope: impl Fn(u32) -> bool,
        into: &mut Vec<u8>,
    ) {
        let shown = self.runs.iter().filter(|run| self.shows(run, &in_scope)).map(Run::range);
        copy_ranges(column, shown, into);
    }

    /// Appends the `W` blob of the versions `kept`, which must include their own ancestors.
    pub(crate) fn write_blob(
        &self,
        keys: &[Slot],
        kept: impl Iterator<Item = u32>,
        into: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let mut kept: Vec<_> = kept.collect();
        kept.sort_unstable_by_key(|&version| keys[version as usize]);
        let slots = with_spine(kept.iter().map(|&version| keys[version as usize]).collect());
        let mut slot_of = vec![None; keys.len()];
        for (slot, &version) in ((slots.len() - kept.len()) as u32..).zip(&kept) {
            slot_of[version as usize] = Some(slot);
        }
        let (mut writer, mut removers) = (Writer::new(&slots)?, Vec::new());
        for run in &self.runs {
            let Some(inserter) = slot_of[run.inserter as usize] else { continue };
            removers.clear();
            removers.extend(self.table.iter(run.removers).filter_map(|by| slot_of[by as usize]));
            removers.sort_unstable();
            for (text, tag) in tokens(&self.text[run.range()], &self.token_ends()[run.range()]) {
                writer.push(text, tag, inserter, &removers)?;
            }
        }
        Ok(writer.finish(into)?)
    }
}

/// Slot 0 is in every scope, so among several roots it must go to a commit with no text.
pub(crate) fn with_spine(mut slots: Vec<Slot>) -> Vec<Slot> {
    if matches!(slots[..], [first, second, ..] if second.generation() == 0 && first.id() != CommitId::SPINE)
    {
        slots.insert(0, Slot::new(0, CommitId::SPINE));
    }
    slots
}

/// Appends the token ends of one token: zeros, and then its tag.
#[inline]
pub(crate) fn push_token_end(token_ends: &mut Vec<u8>, len: usize, tag: Tag) {
    token_ends.resize(token_ends.len() + len - 1, 0);
    token_ends.push(tag.letter());
}

/// Cuts `text` at its `token_ends`. A last token that is cut short is a word.
pub(crate) fn tokens<'a>(
    mut text: &'a [u8],
    mut token_ends: &[u8],
) -> impl Iterator<Item = (&'a [u8], Tag)> {
    std::iter::from_fn(move || {
        let len =
            token_ends.iter().position(|&tag| tag != 0).map_or(token_ends.len(), |last| last + 1);
        let tag = Tag::from_letter(*token_ends.split_off(..len)?.last()?).unwrap_or(Tag::WORD);
        Some((text.split_off(..len)?, tag))
    })
}

/// Appends ascending ranges of `source`, with one copy for each stretch that has no hole.
#[inline]
pub(crate) fn copy_ranges(
    source: &[u8],
    ranges: impl Iterator<Item = Range<usize>>,
    into: &mut Vec<u8>,
) {
    let mut pending = 0..0;
    for range in ranges {
        if range.start != pending.end {
            into.extend_from_slice(&source[pending]);
            pending = range;
        } else {
            pending.end = range.end;
        }
    }
    into.extend_from_slice(&source[pending]);
}
