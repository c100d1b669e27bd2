use serde::Serialize;

use crate::base::{Error, Result};
use crate::clip::{Axis, Positions, limits};
use crate::rig::RigHints;

/// Overrides for what is otherwise found automatically. Each `None` means `auto`.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Leading frames to drop.
    pub skip_frames: Option<usize>,
    /// The file's vertical.
    pub up: Option<Axis>,
    /// The joint that carries the body.
    pub root: Option<String>,
    /// Where the body faces, in the root joint's own coordinates.
    pub forward: Option<Axis>,
    /// From the feet to the head, in the root joint's own coordinates.
    pub body_up: Option<Axis>,
    /// What position channels do to OFFSET.
    pub positions: Option<Positions>,
    /// The frame rate, where the file's `Frame Time` is wrong.
    pub source_fps: Option<f64>,
}

impl ReadOptions {
    /// A flag beats what a rig file says.
    #[doc(hidden)]
    pub fn over(&self, mut hints: RigHints) -> RigHints {
        if self.root.is_some() && self.root != hints.root {
            // The file's axes are those of another joint.
            hints.body_axes.take_if(|_| hints.root.is_some());
            hints.root.clone_from(&self.root);
        }
        RigHints { forward: self.forward, body_up: self.body_up, ..hints }
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        let parallel =
            self.forward.zip(self.body_up).is_some_and(|(a, b)| a.vector().dot(b.vector()) != 0.0);
        if parallel {
            return Err(Error::new("--forward and --body-up must be at right angles").wrong_call());
        }
        if self.source_fps.is_some_and(|fps| !limits::FPS.contains(&fps)) {
            return Err(Error::new("--source-fps must be between 0.001 and 1,000,000").wrong_call());
        }
        Ok(())
    }
}
