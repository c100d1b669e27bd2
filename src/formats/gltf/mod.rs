//! glTF 2.0 and GLB, with VRM's roles. Reading never looks at vertices, materials or images.

mod accessor;
mod actor;
mod character;
mod chunks;
mod curves;
mod document;
mod embedding;
mod extensions;
mod figure;
mod followers;
mod glb;
mod json;
#[cfg(feature = "fbx")]
mod model;
mod nodes;
mod open;
mod reparenting;
mod skins;
mod track;

pub use actor::{Actor, Keys};
pub use character::{Character, CharacterOptions};
pub use glb::is_our_own;
pub(super) use open::open;
