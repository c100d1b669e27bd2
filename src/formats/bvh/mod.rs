//! BVH text to a [`Clip`](crate::Clip), and back.

mod angles;
mod channels;
#[cfg(feature = "bvh_anim")]
mod from_bvh_anim;
mod header;
mod known_rows;
mod lexer;
mod long_file;
mod numbers;
mod portable;
mod poses;
mod read;
mod row_text;
mod rows;
mod scan;
mod solve;
#[cfg(test)]
mod tests;
mod write;

pub use channels::{Channel, Hierarchy};
#[cfg(feature = "bvh_anim")]
pub use from_bvh_anim::from_bvh_anim;
pub(crate) use known_rows::KnownRows;
pub(super) use read::{open, parse};
pub use write::{is_our_own, write};
