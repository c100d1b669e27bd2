//! What every other module needs: errors, warnings, wording, hashing and ordered parallel work.

mod error;
pub(crate) mod hash;
mod one_entry_cache;
pub(crate) mod parallel;
mod warning;
pub(crate) mod words;

pub use error::{Error, Result};
pub(crate) use one_entry_cache::OneEntryCache;
pub(crate) use warning::Code;
pub use warning::Warning;

/// The version of datasets and plans that this program writes, and the latest that it reads.
pub(crate) const FORMAT: u32 = 1;

/// The program's own version.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Parses a plan or a footer, refusing a later format by name rather than by its first odd field.
pub(crate) fn parse_versioned<T: serde::de::DeserializeOwned>(
    json: &[u8],
    what: &str,
    remedy: &str,
) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u64,
    }
    let damaged = |cause: String| Error::new(format!("this {what} is damaged ({cause}); {remedy}"));
    let Versioned { format } = serde_json::from_slice(json).map_err(|e| damaged(e.to_string()))?;
    match format {
        0 => Err(damaged("there is no format 0".into())),
        1 => serde_json::from_slice(json).map_err(|e| damaged(e.to_string())),
        later => Err(Error::new(format!(
            "this {what} has format {later}, but rotfeat {VERSION} reads up to format {FORMAT}; \
             upgrade rotfeat"
        ))),
    }
}

/// The value below which `share` of `values` lie, without interpolation; 0 if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// Rounds to `decimals` places, and turns −0 into 0.
pub(crate) fn round_to(value: f64, decimals: i32) -> f64 {
    let unit = 10f64.powi(decimals);
    (value * unit).round() / unit + 0.0
}
