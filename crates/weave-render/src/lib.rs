#![doc = include_str!("../README.md")]

pub mod diff;
pub mod html;
pub mod json;
mod style;
pub mod terminal;

pub use style::Style;
