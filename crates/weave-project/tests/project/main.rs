//! The answers as a library user gets them.

mod fixture;
mod opening;
mod tracing;
