//! `--like`: a dataset's options, rigs, directions and target, for new clips.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::base::{Error, Result};
use rotfeat_core::features::{Extra, FeatureSet};

use super::editing::RunTarget;
use super::pipeline::Pipeline;
use super::reference::ReferenceDataset;
use crate::dataset::rig_file::RigFile;
use crate::dataset::sources::{PinnedFile, PinnedTarget, Sources};
use crate::dataset::{INDEX_FILE, PLAN_FILE, RIGS_FILE};
use crate::recipe::{InputOptions, Keywords, PINNED_FILES, Recipe};

impl ReferenceDataset {
    /// `given`, with what it leaves out taken from the dataset; and the pipeline for that.
    pub(crate) fn complete(&mut self, given: &Recipe) -> Result<(Recipe, Pipeline)> {
        let own = Keywords::of(given);
        let mut inherited = self.inherited(&own)?;
        if given.columns.with.as_ref().is_some_and(|with| !with.contains(&Extra::Trajectory)) {
            inherited.remove("trajectory_times");
        }
        let recipe: Recipe =
            own.or(inherited).to_options().map_err(|error| error.in_file(&self.folder))?;
        let directions = given.directions.direction.as_deref();
        let is_its_own = |path: &Path| {
            Self::behind(path).is_some_and(|other| {
                other.folder.canonicalize().ok() == self.folder.canonicalize().ok()
            })
        };
        self.has_other_directions = directions.is_some_and(|path| !is_its_own(path))
            && recipe.columns.resolve().features.contains(&FeatureSet::Dim);
        let has_own_rig = given.input.reading.rig.is_some();
        let mut pipeline = Pipeline::with_target(&recipe.input, &|name, pipeline| {
            self.open_target(name, pipeline, has_own_rig)
        })?;
        pipeline.inherits_formats = given.input.picking.formats.is_empty();
        pipeline.inherits_takes = given.input.picking.takes.is_empty();
        let opened = pipeline.editing.target.as_ref().and_then(|target| target.pin.as_ref());
        if let Some((pinned, opened)) = self.sources.target.as_ref().zip(opened) {
            if pinned.source_hash != opened.source_hash {
                self.not_taken.push(format!(
                    "{} is not the target that the dataset was made with",
                    opened.name
                ));
            } else if pinned.rig_fingerprint != opened.rig_fingerprint {
                self.not_taken.push("--rig changes the target's rig".into());
            }
        }
        Ok((recipe, pipeline))
    }

    fn inherited(&mut self, own: &Keywords) -> Result<Keywords> {
        let mut inherited =
            Keywords::of_stored(&self.options).or(Keywords::of(&self.sources.picking()));
        // Either sets the size.
        if own.has("height") || own.has("scale") {
            inherited.remove("height");
            inherited.remove("scale");
        }
        if self.folder.join(RIGS_FILE).is_file() {
            inherited.set("rig", Some(self.folder.as_os_str()));
        }
        inherited.set("direction", Some(self.folder.join(PLAN_FILE).as_os_str()));
        inherited.switch("mirror", self.clips.iter().any(|clip| clip.mirrored));
        for (option, file) in self.sources.files.iter().filter(|(option, _)| !own.has(option)) {
            let same = file.find(&self.folder);
            let found = same.clone().or_else(|| file.find_namesake(&self.folder));
            let made_with = format!("the dataset was made with --{option} {}", file.name.display());
            if option == "retarget" && found.is_none() {
                let message = format!(
                    "{made_with}, which is missing; pass that file with --retarget, or copy it \
                     into the dataset's folder under its original name"
                );
                return Err(Error::new(message).in_file(&self.folder).wrong_call());
            } else if option != "retarget" && same.is_none() {
                self.not_taken.push(format!(
                    "{made_with}, which {}",
                    if found.is_some() { "has changed" } else { "is missing" }
                ));
            }
            inherited.set(option, found.as_ref().map(|path| path.as_os_str()));
        }
        Ok(inherited)
    }

    /// What its footers call a target, if it is its own under any name.
    pub(crate) fn name_for(&self, target: &RunTarget) -> String {
        let is_same = |(own, other): &(&PinnedTarget, &PinnedTarget)| {
            own.source_hash == other.source_hash && own.rig_fingerprint == other.rig_fingerprint
        };
        let pins = self.sources.target.as_ref().zip(target.pin.as_ref());
        pins.filter(is_same).map_or(&target.name, |(own, _)| &own.name).clone()
    }

    /// The dataset's own target gets the name and the rig that it had, unless `--rig` is about it.
    fn open_target(
        &self,
        name: &Path,
        pipeline: &Pipeline,
        has_own_rig: bool,
    ) -> Result<RunTarget> {
        let with_rigs =
            |rigs| RunTarget::open(name, &Pipeline { rig_file: rigs, ..pipeline.clone() });
        let Some(pinned) = &self.sources.target else { return RunTarget::open(name, pipeline) };
        // The dataset's rigs.json is about its clips, though it may fit the target too.
        let mut target = with_rigs(pipeline.rig_file.clone().filter(|_| has_own_rig))?;
        let Some(found) =
            target.pin.clone().filter(|found| found.source_hash == pinned.source_hash)
        else {
            return Ok(target);
        };
        if target.rig_entry.is_none() {
            if found.rig_fingerprint != pinned.rig_fingerprint {
                target = with_rigs(Some(Arc::new(RigFile::of_stored(
                    &pinned.rig,
                    &self.folder.join(INDEX_FILE),
                )?)))?;
                target.rig_entry = None;
            }
            target.pin = Some(pinned.clone());
        }
        target.pin = target.pin.map(|pin| PinnedTarget { name: pinned.name.clone(), ..pin });
        target.name.clone_from(&pinned.name);
        Ok(target)
    }
}

impl Sources {
    pub(crate) fn of_run(input: &InputOptions, pipeline: &Pipeline) -> Self {
        let target = pipeline.editing.target.as_ref().and_then(|target| target.pin.clone());
        let options = Keywords::of(input);
        // A built-in target is no file, even if a file has its name.
        let pinned =
            PINNED_FILES.iter().filter(|&&option| option != "retarget" || target.is_some());
        let files = pinned
            .filter_map(|&option| Some((option.into(), PinnedFile::of(&options.path(option)?)?)));
        Self {
            files: files.collect(),
            target,
            formats: input.picking.formats.clone(),
            takes: input.picking.takes.clone(),
        }
    }

    fn picking(&self) -> serde_json::Value {
        serde_json::json!({"formats": self.formats, "takes": self.takes})
    }
}
