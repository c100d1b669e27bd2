//! The options of `report`, and the command line that they stand for.

use std::path::PathBuf;

use rotfeat_core::base::options::FilePath;
use serde::{Deserialize, Serialize};

use crate::commands::clips::ClipOptions;
use crate::recipe::{Keywords, LabelOptions, parsed};

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct ReportOptions {
    /// Motion files, folders of them, or glob patterns; or a dataset, or some of its frames files
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The HTML file to write [default: report.html]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<FilePath>,
    /// How many clips to animate, worst first; auto animates as many as fit in 7 MB [default: auto]
    #[arg(long, value_name = "auto|all|N")]
    #[serde(deserialize_with = "parsed")]
    pub animate: Option<Animate>,
    /// Also animate this clip, and open the page on it: a clip id or a glob pattern
    #[arg(long, value_name = "CLIP")]
    pub show: Option<String>,
    #[command(flatten)]
    pub clips: ClipOptions,
    #[command(flatten)]
    pub labelling: LabelOptions,
}

/// How many of the worst clips to animate.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Animate {
    AsManyAsFit,
    Worst(usize),
}

impl std::str::FromStr for Animate {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "auto" => Ok(Self::AsManyAsFit),
            "all" => Ok(Self::Worst(usize::MAX)),
            _ => text.parse().map(Self::Worst).map_err(|_| "expected auto, all, or a number"),
        }
    }
}

impl ReportOptions {
    /// The arguments that make the same page, but for `--output` and `--show`.
    pub(super) fn arguments(&self) -> Vec<String> {
        let path = |path: &PathBuf| match path.display().to_string() {
            like_a_flag if like_a_flag.starts_with('-') => format!("./{like_a_flag}"),
            plain => plain,
        };
        let animate = match self.animate {
            Some(Animate::Worst(count)) => Some(format!("--animate={count}")),
            _ => None,
        };
        self.paths.iter().map(path).chain(self.clip_flags()).chain(animate).collect()
    }

    /// Those that are given of the flags that read, edit and label clips.
    pub(super) fn clip_flags(&self) -> Vec<String> {
        [flags(&self.clips), flags(&self.labelling)].concat()
    }
}

/// Those of `options` that are given, as they would be typed.
pub(super) fn flags(options: &impl Serialize) -> Vec<String> {
    let keywords = Keywords::of(options);
    let flag = |name: &str| {
        let value = keywords.path(name).map(|value| format!("={}", value.display()));
        format!("--{}{}", name.replace('_', "-"), value.unwrap_or_default())
    };
    keywords.names().map(flag).collect()
}
