//! The six distances of Huynh, "Metrics for 3D Rotations: Comparison and Analysis".
//!
//! Φ2 to Φ6 depend only on the angle θ between the rotations. They are computed from it, since the
//! textbook forms lose their digits when θ is tiny. Use [`phi6`] unless you need another.

use super::quaternion::{Rotation, angle_between, wrap};
use super::representation::Representation;

/// The distance between Euler angles, each difference wrapped: 0 to π√3.
/// It depends on the axes, and is large between close rotations near gimbal lock.
pub fn phi1(a: Rotation, b: Rotation) -> f64 {
    let [a, b] = [a, b].map(|rotation| Representation::Euler.encode(rotation));
    a.iter().zip(b).map(|(a, b)| wrap(a - b).powi(2)).sum::<f64>().sqrt()
}

/// `min ‖q₁ ± q₂‖`, which is 2 sin(θ/4): 0 to √2.
pub fn phi2(a: Rotation, b: Rotation) -> f64 {
    2.0 * (phi6(a, b) / 4.0).sin()
}

/// `arccos |q₁·q₂|`, which is θ/2: 0 to π/2.
pub fn phi3(a: Rotation, b: Rotation) -> f64 {
    phi6(a, b) / 2.0
}

/// `1 − |q₁·q₂|`, which is 2 sin²(θ/4): 0 to 1. It breaks the triangle inequality.
pub fn phi4(a: Rotation, b: Rotation) -> f64 {
    phi2(a, b).powi(2) / 2.0
}

/// `‖I − R₁R₂ᵀ‖` in the Frobenius norm, which is 2√2 sin(θ/2): 0 to 2√2.
pub fn phi5(a: Rotation, b: Rotation) -> f64 {
    8f64.sqrt() * phi3(a, b).sin()
}

/// `‖log(R₁R₂ᵀ)‖`, the angle θ itself: 0 to π.
pub fn phi6(a: Rotation, b: Rotation) -> f64 {
    angle_between(a.0, b.0)
}

#[doc(hidden)]
pub const ALL: [fn(Rotation, Rotation) -> f64; 6] = [phi1, phi2, phi3, phi4, phi5, phi6];
