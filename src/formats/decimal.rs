//! The fast path for a row of short decimals: four numbers at a time, one in each 64-bit lane.
//!
//! First each word's last sixteen bytes are copied out, with no branch that depends on its length.
//! Then the lanes find its start, sign and point, and fold its digits into an integer. That integer
//! and the power of ten are both exact, so their quotient is correctly rounded.

use std::cell::RefCell;

use fearless_simd::{f64x4, prelude::*, u8x32, u8x64, u16x16, u32x8, u64x4};
use rotfeat_core::simd::{self, dispatch};

/// The words that are gathered before they are converted.
const AT_ONCE: usize = 96;
/// For those, and for the 32 too many that the last 64 bytes can bring.
const ROOM: usize = AT_ONCE + 32;
/// Words copied from each 64 bytes whether they are there or not, which is cheaper than asking.
const USUAL_WORDS: usize = 10;

/// Each word's last sixteen bytes, in two halves, and where it ends.
struct Words {
    early: [[u8; 8]; ROOM],
    late: [[u8; 8]; ROOM],
    ends: [u32; ROOM],
}

const NO_WORDS: Words = Words { early: [[0; 8]; ROOM], late: [[0; 8]; ROOM], ends: [0; ROOM] };

pub(super) fn fits_f32(value: &f64) -> bool {
    (*value as f32).is_finite()
}

/// Fills `values` from the words at `start`; `None` if any needs the plain parser.
/// The row has been counted, and the text is padded.
pub(super) fn parse_row(text: &[u8], start: usize, values: &mut [f64]) -> Option<()> {
    thread_local! {
        // Clearing it for each row would take longer than a root's few words do.
        static WORDS: RefCell<Words> = const { RefCell::new(NO_WORDS) };
    }
    WORDS.with_borrow_mut(
        |words| dispatch!(simd::level(), simd => parse_with(simd, words, text, start, values)),
    )
}

#[inline(always)]
fn parse_with<S: Simd>(
    simd: S,
    Words { early, late, ends }: &mut Words,
    text: &[u8],
    mut start: usize,
    values: &mut [f64],
) -> Option<()> {
    for values in values.chunks_mut(AT_ONCE) {
        let (mut found, mut offset, mut in_word) = (0, 0, 0);
        while found < values.len() {
            let window: &[u8; 96] = text.get((start + offset).checked_sub(16)?..)?.first_chunk()?;
            let inked = u8x64::from_slice(simd, &window[16..80]).simd_gt(b' ').to_bitmask();
            let mut word_ends = !inked & (inked << 1 | in_word);
            let count = word_ends.count_ones() as usize;
            let (early, late) = (&mut early[found..][..32], &mut late[found..][..32]);
            let ends = &mut ends[found..][..32];
            let mut copy = |word: usize| {
                let end = word_ends.trailing_zeros() as usize;
                early[word].copy_from_slice(&window[end..end + 8]);
                late[word].copy_from_slice(&window[end + 8..end + 16]);
                ends[word] = (offset + end) as u32;
                word_ends &= word_ends.wrapping_sub(1);
            };
            // Plain loops: `for_each` may not be inlined, and then loses the instruction set.
            for word in 0..USUAL_WORDS {
                copy(word);
            }
            for word in USUAL_WORDS..count {
                copy(word);
            }
            (found, offset, in_word) = (found + count, offset + 64, inked >> 63);
        }
        u32::try_from(offset).ok()?;
        for (group, values) in values.chunks_mut(4).enumerate() {
            let (numbers, declined) =
                convert(simd, &early[4 * group..][..4], &late[4 * group..][..4]);
            match values.len() {
                4 => numbers.store_slice(values),
                fewer => values.copy_from_slice(&numbers.as_slice()[..fewer]),
            }
            let mut declined = declined & ((1 << values.len()) - 1);
            while declined != 0 {
                let lane = declined.trailing_zeros() as usize;
                values[lane] = long(&text[start..start + ends[4 * group + lane] as usize])?;
                declined &= declined - 1;
            }
        }
        start += ends[values.len() - 1] as usize;
    }
    Some(())
}

/// The last word of `text`, however it is spelt.
#[inline(never)]
fn long(text: &[u8]) -> Option<f64> {
    let word = text.rsplit(|&byte| byte <= b' ').next().filter(|word| word.len() <= 64)?;
    fast_float2::parse(word).ok().filter(fits_f32)
}

/// 0xFF in each byte of the lanes that `mask` holds for.
#[inline(always)]
fn bytes_of<S: Simd>(mask: <u8x32<S> as SimdBase<S>>::Mask) -> u64x4<S> {
    mask.to_vector().bitcast()
}

/// The bytes up to and including the last blank. Text runs from a lane's low byte to its high one.
#[inline(always)]
fn before_word<S: Simd>(text: u64x4<S>) -> u64x4<S> {
    let blank = bytes_of(text.to_bytes().simd_le(b' '));
    let blank = blank | (blank >> 8);
    let blank = blank | (blank >> 16);
    blank | (blank >> 32)
}

/// The number that eight digits spell.
#[inline(always)]
fn fold_digits<S: Simd>(digits: u64x4<S>) -> f64x4<S> {
    let pairs: u16x16<S> = digits.bitcast();
    let fours: u32x8<S> = ((pairs * 0x0A01) >> 8).bitcast();
    let fours: u64x4<S> = ((fours * 0x0064_0001) >> 16).bitcast();
    // A small integer in the low bits of 2⁵² is that much more than 2⁵².
    const TWO_52: f64 = (1u64 << 52) as f64;
    let high = f64x4::from_bits((fours & 0xFFFF_FFFF) | TWO_52.to_bits()) - TWO_52;
    high.mul_add(1e4, f64x4::from_bits((fours >> 32) | TWO_52.to_bits()) - TWO_52)
}

/// The values of four words from their last sixteen bytes, and a bit for each that is not a
/// minus, digits and a point among the last eight, in at most fifteen characters.
#[inline(always)]
fn convert<S: Simd>(simd: S, early: &[[u8; 8]], late: &[[u8; 8]]) -> (f64x4<S>, u64) {
    let early: u64x4<S> = u8x32::from_slice(simd, early.as_flattened()).bitcast();
    let late: u64x4<S> = u8x32::from_slice(simd, late.as_flattened()).bitcast();
    let none = u64x4::splat(simd, 0);
    let before_late = before_word(late);
    let before_early = before_word(early) | (none - (before_late & 1));

    // A minus counts only straight after the blank.
    let minus_late = bytes_of(late.to_bytes().simd_eq(b'-'))
        & !before_late
        & ((before_late << 8) | (before_early >> 56));
    let minus_early =
        bytes_of(early.to_bytes().simd_eq(b'-')) & !before_early & (before_early << 8);
    let point = bytes_of(late.to_bytes().simd_eq(b'.')) & !before_late;
    let digit_places = !(before_late | minus_late | point);
    let late = (late ^ 0x3030_3030_3030_3030) & digit_places;
    let early = (early ^ 0x3030_3030_3030_3030) & !(before_early | minus_early);

    let point = point & 0x0101_0101_0101_0101;
    let not_digits = bytes_of(late.to_bytes().max(early.to_bytes()).simd_gt(9));
    let wrong = not_digits | (point & (point - 1)) | (!before_early & 1);
    let declined = wrong.simd_ne(0) | digit_places.simd_eq(0);

    // The digits before the point move up into its place, and its place spells the power of ten.
    let whole = point.simd_eq(0);
    let closed = ((late & (point - 1)) << 8) | (late & !(point - 1)) | (early >> 56);
    let (early, late) = (whole.select(early, early << 8), whole.select(late, closed));
    let power = fold_digits(whole.select(none + (1 << 56), point));
    let size = fold_digits(early).mul_add(1e8, fold_digits(late)) / power;
    ((minus_late | minus_early).simd_eq(0).select(size, -size), declined.to_bitmask())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_word_gives_the_standard_librarys_value_or_is_declined() {
        let mut rng = fastrand::Rng::with_seed(7);
        let alphabet = b"0123456789012345678901234567890123456789012345678901234567...--+e/:\xB5";
        let value = |word: &[u8]| str::from_utf8(word).ok()?.parse::<f64>().ok().filter(fits_f32);
        let mut random_word = || -> Vec<u8> {
            let sign = if rng.bool() { &b"-"[..] } else { b"" };
            let length = rng.usize(1..19).min(rng.usize(1..30));
            sign.iter()
                .copied()
                .chain((0..length).map(|_| *rng.choice(alphabet).unwrap()))
                .collect()
        };
        let (good, bad): (Vec<_>, Vec<_>) =
            (0..40_000).map(|_| random_word()).partition(|word| value(word).is_some());
        assert!(good.len() > 10_000 && bad.len() > 10_000);
        let (digits, mut room) = (vec![b"7".to_vec(); 300], NO_WORDS);
        let rows = good.chunks(211).chain(good.chunks(5)).chain(bad.chunks(1)).chain([&digits[..]]);
        for (index, words) in rows.enumerate() {
            let gap = &b" \t  "[..1 + index % 4];
            let text = [b"Frame Time: 0.25\n", &words.join(gap)[..], &[b'\n'; 128]].concat();
            let expected: Option<Vec<u64>> =
                words.iter().map(|word| value(word).map(f64::to_bits)).collect();
            for (name, level) in rotfeat_core::simd::levels() {
                let mut values = vec![0.0; words.len()];
                let found =
                    dispatch!(level, simd => parse_with(simd, &mut room, &text, 17, &mut values));
                let found = found.map(|()| values.into_iter().map(f64::to_bits).collect());
                assert_eq!(found, expected, "{name}: {}", String::from_utf8_lossy(&text));
            }
        }
    }
}
