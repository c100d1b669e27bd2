//! A motion on one of SMPL's skeletons, as the arrays that other programs take.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use glam::{DQuat, DVec3};
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::smpl::Family;
use rotfeat_core::clip::{Clip, Poses};
use rotfeat_core::kinematics::world_pose;
use rotfeat_core::motion::MotionBlocks;
use rotfeat_core::rotation::log;

use super::joints::{BODY_JOINTS, Part, joint_count};
use crate::numpy::{npy_of_floats, npy_of_integer, npy_of_text, write_npz};

/// GMR takes no fewer.
const MIN_BETAS: usize = 16;

/// As AMASS has it: Z up, with absolute fingers, and with no member that needs pickle.
pub fn to_npz(motion: &MotionBlocks) -> Result<Vec<u8>> {
    let body =
        motion.smpl_body().ok_or_else(|| Error::new("the motion is not on an SMPL skeleton"))?;
    let (frames, width, to_z_up) =
        (motion.frames(), 3 * joint_count(body.family), DQuat::from_rotation_x(FRAC_PI_2));
    let (mut poses, mut trans) =
        (Vec::with_capacity(frames * width), Vec::with_capacity(3 * frames));
    motion.for_each(0..frames, motion.body.len(), &mut |pose| {
        let mut row = vec![0.0; width];
        for (node, joint) in
            motion.body.nodes().iter().zip(pose).filter(|(node, _)| 3 * node.rank < width)
        {
            let rot = if node.parent.is_none() { to_z_up * joint.rot } else { joint.rot };
            log(rot.normalize()).write_to_slice(&mut row[3 * node.rank..]);
        }
        poses.extend(row);
        trans.extend((to_z_up * pose[0].pos - body.pelvis).to_array());
    })?;
    let columns = |columns: Range<usize>| {
        let rows = Vec::from_iter(poses.chunks(width).map(|row| &row[columns.clone()]));
        npy_of_floats(&[frames, columns.len()], &rows.concat())
    };
    let mut betas = body.betas.clone();
    betas.resize(betas.len().max(MIN_BETAS), 0.0);
    let mut members = vec![
        ("poses", columns(0..width)),
        ("trans", npy_of_floats(&[frames, 3], &trans)),
        ("root_orient", columns(0..3)),
        ("pose_body", columns(3..3 * BODY_JOINTS)),
        ("pose_hand", columns(width - 3 * Part::Fingers.joints()..width)),
        ("betas", npy_of_floats(&[betas.len()], &betas)),
        ("num_betas", npy_of_integer(betas.len() as i64)),
        ("gender", npy_of_text(&words::name_of(&body.gender))),
        ("surface_model_type", npy_of_text(&words::name_of(&body.family))),
        // Programs disagree on the spelling, and some skip a file that lacks theirs.
        ("mocap_frame_rate", npy_of_floats(&[], &[motion.fps])),
        ("mocap_framerate", npy_of_floats(&[], &[motion.fps])),
        ("mocap_time_length", npy_of_floats(&[], &[frames as f64 / motion.fps])),
    ];
    if body.family == Family::Smplx {
        let [jaw, eyes, fingers] = [0, 1, 3].map(|joints| 3 * (BODY_JOINTS + joints));
        members.extend([("pose_jaw", columns(jaw..eyes)), ("pose_eye", columns(eyes..fingers))]);
    }
    write_npz(&members)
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
