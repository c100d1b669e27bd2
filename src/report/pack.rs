//! Rows of numbers as short text for the page. `script/data/unpack.js` reads it.

use base64::prelude::*;

/// The step of a unit vector's or a quaternion's parts.
pub(super) const UNIT_STEP: f64 = 1.0 / 32768.0;

/// Each number is rounded to whole steps, and stored as its change from the row before: with its
/// sign in the lowest bit, seven bits a byte, and then in base64.
pub(super) fn pack<const N: usize>(rows: impl Iterator<Item = [f64; N]>, step: f64) -> String {
    let (mut bytes, mut before) = (Vec::new(), [0i64; N]);
    for row in rows {
        for (value, before) in row.into_iter().zip(&mut before) {
            let steps = (value / step).round() as i64;
            let change = steps.wrapping_sub(std::mem::replace(before, steps));
            let mut bits = ((change << 1) ^ (change >> 63)) as u64;
            while bits >= 0x80 {
                bytes.push(bits as u8 | 0x80);
                bits >>= 7;
            }
            bytes.push(bits as u8);
        }
    }
    BASE64_STANDARD.encode(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_are_stored_as_protocol_buffers_store_signed_numbers() {
        let text = pack([[0.5, -0.5], [75.5, -1.5]].into_iter(), 0.5);
        // 1 and −1; then 150 and −2.
        assert_eq!(BASE64_STANDARD.decode(text).unwrap(), [2, 1, 0xac, 0x02, 3]);
    }
}
