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
    /// Motion files (BVH, AMC, glTF, FBX or SMPL), folders of them, or glob patterns
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The folder to write the dataset to [default: features]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// Reuse the options, rigs and motion directions of this dataset, so that the new clips match a
    /// model trained on it
    #[arg(long, value_name = "DATASET")]
    pub like: Option<FilePath>,
    #[command(flatten)]
    pub splits: SplitOptions,
    /// Split the input files into N shards and process only shard K, counted from 1. Afterwards,
    /// run once without it to write the index
    #[arg(long, value_name = "K/N")]
    #[serde(deserialize_with = "parsed")]
    pub shard: Option<Shard>,
    /// Process unchanged clips again, and overwrite frames files that rotfeat did not write
    #[arg(long)]
    pub force: bool,
    /// Delete frames files left by earlier runs that are not part of this run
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
