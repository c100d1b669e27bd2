//! How clips are shared among train, val and test.

use std::str::FromStr;

use rotfeat_core::base::Result;
use serde::Deserialize;

use super::values::{one_of, parsed, three_numbers};
use crate::dataset::{SplitBy, Splitter};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
pub(crate) struct SplitOptions {
    /// Percentages of clips for train, val and test [default: 100,0,0]
    #[arg(long, value_name = "TRAIN,VAL,TEST")]
    #[serde(deserialize_with = "parsed")]
    split: Option<Percentages>,
    /// What places a clip in a split: its file's name, or its folder's [default: name]
    #[arg(long, value_name = "BY", value_parser = one_of::<SplitBy>())]
    split_by: Option<SplitBy>,
}

impl SplitOptions {
    pub(crate) fn are_given(&self) -> bool {
        self.split.is_some() || self.split_by.is_some()
    }

    pub(crate) fn resolve(&self) -> Result<Splitter> {
        Splitter::new(self.split.map(|shares| shares.0), self.split_by.unwrap_or(SplitBy::Name))
    }
}

#[derive(Debug, Clone, Copy)]
struct Percentages([f64; 3]);

impl FromStr for Percentages {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        three_numbers(text).map(Self).ok_or("expected three percentages, such as 80,10,10")
    }
}
