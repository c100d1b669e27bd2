//! FBX, binary or text. ufbx parses it and evaluates its curves, layers, pivots and pre-rotations.

mod curves;
mod load;
mod open;
mod scene;
mod timing;

pub(super) use open::open;
