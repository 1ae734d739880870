//! Tests against repositories that real git has made.

mod environment;
mod fixture;
mod graph;
mod layouts;
mod random;
mod reftable;
mod renames;
mod repository;
mod store;
mod working;
