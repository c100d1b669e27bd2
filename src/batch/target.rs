//! Finding the skeleton that `--retarget` names.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_core::clip::humanoid;
use rotfeat_core::edit::Target;
use rotfeat_core::motion::Motion;
use rotfeat_formats::{self as formats, OpenOptions};

use super::alone::judge_alone;
use super::editing::{Editing, RunTarget};
use super::pipeline::Pipeline;
use crate::dataset::sources::PinnedTarget;
use crate::recipe::InputOptions;

const BUILT_IN: &str = "humanoid";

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
        pipeline.formats.clone_from(&input.picking.formats);
        pipeline.takes.clone_from(&input.picking.takes);
        let target = input.edits.retarget.as_deref().map(|name| open(name, &pipeline));
        pipeline.editing = Editing::new(&input.trim, &input.edits, target.transpose()?)?;
        Ok(pipeline)
    }
}

impl RunTarget {
    /// The flags for reading are about the clips, so only the rig file and the namespaces apply.
    pub(crate) fn open(name: &Path, pipeline: &Pipeline) -> Result<Self> {
        if name.as_os_str().eq_ignore_ascii_case(BUILT_IN) {
            return Ok(Self::built_in(BUILT_IN, Target::built_in(humanoid::skeleton())));
        } else if !name.exists() {
            let message =
                format!("--retarget {}: expected humanoid, or a file that exists", name.display());
            return Err(Error::new(message).wrong_call());
        }
        let open = OpenOptions {
            takes_still: true,
            strip_namespaces: pipeline.open.strip_namespaces,
            ..OpenOptions::default()
        };
        let pipeline =
            Pipeline { open, rig_file: pipeline.rig_file.clone(), ..Pipeline::default() };
        Self::of_file(name, &pipeline).map_err(|error| error.in_file(name).wrong_call())
    }

    pub(crate) fn built_in(name: &str, target: Target) -> Self {
        Self {
            target: Arc::new(target),
            name: name.into(),
            fingerprint: name.into(),
            file: None,
            pin: None,
            warnings: Vec::new(),
            rig_entry: None,
        }
    }

    fn of_file(path: &Path, pipeline: &Pipeline) -> Result<Self> {
        let source = formats::open(path, &pipeline.open)?;
        let mut clip = source.clip(0)?;
        // Only its skeleton is wanted.
        clip.hints.fps = clip.hints.fps.or(Ok(30.0));
        let (anatomy, rig) = judge_alone(&clip, pipeline)?;
        let doubts = [Code::RigUnclear, Code::SidesSwapped, Code::UpUnclear];
        let about_target =
            |warning: &Warning| warning.about(&format!("the target, {}", path.display()));
        Ok(Self {
            warnings: anatomy
                .warnings()
                .iter()
                .filter(|warning| doubts.iter().any(|&code| warning.is(code)))
                .map(about_target)
                .collect(),
            target: Arc::new(Target::new(&Motion::with_anatomy(&clip, anatomy)?)?),
            name: path.display().to_string(),
            fingerprint: format!("{}{}", source.hash, rig.fingerprint),
            file: Some((path.to_owned(), clip.hints.scene_nodes)),
            pin: Some(PinnedTarget {
                name: path.display().to_string(),
                source_hash: source.hash.clone(),
                rig: rig.stored.clone(),
                rig_fingerprint: rig.fingerprint.clone(),
            }),
            rig_entry: rig.entry,
        })
    }
}
