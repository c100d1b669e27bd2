//! Numbers and their shapes.

use rotfeat_core::base::{Error, Result, first_beyond_f32, words};

/// Row-major.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Array<T> {
    pub shape: Vec<usize>,
    pub values: Vec<T>,
}

/// A column of features.
#[expect(missing_docs, reason = "the names say it all")]
pub struct NamedColumn {
    pub name: String,
    pub array: Array<f32>,
    /// If its second axis is of joints, the place of each among the motion's names.
    pub joints: Option<Vec<usize>>,
}

impl Array<f64> {
    /// `meaning` spells the expected shape in letters.
    pub(super) fn check(&self, name: &str, shape: &[usize], meaning: &str) -> Result<()> {
        if self.shape != shape {
            let [found, wanted] = [&self.shape[..], shape].map(|shape| words::list(shape, 8));
            return Err(Error::new(format!(
                "{name} has the shape ({found}); expected {meaning}, which is ({wanted})"
            )));
        }
        match first_beyond_f32(&self.values) {
            Some(place) => {
                let row = place / (self.values.len() / shape[0]);
                Err(Error::new(format!(
                    "{name}[{row}] holds {}; expected finite numbers, with no NaN",
                    self.values[place]
                )))
            }
            None => Ok(()),
        }
    }
}
