//! Which columns are wanted.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::base::options::check_range;
use crate::base::{Error, Result};
use crate::clip::Transform;
use crate::direction::{Direction, headings, steady_headings};
use crate::rotation::Representation;

const DEFAULT_TRAJECTORY_SECONDS: [f64; 3] = [1.0 / 3.0, 2.0 / 3.0, 1.0];
const MAX_TRAJECTORY_SECONDS: f64 = 1e6;
const MAX_TRAJECTORY_TIMES: usize = 1000;

/// How world vectors and orientations are turned about the vertical.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FeatureSet {
    /// Global features: not at all.
    Gf,
    /// Facing-invariant features: back by the heading of facing.
    Dif,
    /// Motion-direction-invariant features: back by the heading of the chosen direction.
    Dim,
    /// Back by a heading that has no pole, since it also looks at the frame before.
    Steady,
}

impl FeatureSet {
    /// The direction whose heading is removed.
    pub(crate) fn direction(self, chosen: Direction) -> Option<Direction> {
        match self {
            Self::Gf | Self::Steady => None,
            Self::Dif => Some(Direction::FACING),
            Self::Dim => Some(chosen),
        }
    }

    /// The heading that it removes in each frame.
    #[doc(hidden)]
    pub fn headings(self, root: &[Transform], chosen: Direction) -> Option<Vec<f64>> {
        match self {
            Self::Steady => Some(steady_headings(root)),
            _ => Some(headings(root, self.direction(chosen)?)),
        }
    }
}

/// Columns that are written only when asked for.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Extra {
    /// Positions and velocities of End Sites.
    EndSites,
    /// World orientations and angular velocities.
    Links,
    /// Which foot joints are planted.
    Contacts,
    /// Faults, foot skate, jerk and the distance to the floor. They are columns of a dataset's
    /// index, and not of its frames.
    Quality,
    /// Where the root is and which way it heads, some time before or after each frame.
    Trajectory,
}

/// Which columns to compute, and for which joints. The defaults are those of `rotfeat extract`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FeatureOptions {
    /// The feature sets.
    pub features: Vec<FeatureSet>,
    /// The representations of each rotation.
    pub rotations: Vec<Representation>,
    /// Further columns.
    pub with: Vec<Extra>,
    /// Names or patterns of the joints that the arrays cover; all, if empty.
    pub joints: Vec<String>,
    /// Names or patterns of joints to leave out.
    pub exclude_joints: Vec<String>,
    /// Names or patterns of the foot joints; found automatically, if empty.
    pub feet: Vec<String>,
    /// The trajectory's offsets in seconds, negative for the past; 1/3, 2/3 and 1, if empty.
    /// Giving any asks for [`Extra::Trajectory`].
    pub trajectory_times: Vec<f64>,
}

impl Default for FeatureOptions {
    fn default() -> Self {
        Self {
            features: vec![FeatureSet::Gf, FeatureSet::Dif, FeatureSet::Dim],
            rotations: vec![Representation::SixD, Representation::FiveD, Representation::Quat],
            with: Vec::new(),
            joints: Vec::new(),
            exclude_joints: Vec::new(),
            feet: Vec::new(),
            trajectory_times: Vec::new(),
        }
    }
}

impl FeatureOptions {
    /// Without repeats and in one order, so that how they were typed does not show in the output.
    #[doc(hidden)]
    pub fn normalised(mut self) -> Self {
        fn tidy<T: Ord>(list: &mut Vec<T>) {
            list.sort_unstable();
            list.dedup();
        }
        if !self.trajectory_times.is_empty() {
            self.with.push(Extra::Trajectory);
        } else if self.with.contains(&Extra::Trajectory) {
            self.trajectory_times = DEFAULT_TRAJECTORY_SECONDS.into();
        }
        tidy(&mut self.features);
        tidy(&mut self.rotations);
        tidy(&mut self.with);
        tidy(&mut self.joints);
        tidy(&mut self.exclude_joints);
        self
    }

    #[doc(hidden)]
    pub fn check_times(&self) -> Result<()> {
        if self.trajectory_times.len() > MAX_TRAJECTORY_TIMES {
            let message =
                format!("--trajectory-times takes at most {MAX_TRAJECTORY_TIMES} offsets");
            return Err(Error::new(message).wrong_call());
        }
        let range = -MAX_TRAJECTORY_SECONDS..=MAX_TRAJECTORY_SECONDS;
        let check = |&time: &f64| check_range("--trajectory-times", Some(time), range.clone());
        self.trajectory_times.iter().try_for_each(check)
    }
}
