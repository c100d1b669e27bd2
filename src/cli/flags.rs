//! Flags that several commands share, and how their values are read.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;

use crate::anatomy::ReadOptions;
use crate::base::{Error, Result, words};
use crate::batch::find::{self, InputFiles};
use crate::batch::survey;
use crate::clip::Positions;
use crate::clip::{Axis, limits};
use crate::direction::{Direction, DirectionRequest, DirectionSettings, Scope};

pub(super) const SETS: &[&str] = &["gf", "dif", "dim"];
pub(super) const REPRESENTATIONS: &[&str] = &[
    "6d",
    "5d",
    "quat",
    "quat-xyzw",
    "quat-hemisphere",
    "6d-rows",
    "matrix",
    "rotvec",
    "euler",
    "euler-sincos",
];

/// One of a plain enum's names, which help and completions then list.
pub(super) fn one_of<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &[&'static str],
) -> impl TypedValueParser<Value = T> + use<T> {
    PossibleValuesParser::new(names.to_vec()).try_map(|name| words::from_name::<T>(&name))
}

pub(super) fn number_in(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            let short = |end: f64| match end == 0.0 || (1e-3..1e6).contains(&end) {
                true => end.to_string(),
                false => format!("{end:e}"),
            };
            format!("expected a number from {} to {}", short(*range.start()), short(*range.end()))
        })
    }
}

/// Numbers separated by commas.
pub(super) fn three_numbers(text: &str) -> Option<[f64; 3]> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}

/// A value, or `auto`.
#[derive(Clone)]
struct Auto<T>(Option<T>);

fn auto_or<T>(
    parse: fn(&str) -> Result<T, String>,
) -> impl Fn(&str) -> Result<Auto<T>, String> + Clone {
    move |text| {
        if text == "auto" { Ok(Auto(None)) } else { parse(text).map(|value| Auto(Some(value))) }
    }
}

fn axis(text: &str) -> Result<Axis, String> {
    text.parse().map_err(|_| "expected auto, x, y, z, -x, -y or -z".into())
}

#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "General", next_display_order = 900)]
pub(super) struct General {
    /// Print the result as one JSON document
    #[arg(long, global = true)]
    pub json: bool,
    /// Print no progress, warnings or summary; only errors, and results that were asked for
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Threads to use [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Make a warning fail its clip
    #[arg(long, global = true)]
    pub strict: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct Reading {
    /// Leading frames to drop; auto drops a rest pose that a converter put in front
    #[arg(long, value_name = "auto|N", default_value = "auto", value_parser = auto_or(|text| text.parse::<usize>().map_err(|_| "expected auto, or a number of frames".into())))]
    skip_frames: Auto<usize>,
    /// The file's vertical: y, z, x, -y, -z or -x; auto is y unless the evidence is clear
    #[arg(long, value_name = "auto|AXIS", default_value = "auto", allow_hyphen_values = true, value_parser = auto_or(axis))]
    up: Auto<Axis>,
    /// The joint that carries the body; also picks one of several ROOTs
    #[arg(long, value_name = "auto|NAME", default_value = "auto", value_parser = auto_or(|text| Ok(text.to_owned())))]
    root: Auto<String>,
    /// Where the body faces, in the root joint's own coordinates
    #[arg(long, value_name = "auto|AXIS", default_value = "auto", allow_hyphen_values = true, value_parser = auto_or(axis))]
    forward: Auto<Axis>,
    /// From the feet to the head, in the root joint's own coordinates
    #[arg(long, value_name = "auto|AXIS", default_value = "auto", allow_hyphen_values = true, value_parser = auto_or(axis))]
    body_up: Auto<Axis>,
    /// Whether position channels replace a joint's OFFSET or add to it
    #[arg(long, value_name = "auto|replace|add", default_value = "auto", value_parser = auto_or(words::from_name::<Positions>))]
    positions: Auto<Positions>,
    /// The frame rate, where a file's Frame Time is wrong
    #[arg(long, value_name = "FPS", value_parser = number_in(limits::FPS))]
    source_fps: Option<f64>,
}

impl Reading {
    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {
            skip_frames: self.skip_frames.0,
            up: self.up.0,
            root: self.root.0.clone(),
            forward: self.forward.0,
            body_up: self.body_up.0,
            positions: self.positions.0,
            source_fps: self.source_fps,
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Motion direction")]
struct Directing {
    /// auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body axes, or a
    /// plan: a file from choose-direction --json, or a dataset
    #[arg(long, value_name = "DIRECTION", default_value = "auto", allow_hyphen_values = true)]
    direction: PathBuf,
    /// The clearance from the vertical that counts as safe [default: 20, or the plan's]
    #[arg(long, value_name = "DEG", value_parser = number_in(0.0..=90.0))]
    margin: Option<f64>,
    /// groups: one direction if one clears the margin, else as few as can be found;
    /// dataset: always one; clip: each its own
    #[arg(long, default_value = "groups", hide_possible_values = true, value_parser = one_of::<Scope>(&["groups", "dataset", "clip"]))]
    scope: Scope,
    /// Directions in the Fibonacci sample that a search starts from
    #[arg(long, value_name = "N", default_value_t = DirectionSettings::default().samples as u32, value_parser = clap::value_parser!(u32).range(1..=4_000_000))]
    samples: u32,
    /// Take the best of the sample, rather than the true optimum
    #[arg(long)]
    no_refine: bool,
    /// Count each clip's mirror image too; extract writes it as <clip id>.mirror
    #[arg(long)]
    mirror: bool,
}

/// What every command that chooses directions takes, besides its paths.
#[derive(clap::Args)]
pub(super) struct Clips {
    /// The folder that clip ids start from [default: the deepest that holds every PATH]
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    base: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    directing: Directing,
}

/// The flags of [`Clips`], checked and looked up.
pub(super) struct Setup {
    pub found: InputFiles,
    pub reading: survey::Reading,
    pub settings: DirectionSettings,
    pub plan_path: Option<PathBuf>,
}

impl Clips {
    pub(super) fn setup(self, paths: &[PathBuf], general: General) -> Result<Setup> {
        let Directing { direction, margin, scope, samples, no_refine, mirror } = self.directing;
        let request = request(&direction).map_err(Error::wrong_call)?;
        Ok(Setup {
            found: find::clips(paths, self.base.as_deref())?,
            reading: survey::Reading {
                options: self.reading.options(),
                strict: general.strict,
                mirror,
            },
            plan_path: matches!(request, DirectionRequest::Pinned(_)).then_some(direction),
            settings: DirectionSettings {
                request,
                margin_deg: margin,
                samples: samples as usize,
                refine: !no_refine,
                scope,
                mirror,
            },
        })
    }
}

fn request(direction: &std::path::Path) -> Result<DirectionRequest> {
    let text = direction.to_string_lossy();
    Ok(match (&*text, three_numbers(&text)) {
        ("auto", _) => DirectionRequest::Auto,
        ("search", _) => DirectionRequest::Search,
        ("facing", _) => DirectionRequest::Fixed(Direction::FACING),
        ("lateral", _) => DirectionRequest::Fixed(Direction::LATERAL),
        (_, Some(vector)) => DirectionRequest::Fixed(
            Direction::new(vector)
                .map_err(|error| Error::new(format!("--direction {text}: {error}")))?,
        ),
        _ if direction.exists() => {
            DirectionRequest::Pinned(crate::dataset::plan_file::read(direction)?)
        }
        _ => {
            let message = format!(
                "--direction {text}: expected auto, facing, lateral, search, X,Y,Z, or a plan that exists"
            );
            return Err(Error::new(message));
        }
    })
}
