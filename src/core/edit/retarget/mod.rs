//! A humanoid's motion on another humanoid's skeleton.
//!
//! Each bone keeps its world rotation away from the T-pose. The hips' path is scaled by the legs,
//! which then bend a little so that planted feet stay planted.

mod body;
mod feet;
mod leg;
mod target;
mod turns;

pub use body::check_humanoid;
pub use target::Target;
