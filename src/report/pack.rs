//! Arrays of numbers as text for the page.

use base64::prelude::*;

pub(super) fn pack<T: bytemuck::Pod>(values: impl Iterator<Item = T>) -> String {
    BASE64_STANDARD.encode(bytemuck::cast_slice::<T, u8>(&values.collect::<Vec<T>>()))
}

/// Numbers from −1 to 1, as `i16`.
pub(super) fn pack_units(values: impl Iterator<Item = f64>) -> String {
    pack(values.map(|value| (value * f64::from(i16::MAX)).round() as i16))
}
