//! The weave in the form that is written: runs in small chunks, checked out at one scope.
//!
//! Each chunk keeps the text that it shows, and each version knows the chunks that it touched. So
//! moving to a nearby scope redoes a few chunks, and a fold never scans the whole weave.

use std::ops::Range;

use weave_core::Slot;
use weave_dag::Scope;

use crate::weave::flat::{FlatWeave, Run, copy_ranges};
use crate::weave::link::ByteId;
use crate::weave::removers::{RemoverTable, Removers};

/// Chunks are made with this many runs, and are divided at twice as many.
const CHUNK_LEN: usize = 32;

/// A run whose text lies anywhere in the weave's buffer.
#[derive(Debug, Clone, Copy)]
struct ChunkRun {
    start: u32,
    len: u32,
    id: ByteId,
    removers: Removers,
}

impl ChunkRun {
    fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Debug, Clone, Default)]
struct Chunk {
    runs: Vec<ChunkRun>,
    shown: Vec<u8>,
    is_fresh: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct ChunkedWeave {
    /// Every token's bytes and ends, in the order in which they arrived.
    text: Vec<u8>,
    token_ends: Vec<u8>,
    table: RemoverTable,
    chunks: Vec<Chunk>,
    /// Indexes into `chunks`, in weave order. There is always at least one.
    order: Vec<u32>,
    /// By version, at least the chunks in which it inserted or removed text.
    touched: Vec<Vec<u32>>,
    scope: Scope,
}

/// A place in the checked-out text. It only moves forward, and lasts until the next checkout.
#[derive(Debug, Default)]
pub(crate) struct Cursor {
    /// An index into `order`, and the offset at which that chunk's text starts.
    chunk: usize,
    chunk_offset: usize,
    run: usize,
    run_offset: usize,
}

impl ChunkedWeave {
    /// Takes over a weave of `versions` versions, with none of them in scope.
    pub(crate) fn new(flat: FlatWeave, versions: usize) -> Self {
        flat.token_ends();
        let mut inserted = vec![0; versions];
        let runs = flat.runs.iter().map(|run| {
            let (len, total) = (run.end - run.start, &mut inserted[run.inserter as usize]);
            let id = ByteId { inserter: run.inserter, ordinal: *total };
            *total += len;
            ChunkRun { start: run.start, len, id, removers: run.removers }
        });
        let runs: Vec<_> = runs.collect();
        let mut chunked = Self {
            text: flat.text.to_vec(),
            token_ends: flat.token_ends.into_inner().unwrap_or_default(),
            table: flat.table,
            chunks: vec![Chunk::default()],
            order: vec![0],
            touched: vec![Vec::new(); versions],
            scope: Scope::default(),
        };
        runs.chunks(CHUNK_LEN).for_each(|runs| chunked.push_chunk(runs));
        chunked
    }

    pub(crate) fn to_flat(&self) -> FlatWeave {
        let runs = || self.order.iter().flat_map(|&chunk| &self.chunks[chunk as usize].runs);
        let gather = |column: &[u8]| {
            let mut gathered = Vec::with_capacity(column.len());
            copy_ranges(column, runs().map(ChunkRun::range), &mut gathered);
            gathered
        };
        let mut flat_runs =
            Vec::with_capacity(self.chunks.iter().map(|chunk| chunk.runs.len()).sum());
        let mut end = 0;
        for &ChunkRun { len, id, removers, .. } in runs() {
            flat_runs.push(Run { start: end, end: end + len, inserter: id.inserter, removers });
            end += len;
        }
        FlatWeave {
            text: gather(&self.text).into(),
            runs: flat_runs,
            table: self.table.clone(),
            token_ends: gather(&self.token_ends).into(),
            packed_tokens: Vec::new(),
        }
    }

    pub(crate) fn text_len(&self) -> usize {
        self.text.len()
    }

    /// Makes room for the next version, which is out of scope, and returns its number.
    pub(crate) fn push_version(&mut self) -> u32 {
        self.touched.push(Vec::new());
        self.touched.len() as u32 - 1
    }

    pub(crate) fn set_in_scope(&mut self, version: u32, in_scope: bool) {
        if in_scope {
            self.scope.insert(version)
        } else {
            self.scope.remove(version)
        }
        for &chunk in &self.touched[version as usize] {
            self.chunks[chunk as usize].is_fresh = false;
        }
    }

    /// Replaces `shown` with the text that the scope shows.
    pub(crate) fn check_out(&mut self, shown: &mut Vec<u8>) {
        shown.clear();
        for &chunk in &self.order {
            let chunk = &mut self.chunks[chunk as usize];
            if !std::mem::replace(&mut chunk.is_fresh, true) {
                let runs = chunk.runs.iter().filter(|run| shows(&self.table, &self.scope, run));
                chunk.shown.clear();
                copy_ranges(&self.text, runs.map(ChunkRun::range), &mut chunk.shown);
                if chunk.shown.is_empty() {
                    chunk.shown.shrink_to_fit();
                }
            }
            shown.extend_from_slice(&chunk.shown);
        }
    }

    /// Moves to the run that shows the byte at `offset`, or else to the end of the weave.
    fn seek(&self, cursor: &mut Cursor, offset: usize) -> Option<ChunkRun> {
        let mut chunk = &self.chunks[self.order[cursor.chunk] as usize];
        while cursor.chunk_offset + chunk.shown.len() <= offset
            && cursor.chunk + 1 < self.order.len()
        {
            let start = cursor.chunk_offset + chunk.shown.len();
            *cursor =
                Cursor { chunk: cursor.chunk + 1, chunk_offset: start, run: 0, run_offset: start };
            chunk = &self.chunks[self.order[cursor.chunk] as usize];
        }
        for run in &chunk.runs[cursor.run..] {
            if shows(&self.table, &self.scope, run) {
                if offset < cursor.run_offset + run.len as usize {
                    return Some(*run);
                }
                cursor.run_offset += run.len as usize;
            }
            cursor.run += 1;
        }
        None
    }

    /// The id of the byte at `offset`, and how many bytes follow on from it.
    pub(crate) fn id_at(&self, cursor: &mut Cursor, offset: usize) -> Option<(ByteId, u32)> {
        let run = self.seek(cursor, offset)?;
        let skip = (offset - cursor.run_offset) as u32;
        Some((run.id.advanced(skip), run.len - skip))
    }

    /// The token boundaries at or before `offset`, and at or after it.
    pub(crate) fn token_around(&self, cursor: &mut Cursor, offset: usize) -> Range<usize> {
        let Some(run) = self.seek(cursor, offset) else { return offset..offset };
        let (before, after) = self.token_ends[run.range()].split_at(offset - cursor.run_offset);
        match before.iter().rev().take_while(|&&tag| tag == 0).count() {
            0 => offset..offset,
            back => offset - back..offset + 1 + after.iter().take_while(|&&tag| tag == 0).count(),
        }
    }

    /// Moves to `offset`, and cuts the run there so that one starts at it.
    fn cut(&mut self, cursor: &mut Cursor, offset: usize) {
        let Some(run) = self.seek(cursor, offset) else { return };
        let skip = (offset - cursor.run_offset) as u32;
        if skip > 0 {
            let runs = &mut self.chunks[self.order[cursor.chunk] as usize].runs;
            runs[cursor.run].len = skip;
            (cursor.run, cursor.run_offset) = (cursor.run + 1, offset);
            let (start, len, id) = (run.start + skip, run.len - skip, run.id.advanced(skip));
            runs.insert(cursor.run, ChunkRun { start, len, id, ..run });
        }
    }

    /// Records that `version` removed `range`. It is out of scope, so offsets do not shift.
    pub(crate) fn remove(&mut self, cursor: &mut Cursor, range: Range<usize>, version: u32) {
        let mut offset = range.start;
        while offset < range.end {
            self.cut(cursor, offset);
            let Some(run) = self.seek(cursor, offset) else { return };
            let (chunk, index) = (self.order[cursor.chunk], cursor.run);
            offset += run.len as usize;
            if offset > range.end {
                self.cut(cursor, range.end);
            }
            self.chunks[chunk as usize].runs[index].removers =
                self.table.with(run.removers, version);
            self.touch(version, chunk);
        }
    }

    /// Inserts tokens directly before the one at `offset`, and then moves them left past all text
    /// with a greater key. That keeps the order independent of the order of folding.
    pub(crate) fn insert(
        &mut self,
        cursor: &mut Cursor,
        offset: usize,
        id: ByteId,
        (text, token_ends): (&[u8], &[u8]),
        keys: &[Slot],
    ) {
        self.cut(cursor, offset);
        let is_greater =
            |run: &&ChunkRun| keys[run.id.inserter as usize] > keys[id.inserter as usize];
        let runs_of = |chunk: usize| &self.chunks[self.order[chunk] as usize].runs;
        let (mut chunk, mut index) = (cursor.chunk, cursor.run);
        loop {
            index -= runs_of(chunk)[..index].iter().rev().take_while(is_greater).count();
            if index > 0 || chunk == 0 {
                break;
            }
            chunk -= 1;
            index = runs_of(chunk).len();
        }
        cursor.run += usize::from(chunk == cursor.chunk);
        let (start, len) = (self.text.len() as u32, text.len() as u32);
        let run = ChunkRun { start, len, id, removers: Removers::NONE };
        self.chunks[self.order[chunk] as usize].runs.insert(index, run);
        self.touch(id.inserter, self.order[chunk]);
        self.text.extend_from_slice(text);
        self.token_ends.extend_from_slice(token_ends);
    }

    /// Divides the chunks that `version` made too long. This ends the current checkout.
    pub(crate) fn rebalance(&mut self, version: u32) {
        let is_long = |chunk: &Chunk| chunk.runs.len() >= 2 * CHUNK_LEN;
        if !self.touched[version as usize]
            .iter()
            .any(|&chunk| is_long(&self.chunks[chunk as usize]))
        {
            return;
        }
        for index in std::mem::take(&mut self.order) {
            self.order.push(index);
            let chunk = &mut self.chunks[index as usize];
            if is_long(chunk) {
                let runs = std::mem::take(chunk).runs;
                chunk.runs = runs[..CHUNK_LEN].to_vec();
                runs[CHUNK_LEN..].chunks(CHUNK_LEN).for_each(|runs| self.push_chunk(runs));
            }
        }
    }

    fn push_chunk(&mut self, runs: &[ChunkRun]) {
        let chunk = self.chunks.len() as u32;
        self.chunks.push(Chunk { runs: runs.to_vec(), ..Chunk::default() });
        self.order.push(chunk);
        for run in runs {
            for version in self.table.iter(run.removers).chain([run.id.inserter]) {
                touch(&mut self.touched[version as usize], chunk);
            }
        }
    }

    fn touch(&mut self, version: u32, chunk: u32) {
        touch(&mut self.touched[version as usize], chunk);
    }
}

fn touch(chunks: &mut Vec<u32>, chunk: u32) {
    if chunks.last() != Some(&chunk) {
        chunks.push(chunk);
    }
}

#[inline]
fn shows(table: &RemoverTable, scope: &Scope, run: &ChunkRun) -> bool {
    table.shows(run.id.inserter, run.removers, |version| scope.contains(version))
}
