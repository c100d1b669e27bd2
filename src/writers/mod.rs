//! The output formats of `convert`, `restore` and `Motion.write`, and the run that they share.

mod bvh;
mod captions;
mod earlier_output;
mod export;
mod glb;
mod humanml3d;
mod options;
mod smpl;
mod table;
mod writer;

pub(crate) use earlier_output::EarlierOutput;
pub(crate) use export::{Export, output_of, write_alone};
pub(crate) use options::ExportOptions;
pub(crate) use table::{FormatName, format_names};
pub(crate) use writer::Written;
