/// The value below which `share` of `values` lie, without interpolation; 0 if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// Rounds to `decimals` places, and turns −0 into 0.
pub fn round_to(value: f64, decimals: i32) -> f64 {
    let unit = 10f64.powi(decimals);
    (value * unit).round() / unit + 0.0
}

pub fn extend_widened(wide: &mut Vec<f64>, narrow: &[f32]) {
    wide.extend(narrow.iter().map(|&value| f64::from(value)));
}

/// The place of the first value that is not finite once it is an `f32`.
pub fn first_beyond_f32(values: &[f64]) -> Option<usize> {
    let fits = |value: &f64| (*value as f32).is_finite();
    // With no early exit, the usual case runs in lanes.
    let all_fit = values.iter().fold(true, |all, value| all & fits(value));
    if all_fit { None } else { values.iter().position(|value| !fits(value)) }
}

/// An integer that orders as [`f64::total_cmp`] does. Every `sort_by_cached_key` with an `i64` key
/// shares one compiled sort, where each `sort_by` would add a copy to the build.
pub(crate) fn sort_key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sort_keys_rise_with_their_numbers() {
        let rising = [f64::NEG_INFINITY, -2.5, -1e-300, -0.0, 0.0, 1e-300, 2.5, f64::INFINITY];
        assert!(rising.map(sort_key).is_sorted_by(|a, b| a < b));
    }
}
