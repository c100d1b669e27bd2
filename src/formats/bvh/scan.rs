//! Finding the lines of the motion section, 64 bytes at a time, without parsing them.

use std::ops::Range;

use fearless_simd::{prelude::*, u8x64};
use rotfeat_core::base::Result;

pub(super) struct Line {
    pub start: usize,
    pub words: usize,
    /// Whether it holds only ordinary decimals.
    pub plain: bool,
}

/// Visits each line of `span` that is not blank. The span ends with a line end, in padded text.
#[inline(always)]
pub(super) fn for_each_line<S: Simd>(
    simd: S,
    text: &[u8],
    span: Range<usize>,
    mut visit: impl FnMut(Line) -> Result<()>,
) -> Result<()> {
    let mut line = Line { start: span.start, words: 0, plain: true };
    let mut in_word = 0;
    // The last block's masks, and whether a fraction's digits ran on past its end.
    let (mut before, mut in_fraction) = ([0u64; 4], false);
    for base in span.clone().step_by(64) {
        let bytes = u8x64::from_slice(simd, &text[base..base + 64]);
        let ends = bytes.simd_eq(b'\n') | bytes.simd_eq(b'\r');
        let blank = (ends | bytes.simd_eq(b' ') | bytes.simd_eq(b'\t')).to_bitmask();
        let digits = (bytes - b'0').simd_le(9).to_bitmask();
        let (minus, points) = (bytes.simd_eq(b'-').to_bitmask(), bytes.simd_eq(b'.').to_bitmask());
        let mut odd = !(blank | digits | minus | points);
        if odd != 0 {
            // A negative exponent cannot make a number too large, and some exporters use many.
            odd &= !(bytes.simd_eq(b'e').to_bitmask() & (minus >> 1));
        }
        let after = |mask: u64, last: u64| (mask << 1) | (last >> 63);
        let (after_digit, after_minus, after_point) =
            (after(digits, before[0]), after(minus, before[1]), after(points, before[2]));
        let bare_points = points & !after_digit;
        // Adding carries a point's bit over the digits that follow it.
        let (past_fraction, runs_on) = digits.overflowing_add(after_point | u64::from(in_fraction));
        odd |= past_fraction & points
            | minus & (after_digit | after_point)
            | after_minus & !(digits | points)
            | after(bare_points, before[3]) & !digits;
        (before, in_fraction) = ([digits, minus, points, bare_points], runs_on);
        let mut word_starts = !blank & !((!blank << 1) | in_word);
        in_word = !blank >> 63;
        let mut ends = ends.to_bitmask();
        while ends != 0 {
            let (end, so_far) = (base + ends.trailing_zeros() as usize, ends ^ (ends - 1));
            if end >= span.end {
                return Ok(());
            }
            line.words += (word_starts & so_far).count_ones() as usize;
            line.plain &= odd & so_far == 0;
            let finished =
                std::mem::replace(&mut line, Line { start: end + 1, words: 0, plain: true });
            if finished.words > 0 {
                visit(finished)?;
            }
            (word_starts, odd, ends) = (word_starts & !so_far, odd & !so_far, ends & !so_far);
        }
        line.words += word_starts.count_ones() as usize;
        line.plain &= odd == 0;
    }
    Ok(())
}
