//! glTF 2.0 and GLB, with VRM's roles. Reading never looks at vertices, materials or images.

mod accessor;
mod character;
mod chunks;
mod curves;
mod document;
mod extensions;
mod figure;
mod followers;
mod glb;
mod json;
mod nodes;
mod open;
mod skins;
mod track;

pub use character::Character;
pub use figure::write_figure;
pub use glb::is_our_own;
pub(super) use open::open;
