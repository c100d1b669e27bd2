//! A BVH file for each clip.

use rotfeat_core::base::{Result, words};
use rotfeat_formats::bvh;

use super::options::PosingOptions;
use super::writer::{OutputFormat, Remarks, Writer, Written};
use crate::batch::Item;
use crate::output::NewFile;

pub(super) const FORMAT: OutputFormat = OutputFormat {
    name: "bvh",
    extension: "bvh",
    is_training_set: false,
    is_our_own: |_, bytes| bvh::is_our_own(bytes),
    open: |_, options| Ok(Box::new(BvhWriter(options.posing))),
    flags: &["--root-motion", "--zero-pose"],
};

struct BvhWriter(PosingOptions);

impl Writer for BvhWriter {
    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let animation = self.0.apply(item.animation()?)?;
        let remarks = bvh::write(&animation, &mut |bytes| files[0].write(bytes))?;
        written.frames = animation.frames();
        // A restored BVH is as its source was.
        written.has_odd_zero_pose =
            animation.bvh_space.channels.is_none() && !animation.stands_at_zero();
        written.warnings = animation.warnings.into_iter().chain(remarks.lost_motion).collect();
        written.run_warnings = remarks.run_warnings;
        Ok(())
    }

    fn finish(&self, clips: &[&Written], _: &[NewFile]) -> Result<Remarks> {
        let odd = clips.iter().filter(|clip| clip.has_odd_zero_pose);
        let names = words::list(odd.map(|clip| &clip.clip), 3);
        let advice = format!(
            "zero pose: with all rotations at zero, the skeleton of {names} is not in a standing \
             pose; --zero-pose t-pose writes the same motion on a standing skeleton"
        );
        Ok(Remarks {
            advice: Vec::from_iter((!names.is_empty()).then_some(advice)),
            ..Remarks::default()
        })
    }
}
