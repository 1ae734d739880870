//! Writing containers.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use sha2::{Digest, Sha256};

use crate::block::Encoded;
use crate::error::{Error, ErrorKind, Result};
use crate::header::{Header, MAX_BLOCK_SIZE, MIN_BLOCK_SIZE};
use crate::input::read_up_to;
use crate::pipeline::{self, Schedule};
use crate::race::{self, Entrant};
use crate::{Codec, Summary, probe};

/// Options for writing containers, and the methods that write them.
///
/// By default all four codecs race for blocks of 1 MiB, and the header holds a SHA-256. Equal
/// options and equal input give equal bytes, from a slice or a stream, on any number of threads.
///
/// ```
/// use rwv1::{Codec, Encoder};
///
/// let quick = Encoder::new().codecs([Codec::Zlib]).level(Codec::Zlib, 3).sha256(false);
/// let container = quick.encode(b"hello")?;
/// assert_eq!(rwv1::decode(&container)?, b"hello");
/// # Ok::<(), rwv1::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Encoder {
    codecs: Vec<Codec>,
    /// By branch id.
    levels: [u32; Codec::ALL.len()],
    block_size: usize,
    sha256: bool,
    probe: bool,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// Starts from the defaults.
    pub fn new() -> Self {
        Self {
            codecs: Codec::ALL.to_vec(),
            levels: std::array::from_fn(|branch| Codec::ALL[branch].default_level()),
            block_size: 1 << 20,
            sha256: true,
            probe: true,
        }
    }

    /// Sets the codecs that race: at least one, in any order.
    pub fn codecs(mut self, codecs: impl IntoIterator<Item = Codec>) -> Self {
        self.codecs = codecs.into_iter().collect();
        self.codecs.sort_unstable();
        self.codecs.dedup();
        self
    }

    /// Sets how hard one codec works. Each [`Codec`] lists its levels; higher is slower.
    pub fn level(mut self, codec: Codec, level: u32) -> Self {
        self.levels[usize::from(codec.branch())] = level;
        self
    }

    /// Sets the bytes of content in each block, from 1 KiB to 64 MiB.
    ///
    /// Larger blocks compress better. Smaller ones make short ranges cheaper to decode.
    pub fn block_size(mut self, bytes: usize) -> Self {
        self.block_size = bytes;
        self
    }

    /// Sets whether the header holds the SHA-256 of the content.
    pub fn sha256(mut self, enabled: bool) -> Self {
        self.sha256 = enabled;
        self
    }

    /// Sets whether a trial on a sample may rule hopeless codecs out of a large block's race.
    ///
    /// It is on by default. Without it every codec compresses every block, which takes longer
    /// and is rarely smaller.
    pub fn probe(mut self, enabled: bool) -> Self {
        self.probe = enabled;
        self
    }

    /// Compresses `raw` into a new container.
    ///
    /// # Errors
    ///
    /// Fails if an option is out of range.
    pub fn encode(&self, raw: &[u8]) -> Result<Vec<u8>> {
        let entrants = self.validate()?;
        let mut container = Cursor::new(Vec::new());
        self.write(&entrants, raw.chunks(self.block_size).map(Ok), &mut container)?;
        Ok(container.into_inner())
    }

    /// Compresses all of `input` into a container at the current position of `output`.
    ///
    /// The output must seek because the header, which comes first, counts and hashes all that
    /// follows. To write to a pipe, or to a file in append mode, go through a temporary file.
    ///
    /// # Errors
    ///
    /// Fails if an option is out of range, or if reading or writing does. What has been written
    /// by then has no header, so no reader mistakes it for a container.
    pub fn encode_stream(
        &self,
        mut input: impl Read,
        output: impl Write + Seek,
    ) -> Result<Summary> {
        let entrants = self.validate()?;
        let mut ended = false;
        let blocks = std::iter::from_fn(|| {
            // A terminal can deliver more after its end, so a short block is the last one read.
            let block = (!ended).then(|| read_up_to(&mut input, self.block_size))?;
            ended = !block.as_ref().is_ok_and(|block| block.len() == self.block_size);
            block.map(|block| (!block.is_empty()).then_some(block)).map_err(Error::from).transpose()
        });
        self.write(&entrants, blocks, output)
    }

    fn validate(&self) -> Result<Vec<Entrant>> {
        if !(MIN_BLOCK_SIZE as usize..=MAX_BLOCK_SIZE as usize).contains(&self.block_size) {
            return Err(ErrorKind::BlockSize(self.block_size as u64).into());
        }
        if self.codecs.is_empty() {
            return Err(ErrorKind::NoCodecs.into());
        }
        let entrant = |&codec: &Codec| match self.levels[usize::from(codec.branch())] {
            level if codec.levels().contains(&level) => Ok(Entrant { codec, level }),
            level => Err(ErrorKind::Level(codec, level).into()),
        };
        self.codecs.iter().map(entrant).collect()
    }

    fn write<B: AsRef<[u8]> + Send>(
        &self,
        entrants: &[Entrant],
        blocks: impl Iterator<Item = Result<B>>,
        mut output: impl Write + Seek,
    ) -> Result<Summary> {
        let sha256 = self.sha256.then_some([0; 32]);
        let header = Header { block_size: self.block_size as u32, block_count: 0, sha256 };
        let start = output.stream_position().map_err(Error::write)?;
        output.write_all(&vec![0; header.len() as usize]).map_err(Error::write)?;

        let mut summary = Summary { header, raw_len: 0, container_len: header.len() };
        let mut hasher = self.sha256.then(Sha256::new);
        let blocks = blocks.inspect(|block| {
            if let (Some(hasher), Ok(block)) = (&mut hasher, block) {
                hasher.update(block);
            }
        });
        pipeline::run(
            Schedule::Parallel { block_size: self.block_size },
            blocks,
            |block| self.encode_block(entrants, block.as_ref()),
            |block| append(&block, &mut output, &mut summary),
        )?;
        if summary.block_count() == 0 {
            // The format's own encoder writes empty input as one empty zlib block.
            let zlib = Entrant { codec: Codec::Zlib, level: Codec::Zlib.default_level() };
            append(&zlib.encode(&[])?, &mut output, &mut summary)?;
        }
        summary.header.sha256 = hasher.map(|hasher| hasher.finalize().into());
        finish(&summary, start, output).map_err(Error::write)?;
        Ok(summary)
    }

    fn encode_block(&self, entrants: &[Entrant], raw: &[u8]) -> Result<Encoded> {
        if self.probe {
            race::winner(&probe::contenders(entrants, raw)?, raw)
        } else {
            race::winner(entrants, raw)
        }
    }
}

fn append(block: &Encoded, output: impl Write, summary: &mut Summary) -> Result<()> {
    let count = &mut summary.header.block_count;
    *count = count.checked_add(1).ok_or(ErrorKind::TooManyBlocks)?;
    summary.raw_len += block.raw_len as u64;
    summary.container_len += block.write(output).map_err(Error::write)?;
    Ok(())
}

/// Fills in the header of the container at `start`, and leaves `output` at the container's end.
fn finish(summary: &Summary, start: u64, mut output: impl Write + Seek) -> io::Result<()> {
    output.seek(SeekFrom::Start(start))?;
    output.write_all(&summary.header.to_bytes())?;
    // A file in append mode ignores the seek, and has just taken the header at its end.
    if output.stream_position()? > start + summary.header.len() {
        let problem = "the output must not be opened in append mode";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
    }
    output.seek(SeekFrom::Start(start + summary.container_len))?;
    output.flush()
}
