//! Normalised windows of a dataset's frames. Only their places in the files are kept in memory.

use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, hash, words};
use rotfeat_frames::{ChecksummedFile, Chunk, read_normalised};

use super::index::{self, Listing};
use super::paths::frames_path;
use super::predictions::ParquetFile;
use super::stats;

/// Which windows are wanted.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "they are the arguments of Python's `Windows`")]
pub struct WindowOptions {
    pub dataset: PathBuf,
    pub columns: Vec<String>,
    pub length: usize,
    pub split: String,
    pub stride: usize,
    pub skeleton: Option<String>,
    pub group: Option<usize>,
    /// The [`Windows::identity`] of those that these are a copy of, as in a loader's worker.
    pub copy_of: Option<String>,
}

/// A column's shape in one frame, and its statistics in the train split.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct WindowColumn {
    pub shape: Vec<usize>,
    pub mean: Vec<f32>,
    pub scale: Vec<f32>,
}

struct ClipFile {
    path: PathBuf,
    /// Its length and time when `chunks` were noted.
    version: Option<(u64, SystemTime)>,
    checksum: String,
    chunks: Vec<Vec<Chunk>>,
    /// The number of the window after its last.
    end: usize,
}

/// The windows of one split, none of which crosses from one clip to the next.
pub struct Windows {
    options: WindowOptions,
    /// In the order asked for.
    pub columns: Vec<WindowColumn>,
    clips: Vec<ClipFile>,
}

fn version(file: &File) -> Option<(u64, SystemTime)> {
    file.metadata().and_then(|found| Ok((found.len(), found.modified()?))).ok()
}

impl Windows {
    /// # Errors
    /// If the dataset is not finished, mixes skeletons or groups, or lacks a column.
    pub fn open(options: WindowOptions) -> Result<Self> {
        Self::read_layout(&options).map_err(|error| error.in_file(&options.dataset))
    }

    fn read_layout(options: &WindowOptions) -> Result<Self> {
        if options.length == 0 || options.stride == 0 || options.columns.is_empty() {
            return Err(Error::new(
                "expected some columns, and a length and a stride of at least 1",
            ));
        } else if !["train", "val", "test"].contains(&&*options.split) {
            return Err(Error::new(format!(
                "there is no split `{}`; expected train, val or test",
                options.split
            )));
        }
        let listed = comparable_clips(options)?;
        let columns = columns_of(options, &listed[0])?;
        let listed: Vec<&Listing> =
            listed.iter().filter(|clip| clip.split == options.split).collect();
        let clips = map_in_order(listed.len(), |clip| {
            ClipFile::open(options.dataset.join(frames_path(&listed[clip].clip)), options, &columns)
        });
        let (mut clips, mut end) = (clips.into_iter().collect::<Result<Vec<_>>>()?, 0);
        for clip in &mut clips {
            end += clip.end;
            clip.end = end;
        }
        let windows = Self { options: options.clone(), columns, clips };
        if options.copy_of.as_ref().is_some_and(|original| *original != windows.identity()) {
            return Err(Error::new(
                "it has changed since these windows were made; open the dataset again",
            ));
        }
        Ok(windows)
    }

    /// A hash of all that decides the windows' values.
    pub fn identity(&self) -> String {
        let statistics =
            Vec::from_iter(self.columns.iter().map(|column| (&column.mean, &column.scale)));
        hash::hex_digest_of(&(
            statistics,
            Vec::from_iter(self.clips.iter().map(|clip| &clip.checksum)),
        ))
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.clips.last().map_or(0, |clip| clip.end)
    }

    /// Each column's values, frame after frame.
    ///
    /// # Errors
    /// If there is no such window, or its file has changed.
    pub fn get(&self, window: usize) -> Result<Vec<Vec<f32>>> {
        let place = self.clips.partition_point(|clip| clip.end <= window);
        let clip = self
            .clips
            .get(place)
            .ok_or_else(|| Error::new(format!("there is no window {window}")))?;
        let first = (window - place.checked_sub(1).map_or(0, |before| self.clips[before].end))
            * self.options.stride;
        let file =
            File::open(&clip.path).map_err(|cause| Error::io("read it", &clip.path, &cause))?;
        let read = |(column, chunks): (&WindowColumn, &Vec<Chunk>)| {
            read_normalised(
                &file,
                chunks,
                first..first + self.options.length,
                &column.mean,
                &column.scale,
            )
        };
        let values = (version(&file) == clip.version)
            .then(|| self.columns.iter().zip(&clip.chunks).map(read).collect());
        values.flatten().ok_or_else(|| {
            Error::new("it has changed, or is damaged; open the dataset again").in_file(&clip.path)
        })
    }
}

/// Arrays line up only within a skeleton, and the statistics are for one group. There is at least one.
fn comparable_clips(options: &WindowOptions) -> Result<Vec<Listing>> {
    let all = index::read(&options.dataset)?.ok_or_else(|| {
        Error::new("this is no finished dataset; give the folder that holds clips.parquet")
    })?;
    let kind = |clip: &Listing| format!("skeleton=\"{}\", group={}", clip.skeleton, clip.group);
    let kinds =
        words::list(BTreeSet::from_iter(all.iter().map(|clip| format!("({})", kind(clip)))), 8);
    let is_wanted = |clip: &Listing| {
        options.skeleton.as_ref().is_none_or(|id| *id == clip.skeleton)
            && options.group.is_none_or(|group| group == clip.group)
    };
    let listed: Vec<Listing> = all.into_iter().filter(is_wanted).collect();
    match BTreeSet::from_iter(listed.iter().map(kind)).len() {
        1 => Ok(listed),
        _ => Err(Error::new(format!("windows need one skeleton and group; choose among {kinds}"))),
    }
}

fn columns_of(options: &WindowOptions, clip: &Listing) -> Result<Vec<WindowColumn>> {
    let known = stats::read(&options.dataset, &clip.skeleton, clip.group)?;
    let schema =
        ParquetFile::open(&options.dataset.join(frames_path(&clip.clip)))?.written_schema()?;
    let column = |name: &String| {
        let shape: Vec<usize> = match schema.field_with_name(name).ok()?.metadata().get("shape") {
            Some(shape) => serde_json::from_str(shape).ok()?,
            None => Vec::new(),
        };
        let fits = |values: &Vec<f32>| {
            !values.is_empty() && values.len() == shape.iter().product::<usize>()
        };
        let (_, [mean, scale]) =
            known.iter().find(|(own, both)| own == name && both.iter().all(fits))?.clone();
        Some(WindowColumn { shape, mean, scale })
    };
    let missing = |name: &String| {
        let suggestion = words::suggestion(name, known.iter().map(|(name, _)| name.as_str()));
        Error::new(format!("the train split has no statistics for a column `{name}`{suggestion}"))
    };
    options.columns.iter().map(|name| column(name).ok_or_else(|| missing(name))).collect()
}

impl ClipFile {
    /// `end` counts only its own windows.
    fn open(path: PathBuf, options: &WindowOptions, columns: &[WindowColumn]) -> Result<Self> {
        let fault = |path: &Path, what: &str| {
            Error::new(format!("{what}; extract the clip again")).in_file(path)
        };
        let version = File::open(&path).ok().as_ref().and_then(version);
        let not_as_written = || fault(&path, "it is missing, or not as extract wrote it");
        let file = ChecksummedFile::open(&path).ok_or_else(not_as_written)?;
        // The original has read all the data, and a copy's checksums must be the original's.
        if options.copy_of.is_none() && !file.data_is_whole() {
            return Err(fault(&path, "it is damaged: its checksum is wrong"));
        }
        let mut chunks = file
            .chunks(&[&options.columns[..], &["frame".into()]].concat())
            .ok_or_else(not_as_written)?;
        let values = |chunks: &[Chunk]| chunks.iter().map(|chunk| chunk.values).sum::<usize>();
        let frames = values(&chunks.pop().unwrap_or_default());
        match columns
            .iter()
            .zip(&chunks)
            .position(|(column, chunks)| values(chunks) != frames * column.mean.len())
        {
            Some(place) => Err(fault(
                &path,
                &format!(
                    "its column {} is missing, or unlike the other clips'",
                    options.columns[place]
                ),
            )),
            None => Ok(Self {
                path,
                version,
                checksum: file.checksum().into(),
                chunks,
                end: (frames + 1).saturating_sub(options.length).div_ceil(options.stride),
            }),
        }
    }
}
