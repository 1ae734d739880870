//! Packing the runs and their text.
//!
//! A part walks the whole weave in pieces. A piece is either a new run, or a length of the text
//! that earlier parts hold; each lists the removers that this part adds to it.

use std::ops::Range;

use bytes::Bytes;
use weave_core::MAX_TEXT_LEN;

use super::column::{ColumnReader, ColumnWriter};
use super::{Columns, PackedTokens};
use crate::Error;
use crate::weave::flat::{FlatWeave, Run};
use crate::weave::removers::{RemoverTable, Removers};

/// Stands in the inserter column for text of earlier parts. Other values count from the part's start.
const OLD: u32 = 0;

pub(super) fn pack(flat: &FlatWeave, since: u32, columns: &mut Columns<Vec<u8>>) {
    let [mut lengths, mut inserters, mut removals, mut tokens] = <[ColumnWriter; 4]>::default();
    let (mut text, mut removers) = (Vec::new(), Vec::new());
    let mut put_piece = |len: u32, inserter: u32, removers: &[u32]| {
        lengths.put(len);
        inserters.put(inserter);
        for (index, remover) in removers.iter().enumerate().rev() {
            removals.put(u64::from(remover - since + 1) << 1 | u64::from(index > 0));
        }
        if removers.is_empty() {
            removals.put(0u32);
        }
    };
    let mut untouched = 0;
    for run in &flat.runs {
        removers.clear();
        removers.extend(flat.table.iter(run.removers).filter(|&remover| remover >= since));
        if run.inserter < since && removers.is_empty() {
            untouched += run.end - run.start;
            continue;
        }
        if untouched > 0 {
            put_piece(std::mem::take(&mut untouched), OLD, &[]);
        }
        put_piece(run.end - run.start, (run.inserter + 1).saturating_sub(since), &removers);
        if run.inserter >= since {
            text.extend_from_slice(&flat.text[run.range()]);
            PackedTokens::put(&flat.token_ends()[run.range()], &mut tokens);
        }
    }
    if untouched > 0 {
        put_piece(untouched, OLD, &[]);
    }
    let all = [lengths.0, inserters.0, removals.0, tokens.0, text];
    b"RIMKX".iter().zip(all).for_each(|(&letter, column)| columns.set(letter, column));
}

/// Reads the ascending removers of one piece, which are at least `first`.
#[inline]
fn read_removers(
    column: &mut ColumnReader<'_>,
    added: &Range<u32>,
    mut first: u32,
    mut visit: impl FnMut(u32),
) -> Result<(), Error> {
    let mut code = column.get()?;
    while code != 0 {
        let remover = (code >> 1).wrapping_sub(1).saturating_add(added.start.into());
        if !(u64::from(first)..u64::from(added.end)).contains(&remover) {
            return Err(Error::Corrupt("a remover is out of range or out of order"));
        }
        visit(remover as u32);
        first = remover as u32 + 1;
        code = if code & 1 == 1 { column.get()? } else { 0 };
    }
    Ok(())
}

pub(super) fn unpack(
    old: FlatWeave,
    added: Range<u32>,
    columns: &Columns<Bytes>,
) -> Result<FlatWeave, Error> {
    let [mut lengths, mut inserters, mut removals] = b"RIM".map(|letter| columns.reader(letter));
    let new_text = columns.get(b'X');
    if old.text.len() + new_text.len() > MAX_TEXT_LEN {
        return Err(Error::TooLarge);
    }
    let FlatWeave { text: old_text, runs: old_runs, mut table, mut packed_tokens, .. } = old;
    let mut runs = Vec::with_capacity(old_runs.len() + lengths.0.len());
    // With nothing to weave in between, the part's own text is used where it lies.
    let mut woven =
        (!old_text.is_empty()).then(|| Vec::with_capacity(old_text.len() + new_text.len()));
    let (mut old_at, mut new_at, mut old_run, mut gained) = (0, 0, 0, Vec::new());
    while !lengths.is_empty() {
        let code = inserters.get_below(added.len() as u32 + 1)?;
        let (source, at) = if code == OLD { (&old_text, old_at) } else { (new_text, new_at) };
        let len = lengths.get_below(source.len() as u32 - at + 1)?;
        if len == 0 {
            return Err(Error::Corrupt("a run is empty"));
        }
        if let Some(woven) = &mut woven {
            woven.extend_from_slice(&source[at as usize..(at + len) as usize]);
        }
        if code == OLD {
            gained.clear();
            read_removers(&mut removals, &added, added.start, |remover| gained.push(remover))?;
            while old_at < at + len {
                let run = old_runs[old_run];
                let end = run.end.min(at + len);
                let removers = with_all(&mut table, run.removers, &gained);
                runs.push(Run {
                    start: old_at + new_at,
                    end: end + new_at,
                    inserter: run.inserter,
                    removers,
                });
                (old_at, old_run) = (end, old_run + usize::from(end == run.end));
            }
        } else {
            let (inserter, mut removers) = (added.start + code - 1, Removers::NONE);
            read_removers(&mut removals, &added, inserter + 1, |by| {
                removers = table.with(removers, by)
            })?;
            runs.push(Run {
                start: old_at + new_at,
                end: old_at + new_at + len,
                inserter,
                removers,
            });
            new_at += len;
        }
    }
    if (old_at as usize, new_at as usize) != (old_text.len(), new_text.len()) {
        return Err(Error::Corrupt("the runs do not add up to the text"));
    }
    packed_tokens.push(PackedTokens::new(added.start, columns.get(b'K').clone()));
    let text = woven.map_or_else(|| new_text.clone(), Bytes::from);
    Ok(FlatWeave { text, runs, table, token_ends: Default::default(), packed_tokens })
}

fn with_all(table: &mut RemoverTable, removers: Removers, gained: &[u32]) -> Removers {
    gained.iter().fold(removers, |removers, &remover| table.with(removers, remover))
}
