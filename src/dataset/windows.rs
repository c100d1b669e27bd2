//! Normalised windows of a dataset's frames. Only their places in the files are kept in memory.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, hash};
use rotfeat_frames::{ChecksummedFile, Chunk, read_normalised};

use super::paths::frames_path;
use super::{index, stats};

/// A column, and what each of a frame's values is normalised by.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct WindowColumn {
    pub name: String,
    pub mean: Vec<f32>,
    pub scale: Vec<f32>,
}

impl WindowColumn {
    /// Those that a clip is normalised by: the train split's, for its skeleton and group.
    ///
    /// # Errors
    /// If the dataset's tables cannot be read, or do not list the clip.
    pub fn of_train_split(dataset: &Path, clip: &str) -> Result<Vec<Self>> {
        let listed = index::read(dataset)?.into_iter().flatten().find(|own| own.clip == clip);
        let own = listed.ok_or_else(|| changed(dataset))?;
        let rows = stats::read(dataset, &own.skeleton, own.group)?.into_iter();
        Ok(rows.map(|(name, [mean, scale])| Self { name, mean, scale }).collect())
    }
}

struct ClipFile {
    path: PathBuf,
    /// Its length and time when `chunks` were noted.
    version: Option<(u64, SystemTime)>,
    checksum: String,
    chunks: Vec<Vec<Chunk>>,
    frames: usize,
}

/// Reads any frames of some columns, from some of a dataset's clips.
pub struct WindowReader {
    columns: Vec<WindowColumn>,
    clips: Vec<ClipFile>,
}

fn changed(dataset: &Path) -> Error {
    Error::new("the dataset has changed since it was opened; open it again").in_file(dataset)
}

fn version(file: &File) -> Option<(u64, SystemTime)> {
    file.metadata().and_then(|found| Ok((found.len(), found.modified()?))).ok()
}

impl WindowReader {
    /// `copy_of` is the [`Self::identity`] of a reader that has checked the files already, as the
    /// original of a loader's worker has.
    ///
    /// # Errors
    /// If a clip's file is damaged or lacks a column, or is not the one that the original read.
    pub fn open(
        dataset: &Path,
        clips: &[String],
        columns: Vec<WindowColumn>,
        copy_of: Option<&str>,
    ) -> Result<Self> {
        let clips = map_in_order(clips.len(), |clip| {
            ClipFile::open(dataset.join(frames_path(&clips[clip])), &columns, copy_of.is_none())
        });
        let reader = Self { clips: clips.into_iter().collect::<Result<_>>()?, columns };
        if copy_of.is_some_and(|original| original != reader.identity()) {
            return Err(changed(dataset));
        }
        Ok(reader)
    }

    /// A hash of its files.
    pub fn identity(&self) -> String {
        hash::hex_digest_of(&Vec::from_iter(self.clips.iter().map(|clip| &clip.checksum)))
    }

    /// How many each clip has.
    pub fn frames(&self) -> Vec<usize> {
        self.clips.iter().map(|clip| clip.frames).collect()
    }

    /// Each column's values, frame after frame. Those past the clip's end are zeros.
    ///
    /// # Errors
    /// If there is no such clip or start, or the file has changed.
    pub fn read(&self, clip: usize, start: usize, length: usize) -> Result<Vec<Vec<f32>>> {
        let clip = (self.clips.get(clip).filter(|clip| start < clip.frames))
            .ok_or_else(|| Error::new(format!("there is no frame {start} in clip {clip}")))?;
        let file =
            File::open(&clip.path).map_err(|cause| Error::io("read it", &clip.path, &cause))?;
        let read = |(WindowColumn { mean, scale, .. }, chunks): (&WindowColumn, &Vec<Chunk>)| {
            let frames = start..clip.frames.min(start + length);
            let values = read_normalised(&file, chunks, frames, mean, scale)?;
            Some(padded(values, length * mean.len()))
        };
        let values = (version(&file) == clip.version)
            .then(|| self.columns.iter().zip(&clip.chunks).map(read).collect());
        values.flatten().ok_or_else(|| {
            Error::new("the file has changed, or is damaged; open the dataset again")
                .in_file(&clip.path)
        })
    }
}

/// This crate is not optimised, so `resize` would write its zeros one by one.
fn padded(values: Vec<f32>, length: usize) -> Vec<f32> {
    if values.len() == length {
        return values;
    }
    let mut padded = vec![0.0; length];
    padded[..values.len()].copy_from_slice(&values);
    padded
}

impl ClipFile {
    fn open(path: PathBuf, columns: &[WindowColumn], checks_data: bool) -> Result<Self> {
        let fault =
            |what: &str| Error::new(format!("{what}; extract the clip again")).in_file(&path);
        let version = File::open(&path).ok().as_ref().and_then(version);
        let not_as_written = || fault("the file is missing, or has changed since extract wrote it");
        let file = ChecksummedFile::open(&path).ok_or_else(not_as_written)?;
        if checks_data && !file.data_is_whole() {
            return Err(fault("the file is damaged: its checksum is wrong"));
        }
        let names = columns.iter().map(|column| column.name.clone()).chain(["frame".into()]);
        let mut chunks = file.chunks(&Vec::from_iter(names)).ok_or_else(not_as_written)?;
        let values = |chunks: &[Chunk]| chunks.iter().map(|chunk| chunk.values).sum::<usize>();
        let frames = values(&chunks.pop().unwrap_or_default());
        for (WindowColumn { name, mean, .. }, chunks) in columns.iter().zip(&chunks) {
            if values(chunks) != frames * mean.len() {
                let what = format!(
                    "the column {name} is missing, or has a different shape than in the \
                     other clips"
                );
                return Err(fault(&what));
            }
        }
        Ok(Self { path, version, checksum: file.checksum().into(), chunks, frames })
    }
}
