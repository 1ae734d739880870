//! The answers as a library user gets them.

mod affected;
mod fixture;
mod opening;
mod places;
mod tracing;
