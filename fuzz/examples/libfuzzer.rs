//! Connects libFuzzer to the target that `SCANRIG_FUZZ` names. `fuzz/run` builds and starts it.
#![allow(clippy::disallowed_methods, reason = "the environment names the target")]
#![no_main]

use std::sync::LazyLock;

use scanrig_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("SCANRIG_FUZZ").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).expect("SCANRIG_FUZZ names a target")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    TARGET.run(input);
});
