//! The options of `restore`.

use std::path::PathBuf;

use rotfeat_core::base::options::FilePath;
use rotfeat_core::edit::EditOptions;
use rotfeat_core::features::FeatureSet;
use rotfeat_core::features::restore::Method;
use rotfeat_core::rotation::Representation;
use serde::Deserialize;

use crate::recipe::{InputOptions, TrimOptions, one_of};
use crate::writers::{ExportOptions, FormatName, format_names};

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct RestoreOptions {
    /// A dataset folder, frames files from one, or Parquet files of a model's predictions
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The output folder [default: restored]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// The format to write [default: bvh]
    #[arg(long, value_name = "FORMAT", value_parser = format_names())]
    pub to: Option<FormatName>,
    /// What to rebuild the motion from. "rotations" uses the stored root path, heading and joint
    /// rotations; "velocities" integrates the path and heading; "positions" also solves for the
    /// joint rotations. By default, the first of these that the file has columns for
    #[arg(long, value_name = "SOURCE", hide_possible_values = true, value_parser = one_of::<Method>())]
    pub from: Option<Method>,
    /// The feature set to read: gf is in world axes; dif, dim and steady have the heading removed.
    /// By default, the first of dim, gf, steady and dif that the file has
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>())]
    pub features: Option<FeatureSet>,
    /// The rotation representation to read; by default the best one in the file
    #[arg(long, value_name = "R", value_parser = one_of::<Representation>())]
    pub rotations: Option<Representation>,
    /// Where to get the skeleton and options for predictions: a frames file, or a dataset, in which
    /// each clip is looked up by its id
    #[arg(long, value_name = "FILE|DATASET")]
    pub like: Option<FilePath>,
    #[command(flatten)]
    pub export: ExportOptions,
    #[command(flatten)]
    pub trim: TrimOptions,
    #[command(flatten)]
    pub edits: EditOptions,
    /// A rigs.json that describes the skeleton of the --retarget file
    #[arg(long, value_name = "FILE")]
    pub rig: Option<FilePath>,
    /// Remove prefixes such as mixamorig: from the joint names of the --retarget file
    #[arg(long)]
    pub strip_namespaces: bool,
    /// Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, used when the target is an SMPL
    /// skeleton
    #[arg(long, value_name = "PATH")]
    pub body_model: Option<FilePath>,
    #[arg(from_global)]
    pub strict: bool,
}

impl RestoreOptions {
    /// A footer says all that the options for reading would.
    pub(super) fn input(&self) -> InputOptions {
        let mut input = InputOptions {
            trim: self.trim.clone(),
            edits: self.edits.clone(),
            ..InputOptions::default()
        };
        input.reading.rig.clone_from(&self.rig);
        input.reading.body_model.clone_from(&self.body_model);
        input.reading.strip_namespaces = self.strip_namespaces;
        input.reading.strict = self.strict;
        input
    }
}
