//! The rig of a file that has a skeleton and no motion.

use std::path::Path;

use rotfeat_core::base::Warning;
use rotfeat_formats::NO_MOTION;
use rotfeat_frames::{stored, stored_nodes};
use serde::Serialize;

use crate::batch::{CharacterFile, Failure, Pipeline, Survey, refuse_warnings};

#[derive(Serialize)]
pub(crate) struct CharacterSummary {
    pub path: String,
    pub rig: stored::Rig,
    /// In metres.
    pub height: f64,
    pub hierarchy: Vec<stored::Node>,
    pub warnings: Vec<Warning>,
    /// How many there are below the root.
    #[serde(skip)]
    pub joints: usize,
    #[serde(skip)]
    pub rest_reason: &'static str,
}

/// Reads again, as characters, the files that failed for want of motion. Their rigs join the survey's.
pub(super) fn take_characters(survey: &mut Survey, pipeline: &Pipeline) -> Vec<CharacterSummary> {
    let mut characters = Vec::new();
    for failure in std::mem::take(&mut survey.failures) {
        if failure.error.message() != NO_MOTION {
            survey.failures.push(failure);
            continue;
        }
        let path = Path::new(&failure.path);
        let found = CharacterFile::read(path, pipeline).and_then(|file| {
            let CharacterFile { clip, anatomy, rig, .. } = file;
            if survey.rigs.iter().all(|known| known.stored != rig.stored) {
                survey.rigs.push(rig.clone());
            }
            characters.push(CharacterSummary {
                path: failure.path.clone(),
                rig: rig.shown(),
                height: anatomy.height,
                hierarchy: stored_nodes(&anatomy.file_space(&clip)),
                warnings: anatomy.warnings(),
                joints: rig.rig.names.len() - 1,
                rest_reason: rig.rig.rest_source.reason(),
            });
            refuse_warnings(pipeline.strict, &anatomy.warnings())
        });
        survey.failures.extend(found.err().map(|error| Failure::new(&failure.clip, path, error)));
    }
    characters
}
