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
pub(crate) use stature::foot_joints;

use crate::base::options::{FilePath, number};

list::edits! {
    /// Replace each spike that inspect finds by interpolation; it comes before --cuts
    despike: bool,
    /// Filter out what is faster than this from the rotations and the path, with no delay; it comes before --cuts
    #[arg(value_name = "HZ", value_parser = number)]
    smooth: Option<f64>,
    /// Put every humanoid clip on one skeleton: humanoid, humanoid-hands, smpl, smplh, smplx, or that of a file
    #[arg(value_name = "SKELETON|FILE")]
    retarget: Option<FilePath>,
    /// With --retarget, only copy the rotations and scale the path; hold no foot or hand
    no_ik: bool,
    /// Scale each clip so that its T-pose is this tall, from sole to crown
    #[arg(value_name = "H", value_parser = number)]
    height: Option<f64>,
    /// Multiply every length; 0.056444 turns CMU's units into metres [default: 1]
    #[arg(value_name = "FACTOR", value_parser = number)]
    scale: Option<f64>,
    /// Move each clip up or down so that its floor is y = 0
    ground: bool,
    /// Resample to this frame rate
    #[arg(value_name = "N", value_parser = number)]
    fps: Option<f64>,
}
