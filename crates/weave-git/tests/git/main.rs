//! Tests against repositories that real git has made.

mod fixture;
mod graph;
mod layouts;
mod random;
mod reftable;
mod renames;
mod repository;
mod store;
