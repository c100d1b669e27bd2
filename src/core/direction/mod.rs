//! The motion direction of Ma et al., "Towards Robust Direction Invariance in Character Animation":
//! a direction in the body that stays away from the vertical, so that its heading never jumps.

mod choose;
mod groups;
mod heading;
mod hull;
mod plan;
mod point_file;
mod sample;
mod search;
mod settings;
mod steady;
#[cfg(test)]
mod tests;
mod track;
mod vector;

pub use heading::headings;
pub use plan::{Group, Plan};
pub use point_file::PointFile;
pub use search::DirectionSearch;
pub use settings::{DirectionRequest, DirectionSettings, Scope};
pub use steady::steady_headings;
pub use track::{Track, Tracks, mirror_image, track_point};
pub use vector::Direction;
pub use vector::DirectionKind;
