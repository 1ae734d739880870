#![doc = include_str!("../README.md")]

mod difference;
mod graph;
mod lineage;
mod scope;
mod step;

pub use difference::Difference;
pub use graph::Graph;
pub use lineage::{Ancestors, Lineage};
pub use scope::Scope;
pub use step::Step;

/// Why a version could not be added.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parent must be added before its child.
    #[error("parent {0} is not in the graph; add parents before their children")]
    UnknownParent(u32),
    /// Versions and edges are numbered in 31 bits.
    #[error("a graph holds at most 2^31 versions and as many edges")]
    Full,
}
