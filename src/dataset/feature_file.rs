//! A file that motion is restored from: a frames file, or a model's output.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::base::Result;
use rotfeat_core::features::restore::ClipColumns;
use rotfeat_frames::FramesFile;
use rotfeat_frames::stored::Footer;

use super::predictions::ParquetFile;

/// A clip's id, if the file gives one, and its rows in the order of their frames.
pub(crate) type ClipInFile = (Option<String>, Result<Arc<dyn ClipColumns>>);

pub(crate) struct FeatureFile {
    pub path: PathBuf,
    pub columns: Vec<String>,
    reader: Reader,
}

enum Reader {
    /// It is read a block at a time, straight from its pages.
    Extracted(Arc<FramesFile>),
    Other(ParquetFile),
}

impl FeatureFile {
    /// An error if rotfeat wrote the file and it has changed since.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if let Some(file) = FramesFile::open(path) {
            let columns = file.columns().map(Into::into).collect();
            return Ok(Self { path: path.into(), columns, reader: Reader::Extracted(file.into()) });
        }
        let file = ParquetFile::open(path)?;
        file.check_whole()?;
        let columns = file.columns().map(Into::into).collect();
        Ok(Self { path: path.into(), columns, reader: Reader::Other(file) })
    }

    pub(crate) fn is_extracted(&self) -> bool {
        matches!(self.reader, Reader::Extracted(_))
    }

    pub(crate) fn footer(&self) -> Result<Option<Footer>> {
        match &self.reader {
            Reader::Extracted(file) => Ok(Some(file.footer.clone())),
            Reader::Other(file) => file.footer(),
        }
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.columns.iter().any(|own| own == column)
    }

    /// No other columns than these may be asked of them.
    pub(crate) fn clips(&self, columns: &[&str]) -> Result<Vec<ClipInFile>> {
        Ok(match &self.reader {
            Reader::Extracted(file) => {
                vec![(Some(file.footer.provenance.clip.clone()), Ok(file.clone()))]
            }
            Reader::Other(file) => (file.clips(columns)?.into_iter())
                .map(|(id, rows)| (id, rows.in_frame_order().map(|rows| Arc::new(rows) as _)))
                .collect(),
        })
    }
}
