//! What a dataset has beside its frames.

use std::collections::HashMap;
use std::path::Path;

use rotfeat_core::base::Result;
use rotfeat_core::base::words::from_name;
use rotfeat_core::clip::RestSource;
use rotfeat_core::direction::Plan;
use rotfeat_frames::stored;

use crate::dataset::labels::{self, ClipLabels};
use crate::dataset::sources::Sources;
use crate::dataset::{PLAN_FILE, RIGS_FILE, index, plan_file};

/// Shards, killed runs and lone frames files have less of it.
#[derive(Default)]
pub(super) struct Tables {
    pub index: HashMap<String, index::Listing>,
    pub labels: HashMap<String, ClipLabels>,
    pub plan: Option<Plan>,
    rigs: Vec<stored::Rig>,
}

impl Tables {
    pub(super) fn read(dataset: &Path) -> Result<Self> {
        if !dataset.is_dir() {
            return Ok(Self::default());
        }
        let listed = index::read(dataset)?.unwrap_or_default();
        // The rigs only say where the T-poses came from, so the page does without damaged ones.
        let rigs = std::fs::read(dataset.join(RIGS_FILE)).ok();
        let rigs = rigs.and_then(|text| serde_json::from_slice::<stored::Rigs>(&text).ok());
        let target = Sources::read(dataset).ok().and_then(|sources| sources.target);
        let rigs = rigs.into_iter().flat_map(|file| file.rigs);
        Ok(Self {
            index: listed.into_iter().map(|row| (row.clip.clone(), row)).collect(),
            labels: labels::read(dataset)?,
            plan: dataset
                .join(PLAN_FILE)
                .is_file()
                .then(|| plan_file::read(dataset))
                .transpose()?,
            rigs: target.map(|target| target.rig).into_iter().chain(rigs).collect(),
        })
    }

    /// What the T-pose in a footer was built from, if every rig that has it agrees.
    pub(super) fn rest_source(&self, own: &stored::Rig) -> Option<RestSource> {
        let alike = |rig: &&stored::Rig| rig.roles == own.roles && rig.t_pose == own.t_pose;
        let mut sources = self.rigs.iter().filter(alike).map(|rig| rig.rest_source.as_deref());
        let first = sources.next()??;
        from_name(first).ok().filter(|_| sources.all(|other| other == Some(first)))
    }
}
