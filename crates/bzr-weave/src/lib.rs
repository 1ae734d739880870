//! Bazaar v5 weave files, read and written byte for byte as Breezy does.
//!
//! A [`Weave`] holds every version of one file: each line once, between instructions that say
//! which version inserted it and which deleted it. A [`Version`] is a handle on one of them, and
//! gives its name, parents, text and annotations. A [`MergePlan`] says what two versions did to
//! each line, and resolves into merged text. Names and text are bytes, and nothing here opens a
//! file.
//!
//! ```
//! use bzr_weave::Weave;
//!
//! let mut weave = Weave::new();
//! weave.add(b"base", &[], b"flour\nwater\nsalt\n")?;
//! weave.add(b"rye", &[b"base"], b"rye flour\nwater\nsalt\n")?;
//! weave.add(b"seeded", &[b"base"], b"flour\nwater\nsalt\ncaraway\n")?;
//!
//! let merge = weave.plan_merge(b"rye", b"seeded")?.resolve();
//! assert_eq!(merge.conflicts(), 0);
//! let merged = merge.to_text();
//! weave.add(b"both", &[b"rye", b"seeded"], &merged)?;
//!
//! // These are the bytes of a `.weave` file.
//! let weave = Weave::parse(weave.to_bytes())?;
//! let both = weave.version(b"both")?;
//! assert_eq!(both.text()?, b"rye flour\nwater\nsalt\ncaraway\n");
//!
//! let origins: Vec<_> = both.annotate()?.map(|(origin, _line)| origin.name()).collect();
//! assert_eq!(origins, [&b"rye"[..], b"base", b"base", b"seeded"]);
//! # Ok::<(), bzr_weave::Error>(())
//! ```
//!
//! With the feature `columnar`, `Weave::to_history` and `Weave::from_history` convert to and from
//! the token-level histories of `weave-engine`.
//!
//! # Damaged files
//!
//! [`Weave::parse`] checks the whole structure, and its errors carry a line number. SHA-1s are
//! checked when a text is asked for, so one damaged version leaves the others readable.
//! [`Weave::check`] finds every damaged version.

mod add;
mod body;
mod checksum;
#[cfg(feature = "columnar")]
mod columnar;
mod diff;
mod error;
mod lines;
mod merge;
mod newlines;
mod parse;
mod plan;
mod scope;
mod signature;
mod texts;
mod version;
mod weave;
mod write;

pub use crate::checksum::Sha1;
pub use crate::error::Error;
pub use crate::merge::{Merge, Region};
pub use crate::plan::{LineState, MergePlan};
pub use crate::version::Version;
pub use crate::weave::Weave;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
