//! Random access: the table of a container's blocks.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use crate::Summary;
use crate::block::{Block, Records};
use crate::codec::zlib::{self, Inflater};
use crate::error::{Error, ErrorKind, Result};
use crate::header::Header;
use crate::pipeline::{self, Schedule};

/// At most this many times the container is reserved before any of it has been decoded.
const LIKELY_RATIO: u64 = 16;

/// The table of a container's blocks, through which a byte range is decoded.
///
/// Building it reads the header and nine bytes of each block, and checks all but the payloads. It
/// does not hold the container, which is passed to each call, so threads can share one index.
///
/// The SHA-256 covers the whole content, so only [`decode`](crate::decode) and
/// [`decode_stream`](crate::decode_stream) check it. A range relies on the checksums of its blocks,
/// each of which is decoded in full. Those cover zlib, bzip2 and xz payloads, but **not the
/// dictionary of an MO block**, nor the legacy `.lzma` form. Where range reads must detect damage,
/// encode without [`Codec::Mo`](crate::Codec::Mo).
///
/// ```
/// # let bytes = rwv1::Encoder::new().encode(b"hello, world")?;
/// # let mut file = std::io::Cursor::new(bytes);
/// let index = rwv1::Index::read(&mut file)?;
/// let end = index.summary().raw_len();
/// let mut tail = Vec::new();
/// index.read_range(&mut file, end - 5..end, &mut tail)?;
/// assert_eq!(tail, b"world");
/// # Ok::<(), rwv1::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Index {
    summary: Summary,
    blocks: Vec<Block>,
}

impl Index {
    /// Indexes a container in memory.
    ///
    /// # Errors
    ///
    /// Fails unless `container` is a valid header and exactly the records that it announces.
    pub fn parse(container: &[u8]) -> Result<Self> {
        Self::read(Cursor::new(container))
    }

    /// Indexes the container that fills `source` from its start to its end.
    ///
    /// # Errors
    ///
    /// Fails as [`parse`](Self::parse) does, or if reading does.
    pub fn read(mut source: impl Read + Seek) -> Result<Self> {
        let container_len = source.seek(SeekFrom::End(0)).map_err(Error::read)?;
        source.rewind().map_err(Error::read)?;
        let header = Header::read(&mut source)?;
        let mut records = Records::after(&header);
        let mut blocks = Vec::new();
        for _ in 0..header.block_count {
            let block = records.read(&mut source)?;
            let Range { start, end } = block.payload_range();
            block.require_payload(container_len.saturating_sub(start))?;
            source.seek_relative((end - start) as i64).map_err(Error::read)?;
            blocks.push(block);
        }
        if records.offset() < container_len {
            return Err(ErrorKind::TrailingBytes.at(records.offset()));
        }
        let raw_len = blocks.last().map_or(0, |block| block.raw_range().end);
        Ok(Self { summary: Summary { header, raw_len, container_len }, blocks })
    }

    /// The totals, as the container declares them.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The blocks, in order.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Decodes a range of the content from the indexed `container`, touching only its blocks.
    ///
    /// # Errors
    ///
    /// Fails if the range is not within the content, or one of its blocks is damaged.
    pub fn decode_range(&self, container: &[u8], range: Range<u64>) -> Result<Vec<u8>> {
        self.decode_blocks(container, self.blocks_of(&range)?, range, zlib::fast)
    }

    /// Decodes a range of the content from the indexed `source` to `output`, reading only the
    /// payloads of its blocks.
    ///
    /// # Errors
    ///
    /// Fails as [`decode_range`](Self::decode_range) does, or if reading or writing does. The
    /// part of the range before the fault has been written by then.
    pub fn read_range(
        &self,
        mut source: impl Read + Seek,
        range: Range<u64>,
        mut output: impl Write,
    ) -> Result<()> {
        let fetch = |block: &Block| {
            source.seek(SeekFrom::Start(block.payload_range().start)).map_err(Error::read)?;
            block.read_payload(&mut source)
        };
        self.each_part(self.blocks_of(&range)?, &range, zlib::fast, fetch, |part| {
            output.write_all(&part)
        })?;
        output.flush().map_err(Error::write)
    }

    /// Decodes `blocks`, and returns what they hold of `range`.
    pub(crate) fn decode_blocks(
        &self,
        container: &[u8],
        blocks: &[Block],
        range: Range<u64>,
        first: Inflater,
    ) -> Result<Vec<u8>> {
        let likely_len = (range.end - range.start).min(container.len() as u64 * LIKELY_RATIO);
        let mut raw = Vec::new();
        let append = |part: Vec<u8>| {
            if blocks.len() == 1 {
                raw = part;
            } else {
                let room = if raw.is_empty() { likely_len as usize } else { 0 };
                raw.try_reserve(room.max(part.len()))?;
                raw.extend(part);
            }
            Ok(())
        };
        self.each_part(blocks, &range, first, |block| block.payload(container), append)?;
        Ok(raw)
    }

    /// The blocks that hold `range`.
    fn blocks_of(&self, range: &Range<u64>) -> Result<&[Block]> {
        if range.start > range.end || range.end > self.summary.raw_len {
            return Err(ErrorKind::Range(range.clone(), self.summary.raw_len).into());
        }
        if range.is_empty() {
            return Ok(&[]);
        }
        let first = self.blocks.partition_point(|block| block.raw_range().end <= range.start);
        let end = self.blocks.partition_point(|block| block.raw_range().start < range.end);
        Ok(&self.blocks[first..end])
    }

    /// Decodes the payload that `fetch` gives for each block, and emits its share of `range`.
    fn each_part<P: AsRef<[u8]> + Send>(
        &self,
        blocks: &[Block],
        range: &Range<u64>,
        first: Inflater,
        mut fetch: impl FnMut(&Block) -> Result<P>,
        mut emit: impl FnMut(Vec<u8>) -> io::Result<()>,
    ) -> Result<()> {
        pipeline::run(
            Schedule::for_decoding(self.summary.block_size(), range.end - range.start),
            blocks.iter().map(|block| Ok((block, fetch(block)?))),
            |(block, payload)| {
                let Range { start, end } = block.raw_range();
                let mut raw = block.decode(payload.as_ref(), first)?;
                raw.truncate((range.end.min(end) - start) as usize);
                raw.drain(..range.start.saturating_sub(start) as usize);
                Ok(raw)
            },
            |part| emit(part).map_err(Error::write),
        )
    }
}
