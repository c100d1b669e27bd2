//! The 263 numbers of a frame, the skeleton behind them, and the way back to its 22 positions.

use std::ops::Range;

use glam::{DMat3, DVec3};

pub const FPS: f64 = 20.0;
pub const JOINTS: usize = 22;
pub const WIDTH: usize = 263;
pub type Points = [DVec3; JOINTS];
pub type Row = [f32; WIDTH];

/// The columns of each kind, which share one deviation.
pub const GROUPS: [Range<usize>; 7] =
    [0..1, 1..3, 3..4, POSITIONS, ROTATIONS, VELOCITIES, CONTACTS];
pub(super) const POSITIONS: Range<usize> = 4..67;
pub(super) const ROTATIONS: Range<usize> = 67..193;
pub(super) const VELOCITIES: Range<usize> = 193..259;
pub(super) const CONTACTS: Range<usize> = 259..WIDTH;

const TWINS: [usize; JOINTS] =
    [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20];

/// The bone that ends at a joint.
pub(super) struct Bone {
    pub parent: usize,
    /// The joint that its rotation is relative to.
    pub before: usize,
    pub rest: DVec3,
    pub length: f64,
}

/// Of joints 1 to 21.
#[rustfmt::skip]
pub(super) const BONES: [Bone; JOINTS - 1] = {
    const fn bone(parent: usize, before: usize, rest: DVec3, length: f64) -> Bone {
        Bone { parent, before, rest, length }
    }
    let (left, right, up, down, front) = (DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z);
    [
        bone(0, 0, left, 0.1030740),   bone(0, 0, right, 0.1098834),   bone(0, 0, up, 0.1315682),
        bone(1, 1, down, 0.3936232),   bone(2, 2, down, 0.3901882),    bone(3, 3, up, 0.1431902),
        bone(4, 4, down, 0.4324330),   bone(5, 5, down, 0.4256434),    bone(6, 6, up, 0.0573647),
        bone(7, 7, front, 0.1433818),  bone(8, 8, front, 0.1494190),   bone(9, 9, up, 0.2193600),
        bone(9, 0, left, 0.1374868),   bone(9, 0, right, 0.1433828),   bone(12, 12, front, 0.1030392),
        bone(13, 13, down, 0.1316140), bone(14, 14, down, 0.1229844),
        bone(16, 16, down, 0.2568399), bone(17, 17, down, 0.2630919),
        bone(18, 18, down, 0.2660118), bone(19, 19, down, 0.2698763),
    ]
};

pub fn mirrored(points: &Points) -> Points {
    TWINS.map(|twin| points[twin].with_x(-points[twin].x))
}

/// A frame for each row.
pub fn decode(rows: &[Row]) -> Vec<Points> {
    let (mut yaw, mut origin, mut before) = (0.0, DVec3::ZERO, &[0.0; WIDTH]);
    let mut frames = Vec::with_capacity(rows.len());
    for row in rows {
        yaw += 2.0 * f64::from(before[0]);
        let back = DMat3::from_rotation_y(-yaw);
        origin += back * DVec3::new(before[1].into(), 0.0, before[2].into());
        frames.push(std::array::from_fn(|joint| match joint {
            0 => origin.with_y(row[3].into()),
            _ => origin + back * glam::Vec3::from_slice(&row[3 * joint + 1..]).as_dvec3(),
        }));
        before = row;
    }
    frames
}
