//! The options of `extract`.

use std::path::PathBuf;
use std::str::FromStr;

use rotfeat_core::base::options::FilePath;
use serde::Deserialize;

use crate::batch::Opener;
use crate::commands::clips::IdOptions;
use crate::recipe::{LabelOptions, Recipe, SplitOptions, parsed};

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ExtractOptions {
    /// BVH, AMC, glTF or FBX files, folders of them, or patterns
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The dataset's folder [default: features]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// Take the options, rigs and directions of this dataset, so that new clips suit a model trained on it
    #[arg(long, value_name = "DATASET")]
    pub like: Option<FilePath>,
    #[command(flatten)]
    pub splits: SplitOptions,
    /// Do only share K of 1..N; a last run without it writes the index
    #[arg(long, value_name = "K/N")]
    #[serde(deserialize_with = "parsed")]
    pub shard: Option<Shard>,
    /// Redo clips that have not changed, and replace frames files that rotfeat did not write
    #[arg(long)]
    pub force: bool,
    /// Delete frames files of earlier runs that are not part of this one
    #[arg(long)]
    pub prune: bool,
    #[command(flatten)]
    pub recipe: Recipe,
    #[command(flatten)]
    pub ids: IdOptions,
    #[command(flatten)]
    pub labelling: LabelOptions,
    #[arg(skip)]
    #[serde(skip)]
    pub opener: Option<Opener>,
}

/// Share `number`, from 1, of `count`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    /// Whether the input at this place, in order of id, is its to do.
    pub(super) fn has(self, place: usize) -> bool {
        place % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        };
        let shard = text.split_once('/').and_then(parse);
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected K/N with K from 1 to N, such as 2/8")
    }
}
