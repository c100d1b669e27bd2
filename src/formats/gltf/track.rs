//! One node's keys, gathered frame by frame in the precision that a GLB has.

use glam::{DQuat, DVec3};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::Transform;

pub(super) fn check_finite(numbers: &[f32]) -> Result<()> {
    let message = "a value is too large for float32; check the file's numbers and --scale";
    if numbers.iter().all(|number| number.is_finite()) { Ok(()) } else { Err(Error::new(message)) }
}

#[derive(Clone)]
pub(super) struct Track {
    pub node: usize,
    pub rotations: Vec<[f32; 4]>,
    /// Empty for as long as it is exactly at rest.
    translations: Vec<[f32; 3]>,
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
            rotations: Vec::with_capacity(frames),
            translations: Vec::new(),
            rest,
            tolerance: tolerance * rest.length(),
            moves: false,
            last: DQuat::IDENTITY,
        }
    }

    pub(super) fn keep_translations(&mut self) {
        self.moves = true;
    }

    pub(super) fn push(&mut self, Transform { rot, pos }: Transform) {
        self.moves |= !pos.is_finite() || pos.distance(self.rest) > self.tolerance;
        if self.moves || pos != self.rest || !self.translations.is_empty() {
            self.translations.resize(self.rotations.len(), self.rest.as_vec3().to_array());
            self.translations.push(pos.as_vec3().to_array());
        }
        // Some viewers take the long way between quaternions of opposite signs.
        self.last = if rot.dot(self.last) < 0.0 { -rot } else { rot }.normalize();
        self.rotations.push(self.last.as_quat().to_array());
    }

    /// The same motion for a node that may rest elsewhere.
    pub(super) fn for_rest(mut self, rest: DVec3) -> Self {
        if rest.distance(self.rest) > self.tolerance {
            self.translations.resize(self.rotations.len(), self.rest.as_vec3().to_array());
            self.moves = true;
        }
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        check_finite(self.rotations.as_flattened())
            .and(check_finite(self.translations.as_flattened()))
    }

    pub(super) fn translations(&self) -> Option<&[[f32; 3]]> {
        self.moves.then_some(&self.translations)
    }
}
