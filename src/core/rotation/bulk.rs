//! Many rotations at once.

use rayon::prelude::*;

use super::metrics;
use super::quaternion::Rotation;
use super::representation::Representation;
use crate::base::{Error, Result, words};

const AT_ONCE: usize = 8192;

/// `f32` or `f64`.
pub trait Float: Copy + Send + Sync + Into<f64> {
    /// The nearest to `value`.
    fn nearest(value: f64) -> Self;
}

impl Float for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

#[inline]
fn decode<T: Float>(
    representation: Representation,
    values: &[T],
    index: usize,
) -> Result<Rotation> {
    let (width, mut wide) = (representation.width(), [0.0; 9]);
    wide.iter_mut()
        .zip(&values[index * width..][..width])
        .for_each(|(wide, &value)| *wide = value.into());
    representation
        .decode(&wide[..width])
        .map_err(|error| Error::new(format!("rotation {index}: {error}")))
}

/// Fills `out` in parallel, with `width` numbers for each index. The error is the earliest.
pub(crate) fn fill<T: Float>(
    out: &mut [T],
    width: usize,
    each: impl Fn(usize, &mut [f64]) -> Result<()> + Sync,
) -> Result<()> {
    let piece = |(piece, out): (usize, &mut [T])| {
        let mut numbers = [0.0; 9];
        out.chunks_exact_mut(width).zip(piece * AT_ONCE..).try_for_each(|(out, index)| {
            each(index, &mut numbers[..width])?;
            out.iter_mut().zip(numbers).for_each(|(out, number)| *out = T::nearest(number));
            Ok(())
        })
    };
    out.par_chunks_mut(width * AT_ONCE)
        .enumerate()
        .map(piece)
        .find_first(Result::is_err)
        .unwrap_or(Ok(()))
}

/// `out` has room for as many rotations as `values` holds.
pub fn convert<T: Float>(
    values: &[T],
    from: Representation,
    to: Representation,
    out: &mut [T],
) -> Result<()> {
    fill(out, to.width(), |index, numbers| {
        decode(from, values, index).map(|rotation| to.encode_into(rotation, numbers))
    })
}

/// Between each of `a` and its partner in `b`.
pub fn distance(
    a: &[f64],
    b: &[f64],
    representation: Representation,
    metric: &str,
    out: &mut [f64],
) -> Result<()> {
    let known = ["phi1", "phi2", "phi3", "phi4", "phi5", "phi6"];
    let unknown = || {
        Error::new(format!(
            "there is no metric `{metric}`; expected one of {}",
            words::list(known, 6)
        ))
    };
    let phi = metrics::ALL[known.iter().position(|name| *name == metric).ok_or_else(unknown)?];
    fill(out, 1, |index, distance| {
        distance[0] = phi(decode(representation, a, index)?, decode(representation, b, index)?);
        Ok(())
    })
}
