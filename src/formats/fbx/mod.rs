//! FBX, binary or text. ufbx parses it and evaluates its curves, layers, pivots and pre-rotations.

mod character;
mod curves;
mod load;
mod materials;
mod meshes;
mod open;
mod scene;
mod timing;

pub(super) use character::model;
pub(super) use open::open;
