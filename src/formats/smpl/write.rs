//! A motion on one of SMPL's skeletons, as the arrays that other programs take.

use std::f64::consts::FRAC_PI_2;
use std::fs::File;
use std::ops::Range;
use std::path::Path;

use glam::{DQuat, DVec3};
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::smpl::Family;
use rotfeat_core::clip::{Clip, Poses};
use rotfeat_core::kinematics::world_pose;
use rotfeat_core::motion::MotionBlocks;
use rotfeat_core::rotation::log;

use super::joints::{BODY_JOINTS, Part, joint_count};
use crate::numpy::{NpzWriter, npy_of_floats, npy_of_integer, npy_of_text};

/// GMR takes no fewer.
const MIN_BETAS: usize = 16;
/// The frames that one thread takes at a time, and the pieces that are in memory together.
const FRAMES_IN_PIECE: usize = 1024;
const PIECES_AT_ONCE: usize = 4;

/// As AMASS has it: Z up, with absolute fingers, and with no member that needs pickle.
pub fn write_npz(motion: &MotionBlocks, file: &File, path: &Path) -> Result<()> {
    let body =
        motion.smpl_body().ok_or_else(|| Error::new("the motion is not on an SMPL skeleton"))?;
    let (frames, joints) = (motion.frames(), joint_count(body.family));
    let (mut npz, failed) = (NpzWriter::new(file), |cause| Error::io("write it", path, &cause));
    let mut arrays = vec![
        ("poses", 0..joints),
        ("root_orient", 0..1),
        ("pose_body", 1..BODY_JOINTS),
        ("pose_hand", joints - Part::Fingers.joints()..joints),
    ];
    if body.family == Family::Smplx {
        let [jaw, eyes, fingers] = [0, 1, 3].map(|joints| BODY_JOINTS + joints);
        arrays.extend([("pose_jaw", jaw..eyes), ("pose_eye", eyes..fingers)]);
    }
    for (key, joints) in arrays {
        let header = npy_of_floats(&[frames, 3 * joints.len()], &[]);
        npz.begin(key, &header, frames * joints.len() * size_of::<DVec3>()).map_err(failed)?;
        let firsts = Vec::from_iter((0..frames).step_by(FRAMES_IN_PIECE));
        for firsts in firsts.chunks(PIECES_AT_ONCE) {
            let piece = |piece: usize| {
                rotation_vectors(
                    motion,
                    firsts[piece]..frames.min(firsts[piece] + FRAMES_IN_PIECE),
                    &joints,
                )
            };
            for bytes in map_in_order(firsts.len(), piece) {
                npz.append(bytes?.as_flattened()).map_err(failed)?;
            }
        }
    }
    let trans = motion.root.iter().flat_map(|root| (to_z_up() * root.pos - body.pelvis).to_array());
    let mut betas = body.betas.clone();
    betas.resize(betas.len().max(MIN_BETAS), 0.0);
    let members = [
        ("trans", npy_of_floats(&[frames, 3], &Vec::from_iter(trans))),
        ("betas", npy_of_floats(&[betas.len()], &betas)),
        ("num_betas", npy_of_integer(betas.len() as i64)),
        ("gender", npy_of_text(&words::name_of(&body.gender))),
        ("surface_model_type", npy_of_text(&words::name_of(&body.family))),
        // Programs disagree on the spelling, and some skip a file that lacks theirs.
        ("mocap_frame_rate", npy_of_floats(&[], &[motion.fps])),
        ("mocap_framerate", npy_of_floats(&[], &[motion.fps])),
        ("mocap_time_length", npy_of_floats(&[], &[frames as f64 / motion.fps])),
    ];
    members.iter().try_for_each(|(key, bytes)| npz.begin(key, bytes, 0)).map_err(failed)?;
    npz.finish().map_err(failed)
}

fn to_z_up() -> DQuat {
    DQuat::from_rotation_x(FRAC_PI_2)
}

/// The bytes of each number of these joints, which count in SMPL's order, frame after frame.
fn rotation_vectors(
    motion: &MotionBlocks,
    frames: Range<usize>,
    joints: &Range<usize>,
) -> Result<Vec<[u8; 8]>> {
    let (mut numbers, to_z_up) = (Vec::with_capacity(3 * frames.len() * joints.len()), to_z_up());
    let nodes =
        motion.body.nodes().iter().rposition(|node| joints.contains(&node.rank)).unwrap_or(0) + 1;
    motion.for_each(frames, nodes, &mut |pose| {
        let first = numbers.len();
        numbers.resize(first + 3 * joints.len(), [0; 8]);
        for (node, joint) in
            motion.body.nodes().iter().zip(pose).filter(|(node, _)| joints.contains(&node.rank))
        {
            let rot = if node.parent.is_none() { to_z_up * joint.rot } else { joint.rot };
            numbers[first + 3 * (node.rank - joints.start)..][..3]
                .copy_from_slice(&log(rot.normalize()).to_array().map(f64::to_le_bytes));
        }
    })?;
    Ok(numbers)
}

/// The places of the first 22 joints in these frames of a clip of SMPL, in its file's axes.
pub fn body_points(clip: &Clip, frames: Range<usize>) -> Result<Vec<[DVec3; BODY_JOINTS]>> {
    let (skeleton, mut all) = (&clip.skeleton, Vec::with_capacity(frames.len()));
    clip.poses.for_each(frames, skeleton.len(), &mut |pose| {
        let mut points = [DVec3::ZERO; BODY_JOINTS];
        for (node, joint) in skeleton.nodes().iter().zip(world_pose(skeleton, pose.to_vec())) {
            points.get_mut(node.rank).into_iter().for_each(|point| *point = joint.pos);
        }
        all.push(points);
    })?;
    Ok(all)
}
