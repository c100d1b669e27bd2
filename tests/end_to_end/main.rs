//! Tests that drive the binary, or the library's public items, as a user would.

mod support;

mod aftermath;
mod amc;
mod assets;
mod batch;
mod columns;
mod compare;
mod compatibility;
mod contacts;
mod convert;
mod cuts;
mod damage;
mod directions;
#[cfg(feature = "fbx")]
mod fbx;
mod finding;
mod formats;
mod game_rigs;
mod gltf;
mod humanml3d;
mod inspect;
mod invariance;
mod labels;
mod layout;
mod library;
mod like;
mod options;
mod output_folders;
mod pipeline;
mod posing;
mod quality;
mod reading;
mod released_items;
mod report;
mod rest_poses;
mod restore;
mod retarget;
mod rig_files;
mod rigs;
mod safety;
mod skeletons;
mod splits;
mod stature;
mod steady;
mod warnings;
