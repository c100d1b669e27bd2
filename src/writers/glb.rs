//! A GLB file for each clip: the character of `--retarget`, or else a figure of bones.

use rotfeat_core::base::Result;
use rotfeat_formats::gltf::{self, Character};

use super::writer::{OutputFormat, Writer, Written};
use crate::batch::Item;
use crate::output::NewFile;

pub(super) const FORMAT: OutputFormat = OutputFormat {
    name: "glb",
    extension: "glb",
    is_training_set: false,
    is_our_own: |_, bytes| gltf::is_our_own(bytes),
    open: |editing, _| {
        let character = editing.target.as_ref().map_or(Ok(None), |target| target.character())?;
        Ok(Box::new(GlbWriter { character }))
    },
    advice: None,
};

struct GlbWriter {
    character: Option<Character>,
}

impl Writer for GlbWriter {
    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let (animation, out) = (item.animation()?, &mut |bytes: &[u8]| files[0].write(bytes));
        match &self.character {
            Some(character) => character.write(&written.clip, &animation, out)?,
            None => gltf::write_figure(&written.clip, &animation, out)?,
        }
        written.frames = animation.frames();
        written.warnings = animation.warnings;
        Ok(())
    }
}
