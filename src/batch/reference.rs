//! A dataset that new features should suit, and how they fail to.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rotfeat_core::base::words::list;
use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_core::edit::Edits;
use rotfeat_frames::stored;
use serde_json::{Value, json};

use super::find::InputFiles;
use crate::dataset::footer_source::read_footer;
use crate::dataset::index::{self, Listing};
use crate::dataset::sources::Sources;
use crate::dataset::{PLAN_FILE, RIGS_FILE, frames_path};

/// Options that change no feature.
const HARMLESS: [&str; 2] = ["compress", "margin_deg"];
/// Frame rates that are nearer than this are one.
const RATE_TOLERANCE_FPS: f64 = 0.005;

pub(crate) struct ReferenceDataset {
    pub folder: PathBuf,
    pub options: stored::Options,
    pub(super) sources: Sources,
    pub(super) clips: Vec<Listing>,
    /// Of the rotfeat that wrote it.
    version: String,
    /// What `--like` could not take from it.
    pub(super) not_taken: Vec<String>,
    /// Whether `--direction` beside `--like` replaces its plan.
    pub(super) has_other_directions: bool,
}

/// What is made to suit it.
pub(crate) struct NewFeatures<'a> {
    pub options: &'a stored::Options,
    pub edits: &'a Edits,
    pub mirrored: bool,
    /// Each clip's id, frame rate and skeleton.
    pub clips: Vec<(&'a str, f64, &'a str)>,
}

impl ReferenceDataset {
    /// Any fault is a wrong call.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let unfinished = || {
            Error::new(
                "this is not a finished dataset; pass the folder that contains clips.parquet",
            )
        };
        let read = || {
            let clips = index::read(folder)?.unwrap_or_default();
            let first = clips.first().ok_or_else(unfinished)?;
            let footer = read_footer(&folder.join(frames_path(&first.clip)))?;
            Ok(Self {
                folder: folder.to_owned(),
                options: footer.provenance.options,
                sources: Sources::read(folder)?,
                clips,
                version: footer.version,
                not_taken: Vec::new(),
                has_other_directions: false,
            })
        };
        read().map_err(|error: Error| error.in_file(folder).wrong_call())
    }

    /// The dataset that `path` is, or whose plan or rigs it is.
    pub(crate) fn behind(path: &Path) -> Option<Self> {
        let is_part = path.ends_with(PLAN_FILE) || path.ends_with(RIGS_FILE);
        let folder = path.parent().filter(|_| is_part).unwrap_or(path);
        path.exists().then(|| Self::read(folder).ok()).flatten()
    }

    /// Refuses a run of other clips into this very folder, which would replace the statistics.
    pub(crate) fn check_is_not_replaced(&self, output: &Path, files: &InputFiles) -> Result<()> {
        let ids = BTreeSet::from_iter(files.inputs.iter().map(|input| Path::new(&input.id)));
        let is_in_run =
            |clip: &Listing| Path::new(&clip.clip).ancestors().any(|id| ids.contains(id));
        if self.folder.canonicalize().ok() != output.canonicalize().ok()
            || self.clips.iter().any(is_in_run)
        {
            return Ok(());
        }
        let message = "the --like dataset is also the default output folder, so these clips would \
            replace its index and statistics; choose another folder with -o";
        Err(Error::new(message).in_file(&self.folder).wrong_call())
    }

    /// The warning, if these would not suit a model that was trained on it. Of the options, only
    /// those count that `counts` accepts by name.
    pub(crate) fn difference(
        &self,
        new: &NewFeatures,
        counts: &dyn Fn(&str) -> bool,
    ) -> Option<Warning> {
        let mut differences = option_differences(&self.options, new.options, counts);
        if differences.is_empty() {
            differences = self.clip_differences(new);
        }
        if self.has_other_directions {
            differences.push("--direction replaces its motion directions".into());
        }
        let mut remedies = Vec::from_iter(
            (!differences.is_empty())
                .then_some("use --like with no other flags to reuse its options"),
        );
        if !self.not_taken.is_empty() {
            differences.extend(self.not_taken.clone());
            remedies.push("pass the file that it was made with");
        }
        let revised = new.edits.revised_since(&self.version, new.mirrored);
        if !revised.is_empty() {
            let flags = list(revised.iter().map(|name| format!("--{name}")), 6);
            differences.push(format!("rotfeat {} computed {flags} differently", self.version));
            remedies.push("extract the dataset again with this version");
        }
        let message = format!(
            "these features {} from those of {}: {}; {}",
            if differences.len() > revised.len().min(1) { "differ" } else { "may differ" },
            self.folder.display(),
            list(&differences, 6),
            remedies.join("; ")
        );
        (!differences.is_empty()).then(|| Warning::new(Code::OptionsDiffer, message))
    }

    fn clip_differences(&self, new: &NewFeatures) -> Vec<String> {
        let mut rates = Vec::from_iter(self.clips.iter().map(|clip| clip.fps));
        rates.sort_by(f64::total_cmp);
        rates.dedup();
        let skeletons = BTreeSet::from_iter(self.clips.iter().map(|clip| &*clip.skeleton));
        let has_rate = |fps: f64| rates.iter().any(|rate| (rate - fps).abs() < RATE_TOLERANCE_FPS);
        let other_rate = new.clips.iter().find(|(_, fps, _)| !has_rate(*fps));
        let other_skeleton = new.clips.iter().find(|(.., skeleton)| !skeletons.contains(skeleton));
        let other_rate =
            other_rate.map(|(id, ..)| format!("none of its clips has the frame rate of {id}"));
        other_rate
            .into_iter()
            .chain(
                other_skeleton
                    .map(|(id, ..)| format!("none of its clips has the skeleton of {id}")),
            )
            .collect()
    }
}

fn option_differences(
    theirs: &stored::Options,
    ours: &stored::Options,
    counts: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let (theirs, ours) = (json!(theirs), json!(ours));
    let plain = |value: &Value| value.as_str().map_or(value.to_string(), Into::into);
    let shown = |value: &Value| match value {
        Value::Array(items) if !items.is_empty() => {
            Vec::from_iter(items.iter().map(plain)).join(",")
        }
        Value::Null | Value::Array(_) => "not given".into(),
        other => plain(other),
    };
    let names = BTreeSet::from_iter(
        [&theirs, &ours]
            .into_iter()
            .filter_map(Value::as_object)
            .flat_map(|options| options.keys()),
    );
    let differing = names
        .into_iter()
        .filter(|&name| counts(name) && !HARMLESS.contains(&&**name) && theirs[name] != ours[name]);
    differing
        .map(|name| {
            format!(
                "--{} was {} and is now {}",
                name.replace('_', "-"),
                shown(&theirs[name]),
                shown(&ours[name])
            )
        })
        .collect()
}
