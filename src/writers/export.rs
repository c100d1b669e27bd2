//! One run of a writer into a folder.

use std::path::{Path, PathBuf};

use rotfeat_core::base::{Error, Result, Warning};

use super::options::ExportOptions;
use super::table::{check_flags, format_of, format_of_one_file};
use super::writer::{OutputFormat, Writer, Written};
use crate::batch::{
    Editing, Failure, Item, Pipeline, Progress, once_for_each_code, refuse_warnings,
};
use crate::output::{OutputFolder, RunClips};

pub(crate) struct Export {
    format: &'static OutputFormat,
    writer: Box<dyn Writer>,
    folder: OutputFolder,
    strict: bool,
    despikes: bool,
    /// The one file that holds every clip, under `--join`.
    joined: Option<PathBuf>,
}

/// What is known once every clip is written.
#[derive(Default)]
pub(crate) struct Exported {
    pub pruned: usize,
    /// The spikes that `--despike` replaced, not counting mirrored copies.
    pub despiked: Option<usize>,
    pub warnings: Vec<Warning>,
    /// Lines for the summary.
    pub advice: Vec<String>,
    pub failure: Option<Failure>,
}

impl Export {
    /// It gives `pipeline` the edits that the format needs. Nothing is written yet.
    pub(crate) fn new(
        format: &'static OutputFormat,
        output: &Path,
        options: &ExportOptions,
        pipeline: &mut Pipeline,
        inputs: &[&Path],
    ) -> Result<Self> {
        check_flags(format, options)?;
        let writer = (format.open)(&mut pipeline.editing, options)?;
        let inputs = [inputs, pipeline.editing.target_file().as_slice()].concat();
        let folder = if options.join.is_some() {
            folder_of_one(output, format, &inputs, options.force)?
        } else {
            OutputFolder::new(output, format.name, format.is_our_own, &inputs, options.force)
        };
        // The clips' files would be of no use without these.
        for name in writer.shared_files() {
            folder.check(&folder.path.join(name), None, None).map_err(Error::wrong_call)?;
        }
        Ok(Self {
            format,
            writer,
            folder,
            strict: pipeline.strict,
            despikes: pipeline.editing.options.despike,
            joined: options.join.as_deref().map(Into::into),
        })
    }

    pub(crate) fn name(&self, clip_id: &str, mirrored: bool) -> String {
        self.writer.name(clip_id, mirrored)
    }

    pub(crate) fn open(&mut self, progress: &dyn Progress) -> Result<()> {
        if self.joined.is_some() {
            return Ok(());
        }
        let waiting =
            format!("waiting for another run to finish with {}", self.folder.path.display());
        self.folder.open(&|| progress.note(&waiting))
    }

    /// A file whose hash is `source` is the clip's own source, and is not replaced.
    pub(crate) fn write(&self, item: &Item, source: Option<&str>) -> Result<Written, Failure> {
        let name = self.name(item.clip_id, item.mirrored);
        let file = |subfolder| format!("{subfolder}{name}.{}", self.format.extension);
        let files = Vec::from_iter(self.writer.subfolders().iter().map(file));
        let own = self.joined.clone().unwrap_or_else(|| self.folder.path.join(&files[0]));
        let mut written = Written {
            clip: name.clone(),
            path: item.path.display().to_string(),
            file: own.display().to_string(),
            mirrored: item.mirrored,
            id: item.id(),
            ..Written::default()
        };
        let done = self.folder.write(&files, Some(&item.id()), source, &mut |files| {
            self.writer.write(item, files, &mut written)?;
            written.despiked = self.despikes.then(|| item.despiked()).transpose()?;
            refuse_warnings(self.strict, &written.warnings)?;
            let Some((name, text)) = self.writer.labels_file(item) else { return Ok(()) };
            written.has_labels_file = true;
            let owner = owner_of_labels(&written.id);
            self.folder
                .write(&[name], Some(&owner), None, &mut |files| files[0].write(text.as_bytes()))
        });
        done.map(|()| written).map_err(|error| Failure::new(&name, item.path, error))
    }

    /// Writes what is about all the clips, and looks for what earlier runs left. It is an error
    /// only if no clip is then written.
    pub(crate) fn finish(self, clips: &[&Written], run: &RunClips) -> Result<Exported> {
        let (output, mut exported) = (self.folder.path.clone(), Exported::default());
        let finished =
            if clips.is_empty() { Ok(()) } else { self.complete(clips, run, &mut exported) };
        if self.joined.is_some() {
            return finished.map(|()| exported);
        }
        exported.failure =
            finished.and(self.folder.close()).err().map(|error| Failure::of_path(&output, error));
        Ok(exported)
    }

    fn complete(&self, clips: &[&Written], run: &RunClips, exported: &mut Exported) -> Result<()> {
        self.folder.write(&self.writer.shared_files(), None, None, &mut |files| {
            let remarks = self.writer.finish(clips, files)?;
            (exported.warnings, exported.advice) = (remarks.warnings, remarks.advice);
            Ok(())
        })?;
        exported.advice.extend(self.folder_named_as_file());
        let of_clips = clips
            .iter()
            .flat_map(|clip| clip.run_warnings.iter().map(|warning| (&*clip.clip, warning)));
        exported.warnings.extend(once_for_each_code(of_clips));
        let originals = clips.iter().filter(|clip| !clip.mirrored);
        exported.despiked = originals.filter_map(|clip| clip.despiked).reduce(|a, b| a + b);
        let mut ids = run.ids.clone();
        ids.extend(run.ids.iter().map(|id| owner_of_labels(id)));
        for clip in clips.iter().filter(|clip| !clip.has_labels_file) {
            ids.remove(&owner_of_labels(&clip.id));
        }
        let stale = self.folder.sweep(&RunClips { ids, failed: run.failed.clone(), ..*run })?;
        exported.pruned = stale.pruned;
        exported.warnings.extend(stale.warnings(""));
        Ok(())
    }

    /// For `-o out.glb`, which was probably meant as the name of a file.
    fn folder_named_as_file(&self) -> Option<String> {
        let named = format_of(&self.folder.path).filter(|_| self.joined.is_none())?;
        let path = self.folder.path.display();
        let remedy = if named.flags.contains(&"--join") {
            format!("; to write a single file, use --to {} --join FILE.glb instead", named.name)
        } else {
            String::new()
        };
        Some(format!("note: {path} is a folder, because -o always names a folder{remedy}"))
    }
}

/// What the folder's record has as the clip of a file of labels. It is not the clip's own id, so that
/// the file becomes stale when the clip stays and its labels go. No id has an empty part.
fn owner_of_labels(id: &str) -> String {
    format!("{id}//labels")
}

/// Where a run writes: the file of `--join`, or else a folder, which is `usual` unless one is given.
pub(crate) fn output_of<'a>(
    options: &'a ExportOptions,
    folder: Option<&'a Path>,
    usual: &'a str,
) -> Result<&'a Path> {
    let Some(file) = options.join.as_deref() else { return Ok(folder.unwrap_or(usual.as_ref())) };
    let fault = if folder.is_some() || options.prune {
        "--join writes a single file, so it cannot be combined with --output or --prune"
    } else if file.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("glb")) {
        "--join needs a file name that ends in .glb"
    } else {
        return Ok(file);
    };
    Err(Error::new(fault).in_file(file).wrong_call())
}

fn name_of(path: &Path) -> Result<&str> {
    let name = path.file_name().and_then(|name| name.to_str());
    name.ok_or_else(|| Error::new("the file name is not valid UTF-8; choose another").in_file(path))
}

/// The folder of a file that is written alone.
fn folder_of_one(
    path: &Path,
    format: &'static OutputFormat,
    inputs: &[&Path],
    force: bool,
) -> Result<OutputFolder> {
    let folder = OutputFolder::new(
        path.parent().unwrap_or(path),
        format.name,
        format.is_our_own,
        inputs,
        force,
    );
    Ok(folder.only_for(name_of(path)?))
}

/// Writes one item to `path`, in the format that its extension names, and gives the warnings that
/// are about the writing. `editing` has been applied.
pub(crate) fn write_alone(
    item: &Item,
    editing: &Editing,
    path: &Path,
    options: &ExportOptions,
) -> Result<Vec<Warning>> {
    let format = format_of_one_file(path)?;
    check_flags(format, options)?;
    let writer = (format.open)(&mut editing.clone(), options)?;
    let folder = folder_of_one(path, format, editing.target_file().as_slice(), options.force)?;
    let mut written = Written { clip: item.id(), ..Written::default() };
    folder.write(&[name_of(path)?.into()], None, None, &mut |files| {
        writer.write(item, files, &mut written)
    })?;
    Ok([writer.finish(&[&written], &[])?.warnings, written.run_warnings].concat())
}
