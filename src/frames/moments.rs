//! Mean, spread and range of each value of a column, taken while a block is still in cache.

use base64::Engine;
use fearless_simd::{f32x8, f64x4, prelude::*};
use rotfeat_core::simd::{self, dispatch};

use super::metadata::base64;

/// The values of a row that are measured together. With more, their sums would not fit AVX2's registers.
const AT_ONCE: usize = 8;

/// The footer key under which a file's moments are kept, so that no frames are read twice.
pub(super) const KEY: &str = "rotfeat.moments";

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moment {
    pub mean: f64,
    /// The sum of squared distances from the mean.
    pub squares: f64,
    pub min: f32,
    pub max: f32,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Moments {
    pub count: u64,
    pub each: Vec<Moment>,
}

impl Moments {
    /// Of `rows` rows, which are followed by a vector of anything.
    pub(super) fn of(padded: &[f32], width: usize, rows: usize) -> Self {
        let mut each = vec![Moment::default(); width];
        dispatch!(simd::level(), simd => {
            for (index, moments) in each.chunks_mut(AT_ONCE).enumerate() {
                measure(simd, &padded[index * AT_ONCE..], width, rows, moments);
            }
        });
        Self { count: rows as u64, each }
    }

    /// Chan's update, which stays accurate however far the mean is from zero.
    pub(super) fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            return self.clone_from(other);
        }
        let share = other.count as f64 / (self.count + other.count) as f64;
        for (own, other) in self.each.iter_mut().zip(&other.each) {
            let gap = other.mean - own.mean;
            own.mean += gap * share;
            own.squares += other.squares + gap * gap * share * self.count as f64;
            own.min = if other.min < own.min { other.min } else { own.min };
            own.max = if other.max > own.max { other.max } else { own.max };
        }
        self.count += other.count;
    }

    /// One NaN or infinity among the values spoils their mean.
    pub(super) fn is_finite(&self) -> bool {
        self.each.iter().all(|moment| moment.mean.is_finite())
    }
}

/// Sums distances from the first row, in `f64`, so that little cancels.
#[inline(always)]
fn measure<S: Simd>(simd: S, values: &[f32], width: usize, rows: usize, moments: &mut [Moment]) {
    let first = f32x8::from_slice(simd, &values[..AT_ONCE]);
    let (origin, mut min, mut max) = (<[f64x4<S>; 2]>::from(first.widen()), first, first);
    let (mut sums, mut squares) = ([f64x4::splat(simd, 0.0); 2], [f64x4::splat(simd, 0.0); 2]);
    for row in 1..rows {
        let row = f32x8::from_slice(simd, &values[row * width..][..AT_ONCE]);
        (min, max) = (min.min(row), max.max(row));
        let halves = <[f64x4<S>; 2]>::from(row.widen());
        for half in 0..2 {
            let distance = halves[half] - origin[half];
            sums[half] += distance;
            squares[half] = distance.mul_add(distance, squares[half]);
        }
    }
    let per_row = (rows as f64).recip();
    for (lane, moment) in moments.iter_mut().enumerate() {
        let (sum, squares) = (sums[lane / 4][lane % 4], squares[lane / 4][lane % 4]);
        let (mean, squares) =
            (f64::from(first[lane]) + sum * per_row, (squares - sum * sum * per_row).max(0.0));
        *moment = Moment { mean, squares, min: min[lane], max: max[lane] };
    }
}

/// For each column, `name count base64`, separated by semicolons; 24 little-endian bytes a value.
pub(super) fn encode<'a>(columns: impl Iterator<Item = (&'a str, &'a Moments)>) -> String {
    let (mut text, mut bytes) = (String::new(), Vec::new());
    let engine = base64();
    for (name, moments) in columns {
        bytes.clear();
        for moment in &moments.each {
            bytes.extend_from_slice(&moment.mean.to_le_bytes());
            bytes.extend_from_slice(&moment.squares.to_le_bytes());
            bytes.extend_from_slice(&moment.min.to_le_bytes());
            bytes.extend_from_slice(&moment.max.to_le_bytes());
        }
        text += &format!("{name} {} ", moments.count);
        text += &engine.encode(&bytes);
        text.push(';');
    }
    text
}

pub(super) fn decode(text: &str) -> Option<Vec<(String, Moments)>> {
    let moment = |bytes: &[u8; 24]| {
        let wide = |at: usize| f64::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        let narrow = |at: usize| f32::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        Moment { mean: wide(0), squares: wide(8), min: narrow(16), max: narrow(20) }
    };
    let engine = base64();
    let column = |text: &str| {
        let mut parts = text.splitn(3, ' ');
        let (name, count) = (parts.next()?.to_owned(), parts.next()?.parse().ok()?);
        let each = engine.decode(parts.next()?).ok()?.as_chunks().0.iter().map(moment).collect();
        Some((name, Moments { count, each }))
    };
    text.split_terminator(';').map(column).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_blocks_match_two_plain_passes_far_from_zero() {
        let (width, rows) = (19, 301);
        let mut rng = fastrand::Rng::with_seed(11);
        let mut values: Vec<f32> = (0..width * rows).map(|_| 1e6 + rng.f32()).collect();
        values.extend([f32::NAN; AT_ONCE]);
        let mut merged = Moments::of(&values, width, 100);
        merged.merge(&Moments::of(&values[100 * width..], width, rows - 100));
        for (index, moment) in merged.each.iter().enumerate() {
            let column = || (0..rows).map(|row| f64::from(values[row * width + index]));
            let mean = column().sum::<f64>() / rows as f64;
            let squares: f64 = column().map(|value| (value - mean).powi(2)).sum();
            assert!(
                (moment.mean - mean).abs() < 1e-9 && (moment.squares / squares - 1.0).abs() < 1e-8
            );
            assert_eq!(f64::from(moment.min), column().fold(f64::MAX, f64::min));
            assert_eq!(f64::from(moment.max), column().fold(f64::MIN, f64::max));
        }
        assert_eq!(decode(&encode([("x", &merged)].into_iter())).unwrap(), [("x".into(), merged)]);
    }
}
