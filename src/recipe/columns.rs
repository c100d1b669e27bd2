//! Which columns are written.

use rotfeat_core::base::options::number;
use rotfeat_core::features::{Extra, FeatureOptions, FeatureSet};
use rotfeat_core::rotation::Representation;
use rotfeat_frames::Compression;
use serde::{Deserialize, Serialize};

use super::values::one_of;

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
pub(crate) struct ColumnOptions {
    /// The feature sets to write. gf (global features) are in world axes. The others remove the
    /// body's heading, so they do not depend on which way it is turned: dif (direction-invariant
    /// features) take the heading from where the hips face; dim (direction-invariant by motion
    /// direction) from a body direction that stays away from vertical; steady also uses the
    /// previous frame, so it works in any pose [default: gf,dif,dim]
    #[arg(long, value_name = "SET,...", value_delimiter = ',', value_parser = one_of::<FeatureSet>())]
    pub features: Option<Vec<FeatureSet>>,
    /// The rotation representations to write [default: 6d,5d,quat]
    #[arg(long, value_name = "R,...", value_delimiter = ',', value_parser = one_of::<Representation>())]
    pub rotations: Option<Vec<Representation>>,
    /// Extra columns to write
    #[arg(long, value_name = "EXTRA,...", value_delimiter = ',', value_parser = one_of::<Extra>())]
    pub with: Option<Vec<Extra>>,
    /// The time offsets of the trajectory columns, in seconds, negative for the past; by default
    /// 1/3, 2/3 and 1
    #[arg(long, value_name = "SECONDS,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = number)]
    pub trajectory_times: Option<Vec<f64>>,
    /// The joints to include, by name or glob pattern; by default all
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    pub joints: Option<Vec<String>>,
    /// Joints to leave out, by name or glob pattern; they are still used to compute the others'
    /// positions
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',')]
    pub exclude_joints: Option<Vec<String>>,
    /// The joints to detect foot contacts for; by default each leg's ankle and toe
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub feet: Option<Vec<String>>,
    /// Compress the frames files, which makes them smaller but slower to write [default: none]
    #[arg(long, value_name = "CODEC", value_parser = one_of::<Compression>())]
    pub compress: Option<Compression>,
}

impl ColumnOptions {
    pub(crate) fn resolve(&self) -> FeatureOptions {
        let mut options = FeatureOptions::default();
        options.features = self.features.clone().unwrap_or(options.features);
        options.rotations = self.rotations.clone().unwrap_or(options.rotations);
        options.with = self.with.clone().unwrap_or_default();
        options.joints = self.joints.clone().unwrap_or_default();
        options.exclude_joints = self.exclude_joints.clone().unwrap_or_default();
        options.feet = self.feet.clone().unwrap_or_default();
        options.trajectory_times = self.trajectory_times.clone().unwrap_or_default();
        options.normalised()
    }

    pub(crate) fn compression(&self) -> Compression {
        self.compress.unwrap_or(Compression::None)
    }
}
