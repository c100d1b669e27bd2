use std::fmt;

use arrow_array::RecordBatch;
use rotfeat_core::base::Result;
use rotfeat_core::direction as inner;
use rotfeat_core::features::{Extractor, FeatureOptions};
use rotfeat_core::motion::MotionBlocks;
use serde::{Deserialize, Serialize};

use super::motion::Motion;

/// A direction in body axes: x left, y up, z forward. `r` and `−r` are the same direction.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Direction(inner::Direction);

impl Direction {
    /// Where the body faces.
    pub const FACING: Self = Self(inner::Direction::FACING);
    /// From hip to hip.
    pub const LATERAL: Self = Self(inner::Direction::LATERAL);

    /// The direction of any vector.
    ///
    /// # Errors
    /// If it is zero or not finite.
    pub fn new(vector: [f64; 3]) -> Result<Self> {
        inner::Direction::new(vector).map(Self)
    }

    /// The unit vector whose largest component is positive.
    pub fn vector(self) -> [f64; 3] {
        self.0.unit().to_array()
    }

    /// One direction for these motions: facing if it stays `margin_deg` from the vertical, else
    /// lateral if that does, else the best there is.
    pub fn choose<'a>(motions: impl IntoIterator<Item = &'a Motion>, margin_deg: f64) -> Self {
        Self(inner::Direction::choose(
            motions.into_iter().map(|motion| &**motion.inner()),
            margin_deg,
        ))
    }

    /// The least angle to the vertical line during the motion, between its frames too: 0° to 90°.
    pub fn clearance_deg(self, motion: &Motion) -> f64 {
        self.0.clearance_deg(motion.inner())
    }
}

impl Motion {
    /// The rows that `rotfeat extract` would write for this motion, under the id `clip`.
    ///
    /// # Errors
    /// If a pattern in `options` matches no joint, or a value is too large for `f32`.
    pub fn features(
        &self,
        clip: &str,
        direction: Direction,
        options: &FeatureOptions,
    ) -> Result<RecordBatch> {
        let (motion, options) = (self.inner(), options.clone().normalised());
        options.check_patterns(&Vec::from_iter(motion.body.names()))?;
        let blocks = MotionBlocks::InMemory(motion.clone());
        crate::dataset::record_batch(&Extractor::new(&blocks, direction.0, &options)?, clip)
    }
}

impl fmt::Debug for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}
