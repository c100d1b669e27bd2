//! Maths on sixteen frames at once, one in each lane, with the instruction set chosen at run time.
//!
//! Everything generic over `S: Simd` is `#[inline(always)]`, so that it is compiled inside the
//! function that enables the instruction set. Closures in kernels need the same attribute.

mod geometry;
mod transpose;
mod trig;

use std::sync::OnceLock;

use fearless_simd::{Level, f32x16, prelude::*};

pub(crate) use geometry::{Quats, Vectors};
pub(crate) use transpose::{lanes_to_rows, rows_to_lanes};
pub(crate) use trig::{atan2, sin_cos};

/// Frames in a tile. Narrower instruction sets use two or four registers for each value.
pub(crate) const LANES: usize = 16;

/// One number of sixteen frames, in registers.
pub(crate) type Floats<S> = f32x16<S>;

/// One number of sixteen frames, in memory.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub(crate) struct Lane(pub [f32; LANES]);

impl Lane {
    #[inline(always)]
    fn quarter(&self, index: usize) -> &[f32; 4] {
        &self.0.as_chunks().0[index]
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, value: Floats<S>) {
        value.store_array(&mut self.0);
    }
}

/// The best instruction set here, or the lesser one that `ROTFEAT_SIMD` names.
pub(crate) fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let wanted = std::env::var("ROTFEAT_SIMD").unwrap_or_default();
        let named = levels().into_iter().find(|(name, _)| *name == wanted);
        named.map_or_else(Level::new, |(_, level)| level)
    })
}

/// Every instruction set that this machine can run.
pub(crate) fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let known = [
        ("sse2", best.as_sse2().map(Level::Sse2)),
        ("sse4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("avx2", best.as_avx2().map(Level::Avx2)),
        ("avx512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let known = [("native", Some(best))];
    known.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}
