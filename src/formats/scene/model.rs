//! A character's meshes, materials and takes, apart from any format.

use glam::DAffine3;
use rotfeat_core::base::Warning;
use rotfeat_core::clip::Transform;

/// Nothing in it is scaled, and its lengths are metres. Nodes have their numbers in the scene.
#[derive(Default)]
pub(crate) struct Model {
    pub nodes: Vec<ModelNode>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub images: Vec<Image>,
    pub takes: Vec<SampledTake>,
    /// Of what had to be left out.
    pub warnings: Vec<Warning>,
}

pub(crate) struct ModelNode {
    pub name: String,
    pub parent: Option<usize>,
    pub rest: Transform,
}

pub(crate) struct Mesh {
    pub node: usize,
    pub parts: Vec<MeshPart>,
    /// Each joint's node, and the transform from the vertices' space to its own. Empty if the mesh
    /// is rigid; its vertices are then in its node's space.
    pub skin: Vec<(usize, DAffine3)>,
}

/// The triangles of one material.
pub(crate) struct MeshPart {
    pub material: Option<usize>,
    pub has_uv: bool,
    pub vertices: Vec<Vertex>,
    pub corners: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    /// From the image's top left corner.
    pub uv: [f32; 2],
    /// Places in the skin, and weights that sum to 1.
    pub joints: [u16; 4],
    pub weights: [f32; 4],
}

pub(crate) struct Material {
    pub name: String,
    pub base_colour: [f64; 3],
    pub colour_image: Option<usize>,
    pub normal_image: Option<usize>,
    /// Whether the colour image's alpha cuts holes, as in hair.
    pub is_cut_out: bool,
}

pub(crate) struct Image {
    pub name: String,
    pub media_type: &'static str,
    pub bytes: Vec<u8>,
}

pub(crate) struct SampledTake {
    pub name: String,
    pub fps: f64,
    /// Each node that it moves, and that node's transform in each frame.
    pub nodes: Vec<(usize, Vec<Transform>)>,
}
