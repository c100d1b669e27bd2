//! A motion as the bytes of a file: Y up, from the root down, in its own lengths.

use glam::DVec3;

use super::frames::Motion;
use crate::base::Result;
use crate::clip::{Axis, Positions, Transform};
use crate::formats::gltf::Character;
use crate::formats::{bvh, gltf};
use crate::kinematics::FileSpace;

impl Motion {
    fn local_poses(&self) -> Vec<Vec<Transform>> {
        (0..self.frames()).map(|frame| self.local_pose(frame)).collect()
    }

    pub(crate) fn to_bvh(&self) -> Result<Vec<u8>> {
        // Readers disagree on whether a root's channels add to its OFFSET. At zero it is all one.
        let hierarchy = self.usual_body().with_lengths(|index, node| {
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
        Ok(bvh::write(&space, self.local_poses(), self.fps)?.text.into_bytes())
    }

    /// `character` is the file that it was retargeted to. Without one, it is a figure of bones.
    pub(crate) fn to_glb(&self, name: &str, character: Option<&Character>) -> Result<Vec<u8>> {
        let t_pose = &self.anatomy.rig.t_pose.value;
        let body =
            self.usual_body().with_lengths(|index, node| node.rest_rot = t_pose[index].normalize());
        match character {
            Some(character) => {
                character.write(name, &body, &self.local_poses(), self.fps, self.space.scale)
            }
            None => gltf::write_figure(name, &body, &self.local_poses(), self.fps),
        }
    }
}
