//! glTF 2.0 and GLB, with VRM's roles. Meshes, materials and images are never looked at.

mod accessor;
mod curves;
mod document;
mod nodes;
mod open;

pub(super) use open::open;
