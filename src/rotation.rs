//! Rotations: their representations, the way back from each, and distances between them.
//!
//! A matrix acts on column vectors, and angles are radians.
//!
//! ```
//! use rotfeat::rotation::{Representation, Rotation, metrics};
//!
//! let angles = [30f64, 20.0, 10.0].map(f64::to_radians); // Rz(30°)·Ry(20°)·Rx(10°)
//! let rotation = Representation::Euler.decode(&angles)?;
//! let six = Representation::SixD.encode(rotation);
//! assert!((six[0] - 0.8138).abs() < 1e-4);
//!
//! // A network's output is never quite orthonormal; decoding mends that.
//! let raw: Vec<f64> = six.iter().map(|x| 1.1 * x + 0.001).collect();
//! assert!(metrics::phi6(Representation::SixD.decode(&raw)?, rotation) < 0.01);
//! assert_eq!(Rotation::IDENTITY.wxyz(), [1.0, 0.0, 0.0, 0.0]);
//! # Ok::<(), rotfeat::Error>(())
//! ```

pub use rotfeat_core::rotation::{Representation, Rotation, general, metrics};
