//! A motion as the bytes of a file: Y up, from the root down, in its own lengths.

use glam::DVec3;
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Axis, Positions, Transform};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::Motion;

use crate::gltf::Character;
use crate::{bvh, gltf};

fn local_poses(motion: &Motion) -> Vec<Vec<Transform>> {
    (0..motion.frames()).map(|frame| motion.local_pose(frame)).collect()
}

pub fn to_bvh(motion: &Motion) -> Result<Vec<u8>> {
    // Readers disagree on whether a root's channels add to its OFFSET. At zero it is all one.
    let hierarchy = motion.usual_body().with_lengths(|index, node| {
        node.offset = if index == 0 { DVec3::ZERO } else { node.offset }
    });
    let body_axes = glam::DMat3::IDENTITY;
    let space = FileSpace {
        hierarchy,
        channels: None,
        root: 0,
        positions: Positions::Replace,
        up: Axis::Y,
        body_axes,
        scale: 1.0,
    };
    Ok(bvh::write(&space, local_poses(motion), motion.fps)?.text.into_bytes())
}

/// `character` is the file that it was retargeted to. Without one, it is a figure of bones.
pub fn to_glb(motion: &Motion, name: &str, character: Option<&Character>) -> Result<Vec<u8>> {
    let t_pose = &motion.anatomy.rig.t_pose.value;
    let body =
        motion.usual_body().with_lengths(|index, node| node.rest_rot = t_pose[index].normalize());
    match character {
        Some(character) => {
            character.write(name, &body, &local_poses(motion), motion.fps, motion.space.scale)
        }
        None => gltf::write_figure(name, &body, &local_poses(motion), motion.fps),
    }
}
