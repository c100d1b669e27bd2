//! Choosing the instruction set.

use std::sync::OnceLock;

use fearless_simd::Level;

/// The best instruction set here, or the lesser one that `ROTFEAT_SIMD` names.
pub fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let wanted = std::env::var("ROTFEAT_SIMD").unwrap_or_default();
        let named = levels().into_iter().find(|(name, _)| *name == wanted);
        named.map_or_else(Level::new, |(_, level)| level)
    })
}

/// Every instruction set that this machine can run.
pub fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let known = [
        #[cfg(feature = "portable")]
        ("portable", Some(Level::fallback())),
        ("sse2", best.as_sse2().map(Level::Sse2)),
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("avx512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(target_arch = "aarch64")]
    let known = [
        #[cfg(feature = "portable")]
        ("portable", Some(Level::fallback())),
        ("neon", best.as_neon().map(Level::Neon)),
    ];
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let known = [("native", Some(best))];
    known.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use fearless_simd::{Simd, dispatch};

    use super::*;

    fn name_of<S: Simd>(_: S) -> &'static str {
        std::any::type_name::<S>()
    }

    #[test]
    fn the_kernels_get_the_processors_own_instructions() {
        let taken = dispatch!(Level::new(), simd => name_of(simd));
        let (names, expected): (&[&str], _) = if cfg!(target_arch = "aarch64") {
            (&["Neon"], "neon")
        } else {
            (&["Sse", "Avx"], "sse2")
        };
        assert!(names.iter().any(|name| taken.contains(name)), "{taken}");
        assert!(levels().iter().any(|(name, _)| *name == expected));
    }
}
