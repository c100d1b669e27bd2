//! The columns of one motion, as `extract` would write them.

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::{Result, Warning};
use rotfeat_core::direction::{DirectionRequest, Plan, Track, Tracks};
use rotfeat_core::features::{Extractor, FeatureSet};
use rotfeat_frames::skeleton_id;
use serde::Deserialize;

use super::arrays::{Array, NamedColumn};
use super::motion::MotionHandle;
use crate::batch::{Editing, NewFeatures, Pipeline, ReferenceDataset, refuse_warnings};
use crate::recipe::{InputOptions, Keywords, Recipe};

/// A motion has one skeleton and one rate, so a dataset's replace any that it was given before.
const REPLACED_EDITS: [&str; 2] = ["retarget", "fps"];

#[derive(Deserialize)]
struct FeatureRequest {
    like: Option<FilePath>,
    /// The only group of `like` whose direction may be taken.
    group: Option<usize>,
    recipe: Recipe,
}

/// What `features` gives.
pub struct Features {
    /// In the order of a frames file.
    pub columns: Vec<NamedColumn>,
    /// Beyond the motion's own.
    pub warnings: Vec<Warning>,
    /// The one that they are of, after any edits.
    pub motion: MotionHandle,
}

impl MotionHandle {
    /// `keywords` are those of a recipe, and `like`.
    pub fn features(&self, keywords: &Keywords) -> Result<Features> {
        let FeatureRequest { like, group, recipe } = keywords.to_options()?;
        if let Some(folder) = like {
            let mut dataset = ReferenceDataset::read(&folder)?;
            let (motion, recipe, editing) = self.made_like(&mut dataset, &recipe)?;
            let (mut features, skeleton) = motion.columns(&motion, &recipe, group)?;
            // Arrays have no T-pose in front that a file would have lost.
            let counts = |name: &str| name != "skip_frames" || self.given_order.is_none();
            features
                .warnings
                .extend(motion.difference(&dataset, &recipe, &editing, &skeleton, &counts)?);
            return Ok(features);
        }
        let editing = Pipeline::new(&recipe.input)?.editing;
        let (mut features, skeleton) = self.edited_by(&editing)?.columns(self, &recipe, None)?;
        if let Some(dataset) =
            recipe.directions.direction.as_deref().and_then(ReferenceDataset::behind)
        {
            // The columns are the caller's choice, and the rate itself is compared.
            let edits = Keywords::every_name_of(&editing.options);
            let counts = |name: &str| name != "fps" && edits.iter().any(|edit| edit == name);
            let editing = Editing { target: features.motion.target.clone(), ..editing };
            features.warnings.extend(
                features.motion.difference(&dataset, &recipe, &editing, &skeleton, &counts)?,
            );
        }
        Ok(features)
    }

    /// It is read again if it can be, since a dataset's rigs and reading options come before any edit.
    fn made_like(
        &self,
        dataset: &mut ReferenceDataset,
        given: &Recipe,
    ) -> Result<(Self, Recipe, Editing)> {
        let (mut earlier, theirs) = (self.options.clone(), Keywords::of_stored(&dataset.options));
        REPLACED_EDITS.iter().filter(|name| theirs.has(name)).for_each(|name| earlier.remove(name));
        let (recipe, pipeline) =
            dataset.complete(&Keywords::of(given).or(earlier).to_options()?)?;
        let mut motion = match self.origin.as_ref().and_then(|origin| origin.if_unchanged()) {
            Some(origin) => {
                let motion = Self::from_origin(origin, &recipe.input, &pipeline)?;
                if self.is_mirrored { motion.mirrored()? } else { motion }
            }
            None => {
                let mut left = Keywords::of(&recipe.input.edits).without(&self.options);
                if given.input.edits.retarget.is_none()
                    && self.options.path("retarget") == theirs.path("retarget")
                {
                    left.remove("retarget");
                }
                let target =
                    pipeline.editing.target.as_deref().filter(|_| left.has("retarget")).cloned();
                self.edited_by(&Editing::new(&recipe.input.trim, &left.to_options()?, target)?)?
            }
        };
        // A model expects the dataset's order of joints.
        motion.given_order = None;
        Ok((motion, recipe, pipeline.editing))
    }

    /// With the id of their skeleton. As in a run, the direction is chosen on the `unedited` motion.
    fn columns(
        &self,
        unedited: &Self,
        recipe: &Recipe,
        group: Option<usize>,
    ) -> Result<(Features, String)> {
        let (mut settings, wanted) = (recipe.directions.resolve()?, recipe.columns.resolve());
        if let DirectionRequest::Pinned(plan) = &mut settings.request
            && let Some(own) = group.and_then(|group| plan.groups.get(group))
        {
            plan.groups = vec![own.clone()];
        }
        let track = Track::of_motion(&unedited.motion);
        let plan = Plan::choose(&[""], &Tracks::new([&track], settings.mirror), &settings);
        let direction = plan.groups[plan.group_of_each_clip()[""]].direction;
        wanted.check_patterns(&Vec::from_iter(self.motion.body.names()))?;

        let blocks = self.blocks();
        let extractor = Extractor::new(&blocks, direction, &wanted)?;
        let (approach, joints) = (track.approach(direction.unit()), &extractor.selection.joints);
        let too_near = direction.warning(
            approach.clearance_deg(),
            unedited.motion.time(approach.frame as usize),
            &settings,
        );
        let too_near = too_near.filter(|_| wanted.features.contains(&FeatureSet::Dim));
        let warnings = Vec::from_iter(extractor.selection.warnings.iter().cloned().chain(too_near));
        refuse_warnings(recipe.input.reading.strict, &warnings)?;
        let columns =
            extractor.columns.iter().zip(extractor.values()?).map(|(column, values)| NamedColumn {
                name: column.name.clone(),
                array: Array {
                    shape: [&[self.motion.frames()], &column.shape[..]].concat(),
                    values,
                },
                joints: column.is_per_joint().then(|| joints.clone()),
            });
        let features = Features { columns: columns.collect(), warnings, motion: self.clone() };
        Ok((features, skeleton_id(&self.motion.body, joints)))
    }

    /// The warning, if what has been done to it is not what was done to the dataset's clips.
    fn difference(
        &self,
        dataset: &ReferenceDataset,
        recipe: &Recipe,
        editing: &Editing,
        skeleton: &str,
        counts: &dyn Fn(&str) -> bool,
    ) -> Result<Option<Warning>> {
        let input: InputOptions = self.options.to_options()?;
        let edits = input.edits.edits(editing.target.as_ref().map(|target| &target.target))?;
        let name = editing.target.as_ref().map(|target| dataset.name_for(target));
        let name = name.or(input.edits.retarget.as_ref().map(|name| name.display().to_string()));
        let options = Recipe { input, ..recipe.clone() }.to_stored(name.as_deref(), 0.0);
        let clips = vec![("this motion", self.motion.fps, skeleton)];
        Ok(dataset.difference(
            &NewFeatures { options: &options, edits: &edits, mirrored: self.is_mirrored, clips },
            counts,
        ))
    }
}
