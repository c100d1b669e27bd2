//! A survey that also looks at every frame after the edits, for `inspect` and `report`.

use std::collections::HashMap;

use rotfeat_core::base::Result;
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::{MotionBlocks, RootMotion};
use rotfeat_core::quality::Quality;
use rotfeat_core::quality::faults::{self, Fault, FaultKind};

use super::find::InputFiles;
use super::item::Item;
use super::pipeline::Pipeline;
use super::progress::Progress;
use super::second_pass::SecondPass;
use super::survey::Survey;

/// What a clip is like after its edits.
pub(crate) struct Details {
    pub fps: f64,
    pub height: f64,
    /// Where the format of its skeleton states it.
    pub metres_per_unit: Option<f64>,
    pub faults: Vec<Fault>,
    pub quality: Quality,
    pub despiked: Option<usize>,
    /// Its file's nodes, only where a single file is inspected.
    pub source_space: Option<FileSpace>,
    identity: String,
}

impl Survey {
    /// With the details of each of its clips.
    pub(crate) fn with_details(
        files: &InputFiles,
        pipeline: &Pipeline,
        progress: &dyn Progress,
    ) -> Result<(Self, Vec<Details>)> {
        let pass = SecondPass { pipeline, progress, name: "checking", mirror: false };
        let is_lone_file = files.inputs.len() == 1;
        let mut failed = Vec::new();
        loop {
            let survey = Self::run_with(files, pipeline, progress, &|_, _| Ok(()), failed.clone())?;
            let results = pass.map(&Vec::from_iter(&survey.clips), &|_, item| {
                Details::of(item, pipeline, is_lone_file).map_err(|error| item.failure(error))
            });
            let mut details = Vec::new();
            for result in results {
                match result {
                    Ok(found) => details.push(found),
                    Err(failure) => failed.push(failure),
                }
            }
            // A clip that fails only now has steered the rigs, so they are found again without it.
            if details.len() == survey.clips.len() {
                survey.mark_duplicates(&mut details);
                return Ok((survey, details));
            }
        }
    }

    fn mark_duplicates(&self, details: &mut [Details]) {
        let mut first_with: HashMap<String, &str> = HashMap::new();
        for (clip, details) in self.clips.iter().zip(details) {
            let first = *first_with.entry(details.identity.clone()).or_insert(&clip.id);
            if first != clip.id {
                let message = format!("the same motion as {first}");
                let fault = Fault::new(FaultKind::Duplicate, None, 0, clip.time(0.0), message);
                details.faults.insert(0, fault);
                details.quality.mark_duplicate();
            }
        }
    }
}

impl Details {
    fn of(item: &Item, pipeline: &Pipeline, with_source_space: bool) -> Result<Self> {
        let (take, _) = item.source()?;
        let motion = item.motion()?;
        let faults = faults_of(item, &motion)?;
        Ok(Self {
            quality: Quality::of(&motion, &faults)?,
            despiked: pipeline.editing.despiked(&motion),
            fps: motion.fps,
            height: motion.height(),
            // Once it is resized, its unit is whatever the user meant.
            metres_per_unit: motion.anatomy.metres_per_unit.filter(|_| motion.space.scale == 1.0),
            faults,
            source_space: with_source_space.then(|| take.anatomy.file_space(&take.clip)),
            identity: faults::identity(&motion)?,
        })
    }
}

/// Those of an item's motion that take no other clip to find.
pub(crate) fn faults_of(item: &Item, motion: &MotionBlocks) -> Result<Vec<Fault>> {
    let mut faults = faults::find(motion)?;
    if let Some(fault) = faults::rest_pose_at_end(motion, closing_frames(item, motion)?) {
        // Every joint's jump into it is the same fault.
        faults.retain(|other| other.frame < fault.frame);
        faults.push(fault);
    }
    Ok(faults)
}

/// How many of the motion's frames are of a rest pose that ends its file.
fn closing_frames(item: &Item, motion: &RootMotion) -> Result<usize> {
    let (take, frames) = item.source()?;
    let first_closing = take.clip.frames() - take.anatomy.trailing_frames(&take.clip)?;
    if first_closing >= frames.end {
        return Ok(0);
    }
    // A new frame that falls after the last good one has some of the rest pose in it.
    let last_good = first_closing.saturating_sub(frames.start + 1) as f64;
    let good = (last_good * (motion.fps / take.anatomy.source_fps)) as usize + 1;
    Ok(motion.frames().saturating_sub(good))
}
