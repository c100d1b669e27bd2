//! What the options of `extract` come to, once they are checked and looked up.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::Result;
use rotfeat_core::clip::Clip;
use rotfeat_core::direction::{DirectionRequest, DirectionSettings, Scope};
use rotfeat_core::features::{Extra, FeatureOptions, FeatureSet};
use rotfeat_frames::{Compression, stored};

use super::options::ExtractOptions;
use crate::batch::find::InputFiles;
use crate::batch::{Labelling, Pipeline, ReferenceDataset, SurveyedClip};
use crate::dataset::sources::Sources;
use crate::dataset::{Split, Splitter, own_files};
use crate::recipe::Recipe;

pub(super) struct Settings {
    pub files: InputFiles,
    pub pipeline: Pipeline,
    pub directions: DirectionSettings,
    /// The plan or dataset that gave the directions, if one did.
    pub pinned_by: Option<PathBuf>,
    pub features: FeatureOptions,
    pub compress: Compression,
    /// All the options that decide a frames file's bytes, for its footer and its fingerprint.
    pub content: stored::Options,
    pub sources: Sources,
    pub splitter: Splitter,
    /// The columns of labels.parquet. With none, there is no such file.
    pub label_names: Vec<String>,
    /// The datasets that it takes options, directions or rigs from.
    pub references: Vec<ReferenceDataset>,
    pub output: PathBuf,
    pub force: bool,
}

impl Settings {
    pub(super) fn new(options: &ExtractOptions) -> Result<Self> {
        let output = options.output.as_deref().unwrap_or("features".as_ref());
        let splitter = options.splits.resolve()?;
        let mut like = options.like.as_deref().map(ReferenceDataset::read).transpose()?;
        let (recipe, mut pipeline) = match &mut like {
            Some(dataset) => dataset.complete(&options.recipe)?,
            None => (options.recipe.clone(), Pipeline::new(&options.recipe.input)?),
        };
        let features = recipe.columns.resolve();
        features.check_times()?;
        let directions = directions_for(&recipe, &features)?;
        let is_pinned = matches!(directions.request, DirectionRequest::Pinned(_));

        pipeline.opener = options.opener;
        pipeline.labelling = Labelling::new(&options.labelling, options.splits.label())?;
        pipeline.finds_duplicates = splitter.has_several() || pipeline.labelling.states_splits();
        if !pipeline.editing.edits.read_every_joint() && !features.with.contains(&Extra::Quality) {
            let wanted = features.clone();
            pipeline.open.is_unused =
                Some(Arc::new(move |name| !wanted.keeps(name) && !wanted.names_as_foot(name)));
        }
        let target = pipeline.editing.target.as_ref().map(|target| target.name.as_str());
        let files = pipeline.find(&options.paths, options.ids.base.as_deref())?;
        if let Some(dataset) = like.as_ref().filter(|_| options.output.is_none()) {
            dataset.check_is_not_replaced(output, &files)?;
        }
        let label_names = pipeline.labelling.names(files.cuts.as_ref());
        if !label_names.is_empty() {
            own_files::check_labels(output)?;
        }
        Ok(Self {
            files,
            label_names,
            sources: Sources::of_run(&recipe.input, &pipeline),
            content: recipe.to_stored(target, directions.margin_deg()),
            pipeline,
            directions,
            pinned_by: recipe
                .directions
                .direction
                .as_deref()
                .filter(|_| is_pinned)
                .map(Path::to_owned),
            features,
            compress: recipe.columns.compression(),
            splitter,
            references: references(like, &options.recipe, output),
            output: output.into(),
            force: options.force,
        })
    }

    /// Refuses a clip that has no values for a joint that is needed, before it steers anything.
    pub(super) fn check(&self, clip: &Clip, anatomy: &Anatomy) -> Result<()> {
        let rig = &anatomy.rig;
        let contacts = self.features.with.contains(&Extra::Contacts);
        let is_needed = |node: usize| {
            let joint = node.checked_sub(rig.root.value).filter(|&joint| joint < rig.names.len());
            joint.is_some_and(|joint| {
                joint == 0
                    || (contacts && rig.feet.value.contains(&joint))
                    || (self.directions.mirror && self.features.keeps(&rig.names[rig.twins[joint]]))
            })
        };
        let gap = clip.gaps.iter().find(|(node, _)| clip.skeleton.subtree(*node).any(is_needed));
        gap.map_or(Ok(()), |(_, error)| Err(error.clone()))
    }

    pub(super) fn split_of(&self, clip: &SurveyedClip) -> Split {
        clip.labels.place(self.splitter, &clip.input.absolute, &clip.id)
    }

    pub(super) fn writes(&self, set: FeatureSet) -> bool {
        self.features.features.contains(&set)
    }
}

fn directions_for(recipe: &Recipe, features: &FeatureOptions) -> Result<DirectionSettings> {
    let mut directions = recipe.directions.resolve()?;
    if !features.features.contains(&FeatureSet::Dim) {
        // Groups would only split the statistics of features that do not depend on them.
        directions.scope = Scope::Dataset;
        if let DirectionRequest::Pinned(plan) = &mut directions.request {
            plan.groups.truncate(1);
        }
    }
    Ok(directions)
}

/// That of `--like`, and any others that `--direction` and `--rig` lead to.
fn references(
    like: Option<ReferenceDataset>,
    given: &Recipe,
    output: &Path,
) -> Vec<ReferenceDataset> {
    let mut references = Vec::from_iter(like);
    for path in [&given.directions.direction, &given.input.reading.rig].into_iter().flatten() {
        // A run into that very folder means to change it.
        let is_new = |found: &ReferenceDataset| {
            found.folder.canonicalize().ok() != output.canonicalize().ok()
                && references.iter().all(|known| known.folder != found.folder)
        };
        references.extend(ReferenceDataset::behind(path).filter(is_new));
    }
    references
}
