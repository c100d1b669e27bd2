//! Restoring many files, none of which may lead outside the output folder or onto a source clip.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, Warning, hash, words};
use rotfeat_core::features::FeatureSet;
use rotfeat_core::features::restore::{
    ColumnChoice, ColumnRequest, Layout, Method, Residual, restore_poses,
};
use rotfeat_core::rotation::Representation;
use rotfeat_formats::{self as formats, bvh, gltf};
use rotfeat_frames::stored::Footer;
use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::outcome::{Notices, Outcome};
use crate::batch::find::expand;
use crate::batch::{Failure, Progress, map_with_progress, refuse_warnings};
use crate::dataset::footer_source::{FooterSource, borrowed};
use crate::dataset::predictions::{ClipRows, ParquetFile};
use crate::dataset::{frames_files, frames_path, index, is_dataset, write_whole};
use crate::recipe::one_of;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RestoredFormat {
    Bvh,
    Glb,
}

#[derive(Debug, Clone, clap::Args, Deserialize)]
pub(crate) struct RestoreOptions {
    /// A dataset, frames files, or Parquet files of predictions
    #[arg(required = true, value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
    /// The folder for the files [default: restored]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<FilePath>,
    /// The format to write [default: bvh]
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<RestoredFormat>())]
    pub to: Option<RestoredFormat>,
    /// rotations: the root's path, heading and rotations as stored; velocities: integrate the path
    /// and heading; positions: solve the rotations too. By default the first that the file allows
    #[arg(long, value_name = "SOURCE", hide_possible_values = true, value_parser = one_of::<Method>())]
    pub from: Option<Method>,
    /// The feature set to read; by default dim, else gf, else steady, else dif
    #[arg(long, value_name = "SET", value_parser = one_of::<FeatureSet>())]
    pub features: Option<FeatureSet>,
    /// The representation to read; by default the best that is there
    #[arg(long, value_name = "R", value_parser = one_of::<Representation>())]
    pub rotations: Option<Representation>,
    /// The frames file whose footer describes the predictions; or a dataset, to give each clip its own
    #[arg(long, value_name = "FILE|DATASET")]
    pub like: Option<FilePath>,
    /// Overwrite files that restore did not write
    #[arg(long)]
    pub force: bool,
    #[arg(from_global)]
    pub strict: bool,
}

#[derive(Serialize)]
pub(crate) struct RestoreResult {
    pub written: usize,
    pub failed: usize,
    pub frames: usize,
    pub output: String,
    pub clips: Vec<RestoredClip>,
    errors: Vec<Failure>,
}

impl Outcome for RestoreResult {
    fn notices(&self) -> Notices {
        Notices::new(self.clips.iter().map(|clip| (&clip.file, &clip.warnings)), &[], &self.errors)
    }
}

#[derive(Serialize)]
pub(crate) struct RestoredClip {
    pub clip: String,
    pub file: String,
    pub frames: usize,
    pub from: Method,
    pub features: FeatureSet,
    pub columns: Vec<String>,
    /// The file's other columns, but for `clip` and `frame`.
    pub unused_columns: Vec<String>,
    #[serde(skip)]
    pub is_prediction: bool,
    pub residual: Option<Residual>,
    pub warnings: Vec<Warning>,
}

/// How one clip's rows are read.
struct Source<'a> {
    footer: &'a Footer,
    layout: Layout,
    choice: ColumnChoice,
    unused_columns: Vec<String>,
    is_prediction: bool,
}

pub(crate) fn restore(options: &RestoreOptions, progress: &dyn Progress) -> Result<RestoreResult> {
    let like =
        options.like.as_deref().map(FooterSource::open).transpose().map_err(Error::wrong_call)?;
    let (mut files, mut errors) = (Vec::new(), Vec::new());
    for argument in &options.paths {
        let found = expand(argument).and_then(|paths| {
            paths.iter().map(|path| parquet_files(path)).collect::<Result<Vec<_>>>()
        });
        match found {
            Ok(found) => files.extend(found.concat()),
            Err(error) => errors.push(Failure::of_path(argument, error)),
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));

    let (mut clips, taken) = (Vec::new(), Mutex::new(HashSet::new()));
    let bytes = |file: &PathBuf| file.metadata().map_or(0, |metadata| metadata.len());
    let results = map_with_progress(progress, "restoring", &files, bytes, |file| {
        let results = options.restore_file(file, like.as_ref(), &taken);
        results.unwrap_or_else(|error| vec![Err(Failure::of_path(file, error))])
    });
    for result in results.into_iter().flatten() {
        result.map_or_else(|failure| errors.push(failure), |clip| clips.push(clip));
    }
    Ok(RestoreResult {
        written: clips.len(),
        failed: errors.len(),
        frames: clips.iter().map(|clip| clip.frames).sum(),
        output: options.output().display().to_string(),
        clips,
        errors,
    })
}

impl RestoreOptions {
    fn output(&self) -> &Path {
        self.output.as_deref().unwrap_or("restored".as_ref())
    }

    fn restore_file(
        &self,
        path: &Path,
        like: Option<&FooterSource>,
        taken: &Mutex<HashSet<String>>,
    ) -> Result<Vec<Result<RestoredClip, Failure>>> {
        let file = ParquetFile::open(path)?;
        let own = if like.is_some() { None } else { file.footer()? };
        file.check_whole()?;
        let request =
            ColumnRequest { method: self.from, set: self.features, representation: self.rotations };
        let choose =
            |layout: &Layout| ColumnChoice::choose(&|column| file.has(column), layout, request);
        let first = match (like, &own) {
            (Some(like), _) => &like.footer,
            (None, Some(own)) => own,
            (None, None) => {
                return Err(Error::new(
                    "it has no rotfeat footer; give --like with its dataset, or a frames file of the same skeleton and options",
                ));
            }
        };
        let columns = choose(&first.layout()?)?.columns;
        // Another clip's skeleton may have a use for these.
        let optional = file.columns().filter(|name| {
            like.is_some() && (name.ends_with("joint_offset") || name.ends_with("_end_pos"))
        });
        let clips =
            file.clips(&Vec::from_iter(columns.iter().map(String::as_str).chain(optional)))?;
        let restore = |id: &str, rows: &ClipRows| {
            let (footer, doubt) = match like {
                Some(like) => like.footer_for(id)?,
                None => (first.clone(), file.has("clip").then(|| borrowed(id, first)).flatten()),
            };
            let layout = footer.layout()?;
            let choice = choose(&layout)?;
            let is_used = |name: &str| {
                ["clip", "frame"].contains(&name) || choice.columns.iter().any(|used| used == name)
            };
            let unused_columns =
                file.columns().filter(|name| !is_used(name)).map(Into::into).collect();
            let source = Source {
                footer: &footer,
                layout,
                choice,
                unused_columns,
                is_prediction: !file.is_extracted(),
            };
            let mut clip = self.restore_clip(id, rows, &source)?;
            clip.warnings.extend(doubt);
            Ok(clip)
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(map_in_order(clips.len(), |index| {
            let (id, rows) = &clips[index];
            let id = id.as_deref().unwrap_or(&stem);
            let is_first =
                taken.lock().unwrap_or_else(PoisonError::into_inner).insert(id.to_lowercase());
            let result = match is_first {
                true => restore(id, rows),
                false => Err(Error::new(format!(
                    "another input has the clip id {id} too; restore them into separate folders"
                ))),
            };
            result.map_err(|error| Failure::new(id, path, error))
        }))
    }

    fn restore_clip(&self, id: &str, rows: &ClipRows, source: &Source) -> Result<RestoredClip> {
        check_id(id)?;
        let (format, layout) = (self.to.unwrap_or(RestoredFormat::Bvh), &source.layout);
        let path = self.output().join(format!("{id}.{}", words::name_of(&format)));
        let mut restored = restore_poses(&rows.in_frame_order()?, layout, &source.choice)?;
        let frames = restored.poses.len();
        let (bytes, warnings) = match format {
            RestoredFormat::Bvh => {
                let written = bvh::write(&layout.space, restored.poses, layout.fps)?;
                (written.text.into_bytes(), Vec::from_iter(written.warning))
            }
            RestoredFormat::Glb => {
                let from_body = layout.space.body_rotation().conjugate();
                restored.poses.iter_mut().for_each(|pose| pose[0].rot *= from_body);
                (gltf::write_figure(id, &layout.body, &restored.poses, layout.fps)?, Vec::new())
            }
        };
        refuse_warnings(self.strict, &warnings)?;
        // Only an earlier result may be replaced, and not if it has since served as the source.
        let is_spare = |old: Vec<u8>| {
            hash::hex_digest(&old) != source.footer.provenance.source_hash
                && (gltf::is_our_own(&old) || bvh::is_our_own(&old))
        };
        if !self.force
            && path.symlink_metadata().is_ok()
            && !formats::read_bytes(&path).is_ok_and(|old| old == bytes || is_spare(old))
        {
            return Err(Error::new(
                "it is already there, and may be a source clip; choose another -o, or give --force",
            )
            .in_file(&path));
        }
        write_whole(&path, &bytes)?;
        Ok(RestoredClip {
            clip: id.into(),
            file: path.display().to_string(),
            frames,
            from: source.choice.method,
            features: source.choice.set,
            columns: source.choice.columns.clone(),
            unused_columns: source.unused_columns.clone(),
            is_prediction: source.is_prediction,
            residual: restored.residual,
            warnings,
        })
    }
}

/// The file itself; or a dataset's listed clips; or every Parquet file in a folder.
fn parquet_files(path: &Path) -> Result<Vec<PathBuf>> {
    let files: Vec<PathBuf> = if !path.is_dir() {
        vec![path.to_owned()]
    } else if let Some(listed) = index::read(path)? {
        listed
            .iter()
            .map(|index::Listing { clip, .. }| {
                check_id(clip).map(|()| path.join(frames_path(clip)))
            })
            .collect::<Result<_>>()?
    } else if is_dataset(path) {
        frames_files(path).map(|(_, file)| file).collect()
    } else {
        let is_parquet = |file: &PathBuf| {
            file.extension().is_some_and(|extension| extension == "parquet") && file.is_file()
        };
        walkdir::WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| {
                entry.depth() == 0
                    || !entry.file_name().as_encoded_bytes().starts_with(b".")
                    || entry.path().is_file()
            })
            .flatten()
            .map(|entry| entry.into_path())
            .filter(is_parquet)
            .collect()
    };
    if files.is_empty() {
        Err(Error::new("there are no Parquet files here; name a dataset or predictions"))
    } else {
        Ok(files)
    }
}

/// An id comes from inside a file, so it is trusted no further than a plain relative path.
fn check_id(id: &str) -> Result<()> {
    let is_plain = |part: &str| {
        let names_a_drive = cfg!(windows) && part.contains(':');
        !(matches!(part, "" | "." | "..") || part.contains('\0') || names_a_drive)
    };
    match id.split(['/', '\\']).all(is_plain) {
        true => Ok(()),
        false => Err(Error::new(format!(
            "column clip: the id `{id}` could lead outside the output folder; use a plain name"
        ))),
    }
}
