use crate::clip::Skeleton;
use crate::kinematics::FileSpace;
use crate::kinematics::inverse::Hinge;

/// What the arrays of a frames file mean.
pub struct Layout {
    pub space: FileSpace,
    /// The root and the joints in the output's lengths, at rest in the T-pose on their usual bones.
    pub body: Skeleton,
    pub hinges: Vec<Hinge>,
    /// As nodes of the body.
    pub joints: Vec<usize>,
    /// As places among the body's End Sites.
    pub end_sites: Vec<usize>,
    /// For each node of the body, the axes that the source lets it turn about.
    pub rotation_axes: Vec<Vec<usize>>,
    pub fps: f64,
    pub first_root_height: f64,
}
