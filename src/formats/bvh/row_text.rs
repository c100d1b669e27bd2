//! Rows of numbers as text, several times as fast as `Display` and with the same result.

use std::io::Write;

use rotfeat_core::base::round_to;
use rotfeat_core::simd::{self, dispatch};

/// The quick way takes this many decimals, and a whole part of one digit fewer. A decimal of up to
/// fifteen digits is the shortest that reads back as its nearest `f64`.
const DIGITS: i32 = 8;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
/// A sign, the digits, a point and a space.
const MOST_BYTES: usize = 2 * DIGITS as usize + 3;
/// In place of a whole part, where a number takes the slow way.
const DECLINED: u64 = u64::MAX;

pub(super) struct RowFormat {
    decimals: Vec<i32>,
    /// For each column, the steps of its last decimal that make 1.
    steps_in_one: Vec<f64>,
}

impl RowFormat {
    /// Each column is rounded to so many decimals.
    pub(super) fn new(decimals: Vec<i32>) -> Self {
        let steps =
            |&decimals: &i32| if decimals <= DIGITS { 10f64.powi(decimals) } else { f64::NAN };
        Self { steps_in_one: decimals.iter().map(steps).collect(), decimals }
    }

    pub(super) fn width(&self) -> usize {
        self.decimals.len()
    }

    /// A line for each row, with no trailing zero and no exponent.
    pub(super) fn lines(&self, rows: &[f64]) -> Vec<u8> {
        let (mut wholes, mut fractions) = (vec![0; self.width()], vec![0; self.width()]);
        let (mut text, mut line) =
            (Vec::with_capacity(12 * rows.len()), vec![0; MOST_BYTES * self.width()]);
        for row in rows.chunks_exact(self.width()) {
            dispatch!(simd::level(), _ => find_digits(row, &self.steps_in_one, &mut wholes, &mut fractions));
            let mut end = 0;
            for (column, ((&value, &whole), &fraction)) in
                row.iter().zip(&wholes).zip(&fractions).enumerate()
            {
                if whole == DECLINED {
                    text.extend_from_slice(&line[..std::mem::take(&mut end)]);
                    let _ = write!(text, "{} ", round_to(value, self.decimals[column]));
                } else {
                    end += spell(value < 0.0, whole, fraction, &mut line[end..][..MOST_BYTES]);
                }
            }
            text.extend_from_slice(&line[..end]);
            text.pop();
            text.push(b'\n');
        }
        text
    }
}

/// Eight digits before each value's point, and eight after. The loop has no branch, and so runs in lanes.
#[inline(always)]
fn find_digits(row: &[f64], steps_in_one: &[f64], wholes: &mut [u64], fractions: &mut [u64]) {
    let parts = wholes.iter_mut().zip(fractions);
    for ((&value, &one), (whole_digits, fraction_digits)) in row.iter().zip(steps_in_one).zip(parts)
    {
        let (steps, step) = ((value.abs() * one + 0.5).floor(), one.recip());
        let whole = ((steps + 0.5) * step).floor();
        *fraction_digits = eight_digits((steps - whole * one) * step * 1e8);
        *whole_digits = if whole < 1e7 { eight_digits(whole) } else { DECLINED };
    }
}

/// Of the nearest whole number: a byte for each digit, the first in the lowest.
#[inline(always)]
fn eight_digits(number: f64) -> u64 {
    // Adding 2⁵² leaves a small whole number in the low bits.
    let to_integer = |number: f64| (number + (1u64 << 52) as f64).to_bits() as u32;
    let high = ((number + 0.5) * 1e-4).floor();
    let four_digits = |number: u32| {
        let hundreds = number.wrapping_mul(5243) >> 19;
        let pairs = hundreds | (number.wrapping_sub(hundreds.wrapping_mul(100)) << 16);
        let tens = (pairs.wrapping_mul(103) >> 10) & 0x000F_000F;
        u64::from(tens | (pairs.wrapping_sub(tens.wrapping_mul(10)) << 8))
    };
    four_digits(to_integer(high)) | (four_digits(to_integer((number - high * 1e4).abs())) << 32)
}

/// Gives the length, with a space. Whole words are stored, and what is too much is overwritten.
#[inline(always)]
fn spell(is_negative: bool, whole: u64, fraction: u64, room: &mut [u8]) -> usize {
    let leading = (whole | 1 << 56).trailing_zeros() as usize / 8;
    let decimals = 8 - fraction.leading_zeros() as usize / 8;
    room[0] = b'-';
    let first = usize::from(is_negative & (whole | fraction != 0));
    room[first..first + 8].copy_from_slice(&((whole | ZEROS) >> (8 * leading)).to_le_bytes());
    let point = first + 8 - leading;
    room[point] = b'.';
    room[point + 1..point + 9].copy_from_slice(&(fraction | ZEROS).to_le_bytes());
    let end = point + decimals + usize::from(decimals > 0);
    room[end] = b' ';
    end + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_spelt_as_display_spells_it_once_it_is_rounded() {
        let mut random = fastrand::Rng::with_seed(3);
        let edges =
            [0.0, -0.0, -4e-7, -6e-7, 1.0, -10.0, 0.9999996, 1e9, 123456789.125, 1e300, f64::NAN];
        let drawn = (0..20_000).map(|_| (random.f64() - 0.5) * 10f64.powi(random.i32(-9..18)));
        for (index, value) in edges.repeat(4).into_iter().chain(drawn).enumerate() {
            let decimals = [6, 0, 3, 9, 8][index / edges.len() % 5];
            let expected = format!("1.5 {} -2\n", round_to(value, decimals));
            let found = RowFormat::new(vec![6, decimals, 6]).lines(&[1.5, value, -2.0]);
            assert_eq!(String::from_utf8_lossy(&found), expected, "{value} to {decimals}");
        }
    }
}
