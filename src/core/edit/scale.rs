//! `--scale`: every length times a factor.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::list::Edit;
use super::{EditOptions, Target};
use crate::base::Result;
use crate::base::options::check_range;
use crate::clip::Tile;
use crate::motion::Motion;

/// Factors and heights that leave any real clip within float32.
pub(super) const SIZES: RangeInclusive<f64> = 1e-12..=1e12;

pub(super) struct Scale(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Scale>> {
    check_range("--scale", options.scale, SIZES)?;
    Ok(options.scale.filter(|&factor| factor != 1.0).map(Scale))
}

impl Edit for Scale {
    fn apply(&self, motion: Motion) -> Result<Motion> {
        Ok(motion.scaled(self.0))
    }
}

impl Motion {
    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.space.scale *= factor;
        self.body = self.space.body();
        self.root.iter_mut().for_each(|root| root.pos *= factor);
        let offsets = self.tiles.iter_mut().flat_map(Tile::offsets_mut);
        offsets.for_each(|lane| lane.0 = lane.0.map(|value| value * factor as f32));
        self
    }
}
