//! Finding the lines of the motion section, 64 bytes at a time, without parsing them.

use std::ops::Range;

use fearless_simd::{prelude::*, u8x64};

use crate::base::Result;

pub(super) struct Line {
    pub start: usize,
    pub words: usize,
    /// Whether it holds only the characters of ordinary decimals.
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
    for base in span.clone().step_by(64) {
        let bytes = u8x64::from_slice(simd, &text[base..base + 64]);
        let ends = bytes.simd_eq(b'\n') | bytes.simd_eq(b'\r');
        let blank = (ends | bytes.simd_eq(b' ') | bytes.simd_eq(b'\t')).to_bitmask();
        let decimal = (bytes - b'-').simd_le(b'9' - b'-').to_bitmask();
        let mut odd = !(blank | decimal);
        if odd != 0 {
            // A negative exponent cannot make a number too large, and some exporters use many.
            odd &= !(bytes.simd_eq(b'e').to_bitmask() & (bytes.simd_eq(b'-').to_bitmask() >> 1));
        }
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
