//! A crash-safe append-only log in the ENC-ASL-LOG format.
//!
//! A [`Writer`] appends each [`Entry`] to a file, or to any other [`Storage`]. A [`Reader`] gives
//! them back as [`Record`]s that borrow from a slice, and a [`StreamReader`] does the same from a
//! stream. Either reader can replay the log to its [`State`] at any snapshot.
//!
//! ```
//! use asl_log::{AddSegment, End, Entry, Options, Reader, Seal};
//!
//! # let dir = tempfile::tempdir()?;
//! # let path = dir.path().join("index.asl");
//! let mut writer = Options::new().open(&path)?;
//! writer.append_batch([
//!     Entry::new(1, AddSegment::new(7, 120)), // At snapshot 1, segment 7 has 120 entries.
//!     Entry::new(2, Seal::new(7, 2, 0)),      // At snapshot 2, it becomes visible.
//! ])?;
//! writer.sync()?;
//! drop(writer); // Releases the lock, which on Windows also keeps readers out.
//!
//! let bytes = std::fs::read(&path)?;
//! assert!(!Reader::new(&bytes)?.replay_to(1)?.is_visible(7));
//! assert!(Reader::new(&bytes)?.replay()?.is_visible(7));
//!
//! // A crash in mid-write costs only the record that was being written.
//! let mut reader = Reader::new(&bytes[..bytes.len() - 5])?;
//! assert_eq!(reader.by_ref().collect::<Result<Vec<_>, _>>()?.len(), 1);
//! assert!(matches!(reader.end(), Some(End::Torn(_))));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Torn tails and damage
//!
//! A crash can leave the last write cut short, or at its full length but holding zeros or garbage.
//! That is a *torn tail*: readers stop before it and report it as [`End::Torn`], and the next
//! writer removes it. Bad bytes with an intact record after them are *damage*: readers and writers
//! return [`Error::Damaged`], and only [`Options::repair`] cuts there.
//!
//! Telling the two apart takes the per-record checksums, which are on by default.
//!
//! # Readers beside a writer
//!
//! Readers take no lock. One that reads the file during an append sees whole records and perhaps a
//! torn tail, so it may see part of a batch, and records that are not yet durable. A read that
//! overlaps a writer's truncation or [`finish`](Writer::finish) can mix old bytes with new ones and
//! report damage that the file does not have: read it again before believing that. Map a file into
//! memory only while no writer can truncate it. For Windows, see [`Options::open`].

mod body;
mod checksum;
mod cursor;
mod entry;
mod error;
mod file;
mod footer;
mod header;
mod options;
mod reader;
mod record;
mod recovery;
mod search;
mod state;
mod storage;
mod stream;
mod tail;
mod writer;

pub use body::{AddSegment, ArtifactHash, Body, Seal, Tombstone};
pub use entry::Entry;
pub use error::{Error, Fault, Result};
pub use header::{Header, MAGIC};
pub use options::Options;
pub use reader::Reader;
pub use record::Record;
pub use recovery::Cut;
pub use state::{Segment, State};
pub use storage::Storage;
pub use stream::StreamReader;
pub use tail::{End, Tail};
pub use writer::Writer;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
