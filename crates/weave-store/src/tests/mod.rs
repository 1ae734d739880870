//! Tests that run on a simulated disk. Those that need only the public API are in `tests/`.

mod faults;
mod simulated;
