//! A motion's rotations as one array.

use glam::Vec4;

use super::whole::Motion;
use crate::base::Result;
use crate::rotation::bulk::fill;
use crate::rotation::{Representation, Rotation};

impl Motion {
    /// Frame after frame: the root's in the world, and the joints' relative to their parents.
    pub fn local_rotations(&self, representation: Representation) -> Result<Vec<f32>> {
        let (nodes, width) = (self.body.len(), representation.width());
        let from_body = self.space.body_rotation().conjugate();
        let mut values = vec![0.0; self.frames() * nodes * width];
        fill(&mut values, width, |index, numbers| {
            let (frame, node) = (index / nodes, index % nodes);
            let rot = if node == 0 {
                self.root[frame].rot * from_body
            } else {
                self.joint_rot(frame, node)
            };
            representation.encode_into(Rotation(rot.normalize()), numbers);
            Ok(())
        })?;
        if matches!(representation, Representation::Quat | Representation::QuatXyzw) {
            // As in a dataset, each takes the sign nearer the frame before.
            for at in (4 * nodes..values.len()).step_by(4) {
                let [before, now] = [at - 4 * nodes, at].map(|at| Vec4::from_slice(&values[at..]));
                (now * before.dot(now).signum()).write_to_slice(&mut values[at..]);
            }
        }
        Ok(values)
    }
}
