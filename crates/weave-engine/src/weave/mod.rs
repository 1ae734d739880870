//! The weave in memory: `flat` to be read, and `chunked` to be written.
//!
//! Both are runs, whose `removers` decide what a scope shows. A `link` records what runs cannot,
//! and a `sweep` visits many versions in turn. An `excerpt` is text that knows where it came from.

pub(crate) mod chunked;
pub(crate) mod excerpt;
pub(crate) mod flat;
pub(crate) mod link;
pub(crate) mod removers;
pub(crate) mod sweep;
