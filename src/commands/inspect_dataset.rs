//! What there is to say about a dataset.

use std::collections::BTreeMap;
use std::path::Path;

use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_core::features::meaning_of;
use rotfeat_frames::stored;
use serde::Serialize;

use super::outcome::{Notices, Outcome};
use crate::batch::Failure;
use crate::dataset::predictions::ParquetFile;
use crate::dataset::{PLAN_FILE, frames_files, frames_path, index, plan_file};

#[derive(Serialize)]
pub(crate) struct ColumnInfo {
    pub name: String,
    pub shape: Vec<usize>,
    pub unit: String,
    pub meaning: &'static str,
}

#[derive(Default, Serialize)]
pub(crate) struct Totals {
    pub clips: usize,
    pub frames: usize,
    pub duration_s: f64,
}

impl Totals {
    pub(crate) fn add(&mut self, frames: usize, fps: f64) {
        self.clips += 1;
        self.frames += frames;
        self.duration_s += frames as f64 / fps;
    }
}

#[derive(Serialize)]
pub(crate) struct SkeletonSummary {
    pub skeleton: String,
    pub root: String,
    pub joints: Vec<String>,
    #[serde(flatten)]
    pub totals: Totals,
    pub columns: Vec<ColumnInfo>,
}

#[derive(Default, Serialize)]
pub(crate) struct DatasetSummary {
    /// Whether it has its index, which shards and killed runs do not leave.
    pub complete: bool,
    pub version: String,
    #[serde(flatten)]
    pub totals: Totals,
    pub mirrored: usize,
    pub options: Option<stored::Options>,
    #[serde(flatten)]
    pub plan: Option<stored::Plan>,
    pub splits: BTreeMap<String, Totals>,
    pub skeletons: Vec<SkeletonSummary>,
    warnings: Vec<ClipWarning>,
    errors: Vec<Failure>,
}

#[derive(Serialize)]
struct ClipWarning {
    clip: String,
    #[serde(flatten)]
    warning: Warning,
}

impl Outcome for DatasetSummary {
    fn notices(&self) -> Notices {
        let warnings =
            self.warnings.iter().map(|found| (found.clip.clone(), found.warning.clone()));
        Notices { clip_warnings: warnings.collect(), ..Notices::new([], &[], &self.errors) }
    }
}

/// Of a dataset folder, or of one frames file.
pub(super) fn inspect_dataset(path: &Path) -> Result<DatasetSummary> {
    let listed = if path.is_dir() { index::read(path)? } else { None };
    let mut summary = DatasetSummary {
        complete: listed.is_some() || !path.is_dir(),
        ..DatasetSummary::default()
    };
    if path.join(PLAN_FILE).is_file() {
        summary.plan = Some(plan_file::to_stored(&plan_file::read(path)?));
    }
    let files: Vec<_> = match listed {
        Some(listed) => listed
            .into_iter()
            .map(|index::Listing { clip, split, .. }| (path.join(frames_path(&clip)), Some(split)))
            .collect(),
        None if path.is_dir() => frames_files(path).map(|(_, file)| (file, None)).collect(),
        None => vec![(path.to_owned(), None)],
    };
    for (file, split) in files {
        if let Err(error) = summary.add(&file, split) {
            summary.errors.push(Failure::of_path(&file, error));
        }
    }
    Ok(summary)
}

impl DatasetSummary {
    fn add(&mut self, path: &Path, split: Option<String>) -> Result<()> {
        let file = ParquetFile::open(path)?;
        let footer = file.footer()?.ok_or_else(|| {
            Error::new("the file has no rotfeat footer; pass a dataset or one of its frames files")
        })?;
        file.check_whole()?;
        if !self.skeletons.iter().any(|known| known.skeleton == footer.skeleton) {
            let (skeleton, columns) = (footer.skeleton.clone(), columns(&file)?);
            self.skeletons.push(SkeletonSummary {
                skeleton,
                root: footer.root,
                joints: footer.joints,
                totals: Totals::default(),
                columns,
            });
        }
        let skeleton = self
            .skeletons
            .iter_mut()
            .filter(|known| known.skeleton == footer.skeleton)
            .map(|known| &mut known.totals);
        let split = split.map(|split| self.splits.entry(split).or_default());
        skeleton
            .chain(split)
            .chain([&mut self.totals])
            .for_each(|totals| totals.add(footer.frames, footer.fps));
        self.mirrored += usize::from(footer.provenance.mirrored);
        self.warnings.extend(footer.provenance.warnings.iter().map(|warning| ClipWarning {
            clip: footer.provenance.clip.clone(),
            warning: warning.into(),
        }));
        (self.options, self.version) = (Some(footer.provenance.options), footer.version);
        Ok(())
    }
}

fn columns(file: &ParquetFile) -> Result<Vec<ColumnInfo>> {
    let schema = file.written_schema()?;
    let info = |field: &arrow_schema::FieldRef| {
        let noted = |key: &str| field.metadata().get(key).cloned().unwrap_or_default();
        ColumnInfo {
            name: field.name().clone(),
            shape: serde_json::from_str(&noted("shape")).unwrap_or_default(),
            unit: noted("unit"),
            meaning: meaning_of(field.name()),
        }
    };
    Ok(schema.fields().iter().map(info).collect())
}
