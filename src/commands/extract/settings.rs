//! The options of `extract`, and what they come to once checked.

use std::path::PathBuf;
use std::sync::Arc;

use rotfeat_core::anatomy::Anatomy;
use rotfeat_core::base::words::{from_name, name_of};
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::Clip;
use rotfeat_core::direction::{DirectionRequest, Scope};
use rotfeat_core::edit::Resampling;
use rotfeat_core::features::{Extra, FeatureOptions, FeatureSet};
use rotfeat_core::rotation::Representation;
use rotfeat_frames::Compression;
use rotfeat_frames::stored;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::reference::ReferenceDataset;
use crate::commands::editing::EditOptions;
use crate::commands::options::{AutoOr, ClipOptions, Setup};
use crate::dataset::{PLAN_FILE, RIGS_FILE, SplitBy, SplitShares};

/// Named as the flags are. `None` stands for the default.
#[derive(Debug, Clone, Default)]
pub(crate) struct ExtractOptions {
    pub clips: ClipOptions,
    pub output: Option<PathBuf>,
    pub like: Option<PathBuf>,
    pub features: Option<Vec<FeatureSet>>,
    pub rotations: Option<Vec<Representation>>,
    pub with: Option<Vec<Extra>>,
    pub joints: Option<Vec<String>>,
    pub exclude_joints: Option<Vec<String>>,
    pub feet: Option<Vec<String>>,
    pub edits: EditOptions,
    pub split: Option<[f64; 3]>,
    pub split_by: Option<SplitBy>,
    pub compress: Option<Compression>,
    pub shard: Option<Shard>,
    pub force: bool,
    pub prune: bool,
}

/// Share `number`, from 1, of `count`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shard {
    pub number: usize,
    pub count: usize,
}

pub(super) struct Settings {
    pub output: PathBuf,
    pub features: FeatureOptions,
    pub fps: Option<f64>,
    pub compress: Compression,
    /// All the options that decide a frames file's bytes, for its footer and its fingerprint.
    pub content: stored::Options,
    pub shares: SplitShares,
    pub split_by: SplitBy,
    /// The datasets that it takes options, directions or rigs from.
    pub references: Vec<ReferenceDataset>,
    pub force: bool,
}

impl ExtractOptions {
    pub(super) fn resolve(&self) -> Result<(Setup, Settings)> {
        let like = self
            .like
            .as_deref()
            .map(ReferenceDataset::read)
            .transpose()
            .map_err(Error::wrong_call)?;
        let (setup, mut settings) = match &like {
            Some(like) => self
                .clone()
                .filled_from(like)
                .map_err(|why| Error::new(why).in_file(&like.folder).wrong_call())?
                .resolve_own(),
            None => self.resolve_own(),
        }?;
        settings.references.extend(like);
        for path in [&self.clips.directions.direction, &self.clips.reading.rig]
            .into_iter()
            .flatten()
            .filter(|path| path.exists())
        {
            let is_part = path.ends_with(PLAN_FILE) || path.ends_with(RIGS_FILE);
            let folder = path.parent().filter(|_| is_part).unwrap_or(path);
            // A run into that very folder means to change it.
            let is_new = folder.canonicalize().ok() != settings.output.canonicalize().ok()
                && settings.references.iter().all(|reference| reference.folder != folder);
            settings
                .references
                .extend(is_new.then(|| ReferenceDataset::read(folder).ok()).flatten());
        }
        Ok((setup, settings))
    }

    /// With what is not given taken from a dataset.
    fn filled_from(mut self, reference: &ReferenceDataset) -> Result<Self, String> {
        fn choice<T: DeserializeOwned>(name: Option<String>) -> Result<Option<AutoOr<T>>, String> {
            name.map(|name| from_name(&name).map(AutoOr::Given)).transpose()
        }
        fn each<T: DeserializeOwned>(names: &[String]) -> Result<Vec<T>, String> {
            names.iter().map(|name| from_name(name)).collect()
        }
        let (made, folder) = (reference.options.clone(), &reference.folder);
        let ClipOptions { reading, directions, .. } = &mut self.clips;
        reading.skip_frames = reading.skip_frames.or(made.skip_frames.map(AutoOr::Given));
        reading.up = reading.up.or(choice(made.up)?);
        reading.root = reading.root.take().or(made.root.map(AutoOr::Given));
        reading.forward = reading.forward.or(choice(made.forward)?);
        reading.body_up = reading.body_up.or(choice(made.body_up)?);
        reading.positions = reading.positions.or(choice(made.positions)?);
        reading.source_fps = reading.source_fps.or(made.source_fps);
        reading.strip_namespaces |= made.strip_namespaces;
        reading.rig =
            reading.rig.take().or(folder.join(RIGS_FILE).is_file().then(|| folder.clone()));
        directions.direction.get_or_insert(folder.join(PLAN_FILE));
        directions.mirror |= reference.clips.iter().any(|clip| clip.mirrored);
        self.features.get_or_insert(each(&made.features)?);
        self.rotations.get_or_insert(each(&made.rotations)?);
        self.with.get_or_insert(each(&made.with)?);
        self.joints.get_or_insert(made.joints);
        self.exclude_joints.get_or_insert(made.exclude_joints);
        self.feet.get_or_insert(made.feet);
        let edits = &mut self.edits;
        edits.fps = edits.fps.or(made.fps);
        if edits.height.or(edits.scale).is_none() {
            (edits.height, edits.scale) =
                (made.height, made.height.is_none().then_some(made.scale));
        }
        let skip_last = |frames: Value| {
            frames.as_u64().map_or(AutoOr::Auto, |frames| AutoOr::Given(frames as usize))
        };
        edits.skip_last = edits.skip_last.or(made.skip_last.map(skip_last));
        edits.retarget = edits.retarget.take().or(made.retarget.map(Into::into));
        edits.ground |= made.ground;
        self.compress.get_or_insert(from_name(&made.compress)?);
        Ok(self)
    }

    pub(crate) fn feature_options(&self) -> FeatureOptions {
        let mut options = FeatureOptions::default();
        options.features = self.features.clone().unwrap_or(options.features);
        options.rotations = self.rotations.clone().unwrap_or(options.rotations);
        options.with = self.with.clone().unwrap_or_default();
        options.joints = self.joints.clone().unwrap_or_default();
        options.exclude_joints = self.exclude_joints.clone().unwrap_or_default();
        options.feet = self.feet.clone().unwrap_or_default();
        options.normalised()
    }

    fn resolve_own(&self) -> Result<(Setup, Settings)> {
        if self.shard.is_some_and(|shard| !(1..=shard.count).contains(&shard.number)) {
            return Err(
                Error::new("--shard: expected K/N with K from 1 to N, such as 2/8").wrong_call()
            );
        }
        let shares = SplitShares::new(self.split)?;
        let (mut setup, features) = (self.clips.resolve()?, self.feature_options());
        if !features.features.contains(&FeatureSet::Dim) {
            // Groups would only split the statistics of features that do not depend on them.
            setup.settings.scope = Scope::Dataset;
            if let DirectionRequest::Pinned(plan) = &mut setup.settings.request {
                plan.groups.truncate(1);
            }
        }
        setup.reading.edits = self.edits.resolve(&mut setup.files, &setup.reading)?;
        // The patterns name the target's joints, and any joint may be the lowest.
        if self.edits.retarget.is_none() && !self.edits.ground {
            let wanted = features.clone();
            setup.reading.open.is_unused =
                Some(Arc::new(move |name| !wanted.keeps(name) && !wanted.names_as_foot(name)));
        }
        let compress = self.compress.unwrap_or(Compression::None);
        let (read, edits) = (&setup.reading.options, &setup.reading.edits);
        let content = stored::Options {
            skip_frames: read.skip_frames,
            up: read.up.as_ref().map(name_of),
            root: read.root.clone(),
            forward: read.forward.as_ref().map(name_of),
            body_up: read.body_up.as_ref().map(name_of),
            positions: read.positions.as_ref().map(name_of),
            source_fps: read.source_fps,
            features: features.features.iter().map(name_of).collect(),
            rotations: features.rotations.iter().map(name_of).collect(),
            with: features.with.iter().map(name_of).collect(),
            joints: features.joints.clone(),
            exclude_joints: features.exclude_joints.clone(),
            feet: features.feet.clone(),
            scale: self.edits.scale.unwrap_or(1.0),
            fps: self.edits.fps,
            skip_last: edits.skip_last.map(|frames| frames.map_or("auto".into(), Value::from)),
            retarget: edits.target.as_ref().map(|target| target.name.clone()),
            height: edits.height,
            ground: self.edits.ground,
            compress: name_of(&compress),
            margin_deg: setup.settings.margin_deg(),
            strip_namespaces: setup.reading.open.strip_namespaces,
        };
        let settings = Settings {
            output: self.output.clone().unwrap_or("features".into()),
            features,
            fps: self.edits.fps,
            compress,
            content,
            shares,
            split_by: self.split_by.unwrap_or(SplitBy::Name),
            references: Vec::new(),
            force: self.force,
        };
        Ok((setup, settings))
    }
}

impl Settings {
    /// Refuses a clip that these options cannot be applied to, before it steers anything.
    pub(super) fn check(&self, clip: &Clip, anatomy: &Anatomy, mirror: bool) -> Result<()> {
        let (rig, tree) = (&anatomy.rig, &clip.skeleton);
        let root = rig.root.value;
        let contacts = self.features.with.contains(&Extra::Contacts);
        let is_needed =
            |node: usize| match node.checked_sub(root).filter(|&joint| joint < rig.names.len()) {
                Some(joint) => {
                    joint == 0
                        || (contacts && rig.feet.value.contains(&joint))
                        || (mirror && self.features.keeps(&rig.names[rig.twins[joint]]))
                }
                None => false,
            };
        if let Some((_, error)) =
            clip.gaps.iter().find(|(node, _)| tree.subtree(*node).any(is_needed))
        {
            return Err(error.clone());
        }
        let frames = anatomy.frames().len();
        self.fps.map_or(Ok(()), |fps| {
            Resampling::new(rig.names.len(), frames, anatomy.source_fps, fps).map(drop)
        })
    }

    pub(super) fn writes(&self, set: FeatureSet) -> bool {
        self.features.features.contains(&set)
    }
}
