//! Options that several commands share, named as their flags are. `None` stands for the default.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::anatomy::ReadOptions;
use rotfeat_core::base::options::check_range;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{Axis, Positions};
use rotfeat_core::direction::{Direction, DirectionRequest, DirectionSettings, Scope};
use rotfeat_formats::OpenOptions;
use rotfeat_formats::humanml3d::Normalisation;

use crate::batch::Reading;
use crate::batch::find::{self, InputFiles};
use crate::dataset::plan_file;
use crate::dataset::rig_file::RigFile;

/// A value, or the wish that it be found automatically.
#[derive(Debug, Clone, Copy)]
pub(crate) enum AutoOr<T> {
    Auto,
    Given(T),
}

pub(super) fn given<T: Clone>(option: &Option<AutoOr<T>>) -> Option<T> {
    match option {
        Some(AutoOr::Given(value)) => Some(value.clone()),
        Some(AutoOr::Auto) | None => None,
    }
}

/// How files are read.
#[derive(Debug, Clone, Default)]
pub(crate) struct ReadingOptions {
    pub skip_frames: Option<AutoOr<usize>>,
    pub up: Option<AutoOr<Axis>>,
    pub root: Option<AutoOr<String>>,
    pub forward: Option<AutoOr<Axis>>,
    pub body_up: Option<AutoOr<Axis>>,
    pub positions: Option<AutoOr<Positions>>,
    pub source_fps: Option<f64>,
    pub strip_namespaces: bool,
    pub rig: Option<PathBuf>,
    pub asf: Option<PathBuf>,
    pub formats: Vec<String>,
    pub takes: Vec<String>,
    pub mean: Option<PathBuf>,
    pub std: Option<PathBuf>,
    pub strict: bool,
}

impl ReadingOptions {
    pub(crate) fn resolve(&self) -> Result<Reading> {
        let mut options = ReadOptions::default();
        options.skip_frames = given(&self.skip_frames);
        options.up = given(&self.up);
        options.root = given(&self.root);
        options.forward = given(&self.forward);
        options.body_up = given(&self.body_up);
        options.positions = given(&self.positions);
        options.source_fps = self.source_fps;
        options.check()?;
        let normalisation = match (&self.mean, &self.std) {
            (Some(mean), Some(std)) => Some(Arc::new(Normalisation::read([mean, std])?)),
            (None, None) => None,
            _ => return Err(Error::new("--mean and --std go together; give both").wrong_call()),
        };
        Ok(Reading {
            open: OpenOptions {
                strip_namespaces: self.strip_namespaces,
                asf: self.asf.clone(),
                fps: self.source_fps,
                normalisation,
                may_stay_on_disk: true,
                ..OpenOptions::default()
            },
            options,
            rig_file: self.rig.as_deref().map(RigFile::read).transpose()?.map(Arc::new),
            takes: self.takes.clone(),
            strict: self.strict,
            ..Reading::default()
        })
    }
}

/// How motion directions are chosen.
#[derive(Debug, Clone, Default)]
pub(crate) struct DirectionOptions {
    /// A word, three numbers, or the path of a plan.
    pub direction: Option<PathBuf>,
    pub margin: Option<f64>,
    pub scope: Option<Scope>,
    pub samples: Option<usize>,
    pub no_refine: bool,
    pub mirror: bool,
}

impl DirectionOptions {
    pub(crate) fn resolve(&self) -> Result<DirectionSettings> {
        let default = DirectionSettings::default();
        check_range("--margin", self.margin, 0.0..=90.0)?;
        check_range("--samples", self.samples.map(|samples| samples as f64), 1.0..=4e6)?;
        let request = self.direction.as_deref().map(request).transpose();
        Ok(DirectionSettings {
            request: request.map_err(Error::wrong_call)?.unwrap_or(default.request),
            margin_deg: self.margin,
            samples: self.samples.unwrap_or(default.samples),
            refine: !self.no_refine,
            scope: self.scope.unwrap_or(default.scope),
            mirror: self.mirror,
        })
    }
}

fn request(direction: &Path) -> Result<DirectionRequest> {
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
        _ if direction.exists() => DirectionRequest::Pinned(plan_file::read(direction)?),
        _ => {
            let message = format!(
                "--direction {text}: expected auto, facing, lateral, search, X,Y,Z, or a plan that exists"
            );
            return Err(Error::new(message));
        }
    })
}

/// What every command that chooses directions takes.
#[derive(Debug, Clone, Default)]
pub(crate) struct ClipOptions {
    /// The current folder, if there are none.
    pub paths: Vec<PathBuf>,
    pub base: Option<PathBuf>,
    pub reading: ReadingOptions,
    pub directions: DirectionOptions,
}

/// [`ClipOptions`], checked and looked up.
pub(super) struct Setup {
    pub files: InputFiles,
    pub reading: Reading,
    pub settings: DirectionSettings,
}

impl ClipOptions {
    pub(super) fn paths(&self) -> Vec<PathBuf> {
        if self.paths.is_empty() { vec![".".into()] } else { self.paths.clone() }
    }

    pub(super) fn resolve(&self) -> Result<Setup> {
        let settings = self.directions.resolve()?;
        let reading = self.reading.resolve()?;
        Ok(Setup {
            files: find::clips(&self.paths(), self.base.as_deref(), &self.reading.formats)?,
            reading,
            settings,
        })
    }
}

/// Numbers separated by commas.
pub(crate) fn three_numbers(text: &str) -> Option<[f64; 3]> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers?.try_into().ok()
}
