//! The report's page, and clips made small enough for it. The page has nothing to fetch.
//!
//! This crate is an inner part of `rotfeat`. Nothing in it is promised, and any release may change
//! it. Depend on `rotfeat` instead.

mod animation;
mod figure;
mod pack;
mod page;
mod thin;
mod tracks;

pub use animation::Animation;
pub use figure::{Figure, POSE_TOLERANCE_HEIGHTS, UNDER_FLOOR_HEIGHTS};
pub use page::{bytes_in_page, to_html};
pub use tracks::ThinnedTracks;
