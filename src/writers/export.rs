//! One run of a writer into a folder.

use std::path::Path;

use rotfeat_core::base::{Error, Result, Warning};
use serde::Deserialize;

use super::table::format_of_one_file;
use super::writer::{OutputFormat, Writer, Written};
use crate::batch::{
    Editing, Failure, Item, Pipeline, Progress, once_for_each_code, refuse_warnings,
};
use crate::output::{OutputFolder, RunClips};
use crate::recipe::SplitOptions;

#[derive(Debug, Clone, Default, clap::Args, Deserialize)]
pub(crate) struct ExportOptions {
    /// Write each clip's mirror image too
    #[arg(long)]
    pub mirror: bool,
    #[command(flatten)]
    splits: SplitOptions,
    /// Overwrite an input, a file that you have changed, or one that rotfeat did not write
    #[arg(long)]
    force: bool,
    /// Delete the files of earlier runs that are not part of this one, unless you have changed them
    #[arg(long)]
    pub prune: bool,
}

pub(crate) struct Export {
    format: &'static OutputFormat,
    writer: Box<dyn Writer>,
    folder: OutputFolder,
    strict: bool,
}

/// What is known once every clip is written.
#[derive(Default)]
pub(crate) struct Exported {
    pub pruned: usize,
    pub warnings: Vec<Warning>,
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
        if options.splits.are_given() && !format.is_training_set {
            let message = format!(
                "--to {} has no splits; --split and --split-by go with --to humanml3d",
                format.name
            );
            return Err(Error::new(message).wrong_call());
        }
        let writer = (format.open)(&mut pipeline.editing, options.splits.resolve()?)?;
        let inputs = [inputs, pipeline.editing.target_file().as_slice()].concat();
        let folder =
            OutputFolder::new(output, format.name, format.is_our_own, &inputs, options.force);
        // The clips' files would be of no use without these.
        for name in writer.shared_files() {
            folder.check(&output.join(name), None, None).map_err(Error::wrong_call)?;
        }
        Ok(Self { format, writer, folder, strict: pipeline.strict })
    }

    pub(crate) fn name(&self, clip_id: &str, mirrored: bool) -> String {
        self.writer.name(clip_id, mirrored)
    }

    pub(crate) fn open(&mut self, progress: &dyn Progress) -> Result<()> {
        let waiting =
            format!("waiting for another run to finish with {}", self.folder.path.display());
        self.folder.open(&|| progress.note(&waiting))
    }

    /// A file whose hash is `source` is the clip's own source, and is not replaced.
    pub(crate) fn write(&self, item: &Item, source: Option<&str>) -> Result<Written, Failure> {
        let name = self.name(item.clip_id, item.mirrored);
        let file = |subfolder| format!("{subfolder}{name}.{}", self.format.extension);
        let files = Vec::from_iter(self.writer.subfolders().iter().map(file));
        let mut written = Written {
            clip: name.clone(),
            path: item.path.display().to_string(),
            file: self.folder.path.join(&files[0]).display().to_string(),
            mirrored: item.mirrored,
            ..Written::default()
        };
        let done = self.folder.write(&files, Some(&item.id()), source, &mut |files| {
            self.writer.write(item, files, &mut written)?;
            refuse_warnings(self.strict, &written.warnings)
        });
        done.map(|()| written).map_err(|error| Failure::new(&name, item.path, error))
    }

    /// Writes what is about all the clips, and looks for what earlier runs left.
    pub(crate) fn finish(self, clips: &[&Written], run: &RunClips) -> Exported {
        let (output, mut exported) = (self.folder.path.clone(), Exported::default());
        let finished =
            if clips.is_empty() { Ok(()) } else { self.complete(clips, run, &mut exported) };
        exported.failure =
            finished.and(self.folder.close()).err().map(|error| Failure::of_path(&output, error));
        exported
    }

    fn complete(&self, clips: &[&Written], run: &RunClips, exported: &mut Exported) -> Result<()> {
        self.folder.write(&self.writer.shared_files(), None, None, &mut |files| {
            exported.warnings = self.writer.finish(clips, files)?;
            Ok(())
        })?;
        let of_clips = clips
            .iter()
            .flat_map(|clip| clip.run_warnings.iter().map(|warning| (&*clip.clip, warning)));
        exported.warnings.extend(once_for_each_code(of_clips));
        let stale = self.folder.sweep(run)?;
        exported.pruned = stale.pruned;
        exported.warnings.extend(stale.warnings(""));
        Ok(())
    }
}

/// Writes one item to `path`, in the format that its extension names. `editing` has been applied.
pub(crate) fn write_alone(item: &Item, editing: &Editing, path: &Path, force: bool) -> Result<()> {
    let format = format_of_one_file(path)?;
    let name = path.file_name().and_then(|name| name.to_str());
    let name =
        name.ok_or_else(|| Error::new("its name is not UTF-8; choose another").in_file(path))?;
    let writer = (format.open)(&mut editing.clone(), SplitOptions::default().resolve()?)?;
    let (output, inputs) = (path.parent().unwrap_or(path), editing.target_file());
    let folder =
        OutputFolder::new(output, format.name, format.is_our_own, inputs.as_slice(), force)
            .only_for(name);
    let mut written = Written { clip: item.id(), ..Written::default() };
    folder.write(&[name.into()], None, None, &mut |files| writer.write(item, files, &mut written))
}
