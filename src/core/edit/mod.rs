//! Changes to a motion: cleaning; another skeleton, size, floor or frame rate, or its mirror image.
//!
//! Each edit is a module that is named for its flag, and one entry of the list below.

mod despike;
mod fps;
mod ground;
mod height;
mod list;
mod mirror;
mod no_ik;
mod retarget;
mod scale;
mod smooth;
mod stature;

pub use fps::Resampling;
pub use list::Edits;
pub use retarget::{Target, check_humanoid};
pub(crate) use stature::{Stature, foot_joints};

use crate::base::options::{FilePath, number};

list::edits! {
    /// Repair the one-frame spikes that inspect reports, by interpolation. Applied before --cuts
    despike: bool,
    /// Low-pass filter the rotations and the root's path at this frequency, with no delay. Applied
    /// before --cuts
    #[arg(value_name = "HZ", value_parser = number)]
    smooth: Option<f64>,
    /// Retarget every humanoid clip to one skeleton: humanoid, humanoid-hands, smpl, smplh, smplx,
    /// or the skeleton in a file
    #[arg(value_name = "SKELETON|FILE")]
    retarget: Option<FilePath>,
    /// With --retarget, only copy the rotations and scale the path, without the inverse kinematics
    /// that keeps feet and hands in place
    no_ik: bool,
    /// Scale each clip so that its T-pose is this tall, from sole to crown
    #[arg(value_name = "H", value_parser = number)]
    height: Option<f64>,
    /// Multiply every length by this factor; 0.056444 converts CMU's units to metres [default: 1]
    #[arg(value_name = "FACTOR", value_parser = number)]
    scale: Option<f64>,
    /// Move each clip up or down so that its floor is at y = 0
    ground: bool,
    /// Resample to this frame rate
    #[arg(value_name = "N", value_parser = number)]
    fps: Option<f64>,
}
