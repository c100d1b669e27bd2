//! MDM's results.npy: a pickled dict of a batch of motions and their lengths.

use rotfeat_core::base::{Error, Result};

use crate::numpy::{Array, PickledArrays};

pub(super) fn parse(bytes: &[u8]) -> Result<(Array, Vec<f64>)> {
    let arrays = PickledArrays::parse(bytes)?;
    let entry = |key: &str| {
        let message = "this pickle has no dict with `motion` and `lengths`; only pickles like \
            MDM's results.npy are supported, so save just the motion with numpy.save";
        let found = arrays.pickle.lone_object().map_or(Ok(None), |dict| arrays.field(dict, key))?;
        found.ok_or_else(|| Error::new(message))
    };
    Ok((entry("motion")?, entry("lengths")?.values()))
}
