#![doc = include_str!("../README.md")]

mod error;
mod hunk;
mod parse;
mod slot;
pub mod tlv;
mod tok32;
mod weave;
mod writer;
pub mod zint;

pub use error::Error;
pub use hunk::{Hunk, HunkToken, HunkWriter, Hunks};
pub use slot::{CommitId, Slot};
pub use tok32::{Side, Tag, Tok32};
pub use weave::{Cursor, Run, Token, Weave};
pub use writer::Writer;

/// The most text that one weave holds, counting every token that was ever in the file: 1 GiB.
pub const MAX_TEXT_LEN: usize = 1 << 30;
