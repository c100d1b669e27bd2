//! Acclaim's motion files (AMC), and the skeleton files (ASF) that they need.

mod asf;
mod frames;
mod long_file;
mod open;
mod poses;
mod skeletons;
mod text;

pub(super) use open::open;
pub(super) use skeletons::Skeletons;
