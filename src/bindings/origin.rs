//! Where a motion came from, so that it can be made again with a dataset's options.

use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use rotfeat_core::base::Result;
use rotfeat_core::base::options::FilePath;
use rotfeat_core::clip::Clip;
use rotfeat_core::motion::Motion;
use serde::{Deserialize, Serialize};

use crate::batch::Pipeline;

#[derive(Clone)]
pub(super) enum Origin {
    File(SourceFile),
    Arrays(Arc<Clip>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SourceFile {
    path: FilePath,
    /// The working folder may change.
    absolute: FilePath,
    take: Option<String>,
    version: Option<(u64, SystemTime)>,
}

fn version_of(path: &Path) -> Option<(u64, SystemTime)> {
    path.metadata().and_then(|found| Ok((found.len(), found.modified()?))).ok()
}

impl Origin {
    pub(super) fn file(path: &Path, take: Option<&str>) -> Self {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
        Self::File(SourceFile {
            path: FilePath(path.into()),
            absolute: FilePath(absolute),
            take: take.map(Into::into),
            version: version_of(path),
        })
    }

    pub(super) fn source_file(&self) -> Option<&SourceFile> {
        match self {
            Self::File(file) => Some(file),
            Self::Arrays(_) => None,
        }
    }

    /// Itself, unless its file has changed or gone.
    pub(super) fn if_unchanged(&self) -> Option<Self> {
        let Self::File(SourceFile { absolute, take, version, .. }) = self else {
            return Some(self.clone());
        };
        (version_of(absolute) == *version).then(|| Self::file(absolute, take.as_deref()))
    }

    pub(super) fn motion(&self, pipeline: &Pipeline) -> Result<Arc<Motion>> {
        match self {
            Self::File(SourceFile { path, take, .. }) => {
                let source = rotfeat_formats::open(path, &pipeline.open)?;
                pipeline
                    .motion_in(path, &source, take.as_deref())
                    .map_err(|error| error.in_file(path))
            }
            Self::Arrays(clip) => {
                let take = pipeline.take_of(pipeline.open.prepare(Clip::clone(clip))?)?;
                take.motion(take.anatomy.frames())?.whole()
            }
        }
    }
}
