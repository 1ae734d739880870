#![doc = include_str!("../README.md")]

mod algorithm;
mod bram;
mod bytes;
mod chunk;
mod diff;
mod edit;
mod histogram;
mod keywords;
mod languages;
mod lexer;
mod lines;
mod minimal;
mod myers;
mod neil;
mod outline;
mod pair;
mod refine;
mod slide;
mod split;
mod stretch;
mod syntax;
mod wrap;

pub use algorithm::Algorithm;
pub use bram::bram;
pub use bytes::{is_binary, is_utf16, is_word_byte, weight};
pub use chunk::raphash;
pub use diff::diff;
pub use edit::Edit;
pub use lexer::{Lexeme, Lexer};
pub use lines::diff_lines;
pub use neil::neil;
#[doc(hidden)]
pub use outline::spacing::{LineStart, Spacing};
pub use outline::{Definition, DefinitionKind, Outline};
pub use pair::{Likeness, Pair, Pairing, pair_lines};
pub use syntax::Syntax;
pub use weave_core::Tag;
