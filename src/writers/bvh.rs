//! A BVH file for each clip.

use rotfeat_core::base::Result;
use rotfeat_formats::bvh;

use super::writer::{OutputFormat, Writer, Written};
use crate::batch::Item;
use crate::output::NewFile;

pub(super) const FORMAT: OutputFormat = OutputFormat {
    name: "bvh",
    extension: "bvh",
    is_training_set: false,
    is_our_own: |_, bytes| bvh::is_our_own(bytes),
    open: |_, _| Ok(Box::new(BvhWriter)),
    advice: None,
};

struct BvhWriter;

impl Writer for BvhWriter {
    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let animation = item.animation()?;
        let remarks = bvh::write(&animation, &mut |bytes| files[0].write(bytes))?;
        written.frames = animation.frames();
        written.warnings = animation.warnings.into_iter().chain(remarks.lost_motion).collect();
        written.run_warnings = remarks.run_warnings;
        Ok(())
    }
}
