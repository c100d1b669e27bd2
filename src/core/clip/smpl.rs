//! What a clip on one of SMPL's skeletons says of its body.

use glam::DVec3;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Smpl,
    Smplh,
    Smplx,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Gender {
    #[default]
    Neutral,
    Male,
    Female,
}

/// What a file's finger rotations are measured from.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub enum Hands {
    /// A flat hand.
    Absolute,
    /// A relaxed one.
    Relative,
}

/// All that is needed beside the poses to write the clip as SMPL again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SmplBody {
    pub family: Family,
    pub gender: Gender,
    pub betas: Vec<f64>,
    /// Where the pelvis is when `trans` is zero.
    pub pelvis: DVec3,
    /// For `inspect`: why it is of that family, and how its fingers were read and why.
    #[serde(skip)]
    pub family_reason: &'static str,
    #[serde(skip)]
    pub hands: Option<(Hands, &'static str)>,
}
