//! One node's keys, gathered frame by frame in the precision that a GLB has.

use glam::{DQuat, DVec3};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::Transform;

pub(super) fn check_finite(numbers: &[f32]) -> Result<()> {
    let message = "a value is too large for float32; check the file's numbers and --scale";
    if numbers.iter().all(|number| number.is_finite()) { Ok(()) } else { Err(Error::new(message)) }
}

/// A key this near to the first is the same, but for rounding. It is a share of the key's size.
const SAME_KEY: f32 = 1e-8;

/// A value in each frame. Many of a character's never change, and those take no memory.
#[derive(Clone)]
pub(super) struct Series<const WIDTH: usize> {
    pub first: [f32; WIDTH],
    /// The frames that have the first value, and the values after those.
    pub held_frames: usize,
    pub later: Vec<[f32; WIDTH]>,
    frames: usize,
}

impl<const WIDTH: usize> Series<WIDTH> {
    /// It will have this many frames.
    fn new(frames: usize) -> Self {
        Self { first: [0.0; WIDTH], held_frames: 0, later: Vec::new(), frames }
    }

    #[inline]
    fn push(&mut self, key: [f32; WIDTH]) {
        if self.later.is_empty() {
            if self.held_frames == 0 {
                self.first = key;
            }
            let near = SAME_KEY * key.iter().map(|part| part.abs()).fold(0.0, f32::max);
            if key.iter().zip(self.first).all(|(own, first)| (own - first).abs() <= near) {
                self.held_frames += 1;
                return;
            }
            self.later.reserve_exact(self.frames.saturating_sub(self.held_frames));
        }
        self.later.push(key);
    }

    pub(super) fn len(&self) -> usize {
        self.held_frames + self.later.len()
    }

    fn check(&self) -> Result<()> {
        check_finite(&self.first).and(check_finite(self.later.as_flattened()))
    }
}

#[derive(Clone)]
pub(super) struct Track {
    pub node: usize,
    pub rotations: Series<4>,
    translations: Series<3>,
    rest: DVec3,
    /// How far from `rest` counts as still.
    tolerance: f64,
    moves: bool,
    last: DQuat,
}

impl Track {
    /// It gets translations only if it leaves `rest` by more than this share of that's length.
    pub(super) fn new(node: usize, frames: usize, rest: DVec3, tolerance: f64) -> Self {
        Self {
            node,
            rotations: Series::new(frames),
            translations: Series::new(frames),
            rest,
            tolerance: tolerance * rest.length(),
            moves: false,
            last: DQuat::IDENTITY,
        }
    }

    pub(super) fn keep_translations(&mut self) {
        self.moves = true;
    }

    #[inline]
    pub(super) fn push(&mut self, Transform { rot, pos }: Transform) {
        self.moves |= !pos.is_finite() || pos.distance_squared(self.rest) > self.tolerance.powi(2);
        if self.moves {
            self.translations.push(pos.as_vec3().to_array());
        } else {
            self.translations.first = self.rest.as_vec3().to_array();
            self.translations.held_frames += 1;
        }
        // Some viewers take the long way between quaternions of opposite signs.
        self.last = if rot.dot(self.last) < 0.0 { -rot } else { rot };
        self.rotations.push(self.last.normalize().as_quat().to_array());
    }

    /// The same motion for a node that may rest elsewhere.
    pub(super) fn for_rest(mut self, rest: DVec3) -> Self {
        self.moves |= rest.distance(self.rest) > self.tolerance;
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        self.rotations.check().and(self.translations.check())
    }

    pub(super) fn translations(&self) -> Option<&Series<3>> {
        self.moves.then_some(&self.translations)
    }
}
