//! A humanoid's motion on another humanoid's skeleton.
//!
//! Each bone keeps its world rotation away from the T-pose. The hips' path is scaled by the legs,
//! which then bend a little so that planted feet stay planted.

mod body;
mod feet;
mod leg;
mod target;
mod turns;

pub use body::check_humanoid;
pub use target::Target;

use std::sync::Arc;

use super::EditOptions;
use super::list::{Edit, Measures, Release};
use crate::base::Result;
use crate::motion::Motion;

pub(super) struct Retarget(Arc<Target>);

pub(super) fn edit(_: &EditOptions, target: Option<&Arc<Target>>) -> Result<Option<Retarget>> {
    Ok(target.cloned().map(Retarget))
}

impl Edit for Retarget {
    fn apply(&self, motion: Motion) -> Result<Motion> {
        self.0.retarget(&motion)
    }

    fn measures(&self) -> Measures {
        Measures::Poses
    }

    /// Until then, the feet's contacts were found in each cut alone.
    fn revised_in(&self) -> Option<Release> {
        Some([0, 3, 0])
    }
}
