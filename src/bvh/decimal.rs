//! The fast path for a row of short decimals, eight characters at a time in one register.

use fearless_simd::{prelude::*, u8x64};

use super::numbers::fits_f32;

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

const POWERS_OF_TEN: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

/// Fills `values` from the words at `start`; `None` if any needs the plain parser.
/// The row has been counted, and the text is padded.
#[inline(always)]
pub(super) fn parse_row<S: Simd>(
    simd: S,
    text: &[u8],
    mut start: usize,
    values: &mut [f64],
) -> Option<()> {
    let mut done = 0;
    while done < values.len() {
        // Eight bytes before the window, so that every word's last eight can be loaded.
        let window: &[u8; 72] = text.get(start.checked_sub(8)?..)?.first_chunk()?;
        let inked = u8x64::from_slice(simd, &window[8..]).simd_gt(b' ').to_bitmask();
        let (mut starts, mut ends) = (inked & !(inked << 1), !inked & (inked << 1));
        if inked == u64::MAX {
            return None;
        }
        while ends != 0 && done < values.len() {
            let (first, end) =
                (starts.trailing_zeros() as usize & 63, ends.trailing_zeros() as usize & 63);
            let negative = window[first + 8] == b'-';
            let last_eight = u64::from_le_bytes(*window[end..].first_chunk()?);
            values[done] = match short(last_eight, end - first - usize::from(negative)) {
                Some(size) => f64::from_bits(size.to_bits() | (u64::from(negative) << 63)),
                None => long(&window[first + 8..end + 8])?,
            };
            done += 1;
            starts &= starts - 1;
            ends &= ends - 1;
        }
        start += starts.trailing_zeros() as usize;
    }
    Some(())
}

#[inline(never)]
fn long(word: &[u8]) -> Option<f64> {
    fast_float2::parse(word).ok().filter(fits_f32)
}

/// The value of the last `length` characters, if they are digits with at most one point.
/// Both numbers in the division are exact, so the result is correctly rounded.
#[inline(always)]
fn short(characters: u64, length: usize) -> Option<f64> {
    if !(1..=8).contains(&length) {
        return None;
    }
    let bytes = (characters ^ each_byte(b'0')) & (u64::MAX << (64 - 8 * length));
    let over_nine = ((bytes & each_byte(0x7F)) + each_byte(0x76)) | bytes;
    let point = (over_nine >> 7) & each_byte(1);
    let before_point = point.saturating_sub(1);
    let digits = bytes ^ (point * u64::from(b'.' ^ b'0'));
    let is_decimal = (point & before_point == 0) & (digits & (point * 0xFF) == 0);
    if !is_decimal | (length <= usize::from(point != 0)) {
        return None;
    }
    let digits = ((digits & before_point) << 8) | (digits & !before_point);
    let pairs = (digits.wrapping_mul((10 << 8) | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul((100 << 16) | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    let whole = fours.wrapping_mul((10_000 << 32) | 1) >> 32;
    Some(whole as i64 as f64 / POWERS_OF_TEN[(point.leading_zeros() as usize / 8) & 7])
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn any_word_gives_the_standard_librarys_value_or_is_declined() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut numbers = 0;
        for _ in 0..30_000 {
            let alphabet = b"012345678901234567890123456789...--+e/:\xB5";
            let word: Vec<u8> =
                (0..rng.usize(1..13)).map(|_| *rng.choice(alphabet).unwrap()).collect();
            let expected = str::from_utf8(&word).ok().and_then(|word| word.parse::<f64>().ok());
            let expected = expected.filter(fits_f32).map(f64::to_bits);
            let gap = vec![b' '; rng.usize(1..70)];
            let text = [b"header: 1.5", &gap[..], &word, &[b' '; 128]].concat();
            for (name, level) in crate::simd::levels() {
                let mut values = [0.0; 2];
                let found = dispatch!(level, simd => parse_row(simd, &text, 8, &mut values));
                assert_eq!(found.map(|()| values[1].to_bits()), expected, "{name} {word:?}");
            }
            numbers += usize::from(expected.is_some());
        }
        assert!(numbers > 5_000);
    }
}
