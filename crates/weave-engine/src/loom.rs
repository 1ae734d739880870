//! The weave in the form that is written: runs in small chunks, checked out at one scope.
//!
//! Each chunk keeps the text that it shows, and each version knows the chunks that it touched. So
//! moving to a nearby scope redoes a few chunks, and a fold never scans the whole weave.

use std::ops::Range;

use weave_core::Slot;
use weave_dag::Scope;

use crate::fabric::{Fabric, Run, copy_ranges};
use crate::link::Place;
use crate::removers::{RemoverTable, Removers};

/// Chunks are made with this many runs, and are divided at twice as many.
const CHUNK_LEN: usize = 32;

/// A run whose text lies anywhere in the loom's buffer.
#[derive(Debug, Clone, Copy)]
struct Strand {
    start: u32,
    len: u32,
    place: Place,
    removers: Removers,
}

impl Strand {
    fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

#[derive(Debug, Clone, Default)]
struct Chunk {
    strands: Vec<Strand>,
    shown: Vec<u8>,
    is_fresh: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Loom {
    /// Every token's bytes and marks, in the order in which they arrived.
    text: Vec<u8>,
    marks: Vec<u8>,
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
pub(crate) struct Shuttle {
    /// An index into `order`, and the offset at which that chunk's text starts.
    chunk: usize,
    chunk_offset: usize,
    strand: usize,
    strand_offset: usize,
}

impl Loom {
    /// Takes over a weave of `versions` versions, with none of them in scope.
    pub(crate) fn new(fabric: Fabric, versions: usize) -> Self {
        fabric.marks();
        let mut inserted = vec![0; versions];
        let strands = fabric.runs.iter().map(|run| {
            let (len, total) = (run.end - run.start, &mut inserted[run.inserter as usize]);
            let place = Place { inserter: run.inserter, ordinal: *total };
            *total += len;
            Strand { start: run.start, len, place, removers: run.removers }
        });
        let strands: Vec<_> = strands.collect();
        let mut loom = Self {
            text: fabric.text.to_vec(),
            marks: fabric.marks.into_inner().unwrap_or_default(),
            table: fabric.table,
            chunks: vec![Chunk::default()],
            order: vec![0],
            touched: vec![Vec::new(); versions],
            scope: Scope::default(),
        };
        strands.chunks(CHUNK_LEN).for_each(|strands| loom.push_chunk(strands));
        loom
    }

    pub(crate) fn to_fabric(&self) -> Fabric {
        let strands = || self.order.iter().flat_map(|&chunk| &self.chunks[chunk as usize].strands);
        let gather = |column: &[u8]| {
            let mut gathered = Vec::with_capacity(column.len());
            copy_ranges(column, strands().map(Strand::range), &mut gathered);
            gathered
        };
        let mut runs =
            Vec::with_capacity(self.chunks.iter().map(|chunk| chunk.strands.len()).sum());
        let mut end = 0;
        for &Strand { len, place, removers, .. } in strands() {
            runs.push(Run { start: end, end: end + len, inserter: place.inserter, removers });
            end += len;
        }
        Fabric {
            text: gather(&self.text).into(),
            runs,
            table: self.table.clone(),
            marks: gather(&self.marks).into(),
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
                let strands =
                    chunk.strands.iter().filter(|strand| shows(&self.table, &self.scope, strand));
                chunk.shown.clear();
                copy_ranges(&self.text, strands.map(Strand::range), &mut chunk.shown);
                if chunk.shown.is_empty() {
                    chunk.shown.shrink_to_fit();
                }
            }
            shown.extend_from_slice(&chunk.shown);
        }
    }

    /// Moves to the strand that shows the byte at `offset`, or else to the end of the weave.
    fn seek(&self, shuttle: &mut Shuttle, offset: usize) -> Option<Strand> {
        let mut chunk = &self.chunks[self.order[shuttle.chunk] as usize];
        while shuttle.chunk_offset + chunk.shown.len() <= offset
            && shuttle.chunk + 1 < self.order.len()
        {
            let start = shuttle.chunk_offset + chunk.shown.len();
            *shuttle = Shuttle {
                chunk: shuttle.chunk + 1,
                chunk_offset: start,
                strand: 0,
                strand_offset: start,
            };
            chunk = &self.chunks[self.order[shuttle.chunk] as usize];
        }
        for strand in &chunk.strands[shuttle.strand..] {
            if shows(&self.table, &self.scope, strand) {
                if offset < shuttle.strand_offset + strand.len as usize {
                    return Some(*strand);
                }
                shuttle.strand_offset += strand.len as usize;
            }
            shuttle.strand += 1;
        }
        None
    }

    /// The lasting name of the byte at `offset`, and how many bytes follow on from it.
    pub(crate) fn place_at(&self, shuttle: &mut Shuttle, offset: usize) -> Option<(Place, u32)> {
        let strand = self.seek(shuttle, offset)?;
        let skip = (offset - shuttle.strand_offset) as u32;
        Some((strand.place.advanced(skip), strand.len - skip))
    }

    /// The token boundaries at or before `offset`, and at or after it.
    pub(crate) fn token_around(&self, shuttle: &mut Shuttle, offset: usize) -> Range<usize> {
        let Some(strand) = self.seek(shuttle, offset) else { return offset..offset };
        let (before, after) = self.marks[strand.range()].split_at(offset - shuttle.strand_offset);
        match before.iter().rev().take_while(|&&mark| mark == 0).count() {
            0 => offset..offset,
            back => offset - back..offset + 1 + after.iter().take_while(|&&mark| mark == 0).count(),
        }
    }

    /// Moves to `offset`, and cuts the strand there so that one starts at it.
    fn cut(&mut self, shuttle: &mut Shuttle, offset: usize) {
        let Some(strand) = self.seek(shuttle, offset) else { return };
        let skip = (offset - shuttle.strand_offset) as u32;
        if skip > 0 {
            let strands = &mut self.chunks[self.order[shuttle.chunk] as usize].strands;
            strands[shuttle.strand].len = skip;
            (shuttle.strand, shuttle.strand_offset) = (shuttle.strand + 1, offset);
            let (start, len, place) =
                (strand.start + skip, strand.len - skip, strand.place.advanced(skip));
            strands.insert(shuttle.strand, Strand { start, len, place, ..strand });
        }
    }

    /// Records that `version` removed `range`. It is out of scope, so offsets do not shift.
    pub(crate) fn remove(&mut self, shuttle: &mut Shuttle, range: Range<usize>, version: u32) {
        let mut offset = range.start;
        while offset < range.end {
            self.cut(shuttle, offset);
            let Some(strand) = self.seek(shuttle, offset) else { return };
            let (chunk, index) = (self.order[shuttle.chunk], shuttle.strand);
            offset += strand.len as usize;
            if offset > range.end {
                self.cut(shuttle, range.end);
            }
            self.chunks[chunk as usize].strands[index].removers =
                self.table.with(strand.removers, version);
            self.touch(version, chunk);
        }
    }

    /// Inserts tokens directly before the one at `offset`, and then moves them left past all text
    /// with a greater key. That keeps the order independent of the order of folding.
    pub(crate) fn insert(
        &mut self,
        shuttle: &mut Shuttle,
        offset: usize,
        place: Place,
        (text, marks): (&[u8], &[u8]),
        keys: &[Slot],
    ) {
        self.cut(shuttle, offset);
        let is_greater =
            |strand: &&Strand| keys[strand.place.inserter as usize] > keys[place.inserter as usize];
        let strands_of = |chunk: usize| &self.chunks[self.order[chunk] as usize].strands;
        let (mut chunk, mut index) = (shuttle.chunk, shuttle.strand);
        loop {
            index -= strands_of(chunk)[..index].iter().rev().take_while(is_greater).count();
            if index > 0 || chunk == 0 {
                break;
            }
            chunk -= 1;
            index = strands_of(chunk).len();
        }
        shuttle.strand += usize::from(chunk == shuttle.chunk);
        let (start, len) = (self.text.len() as u32, text.len() as u32);
        let strand = Strand { start, len, place, removers: Removers::NONE };
        self.chunks[self.order[chunk] as usize].strands.insert(index, strand);
        self.touch(place.inserter, self.order[chunk]);
        self.text.extend_from_slice(text);
        self.marks.extend_from_slice(marks);
    }

    /// Divides the chunks that `version` made too long. This ends the current checkout.
    pub(crate) fn rebalance(&mut self, version: u32) {
        let is_long = |chunk: &Chunk| chunk.strands.len() >= 2 * CHUNK_LEN;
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
                let strands = std::mem::take(chunk).strands;
                chunk.strands = strands[..CHUNK_LEN].to_vec();
                strands[CHUNK_LEN..].chunks(CHUNK_LEN).for_each(|strands| self.push_chunk(strands));
            }
        }
    }

    fn push_chunk(&mut self, strands: &[Strand]) {
        let chunk = self.chunks.len() as u32;
        self.chunks.push(Chunk { strands: strands.to_vec(), ..Chunk::default() });
        self.order.push(chunk);
        for strand in strands {
            for version in self.table.iter(strand.removers).chain([strand.place.inserter]) {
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
fn shows(table: &RemoverTable, scope: &Scope, strand: &Strand) -> bool {
    table.shows(strand.place.inserter, strand.removers, |version| scope.contains(version))
}
