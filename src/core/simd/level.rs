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
    #[cfg(not(target_arch = "x86_64"))]
    let known = [("native", Some(best))];
    known.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}
