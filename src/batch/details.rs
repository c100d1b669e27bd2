//! A survey that also looks at every frame, for `inspect` and `report`.

use std::collections::HashMap;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::Result;
use rotfeat_core::clip::Clip;
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::Motion;
use rotfeat_core::quality::faults::{self, Fault, FaultKind};

use super::find::InputFiles;
use super::progress::Progress;
use super::reading::Reading;
use super::survey::Survey;

pub(crate) struct Details {
    /// Only where a single file is inspected.
    pub space: Option<FileSpace>,
    pub faults: Vec<Fault>,
    identity: String,
}

impl Survey<Details> {
    pub(crate) fn with_details(
        files: &InputFiles,
        reading: &Reading,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let details = |clip: &Clip, anatomy: &Anatomy| {
            let motion = Motion::with_anatomy(clip, anatomy.clone())?;
            let mut faults = faults::find(&motion);
            if let Some(fault) = faults::rest_pose_at_end(&motion, anatomy.trailing_frames(clip)?) {
                // Every joint's jump into it is the same fault.
                faults.retain(|other| other.frame < fault.frame);
                faults.push(fault);
            }
            Ok(Details {
                space: (files.inputs.len() == 1).then(|| motion.space.clone()),
                faults,
                identity: faults::identity(&motion),
            })
        };
        let mut survey = Self::run_with(files, reading, progress, &details, Vec::new())?;
        let mut first_with: HashMap<String, String> = HashMap::new();
        for clip in &mut survey.clips {
            let first = first_with.entry(clip.extra.identity.clone()).or_insert(clip.id.clone());
            if *first != clip.id {
                let message = format!("the same motion as {first}");
                let fault = Fault::new(FaultKind::Duplicate, None, 0, clip.time(0.0), message);
                clip.extra.faults.insert(0, fault);
            }
        }
        Ok(survey)
    }
}
