//! Rows of numbers as text, several times as fast as `Display` and with the same result.

use std::io::Write;

use rotfeat_core::base::round_to;

/// A decimal of up to this many digits is the shortest that reads back as its nearest `f64`.
const EXACT_DIGITS: u32 = 15;
const ZEROS: u128 = u128::from_le_bytes([b'0'; 16]);

/// How one column is rounded.
#[derive(Clone, Copy)]
pub(super) struct Rounding {
    decimals: u32,
    steps_in_one: f64,
}

impl Rounding {
    pub(super) fn to(decimals: u32) -> Self {
        Self { decimals, steps_in_one: 10f64.powi(decimals as i32) }
    }

    /// With no trailing zero and no exponent, and then a space.
    #[inline(always)]
    fn write(self, value: f64, text: &mut Vec<u8>) {
        let steps = value.abs() * self.steps_in_one + 0.5;
        if !(steps < 10u64.pow(EXACT_DIGITS) as f64 && self.decimals <= EXACT_DIGITS) {
            let _ = write!(text, "{} ", round_to(value, self.decimals as i32));
            return;
        }
        let steps = steps as i64 as u64;
        let digits = u128::from(eight_digits(steps / 100_000_000))
            | u128::from(eight_digits(steps % 100_000_000)) << 64;
        let point = 16 - self.decimals as usize;
        let first = (digits.trailing_zeros() as usize / 8).min(point - 1);
        let decimals = (self.decimals as usize).saturating_sub(digits.leading_zeros() as usize / 8);
        // Whole words are stored, and what is too much is overwritten or cut off.
        let start = text.len();
        text.extend_from_slice(&[b'-'; 34]);
        let room = &mut text[start..][..34];
        let mut end = usize::from(value < 0.0 && steps > 0);
        room[end..end + 16].copy_from_slice(&((digits | ZEROS) >> (8 * first)).to_le_bytes());
        end += point - first;
        room[end] = b'.';
        let fraction = (digits | ZEROS) >> (8 * point.min(15));
        room[end + 1..end + 17].copy_from_slice(&fraction.to_le_bytes());
        end += decimals + usize::from(decimals > 0);
        room[end] = b' ';
        text.truncate(start + end + 1);
    }
}

/// A byte for each digit, the first in the lowest. Each step divides every part at once.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((pairs - 10 * tens) << 8)
}

/// A line for each row, which has a value for each of `columns`.
pub(super) fn lines(rows: &[f64], columns: &[Rounding]) -> Vec<u8> {
    let mut text = Vec::with_capacity(12 * rows.len());
    for row in rows.chunks_exact(columns.len()) {
        for (&value, rounding) in row.iter().zip(columns) {
            rounding.write(value, &mut text);
        }
        text.pop();
        text.push(b'\n');
    }
    text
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
            let decimals = [6, 0, 15, 20, 8][index / edges.len() % 5];
            let expected = format!("{}\n", round_to(value, decimals));
            let found = lines(&[value], &[Rounding::to(decimals as u32)]);
            assert_eq!(String::from_utf8_lossy(&found), expected, "{value} to {decimals}");
        }
    }
}
