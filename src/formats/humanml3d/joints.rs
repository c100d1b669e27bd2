//! The format's 22 joints, as those of `humanoid`.

use glam::DVec3;
use rotfeat_core::base::Result;
use rotfeat_core::clip::{Axis, Skeleton, humanoid};
use rotfeat_core::edit::Resampling;
use rotfeat_core::motion::MotionBlocks;

use super::vectors::{BONES, FPS, JOINTS, Points};

/// For each of `humanoid`'s joints, its number in the format.
const NUMBERS: [usize; JOINTS] =
    [0, 3, 6, 9, 12, 15, 13, 16, 18, 20, 14, 17, 19, 21, 1, 4, 7, 10, 2, 5, 8, 11];

/// About where the bone to a joint points in the T-pose of SMPL, the body that the format was made
/// from; on the left side. The limbs' long bones lie as `humanoid`'s do.
const SLANTS: [(&str, [f64; 3]); 9] = [
    ("spine", [0.0, 0.96, -0.29]),
    ("chest", [0.0, 0.98, 0.19]),
    ("upperChest", [0.0, 1.0, 0.05]),
    ("neck", [0.0, 0.99, -0.16]),
    ("head", [0.0, 0.87, 0.49]),
    ("Shoulder", [0.56, 0.82, -0.15]),
    ("UpperArm", [0.93, 0.35, -0.11]),
    ("UpperLeg", [0.56, -0.82, -0.14]),
    ("Toes", [0.26, -0.43, 0.87]),
];

/// `humanoid`'s joints, placed and sized as the format's own are.
pub fn skeleton() -> Skeleton {
    humanoid::skeleton().with_lengths(|index, node| {
        let slant = SLANTS.iter().find(|(name, _)| {
            node.name.trim_start_matches("left").trim_start_matches("right") == *name
        });
        let side = DVec3::new(if node.name.starts_with("right") { -1.0 } else { 1.0 }, 1.0, 1.0);
        let direction = slant.map_or(node.offset, |(_, slant)| DVec3::from(*slant) * side);
        if let Some(bone) = NUMBERS[index].checked_sub(1) {
            node.offset = direction.normalize() * BONES[bone].length;
        }
    })
}

pub fn in_format_order(of_node: impl Fn(usize) -> DVec3) -> Points {
    let mut points = [DVec3::ZERO; JOINTS];
    NUMBERS.iter().enumerate().for_each(|(node, &number)| points[number] = of_node(node));
    points
}

pub(super) fn in_skeleton_order(points: &Points) -> Points {
    NUMBERS.map(|number| points[number])
}

/// Those of a motion on [`skeleton`].
pub fn points_of(motion: &MotionBlocks) -> Result<Vec<Points>> {
    let mut frames = Vec::with_capacity(motion.frames());
    motion.for_each_pose(|frame, points| {
        frames.push(in_format_order(|node| motion.root[frame].pos + points[node].as_dvec3()))
    })?;
    Ok(frames)
}

/// A file's own points, with Y up and at the format's rate.
pub fn upright_at_rate(points: &[Points], up: Axis, fps: f64) -> Result<Vec<Points>> {
    let (resampling, to_y_up) = (Resampling::new(JOINTS, points.len(), fps, FPS)?, up.to_y_up());
    let at = |frame: usize| {
        let place = resampling.place(frame);
        let [before, after] = [&points[place.before], &points[place.after]];
        std::array::from_fn(|joint| to_y_up * before[joint].lerp(after[joint], place.share))
    };
    Ok((0..resampling.frames).map(at).collect())
}
