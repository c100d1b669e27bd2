//! How clips are shared among train, val and test.

use std::str::FromStr;

use rotfeat_core::base::Result;
use serde::Deserialize;

use super::values::{parsed, three_numbers};
use crate::dataset::{SplitBy, Splitter};

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
pub(crate) struct SplitOptions {
    /// The percentages of clips for the train, val and test splits [default: 100,0,0]
    #[arg(long, value_name = "TRAIN,VAL,TEST")]
    #[serde(deserialize_with = "parsed")]
    split: Option<Percentages>,
    /// What decides a clip's split: its file name, its folder name, its clip id, or the value of a
    /// label. Clips with the same value share a split. Needs --split [default: name]
    #[arg(long, value_name = "name|folder|clip|label:NAME")]
    #[serde(deserialize_with = "parsed")]
    split_by: Option<Key>,
}

impl SplitOptions {
    pub(crate) fn are_given(&self) -> bool {
        self.split.is_some() || self.split_by.is_some()
    }

    pub(crate) fn resolve(&self) -> Result<Splitter> {
        let by = self.split_by.as_ref().map(|key| key.by);
        Splitter::new(self.split.map(|shares| shares.0), by)
    }

    /// The name of the label that places a clip.
    pub(crate) fn label(&self) -> Option<&str> {
        self.split_by.as_ref()?.label.as_deref()
    }
}

#[derive(Debug, Clone)]
struct Key {
    by: SplitBy,
    label: Option<String>,
}

impl FromStr for Key {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_lowercase();
        let label = text.strip_prefix("label:").map(str::trim).filter(|name| !name.is_empty());
        let by = match &*text {
            "name" => SplitBy::Name,
            "folder" => SplitBy::Folder,
            "clip" => SplitBy::Clip,
            _ if label.is_some() => SplitBy::Label,
            _ => return Err("expected name, folder, clip, or label:NAME such as label:actor"),
        };
        Ok(Self { by, label: label.map(Into::into) })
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
