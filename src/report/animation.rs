//! One clip, small enough for a page. Headings and `g` are kept for every frame, since their jumps
//! are the point.

use rotfeat_core::direction::Direction;
use rotfeat_core::features::FeatureSet;
use rotfeat_core::motion::RootMotion;
use serde::Serialize;

use super::figure::Figure;
use super::pack::{UNIT_STEP, pack};

const HEADING_STEP_RAD: f64 = 1e-5;

#[derive(Serialize)]
pub struct Animation {
    pub figure: Figure,
    /// The clip before its edits, if it has any.
    pub source: Option<Figure>,
    /// For each frame: x, y, z, w.
    g: String,
    /// For each frame: ψ in dif, dim and steady.
    headings: String,
}

impl Animation {
    /// `figure` is that of `motion`.
    pub fn new(motion: &RootMotion, figure: Figure, direction: Direction) -> Self {
        let headings = [FeatureSet::Dif, FeatureSet::Dim, FeatureSet::Steady]
            .map(|set| set.headings(&motion.root, direction).expect("only gf has no heading"));
        let in_frame = |frame: usize| headings.each_ref().map(|angles| angles[frame]);
        Self {
            figure,
            source: None,
            g: pack(motion.root.iter().map(|root| root.rot.to_array()), UNIT_STEP),
            headings: pack((0..motion.frames()).map(in_frame), HEADING_STEP_RAD),
        }
    }
}
