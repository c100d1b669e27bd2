//! From 22 positions a frame to 263 numbers, and back. Models were trained on the quirks, so they
//! are kept, but for the sign of a turn through 180°.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use glam::{DMat3, DVec2, DVec3};

pub(crate) const FPS: f64 = 20.0;
pub(crate) const JOINTS: usize = 22;
pub(crate) const WIDTH: usize = 263;
pub(crate) type Points = [DVec3; JOINTS];
pub(crate) type Row = [f32; WIDTH];

/// The columns of each kind, which share one deviation.
pub(crate) const GROUPS: [Range<usize>; 7] =
    [0..1, 1..3, 3..4, POSITIONS, ROTATIONS, VELOCITIES, CONTACTS];
const POSITIONS: Range<usize> = 4..67;
pub(super) const ROTATIONS: Range<usize> = 67..193;
const VELOCITIES: Range<usize> = 193..259;
const CONTACTS: Range<usize> = 259..WIDTH;

const FEET: [usize; 4] = [7, 10, 8, 11];
/// The square of the longest step, in metres a frame, that is a contact.
const STILL: f64 = 0.002;
/// The facing is blurred over this many frames to each side, with a deviation of a quarter of that.
const BLUR: usize = 80;
const TWINS: [usize; JOINTS] =
    [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20];

/// The bone that ends at a joint.
pub(super) struct Bone {
    parent: usize,
    /// The joint that its rotation is relative to.
    before: usize,
    rest: DVec3,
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

pub(crate) fn mirrored(points: &Points) -> Points {
    TWINS.map(|twin| points[twin].with_x(-points[twin].x))
}

/// A row for each frame but the last. The error is a joint and a frame in which its bone has no length.
pub(crate) fn encode(frames: &[Points]) -> Result<Vec<Row>, (usize, usize)> {
    let frames = placed(on_own_skeleton(frames)?);
    let yaws = yaws(&frames);
    let turns: Vec<DMat3> = yaws.iter().map(|&yaw| DMat3::from_rotation_y(yaw)).collect();
    let mut rows = vec![[0.0; WIDTH]; frames.len() - 1];
    for (frame, row) in rows.iter_mut().enumerate() {
        let (now, next, turn) = (&frames[frame], &frames[frame + 1], turns[frame]);
        let (step, travel) = (yaws[frame + 1] - yaws[frame], turns[frame + 1] * (next[0] - now[0]));
        let half_step = ((step + PI).rem_euclid(TAU) - PI) / 2.0;
        row[..4]
            .copy_from_slice(&[half_step, travel.x, travel.z, now[0].y].map(|value| value as f32));
        put(&mut row[POSITIONS], |bone| turn * (now[bone + 1] - now[0].with_y(0.0)));
        put(&mut row[VELOCITIES], |joint| turn * (next[joint] - now[joint]));
        let mut aims = [turn; JOINTS];
        for (index, (bone, six)) in BONES.iter().zip(row[ROTATIONS].chunks_exact_mut(6)).enumerate()
        {
            let aim =
                shortest_turn(bone.rest, (now[index + 1] - now[bone.parent]) * bone.length.recip());
            put(six, |column| aims[bone.before].transpose_mul_vec3(aim.col(column)));
            aims[index + 1] = aim;
        }
        row[CONTACTS].copy_from_slice(
            &FEET.map(|foot| f32::from(next[foot].distance_squared(now[foot]) < STILL)),
        );
    }
    Ok(rows)
}

#[inline(always)]
fn put(columns: &mut [f32], vector: impl Fn(usize) -> DVec3) {
    for (index, xyz) in columns.chunks_exact_mut(3).enumerate() {
        vector(index).as_vec3().write_to_slice(xyz);
    }
}

/// Between two unit vectors.
#[inline(always)]
fn shortest_turn(from: DVec3, to: DVec3) -> DMat3 {
    let (mut w, mut axis) = (1.0 + from.dot(to), from.cross(to));
    if w < 1e-14 {
        (w, axis) = (0.0, from.any_orthonormal_vector());
    }
    let doubled = axis * (2.0 / (w * w + axis.length_squared()));
    let (diagonal, skew) = (1.0 - doubled.dot(axis), doubled * w);
    DMat3::from_cols(
        doubled * axis.x + DVec3::new(diagonal, skew.z, -skew.y),
        doubled * axis.y + DVec3::new(-skew.z, diagonal, skew.x),
        doubled * axis.z + DVec3::new(skew.y, -skew.x, diagonal),
    )
}

/// With the bones' directions kept, and the pelvis's path scaled by the right leg.
fn on_own_skeleton(frames: &[Points]) -> Result<Vec<Points>, (usize, usize)> {
    let leg = |length: &dyn Fn(usize) -> f64| length(5) + length(8);
    let scale = leg(&|joint| BONES[joint - 1].length)
        / leg(&|joint| frames[0][joint].distance(frames[0][BONES[joint - 1].parent]));
    let mut resized = frames.to_vec();
    for (frame, (old, new)) in frames.iter().zip(&mut resized).enumerate() {
        new[0] = old[0] * scale;
        for (joint, bone) in (1..).zip(&BONES) {
            let direction =
                (old[joint] - old[bone.parent]).try_normalize().ok_or((joint, frame))?;
            new[joint] = new[bone.parent] + direction * bone.length;
        }
    }
    Ok(resized)
}

/// On the floor, and starting at the origin facing +z.
fn placed(mut frames: Vec<Points>) -> Vec<Points> {
    let floor = frames
        .iter()
        .flatten()
        .fold(f64::MAX, |low, point| if point.y < low { point.y } else { low });
    let (first, origin) = (&frames[0], frames[0][0].with_y(floor));
    let across = (first[2] - first[1]) + (first[17] - first[16]);
    let turn = DMat3::from_rotation_y(-across.z.atan2(-across.x));
    frames.iter_mut().flatten().for_each(|point| *point = turn * (*point - origin));
    frames
}

/// The angle that turns each frame to face +z. The hips count against the shoulders, and the
/// first is 0 whatever its neighbour: both are quirks.
fn yaws(frames: &[Points]) -> Vec<f64> {
    let facing = |padded: usize| {
        let points = &frames[padded.saturating_sub(BLUR).min(frames.len() - 1)];
        let across = ((points[1] - points[2]) + (points[17] - points[16])).normalize_or_zero();
        DVec2::new(across.z, -across.x)
    };
    let facings: Vec<DVec2> = (0..frames.len() + 2 * BLUR).map(facing).collect();
    let mut blurred = vec![DVec2::ZERO; frames.len()];
    for tap in 0..=2 * BLUR {
        let weight = (-8.0 * (tap as f64 / BLUR as f64 - 1.0).powi(2)).exp();
        blurred.iter_mut().zip(&facings[tap..]).for_each(|(sum, facing)| *sum += facing * weight);
    }
    [0.0].into_iter().chain(blurred[1..].iter().map(|facing| -facing.x.atan2(facing.y))).collect()
}

/// A frame for each row.
pub(crate) fn decode(rows: &[Row]) -> Vec<Points> {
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
