//! The reading commands, run as a user runs them, with real git as the oracle.

mod blame;
mod commands;
mod fixture;
mod imported;
