//! One clip, with no run around it.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::anatomy::{Anatomy, PoseSample};
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::Clip;
use rotfeat_core::motion::Motion;
use rotfeat_formats as formats;

use super::failure::refuse_warnings;
use super::reading::Reading;
use super::rig_pool::{Pools, RunRig};

pub(super) fn judge_alone(clip: &Clip, reading: &Reading) -> Result<(Anatomy, Arc<RunRig>)> {
    let sampled = PoseSample::of(clip, &reading.options)?;
    let (_, rig) = Pools::new(reading).provisional(&sampled)?;
    Ok((Anatomy::of(clip, &sampled, rig.rig.clone(), &reading.options)?, rig))
}

impl Reading {
    /// With its edits.
    pub(crate) fn motion_of(&self, clip: &Clip) -> Result<Motion> {
        let (anatomy, _) = judge_alone(clip, self)?;
        refuse_warnings(self.strict, &anatomy.warnings())?;
        self.edits.motion(clip, self.edits.trimmed(clip, anatomy, None)?)
    }

    /// `take` is a name, a label or a number, and is needed if the file has several.
    pub(crate) fn motion_in(&self, path: &Path, take: Option<&str>) -> Result<Motion> {
        let source = formats::open(path, &self.open)?;
        let labels = source.labels();
        let by_name =
            |take: &str| source.takes.iter().position(|name| name.as_deref() == Some(take));
        let by_number = |take: &str| take.parse().ok().filter(|&number| number < labels.len());
        let place = match take {
            Some(take) => {
                by_name(take).or(labels.iter().position(|label| label == take)).or(by_number(take))
            }
            None => (labels.len() == 1).then_some(0),
        };
        let unknown =
            || Error::new(format!("give take= one of its takes: {}", words::list(&labels, 20)));
        place
            .ok_or_else(unknown)
            .and_then(|place| self.motion_of(&source.clip(place)?))
            .map_err(|error| error.in_file(path))
    }
}
