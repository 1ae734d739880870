//! The libFuzzer entry point. `cargo xtask fuzz` builds and runs it.
#![no_main]

use std::sync::LazyLock;

use weave_fuzz::{TARGETS, Target};

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("WEAVE_FUZZ_TARGET").unwrap_or_default();
    TARGETS
        .into_iter()
        .find(|target| target.name == name)
        .expect("WEAVE_FUZZ_TARGET names a target")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    (TARGET.run)(input);
});
