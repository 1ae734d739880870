#![doc = include_str!("../README.md")]

pub mod blame;
mod color;
mod date;
mod details;
pub mod diff;
pub mod dump;
mod error;
pub mod exposure;
pub mod html;
pub mod json;
pub mod log;
pub mod owners;
mod palette;
pub mod places;
pub mod removed;
pub mod search;
mod style;
pub mod terminal;

pub use color::Color;
pub use date::DateFormat;
pub use details::Lookup;
pub use error::Error;
pub use palette::Palette;
pub use style::Style;
