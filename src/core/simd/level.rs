//! Choosing the instruction set.

use std::sync::OnceLock;

use fearless_simd::Level;

/// Evaluates `simd => expression` with the instruction set of a [`level`].
///
/// It stands in for fearless_simd's macro, which would also compile each kernel for SSE4.2 and
/// AVX-512. That lengthens the build, and AVX-512 measured no faster than AVX2.
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $work:expr) => {{
        let level: ::fearless_simd::Level = $level;
        match (level.as_avx2(), level.as_sse2()) {
            (Some(avx2), _) => $crate::dispatch!(@with avx2, $simd => $work),
            (None, Some(sse2)) => $crate::dispatch!(@with sse2, $simd => $work),
            (None, None) => unreachable!("every x86-64 processor has SSE2"),
        }
    }};
    (@with $token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        ::fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
    }};
}
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
pub use dispatch;
#[cfg(any(not(target_arch = "x86_64"), feature = "portable"))]
pub use fearless_simd::dispatch;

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
        // A limit that a user may set. No kernel uses more of it than SSE2.
        ("sse4.2", best.as_sse2().map(Level::Sse2)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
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
    use fearless_simd::Simd;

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
