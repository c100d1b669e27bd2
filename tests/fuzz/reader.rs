//! Any bytes give features or an error. docs/development.md has the command.
#![no_main]

mod exercise;

use std::path::PathBuf;
use std::sync::LazyLock;

use rotfeat::Clip;

/// Where the bytes are put, for a format other than BVH. Its extension says which.
static FILE: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| Some(std::env::var_os("FUZZ_FILE")?.into()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::exercise(match &*FILE {
        None => Clip::parse(bytes),
        Some(file) => {
            std::fs::write(file, bytes).unwrap();
            Clip::read(file)
        }
    });
});
