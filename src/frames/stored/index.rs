//! clips.parquet.

use super::footer::{Footer, OwnQuality, Warning};

#[derive(Debug, Clone)]
pub struct IndexRow {
    pub clip: String,
    pub frames: usize,
    pub fps: f64,
    pub skeleton: String,
    pub group: usize,
    pub direction: [f64; 3],
    pub direction_kind: String,
    pub clearance_deg: f64,
    pub split: String,
    pub mirrored: bool,
    pub warnings: Vec<Warning>,
    pub quality: Option<OwnQuality>,
}

impl IndexRow {
    /// The group's number and the split are not in the footer, as other clips can change them.
    pub fn new(footer: Footer, group: usize, split: String) -> Self {
        let Footer { provenance, frames, fps, skeleton, quality, .. } = footer;
        Self {
            clip: provenance.clip,
            frames,
            fps,
            skeleton,
            group,
            direction: provenance.direction,
            direction_kind: provenance.direction_kind,
            clearance_deg: provenance.clearance_deg,
            split,
            mirrored: provenance.mirrored,
            warnings: provenance.warnings,
            quality,
        }
    }
}
