//! An npz file for each clip, as AMASS has them.

use std::sync::Arc;

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::smpl::Family;
use rotfeat_core::edit::Target;
use rotfeat_formats::smpl;

use super::writer::{OutputFormat, Remarks, Writer, Written};
use crate::batch::{Editing, Item, RunTarget};
use crate::output::NewFile;

pub(super) const SMPLX: OutputFormat = OutputFormat {
    name: "smplx",
    extension: "npz",
    is_training_set: false,
    is_our_own: |_, _| false,
    open: |editing, _| open(Family::Smplx, editing),
    flags: &[],
};

pub(super) const SMPLH: OutputFormat =
    OutputFormat { name: "smplh", open: |editing, _| open(Family::Smplh, editing), ..SMPLX };

/// Several of the programs that read these files keep every nth frame, and call that this rate.
const CONSUMERS_FPS: f64 = 30.0;

struct SmplWriter {
    target: Arc<Target>,
    is_grounded: bool,
}

/// Makes the family's body the target of every clip that is not on one of its own.
fn open(family: Family, editing: &mut Editing) -> Result<Box<dyn Writer>> {
    let (name, options) = (words::name_of(&family), editing.options.clone());
    let is_another = |given: &std::path::Path| !given.as_os_str().eq_ignore_ascii_case(&name);
    if options.retarget.as_deref().is_some_and(is_another)
        || options.height.or(options.scale).is_some()
    {
        let message = format!(
            "--to {name} has a fixed skeleton and size; remove --retarget, --height and --scale"
        );
        return Err(Error::new(message).wrong_call());
    }
    let models = editing.body_models.clone();
    if options.retarget.is_none() {
        *editing = Editing::new(
            &editing.trim,
            &options,
            Some(RunTarget::smpl(family, models.as_deref(), true)?),
        )?;
    }
    let target = RunTarget::smpl(family, models.as_deref(), true)?.target;
    Ok(Box::new(SmplWriter { target, is_grounded: options.ground }))
}

impl Writer for SmplWriter {
    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let mut motion = item.motion()?;
        // A motion that is written alone has had no edit for the format.
        if !self.target.spares(&motion) {
            motion = self.target.retarget(&motion, true)?;
        }
        (written.frames, written.fps) = (motion.frames(), motion.fps);
        written.warnings.clone_from(&motion.warnings);
        smpl::write_npz(&motion, files[0].as_file(), &files[0].path)
    }

    fn finish(&self, clips: &[&Written], _: &[NewFile]) -> Result<Remarks> {
        let mut advice = Vec::new();
        if !self.is_grounded {
            advice.push(
                "floor: each clip keeps its own floor height, but trainers expect the floor at z = \
                 0; use --ground to move it there"
                    .into(),
            );
        }
        if clips.iter().any(|clip| clip.fps % CONSUMERS_FPS != 0.0) {
            advice.push(
                "frame rate: GMR and PHC misread rates that are not a multiple of 30; use --fps 30"
                    .into(),
            );
        }
        Ok(Remarks { advice, ..Remarks::default() })
    }
}
