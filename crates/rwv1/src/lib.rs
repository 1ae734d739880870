//! The RWV1 container: block compression in which codecs race for each block.
//!
//! An [`Encoder`] cuts its input into blocks, compresses each with several [`Codec`]s, and keeps
//! the smallest result. [`decode`] restores the input and checks its SHA-256. An [`Index`] lists
//! the [`Block`]s of a container, and decodes a byte range from only the blocks that hold it.
//!
//! ```
//! use rwv1::{Codec, Encoder, Index};
//!
//! let text = "The smallest payload wins the block.\n".repeat(1000).into_bytes();
//! let encoder = Encoder::new().codecs([Codec::Zlib, Codec::Lzma]).block_size(16 * 1024);
//! let container = encoder.encode(&text)?;
//! assert_eq!(rwv1::decode(&container)?, text);
//!
//! let index = Index::parse(&container)?;
//! assert_eq!(index.blocks().len(), 3);
//! assert_eq!(index.decode_range(&container, 18_504..18_520)?, b"smallest payload");
//! # Ok::<(), rwv1::Error>(())
//! ```
//!
//! # Streams
//!
//! [`Encoder::encode_stream`], [`decode_stream`] and [`Index::read_range`] do the same between
//! readers and writers. They hold a few blocks for each thread, however long the input is.
//!
//! # Threads
//!
//! Blocks and codecs run in parallel on the current [rayon] pool, and the output is the same for
//! any number of threads. Readers and writers are used by the calling thread alone. Small jobs
//! never start the pool: decoding up to 2 MiB, and encoding one block with one codec.
//!
//! # Untrusted input
//!
//! Buffers grow with the bytes that arrive, not with the lengths that a container declares, and a
//! payload is abandoned as soon as it outgrows its declared length. An [`Error`] names the block
//! and the offset. A valid container can still be a million times smaller than its content, so
//! check the length in [`Index::summary`] before decoding an untrusted one into memory.
//!
//! [rayon]: https://docs.rs/rayon

mod block;
mod codec;
mod decode;
mod encode;
mod error;
mod header;
mod index;
mod input;
mod pipeline;
mod probe;
mod race;
mod sample;
mod summary;

pub use block::Block;
pub use codec::Codec;
pub use decode::{decode, decode_stream, decode_stream_cautiously};
pub use encode::Encoder;
pub use error::{Error, ErrorKind};
pub use header::MAGIC;
pub use index::Index;
pub use summary::Summary;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
