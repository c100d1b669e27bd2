use crate::kinematics::FileSpace;

/// What the arrays of a frames file mean.
pub(crate) struct Layout {
    pub space: FileSpace,
    /// As nodes of the body.
    pub joints: Vec<usize>,
    /// As places among the body's End Sites.
    pub end_sites: Vec<usize>,
    /// For each node of the body, the axes that the source lets it turn about.
    pub rotation_axes: Vec<Vec<usize>>,
    pub fps: f64,
    pub first_root_height: f64,
}
