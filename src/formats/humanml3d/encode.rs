//! From 22 positions a frame to 263 numbers. Models were trained on the quirks, so they are kept,
//! but for the sign of a turn through 180°. The pelvis's path is in `f64`, and the rest in lanes.

use std::f64::consts::{PI, TAU};

use fearless_simd::prelude::*;
use glam::{DVec2, DVec3, Vec3};
use rotfeat_core::simd::{
    self, Floats, LANES, Lane, Vectors, dispatch, lanes_to_rows, rows_to_lanes,
};

use super::vectors::{
    BONES, CONTACTS, JOINTS, POSITIONS, Points, ROTATIONS, Row, VELOCITIES, WIDTH,
};

const FEET: [usize; 4] = [7, 10, 8, 11];
/// The square of the longest step, in metres a frame, that is a contact.
const STILL: f32 = 0.002;
/// The facing is blurred over this many frames to each side, with a deviation of a quarter of that.
const BLUR: usize = 80;
/// Three numbers for each bone, and one to make whole squares of four.
const BONE_LANES: usize = 3 * BONES.len() + 1;

/// Sixteen frames on the format's own skeleton.
struct Shape {
    bone_directions: [Lane; BONE_LANES],
    from_pelvis: [Lane; 3 * JOINTS],
}

/// What the whole clip decides.
struct Path {
    /// Scaled by the right leg, and with the clip's lowest point on the floor.
    pelvis: Vec<DVec3>,
    /// The angle about Y that turns each frame to face +z, and its sine and cosine.
    yaws: Vec<f64>,
    turns: Vec<DVec2>,
}

/// A row for each of at least two frames but the last. The error is a joint and a frame in which its bone has no length.
pub fn encode(frames: &[Points]) -> Result<Vec<Row>, (usize, usize)> {
    let (level, tiles) = (simd::level(), (frames.len() - 1).div_ceil(LANES));
    let mut shapes = Vec::with_capacity(tiles + 1);
    for tile in 0..=tiles {
        let bones = bones_in(frames, tile)?;
        shapes.push(dispatch!(level, simd => Shape::of(simd, &bones)));
    }
    let path = Path::of(frames, &shapes);
    let (mut rows, mut lanes) =
        (vec![[0.0; WIDTH]; tiles * LANES + 1], [Lane::default(); WIDTH + 3]);
    for (tile, shapes) in shapes.windows(2).enumerate() {
        let rows = rows[tile * LANES..].as_flattened_mut();
        dispatch!(level, simd => {
            fill_places(simd, &path, tile, shapes, &mut lanes);
            fill_rotations(simd, &path, tile, &shapes[0], &mut lanes[ROTATIONS]);
            lanes_to_rows(simd, &lanes, WIDTH, rows);
        });
    }
    rows.truncate(frames.len() - 1);
    for (frame, row) in rows.iter_mut().enumerate() {
        row[..POSITIONS.start].copy_from_slice(&path.root_columns(frame).map(|value| value as f32));
    }
    Ok(rows)
}

fn bones_in(frames: &[Points], tile: usize) -> Result<[[f32; BONE_LANES]; LANES], (usize, usize)> {
    let mut rows = [[0.0; BONE_LANES]; LANES];
    for (row, frame) in rows.iter_mut().zip(simd::frames_in_lanes(tile * LANES, frames.len())) {
        for ((joint, bone), xyz) in (1..).zip(&BONES).zip(row.as_chunks_mut().0) {
            let span = (frames[frame][joint] - frames[frame][bone.parent]).as_vec3();
            if !span.length_squared().is_normal() {
                return Err((joint, frame));
            }
            *xyz = span.to_array();
        }
    }
    Ok(rows)
}

impl Shape {
    #[inline(always)]
    fn of<S: Simd>(simd: S, bones: &[[f32; BONE_LANES]; LANES]) -> Self {
        let (mut directions, mut places) = ([Lane::default(); _], [Lane::default(); _]);
        rows_to_lanes(simd, bones.as_flattened(), &mut directions);
        for (index, bone) in BONES.iter().enumerate() {
            let span = Vectors::load(simd, &directions, index);
            let direction = span.times(Floats::splat(simd, 1.0) / span.length());
            direction.store(&mut directions, index);
            let span = direction.times(Floats::splat(simd, bone.length as f32));
            Vectors::load(simd, &places, bone.parent).plus(span).store(&mut places, index + 1);
        }
        Self { bone_directions: directions, from_pelvis: places }
    }
}

impl Path {
    fn of(frames: &[Points], shapes: &[Shape]) -> Self {
        let leg = |length: &dyn Fn(usize) -> f64| length(5) + length(8);
        let scale = leg(&|joint| BONES[joint - 1].length)
            / leg(&|joint| frames[0][joint].distance(frames[0][BONES[joint - 1].parent]));
        let part =
            |frame: usize, lane: usize| shapes[frame / LANES].from_pelvis[lane].0[frame % LANES];
        let lowest = |frame: usize| {
            let heights = (0..JOINTS).map(|joint| part(frame, 3 * joint + 1));
            frames[frame][0].y * scale
                + f64::from(heights.fold(0.0, |low, y| if y < low { y } else { low }))
        };
        let floor = DVec3::Y * (0..frames.len()).map(lowest).fold(f64::MAX, f64::min);
        let place = |frame: usize, joint: usize| {
            Vec3::from_array([0, 1, 2].map(|axis| part(frame, 3 * joint + axis))).as_dvec3()
        };
        let across = |frame: usize, hips: f64| {
            (place(frame, 2) - place(frame, 1)) * hips + (place(frame, 17) - place(frame, 16))
        };
        let facing = |across: DVec3| DVec2::new(across.z, -across.x);
        // Two quirks: the hips count against the shoulders, but not in the first frame, which is not blurred.
        let facings =
            (0..frames.len()).map(|frame| facing(across(frame, -1.0).normalize_or_zero()));
        let mut facings = blurred(&Vec::from_iter(facings));
        facings[0] = facing(across(0, 1.0));
        let turn = |facing: &DVec2| DVec2::new(-facing.x, facing.y).normalize_or(DVec2::Y);
        Self {
            pelvis: frames.iter().map(|points| points[0] * scale - floor).collect(),
            yaws: facings.iter().map(|facing| -facing.x.atan2(facing.y)).collect(),
            turns: facings.iter().map(turn).collect(),
        }
    }

    fn step(&self, frame: usize) -> DVec3 {
        self.pelvis[(frame + 1).min(self.pelvis.len() - 1)] - self.pelvis[frame]
    }

    /// Half the yaw's step, the pelvis's step as the next frame sees it, and its height.
    fn root_columns(&self, frame: usize) -> [f64; POSITIONS.start] {
        let (DVec3 { x, z, .. }, DVec2 { x: sin, y: cos }) =
            (self.step(frame), self.turns[frame + 1]);
        let turned = (self.yaws[frame + 1] - self.yaws[frame] + PI).rem_euclid(TAU) - PI;
        [turned / 2.0, x * cos + z * sin, z * cos - x * sin, self.pelvis[frame].y]
    }

    fn lane(&self, tile: usize, value: impl Fn(usize) -> f64) -> Lane {
        Lane(
            simd::frames_in_lanes(tile * LANES, self.pelvis.len()).map(|frame| value(frame) as f32),
        )
    }
}

fn blurred(facings: &[DVec2]) -> Vec<DVec2> {
    let clamped = |padded: usize| facings[padded.saturating_sub(BLUR).min(facings.len() - 1)];
    let padded = Vec::from_iter((0..facings.len() + 2 * BLUR).map(clamped));
    let mut sums = vec![DVec2::ZERO; facings.len()];
    for tap in 0..=2 * BLUR {
        let weight = (-8.0 * (tap as f64 / BLUR as f64 - 1.0).powi(2)).exp();
        dispatch!(simd::level(), _ => {
            for (sum, facing) in sums.iter_mut().zip(&padded[tap..]) {
                *sum += facing * weight;
            }
        });
    }
    sums
}

/// The positions, velocities and contacts of a tile, from its shape and the next.
#[inline(always)]
fn fill_places<S: Simd>(simd: S, path: &Path, tile: usize, shapes: &[Shape], lanes: &mut [Lane]) {
    let [sin, cos] = [0, 1].map(|part| path.lane(tile, |frame| path.turns[frame][part]));
    let (sin, cos) = (sin.load(simd), cos.load(simd));
    let height = path.lane(tile, |frame| path.pelvis[frame].y).load(simd);
    let travel = [0, 1, 2].map(|axis| path.lane(tile, |frame| path.step(frame)[axis]));
    for joint in 0..JOINTS {
        let now = Vectors::load(simd, &shapes[0].from_pelvis, joint);
        let next = now.next_frames(Vectors::load(simd, &shapes[1].from_pelvis, joint));
        let step = next.minus(now).plus(Vectors::load(simd, &travel, 0));
        step.turned(sin, cos).store(&mut lanes[VELOCITIES], joint);
        if joint > 0 {
            Vectors { y: now.y + height, ..now }
                .turned(sin, cos)
                .store(&mut lanes[POSITIONS], joint - 1);
        }
        if let Some(foot) = FEET.iter().position(|&foot| foot == joint) {
            let (on, off) = (Floats::splat(simd, 1.0), Floats::splat(simd, 0.0));
            lanes[CONTACTS][foot].store(step.dot(step).simd_lt(STILL).select(on, off));
        }
    }
}

/// These are of the clip once it is turned to start facing +z.
#[inline(always)]
fn fill_rotations<S: Simd>(simd: S, path: &Path, tile: usize, shape: &Shape, lanes: &mut [Lane]) {
    let start = path.turns[0];
    let sin = path.lane(tile, |frame| path.turns[frame].perp_dot(start)).load(simd);
    let cos = path.lane(tile, |frame| path.turns[frame].dot(start)).load(simd);
    let start = [Floats::splat(simd, start.x as f32), Floats::splat(simd, start.y as f32)];
    // The columns of each joint's matrix.
    let mut aims = [[Lane::default(); 9]; JOINTS];
    for (column, axis) in Vec3::AXES.into_iter().enumerate() {
        Vectors::splat(simd, axis).turned(sin, cos).store(&mut aims[0], column);
    }
    for (index, (bone, six)) in BONES.iter().zip(lanes.chunks_exact_mut(6)).enumerate() {
        let direction =
            Vectors::load(simd, &shape.bone_directions, index).turned(start[0], start[1]);
        shortest_turn(simd, bone.rest.as_vec3(), direction, &mut aims[index + 1]);
        for (place, lane) in six.iter_mut().enumerate() {
            let before = Vectors::load(simd, &aims[bone.before], place % 3);
            lane.store(before.dot(Vectors::load(simd, &aims[index + 1], place / 3)));
        }
    }
}

/// From an axis to a unit vector, as two reflections: across the axis, and then across their sum.
#[inline(always)]
fn shortest_turn<S: Simd>(simd: S, axis: Vec3, to: Vectors<S>, columns: &mut [Lane; 9]) {
    let from = Vectors::splat(simd, axis);
    let cos = from.dot(to);
    let across = to.minus(from.times(cos));
    let sin_squared = across.dot(across);
    // Near a half turn, 1 + cos would lose its digits. At one, any direction across the axis serves.
    let along = cos.simd_lt(0.0).select(sin_squared / (-cos + 1.0), cos + 1.0);
    let nudge = along.simd_lt(1e-20).select(Floats::splat(simd, 1.0), Floats::splat(simd, 0.0));
    let any_across = Vectors::splat(simd, Vec3::new(axis.y, axis.z, axis.x));
    let sum = across.plus(from.times(along)).plus(any_across.times(nudge));
    let doubled = sum.times(Floats::splat(simd, 2.0) / sum.dot(sum));
    for (column, part) in [sum.x, sum.y, sum.z].into_iter().enumerate() {
        let sign = Floats::splat(simd, 1.0 - 2.0 * axis[column].abs());
        Vectors::splat(simd, Vec3::AXES[column])
            .minus(doubled.times(part))
            .times(sign)
            .store(columns, column);
    }
}
