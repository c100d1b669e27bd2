//! Restoring many files: each clip's rows become an item, as a clip that is read does.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result, Warning};
use rotfeat_core::features::restore::{
    ClipColumns, ColumnChoice, ColumnRequest, Layout, restore_poses,
};
use rotfeat_frames::stored::Footer;

use super::inputs::{self, check_id};
use super::labels::RestoredLabels;
use super::options::RestoreOptions;
use super::result::{ColumnsRead, RestoreResult, RestoredClip};
use crate::batch::{
    AsStored, Cut, Cuts, Failure, Item, Pipeline, Progress, RestoredPoses, ids_of_copies,
    map_with_progress,
};
use crate::dataset::feature_file::FeatureFile;
use crate::dataset::footer_source::{FooterSource, borrowed};
use crate::output::RunClips;
use crate::writers::{Export, FormatName, output_of};

type ClipResults = Vec<Result<RestoredClip, Failure>>;

pub(crate) fn restore(options: &RestoreOptions, progress: &dyn Progress) -> Result<RestoreResult> {
    let output = output_of(&options.export, options.output.as_deref(), "restored")?;
    let like =
        options.like.as_deref().map(FooterSource::open).transpose().map_err(Error::wrong_call)?;
    let mut pipeline = Pipeline::new(&options.input())?;
    let format = options.to.unwrap_or(FormatName::usual_for(&options.export)).format();
    let mut export = Export::new(format, output, &options.export, &mut pipeline, &[])?;
    let (files, mut errors) = inputs::find(&options.paths);
    let cuts = options
        .trim
        .cuts
        .as_deref()
        .map(|path| match_cuts(path, &files, &mut errors))
        .transpose()?;
    let read_labels =
        || RestoredLabels::read(&options.paths, cuts.as_ref(), options.export.split_label());
    let labels = format.is_training_set.then(read_labels).transpose()?.unwrap_or_default();
    export.open(progress)?;
    let run = Restoration {
        options,
        like,
        pipeline,
        cuts,
        labels,
        export,
        names: Mutex::default(),
        ids: Mutex::default(),
        not_in_cuts: AtomicUsize::new(0),
    };
    let bytes = |file: &PathBuf| file.metadata().map_or(0, |metadata| metadata.len());
    let results = map_with_progress(progress, "restoring", &files, bytes, |file| {
        run.restore_file(file).unwrap_or_else(|error| vec![Err(Failure::of_path(file, error))])
    });
    let mut clips: Vec<RestoredClip> = Vec::new();
    for result in results.into_iter().flatten() {
        match result {
            Ok(clip) => clips.push(clip),
            Err(failure) => errors.push(failure),
        }
    }
    // A file that failed does not tell which clips it holds.
    let ids = run.ids.into_inner().unwrap_or_else(PoisonError::into_inner);
    let own_clips =
        RunClips { ids, prunes: options.export.prune && errors.is_empty(), ..RunClips::default() };
    let exported =
        run.export.finish(&Vec::from_iter(clips.iter().map(|clip| &clip.written)), &own_clips)?;
    errors.extend(exported.failure);
    let about_target =
        run.pipeline.editing.target.iter().flat_map(|target| target.warnings.clone());
    Ok(RestoreResult {
        written: clips.len(),
        failed: errors.len(),
        frames: clips.iter().map(|clip| clip.written.frames).sum(),
        pruned: exported.pruned,
        despiked: exported.despiked,
        not_in_cuts: run.not_in_cuts.into_inner(),
        output: output.display().to_string(),
        advice: exported.advice,
        warnings: about_target.chain(run.labels.warning).chain(exported.warnings).collect(),
        clips,
        errors,
    })
}

/// A file that cannot be read here has its error when it is restored.
fn match_cuts(table: &Path, files: &[PathBuf], failures: &mut Vec<Failure>) -> Result<Cuts> {
    let mut clips = Vec::new();
    for path in files {
        let rows = FeatureFile::open(path).and_then(|file| file.clips(&[])).unwrap_or_default();
        let ids = rows.into_iter().map(|(id, _)| id.unwrap_or_else(|| stem_of(path)));
        clips.extend(ids.map(|id| (PathBuf::from(format!("{id}.parquet")), id)));
    }
    let (cuts, unmatched) =
        Cuts::read(table, &Vec::from_iter(clips.iter().map(|(path, id)| (&**id, &**path))))?;
    failures.extend(unmatched);
    Ok(cuts)
}

fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

struct Restoration<'a> {
    options: &'a RestoreOptions,
    like: Option<FooterSource>,
    pipeline: Pipeline,
    cuts: Option<Cuts>,
    labels: RestoredLabels,
    export: Export,
    /// Of the clips so far: their names in the output, in lower case, and their ids.
    names: Mutex<HashSet<String>>,
    ids: Mutex<HashSet<String>>,
    not_in_cuts: AtomicUsize,
}

/// One clip of a file, with its rows made into poses.
struct Source<'a> {
    id: &'a str,
    path: &'a Path,
    footer: &'a Footer,
    poses: RestoredPoses<'a>,
    read: ColumnsRead,
    /// That the footer may be another clip's.
    doubt: Option<Warning>,
}

impl Source<'_> {
    /// A file that `extract` would put in the same split as this clip's source.
    fn split_key(&self) -> PathBuf {
        let provenance = &self.footer.provenance;
        let id = match &provenance.source_id {
            _ if provenance.clip != self.id => self.id.into(),
            Some(id) => id.clone(),
            // Older footers tell only by their hashes which takes and cuts came from one file.
            None => {
                Path::new(self.id).with_file_name(&provenance.source_hash).display().to_string()
            }
        };
        format!("{id}.parquet").into()
    }
}

impl Restoration<'_> {
    fn choose(&self, file: &FeatureFile, layout: &Layout) -> Result<ColumnChoice> {
        let RestoreOptions { from, features, rotations, .. } = *self.options;
        let request = ColumnRequest { method: from, set: features, representation: rotations };
        ColumnChoice::choose(&|column| file.has(column), layout, request)
    }

    fn restore_file(&self, path: &Path) -> Result<ClipResults> {
        let file = FeatureFile::open(path)?;
        let own = if self.like.is_some() { None } else { file.footer()? };
        let first =
            self.like.as_ref().map(|like| &like.footer).or(own.as_ref()).ok_or_else(|| {
                Error::new(
                    "the file has no rotfeat footer to describe its skeleton; pass --like with its \
                     dataset, or with a frames file that has the same skeleton and options",
                )
            })?;
        let columns = self.choose(&file, &first.layout()?)?.columns;
        // Another clip's skeleton may have a use for these.
        let optional = file.columns.iter().map(String::as_str).filter(|name| {
            self.like.is_some() && (name.ends_with("joint_offset") || name.ends_with("_end_pos"))
        });
        let clips =
            file.clips(&Vec::from_iter(columns.iter().map(String::as_str).chain(optional)))?;
        let results = map_in_order(clips.len(), |index| {
            let (id, rows) = &clips[index];
            let id = id.clone().unwrap_or_else(|| stem_of(path));
            let results = self.restore_clip(&file, first, &id, rows);
            results.unwrap_or_else(|error| vec![Err(Failure::new(&id, path, error))])
        });
        Ok(results.into_iter().flatten().collect())
    }

    fn restore_clip(
        &self,
        file: &FeatureFile,
        first: &Footer,
        id: &str,
        rows: &Result<Arc<dyn ClipColumns>>,
    ) -> Result<ClipResults> {
        check_id(id)?;
        let cuts = match &self.cuts {
            Some(cuts) => Vec::from_iter(cuts.of_file(id).iter().map(Some)),
            None => vec![None],
        };
        if cuts.is_empty() {
            self.not_in_cuts.fetch_add(1, Ordering::Relaxed);
            return Ok(Vec::new());
        }
        let ids = cuts.iter().flat_map(|cut| {
            ids_of_copies(&id_of_cut(id, *cut), self.options.export.mirror).collect::<Vec<_>>()
        });
        self.ids.lock().unwrap_or_else(PoisonError::into_inner).extend(ids);
        let (footer, doubt) = match &self.like {
            Some(like) => like.footer_for(id)?,
            None => (first.clone(), file.has("clip").then(|| borrowed(id, first)).flatten()),
        };
        let layout = footer.layout()?;
        let choice = self.choose(file, &layout)?;
        let restored = restore_poses(rows.clone()?, &layout, &choice)?;
        let is_used = |name: &str| {
            ["clip", "frame"].contains(&name) || choice.columns.iter().any(|used| used == name)
        };
        let read = ColumnsRead {
            from: choice.method,
            features: choice.set,
            unused_columns: file.columns.iter().filter(|name| !is_used(name)).cloned().collect(),
            columns: choice.columns,
            is_prediction: !file.is_extracted(),
            residual: restored.residual,
        };
        let poses = RestoredPoses::new(&footer, &layout, restored);
        Ok(self.write_cuts(
            &Source { id, path: &file.path, footer: &footer, poses, read, doubt },
            &cuts,
        ))
    }

    fn write_cuts(&self, source: &Source, cuts: &[Option<&Cut>]) -> ClipResults {
        let take = OnceCell::new();
        let load =
            || take.get_or_init(|| source.poses.take(&self.pipeline.editing).map(Rc::new)).clone();
        let split_key = source.split_key();
        let mut results = Vec::new();
        for &cut in cuts {
            let id = id_of_cut(source.id, cut);
            let frames = cut
                .map(|cut| load().and_then(|take| cut.frames(take.clip.frames(), &take.anatomy)));
            match frames.transpose() {
                Ok(frames) => {
                    let mut item = Item::new(&id, source.path, frames, &load);
                    item.split_key = &split_key;
                    item.labels = self.labels.by_id.get(&id).unwrap_or(item.labels);
                    item.as_stored = self.as_stored(&source.poses);
                    results.extend(
                        item.with_copies(self.options.export.mirror)
                            .map(|item| self.write(source, &item)),
                    );
                }
                Err(error) => results.push(Err(Failure::new(&id, source.path, error))),
            }
        }
        results
    }

    /// Another skeleton, size or side would not fit the hierarchy of the source.
    fn as_stored<'s>(&self, poses: &'s RestoredPoses) -> Option<AsStored<'s>> {
        let editing = &self.pipeline.editing;
        let is_resized = editing.options.height.or(editing.options.scale).is_some();
        let export = &self.options.export;
        if editing.target.is_some()
            || is_resized
            || export.mirror
            || !export.posing.keep_hierarchy()
        {
            None
        } else if editing.edits.is_empty()
            && self.cuts.is_none()
            && editing.trim.skip_last.is_none()
        {
            Some(AsStored::Whole(&poses.animation))
        } else {
            Some(AsStored::InSpace(&poses.animation.bvh_space))
        }
    }

    fn write(&self, source: &Source, item: &Item) -> Result<RestoredClip, Failure> {
        let name = self.export.name(item.clip_id, item.mirrored);
        if !self.names.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_lowercase()) {
            let or_plain = if self.options.export.mirror { ", or leave out --mirror" } else { "" };
            let message = format!(
                "another input also has the clip id {name}; restore them into separate \
                 folders{or_plain}"
            );
            return Err(item.failure(Error::new(message)));
        }
        let mut written = self.export.write(item, Some(&source.footer.provenance.source_hash))?;
        written.warnings.extend(source.doubt.clone());
        Ok(RestoredClip { written, read: source.read.clone() })
    }
}

fn id_of_cut(id: &str, cut: Option<&Cut>) -> String {
    cut.map_or(id.into(), |cut| cut.id(id))
}
