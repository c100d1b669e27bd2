//! The quality of one motion, as `inspect` measures it.

use std::sync::Arc;

use rotfeat_core::base::Result;
use rotfeat_core::clip::{Clip, Hints, Positions};
use rotfeat_core::quality::{Quality, faults};

use super::motion::MotionHandle;

impl MotionHandle {
    /// # Errors
    /// If its frames cannot be read.
    pub fn quality_json(&self) -> Result<String> {
        let mut found = faults::find(&self.blocks())?;
        if let Some(fault) = faults::rest_pose_at_end(&self.motion, self.closing_frames()?) {
            // Every joint's jump into it is the same fault.
            found.retain(|other| other.frame < fault.frame);
            found.push(fault);
        }
        Ok(serde_json::json!(Quality::of(&self.blocks(), &found)?).to_string())
    }

    /// How many frames of a rest pose end it. It is judged as a clip of its own body and rate.
    fn closing_frames(&self) -> Result<usize> {
        let (motion, mut anatomy) = (&self.motion, self.motion.anatomy.clone());
        let clip = Clip::new(motion.body.clone(), self.blocks(), Hints::in_metres(motion.fps));
        Arc::make_mut(&mut anatomy.rig).root.value = 0;
        (anatomy.positions.value, anatomy.source_fps) = (Positions::Replace, motion.fps);
        anatomy.trailing_frames(&clip)
    }
}
