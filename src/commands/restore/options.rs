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
    /// A dataset, frames files, or Parquet files of predictions
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The folder for the files [default: restored]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// The format to write [default: bvh]
    #[arg(long, value_name = "FORMAT", value_parser = format_names())]
    pub to: Option<FormatName>,
    /// rotations: the root's path, heading and rotations as stored; velocities: integrate the path
    /// and heading; positions: solve the rotations too. By default the first that the file allows
    #[arg(long, value_name = "SOURCE", hide_possible_values = true, value_parser = one_of::<Method>())]
    pub from: Option<Method>,
    /// The feature set to read; by default dim, else gf, else steady, else dif
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>())]
    pub features: Option<FeatureSet>,
    /// The representation to read; by default the best that is there
    #[arg(long, value_name = "R", value_parser = one_of::<Representation>())]
    pub rotations: Option<Representation>,
    /// The frames file whose footer describes the predictions; or a dataset, to give each clip its own
    #[arg(long, value_name = "FILE|DATASET")]
    pub like: Option<FilePath>,
    #[command(flatten)]
    pub export: ExportOptions,
    #[command(flatten)]
    pub trim: TrimOptions,
    #[command(flatten)]
    pub edits: EditOptions,
    /// A rigs.json with the rig of the --retarget file
    #[arg(long, value_name = "FILE")]
    pub rig: Option<FilePath>,
    /// Drop everything up to the last colon of the names in the --retarget file
    #[arg(long)]
    pub strip_namespaces: bool,
    /// Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, for a target of that family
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
