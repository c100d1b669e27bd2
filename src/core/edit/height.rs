//! `--height`: the size at which the T-pose is so tall, from sole to crown.

use std::sync::Arc;

use super::list::{Edit, Measures};
use super::scale::SIZES;
use super::stature::Stature;
use super::{EditOptions, Target};
use crate::base::options::check_range;
use crate::base::{Error, Result};
use crate::motion::Motion;

/// A T-pose that is lower than this share of the body's length along its bones is flat.
const MIN_STATURE_HEIGHTS: f64 = 1e-6;

pub(super) struct Height(f64);

pub(super) fn edit(options: &EditOptions, _: Option<&Arc<Target>>) -> Result<Option<Height>> {
    check_range("--height", options.height, SIZES)?;
    if options.height.is_some() && options.scale.is_some() {
        return Err(Error::new("--height and --scale both set the size; give one").wrong_call());
    }
    Ok(options.height.map(Height))
}

impl Edit for Height {
    fn apply(&self, motion: Motion) -> Result<Motion> {
        let Stature { sole, crown, .. } = motion.stature();
        if crown - sole > MIN_STATURE_HEIGHTS * motion.height() {
            return Ok(motion.scaled(self.0 / (crown - sole)));
        }
        Err(Error::new("its rest pose is flat, so --height cannot apply; give --scale"))
    }

    fn measures(&self) -> Measures {
        Measures::Bones
    }
}
