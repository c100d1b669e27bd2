//! One number of sixteen frames.

use fearless_simd::{f32x16, prelude::*};

/// Frames in a tile. Narrower instruction sets use two or four registers for each value.
pub const LANES: usize = 16;

/// The frame in each lane of the tile that starts at `first`. The last before `end` fills the rest.
#[inline(always)]
pub fn frames_in_lanes(first: usize, end: usize) -> [usize; LANES] {
    std::array::from_fn(|lane| (first + lane).min(end - 1))
}

/// One number of sixteen frames, in registers.
pub type Floats<S> = f32x16<S>;

/// One number of sixteen frames, in memory.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
pub struct Lane(pub [f32; LANES]);

impl Lane {
    #[inline(always)]
    pub(super) fn quarter(&self, index: usize) -> &[f32; 4] {
        &self.0.as_chunks().0[index]
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: Floats<S>) {
        value.store_array(&mut self.0);
    }
}
