//! Finding the skeleton that `--retarget` names.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::clip::smpl::Family;
use rotfeat_core::edit::Target;
use rotfeat_core::motion::MotionBlocks;
use rotfeat_formats::smpl::{self, BodyModels};

use super::character::CharacterFile;
use super::editing::{Editing, RunTarget};
use super::pipeline::Pipeline;
use crate::dataset::sources::PinnedTarget;
use crate::recipe::InputOptions;

/// Each built-in skeleton, and whether it has fingers.
const BUILT_IN: [(&str, bool); 2] = [("humanoid", false), ("humanoid-hands", true)];

impl Pipeline {
    pub(crate) fn new(input: &InputOptions) -> Result<Self> {
        Self::with_target(input, &RunTarget::open)
    }

    /// `open` finds the skeleton that `--retarget` names, if it is given.
    pub(super) fn with_target(
        input: &InputOptions,
        open: &dyn Fn(&Path, &Self) -> Result<RunTarget>,
    ) -> Result<Self> {
        let mut pipeline = Self::reading(&input.reading)?;
        if let Some(path) = &input.reading.rest {
            pipeline = pipeline.resting_as(path)?;
        }
        pipeline.formats.clone_from(&input.picking.formats);
        pipeline.takes.clone_from(&input.picking.takes);
        let target = input.edits.retarget.as_deref().map(|name| open(name, &pipeline));
        pipeline.editing = Editing::new(&input.trim, &input.edits, target.transpose()?)?;
        pipeline.editing.body_models.clone_from(&pipeline.open.smpl.models);
        Ok(pipeline)
    }
}

impl RunTarget {
    pub(crate) fn open(name: &Path, pipeline: &Pipeline) -> Result<Self> {
        let is_named = |(own, _): &(&str, bool)| name.as_os_str().eq_ignore_ascii_case(own);
        if let Some((name, with_fingers)) = BUILT_IN.into_iter().find(is_named) {
            return Ok(Self::built_in(name, Target::humanoid(with_fingers)));
        } else if let Ok(family) = words::from_name(&name.to_string_lossy()) {
            return Self::smpl(family, pipeline.open.smpl.models.as_deref(), false);
        } else if !name.exists() {
            let message = format!(
                "--retarget {}: expected humanoid, humanoid-hands, smpl, smplh, smplx, or an \
                 existing file",
                name.display()
            );
            return Err(Error::new(message).wrong_call());
        }
        Self::of_file(name, &pipeline.for_other_file())
            .map_err(|error| error.in_file(name).wrong_call())
    }

    pub(crate) fn built_in(name: &str, target: Target) -> Self {
        Self {
            target: Arc::new(target),
            name: name.into(),
            fingerprint: name.into(),
            file: None,
            pin: None,
            rest: None,
            warnings: Vec::new(),
            rig_entry: None,
        }
    }

    /// The neutral body of a family, from `models` or else the stand-in. If it `spares` clips of
    /// that family, they keep their own bodies.
    pub(crate) fn smpl(family: Family, models: Option<&BodyModels>, spares: bool) -> Result<Self> {
        let (clip, model_hash) = smpl::character(family, models)?;
        let mut run = Self::built_in(&words::name_of(&family), Target::smpl(&clip, spares)?);
        if models.is_some() && model_hash.is_none() {
            let message = format!(
                "--body-model has no {} model, so the target uses built-in approximate bone lengths",
                run.name
            );
            run.warnings.push(Warning::new(Code::StandInBody, message));
        }
        run.fingerprint.extend(model_hash);
        Ok(run)
    }

    fn of_file(path: &Path, pipeline: &Pipeline) -> Result<Self> {
        let file = CharacterFile::read(path, pipeline)?;
        let rest = Some(file.lent_poses()?);
        let CharacterFile { hash, clip, anatomy, rig } = file;
        let doubts = [Code::RigUnclear, Code::SidesSwapped, Code::UpUnclear, Code::FbxDamaged];
        let about_target =
            |warning: &Warning| warning.about(&format!("the target, {}", path.display()));
        Ok(Self {
            warnings: anatomy
                .warnings()
                .iter()
                .filter(|warning| doubts.iter().any(|&code| warning.is(code)))
                .map(about_target)
                .collect(),
            target: Arc::new(Target::new(&MotionBlocks::of_clip(&clip, anatomy)?)?),
            name: path.display().to_string(),
            fingerprint: format!("{hash}{}", rig.fingerprint),
            rest,
            file: Some((path.to_owned(), clip.hints.scene_nodes)),
            pin: Some(PinnedTarget {
                name: path.display().to_string(),
                source_hash: hash.clone(),
                rig: rig.stored.clone(),
                rig_fingerprint: rig.fingerprint.clone(),
            }),
            rig_entry: rig.entry,
        })
    }
}
