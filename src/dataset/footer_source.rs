//! Footers for predictions, lent by a frames file or a dataset.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_frames::stored::Footer;

use super::paths::{FRAMES_FOLDER, frames_files, is_dataset};
use super::predictions::ParquetFile;

pub(crate) struct FooterSource {
    /// The named file's, or that of the dataset's first clip.
    pub footer: Footer,
    is_dataset: bool,
    /// Of the dataset, or of the one that the named file is in.
    files: HashMap<String, PathBuf>,
    all_alike: OnceLock<bool>,
}

pub(crate) fn read_footer(path: &Path) -> Result<Footer> {
    let message = "expected a dataset or a frames file that rotfeat wrote, such as features/frames/walk.parquet";
    let not_frames = || Error::new(message).in_file(path);
    ParquetFile::open(Some(path).filter(|path| !path.is_dir()).ok_or_else(not_frames)?)?
        .footer()?
        .ok_or_else(not_frames)
}

/// Whether the same rows give the same BVH under both.
fn is_alike(a: &Footer, b: &Footer) -> bool {
    let meaning = |footer: &Footer| {
        let Footer { hierarchy, joints, root, up, positions, scale, fps, body_axes, .. } = footer;
        serde_json::json!([hierarchy, joints, root, up, positions, scale, fps, body_axes])
    };
    meaning(a) == meaning(b)
}

/// The warning for restoring the clip `id` by what may be another clip's footer.
pub(crate) fn borrowed(id: &str, footer: &Footer) -> Option<Warning> {
    let owner = &footer.provenance.clip;
    let message = format!(
        "{id} was restored with the footer of {owner}, and so has that clip's bones; use --like \
         DATASET to give each clip its own"
    );
    (id != owner).then(|| Warning::new(Code::BorrowedFooter, message))
}

impl FooterSource {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let is_dataset = is_dataset(path);
        let around = || path.ancestors().find(|folder| folder.ends_with(FRAMES_FOLDER))?.parent();
        let dataset = if is_dataset { Some(path) } else { around() };
        let files: Vec<_> = dataset.into_iter().flat_map(frames_files).collect();
        let first = files.first().filter(|_| is_dataset).map_or(path, |(_, file)| file);
        Ok(Self {
            footer: read_footer(first)?,
            is_dataset,
            files: files.into_iter().collect(),
            all_alike: OnceLock::new(),
        })
    }

    /// With no id, the first clip's; and a warning if the dataset has other bones too.
    pub(crate) fn footer_or_first(&self, id: Option<&str>) -> Result<(Footer, Option<Warning>)> {
        let owner = &self.footer.provenance.clip;
        let message = format!(
            "the dataset's clips have different bones, so those of {owner} were used; choose \
             another clip with clip="
        );
        match id {
            Some(id) => self.footer_for(id),
            None => Ok((
                self.footer.clone(),
                self.footer_for("").err().map(|_| Warning::new(Code::BorrowedFooter, message)),
            )),
        }
    }

    /// With a warning, if the dataset shows that the footer is not this clip's.
    pub(crate) fn footer_for(&self, id: &str) -> Result<(Footer, Option<Warning>)> {
        let differs =
            |file: &PathBuf| read_footer(file).is_ok_and(|own| !is_alike(&own, &self.footer));
        match (self.is_dataset, self.files.get(id)) {
            (true, Some(file)) => Ok((read_footer(file)?, None)),
            (true, None) if !self.all_alike.get_or_init(|| !self.files.values().any(differs)) => {
                Err(Error::new(format!(
                    "the --like dataset has no clip {id}, and its clips have different bones; use \
                     one of its clip ids, or pass --like a single frames file"
                )))
            }
            (_, own) => Ok((
                self.footer.clone(),
                own.filter(|file| differs(file)).and_then(|_| borrowed(id, &self.footer)),
            )),
        }
    }
}
