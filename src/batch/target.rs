//! Finding the skeleton that `--retarget` names.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_core::clip::humanoid;
use rotfeat_core::edit::Target;
use rotfeat_core::motion::Motion;
use rotfeat_formats::{self as formats, OpenOptions};

use super::alone::judge_alone;
use super::edits::RunTarget;
use super::reading::Reading;

const BUILT_IN: &str = "humanoid";

impl RunTarget {
    /// The flags for reading are about the clips, so only the rig file and the namespaces apply.
    pub(crate) fn open(name: &Path, reading: &Reading) -> Result<Self> {
        if name.as_os_str().eq_ignore_ascii_case(BUILT_IN) {
            return Ok(Self::built_in(BUILT_IN, Target::built_in(humanoid::skeleton())));
        } else if !name.exists() {
            let message =
                format!("--retarget {}: expected humanoid, or a file that exists", name.display());
            return Err(Error::new(message).wrong_call());
        }
        let open = OpenOptions {
            takes_still: true,
            strip_namespaces: reading.open.strip_namespaces,
            ..OpenOptions::default()
        };
        let reading = Reading { open, rig_file: reading.rig_file.clone(), ..Reading::default() };
        Self::of_file(name, &reading).map_err(|error| error.in_file(name).wrong_call())
    }

    pub(crate) fn built_in(name: &str, target: Target) -> Self {
        Self {
            target: Arc::new(target),
            name: name.into(),
            fingerprint: name.into(),
            file: None,
            warnings: Vec::new(),
            rig_entry: None,
        }
    }

    fn of_file(path: &Path, reading: &Reading) -> Result<Self> {
        let source = formats::open(path, &reading.open)?;
        let mut clip = source.clip(0)?;
        // Only its skeleton is wanted.
        clip.hints.fps = clip.hints.fps.or(Ok(30.0));
        let (anatomy, rig) = judge_alone(&clip, reading)?;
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
            rig_entry: rig.entry,
        })
    }
}
