//! The hierarchy that other programs read as we do: names of one word, and no needless channel.

use glam::DVec3;
use rotfeat_core::base::{Code, Result, Warning, words};
use rotfeat_core::kinematics::FileSpace;

use crate::export::Animation;

/// A joint that stays this near to one place does not slide. It is 1 mm on a person of 1.7 m.
const MAX_STILL_SIZES: f64 = 6e-4;

/// With warnings about the run. A file whose channels are restored is left as it was.
pub(super) fn portable_space(animation: &Animation) -> Result<(FileSpace, Vec<Warning>)> {
    let (mut space, mut warnings) = (animation.bvh_space.clone(), Vec::new());
    if !animation.is_from_bvh {
        warnings.extend(rename(&mut space));
    }
    if space.channels.is_none() {
        settle(&mut space, animation)?;
        let slides = space.hierarchy.nodes()[1..]
            .iter()
            .filter(|joint| joint.can_slide() && joint.offset != DVec3::ZERO);
        let names = words::list(slides.map(|joint| &joint.name), 3);
        let message = format!(
            "some joints translate, so they have position channels that replace their OFFSET: \
             {names}; three.js adds the two together and pybvh rejects them, so for those readers \
             use --retarget humanoid or write a GLB"
        );
        warnings.extend((!names.is_empty()).then(|| Warning::new(Code::JointsSlide, message)));
    }
    Ok((space, warnings))
}

fn rename(space: &mut FileSpace) -> Option<Warning> {
    let (old, new) = (space.hierarchy.clone(), space.hierarchy.one_word_names());
    space.hierarchy = old.with_lengths(|index, node| node.name.clone_from(&new[index]));
    let changed = words::list(
        new.iter().zip(old.names()).filter(|(new, old)| new != old).map(|(new, _)| new),
        3,
    );
    let message = format!(
        "many BVH readers use only the first word of a name, so joints were renamed: {changed}"
    );
    (!changed.is_empty()).then(|| Warning::new(Code::NamesChanged, message))
}

/// Makes a rigid bone of each joint that hardly slides, and puts the top node's OFFSET at zero.
fn settle(space: &mut FileSpace, animation: &Animation) -> Result<()> {
    let mut ranges = vec![[DVec3::MAX, DVec3::MIN]; animation.body.len()];
    if animation.body.nodes()[1..].iter().any(|joint| joint.can_slide()) {
        animation.for_each_pose(&mut |pose| {
            for ([low, high], joint) in ranges.iter_mut().zip(pose) {
                (*low, *high) = (low.min(joint.pos), high.max(joint.pos));
            }
        })?;
    }
    let (root, scale, most) = (space.root, space.scale, MAX_STILL_SIZES * space.size());
    let first_joint = root + 1 + usize::from(animation.has_root_bone);
    space.hierarchy = space.hierarchy.with_lengths(|index, node| {
        if index == 0 {
            node.offset = DVec3::ZERO;
        } else if index >= first_joint
            && node.can_slide()
            && let Some(&[low, high]) = ranges.get(index - root)
            && low.distance(high) / scale <= 2.0 * most
        {
            (node.offset, node.slides) = (low.midpoint(high) / scale, [false; 3]);
        }
    });
    Ok(())
}
