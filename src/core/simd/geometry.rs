//! Vectors and quaternions in lanes. Their plain twins are glam's.

use fearless_simd::prelude::*;
use glam::{Quat, Vec3};

use super::lane::{Floats, Lane};
use super::trig::{atan2, sin_cos};

#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub z: Floats<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn splat(simd: S, v: Vec3) -> Self {
        let (x, y) = (Floats::splat(simd, v.x), Floats::splat(simd, v.y));
        Self { x, y, z: Floats::splat(simd, v.z) }
    }

    /// The `index`th vector of an array of them.
    #[inline(always)]
    pub fn load(simd: S, lanes: &[Lane], index: usize) -> Self {
        let lanes = &lanes[3 * index..][..3];
        Self { x: lanes[0].load(simd), y: lanes[1].load(simd), z: lanes[2].load(simd) }
    }

    #[inline(always)]
    pub fn store(self, lanes: &mut [Lane], index: usize) {
        let lanes = &mut lanes[3 * index..][..3];
        lanes[0].store(self.x);
        lanes[1].store(self.y);
        lanes[2].store(self.z);
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }

    #[inline(always)]
    pub fn times(self, factor: Floats<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x.mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn length(self) -> Floats<S> {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> Self {
        Self {
            x: self.y.mul_sub(other.z, self.z * other.y),
            y: self.z.mul_sub(other.x, self.x * other.z),
            z: self.x.mul_sub(other.y, self.y * other.x),
        }
    }

    /// Each frame's predecessor, the first one's coming from the tile before.
    #[inline(always)]
    pub(crate) fn previous_frames(self, before: Self) -> Self {
        Self {
            x: before.x.slide::<15>(self.x),
            y: before.y.slide::<15>(self.y),
            z: before.z.slide::<15>(self.z),
        }
    }

    /// Each frame's successor, the last one's coming from the tile after.
    #[inline(always)]
    pub fn next_frames(self, after: Self) -> Self {
        Self {
            x: self.x.slide::<1>(after.x),
            y: self.y.slide::<1>(after.y),
            z: self.z.slide::<1>(after.z),
        }
    }

    /// Turned about Y by the angle with this sine and cosine.
    #[inline(always)]
    pub fn turned(self, sin: Floats<S>, cos: Floats<S>) -> Self {
        let (x, z) = (self.x.mul_add(cos, self.z * sin), self.z.mul_sub(cos, self.x * sin));
        Self { x, y: self.y, z }
    }
}

/// Unit quaternions; in memory w, x, y, z.
#[derive(Clone, Copy)]
pub struct Quats<S: Simd> {
    pub w: Floats<S>,
    pub v: Vectors<S>,
}

impl<S: Simd> Quats<S> {
    #[inline(always)]
    pub fn splat(simd: S, q: Quat) -> Self {
        Self { w: Floats::splat(simd, q.w), v: Vectors::splat(simd, q.xyz()) }
    }

    #[inline(always)]
    pub fn load(simd: S, lanes: &[Lane], index: usize) -> Self {
        let lanes = &lanes[4 * index..][..4];
        Self { w: lanes[0].load(simd), v: Vectors::load(simd, &lanes[1..], 0) }
    }

    #[inline(always)]
    pub fn store(self, lanes: &mut [Lane], index: usize) {
        let lanes = &mut lanes[4 * index..][..4];
        lanes[0].store(self.w);
        self.v.store(&mut lanes[1..], 0);
    }

    #[inline(always)]
    pub fn times(self, factor: Floats<S>) -> Self {
        Self { w: self.w * factor, v: self.v.times(factor) }
    }

    #[inline(always)]
    pub fn inverse(self) -> Self {
        Self { w: -self.w, v: self.v }
    }

    /// The rotation about a unit axis.
    #[inline(always)]
    pub(crate) fn about(axis: Vectors<S>, angle_rad: Floats<S>) -> Self {
        let (sin, cos) = sin_cos((angle_rad * 0.5).to_degrees());
        Self { w: cos, v: axis.times(sin) }
    }

    /// From axis times angle, which is within a few turns of zero.
    #[inline(always)]
    pub fn exp(vector: Vectors<S>) -> Self {
        let angle = vector.length().max(1e-15);
        let (sin, cos) = sin_cos((angle * 0.5).to_degrees());
        Self { w: cos, v: vector.times(sin / angle) }
    }

    /// The least rotation that turns `from` towards `to`. They may have any lengths.
    #[inline(always)]
    pub(crate) fn arc(from: Vectors<S>, to: Vectors<S>) -> Self {
        let w = (from.length() * to.length() + from.dot(to)).max(1e-18);
        Self { w, v: from.cross(to) }.normalized()
    }

    #[inline(always)]
    pub(crate) fn normalized(self) -> Self {
        let length = self.w.mul_add(self.w, self.v.dot(self.v)).sqrt();
        self.times(Floats::splat(length.simd, 1.0) / length)
    }

    /// The product `self · other`.
    #[inline(always)]
    pub fn compose(self, other: Self) -> Self {
        let (a, b, cross) = (self.v, other.v, self.v.cross(other.v));
        Self {
            w: self.w.mul_sub(other.w, a.x.mul_add(b.x, a.y.mul_add(b.y, a.z * b.z))),
            v: Vectors {
                x: self.w.mul_add(b.x, other.w.mul_add(a.x, cross.x)),
                y: self.w.mul_add(b.y, other.w.mul_add(a.y, cross.y)),
                z: self.w.mul_add(b.z, other.w.mul_add(a.z, cross.z)),
            },
        }
    }

    /// `self` times a rotation about coordinate `axis` (0 to 2).
    #[inline(always)]
    pub fn compose_axis(self, axis: usize, angle_deg: Floats<S>) -> Self {
        // An angle too large to have a fraction of a turn cannot be unwound, hence the clamp.
        let (sin, cos) = sin_cos(angle_deg.clamp(-720.0, 720.0) * 0.5);
        let Self { w, v: Vectors { x, y, z } } = self;
        let [dw, dx, dy, dz] = match axis {
            0 => [-x, w, z, -y],
            1 => [-y, -z, w, x],
            _ => [-z, y, -x, w],
        };
        let (x, y) = (x.mul_add(cos, dx * sin), y.mul_add(cos, dy * sin));
        Self { w: w.mul_add(cos, dw * sin), v: Vectors { x, y, z: z.mul_add(cos, dz * sin) } }
    }

    /// Turned about the world's Y, given the sine and cosine of half the angle.
    #[inline(always)]
    pub fn turned(self, sin: Floats<S>, cos: Floats<S>) -> Self {
        let Vectors { x, z, .. } = self.v.turned(sin, cos);
        let y = self.v.y.mul_add(cos, self.w * sin);
        Self { w: self.w.mul_sub(cos, self.v.y * sin), v: Vectors { x, y, z } }
    }

    #[inline(always)]
    pub(crate) fn rotate(self, vector: Vectors<S>) -> Vectors<S> {
        let half = self.v.cross(vector);
        let twice = half.plus(half);
        vector.plus(twice.times(self.w).plus(self.v.cross(twice)))
    }

    /// The same rotation with w ≥ 0.
    #[inline(always)]
    pub(crate) fn upper_hemisphere(self) -> Self {
        self.times(Floats::splat(self.w.simd, 1.0).copysign(self.w))
    }

    /// Axis times angle, the angle in [0, π].
    #[inline(always)]
    pub(crate) fn log(self) -> Vectors<S> {
        let Self { w, v } = self.upper_hemisphere();
        let sin = v.length().max(1e-15);
        v.times(atan2(sin, w) * 2.0 / sin)
    }

    /// The rotation `share` of the way to `other`, along the short arc; exactly `self` at 0.
    #[inline(always)]
    pub fn slerp(self, other: Self, share: Floats<S>) -> Self {
        let step = self.inverse().compose(other).log();
        let angle = step.length().max(1e-15);
        let (sin, cos) = sin_cos((angle * share * 0.5).to_degrees());
        self.compose(Self { w: cos, v: step.times(sin / angle) })
    }

    /// The columns of the rotation matrix.
    #[inline(always)]
    pub fn columns(self) -> [Vectors<S>; 3] {
        let (w, Vectors { x, y, z }) = (self.w, self.v);
        let (x2, y2, z2) = (x + x, y + y, z + z);
        let (xx, yy, zz) = (x * x2, y * y2, z * z2);
        let (wx, wy, wz) = (w * x2, w * y2, w * z2);
        let one = Floats::splat(w.simd, 1.0);
        [
            Vectors { x: one - yy - zz, y: x.mul_add(y2, wz), z: x.mul_sub(z2, wy) },
            Vectors { x: x.mul_sub(y2, wz), y: one - xx - zz, z: y.mul_add(z2, wx) },
            Vectors { x: x.mul_add(z2, wy), y: y.mul_sub(z2, wx), z: one - xx - yy },
        ]
    }

    #[inline(always)]
    pub(crate) fn previous_frames(self, before: Self) -> Self {
        Self { w: before.w.slide::<15>(self.w), v: self.v.previous_frames(before.v) }
    }
}
