//! One clip, with no run around it.

use std::path::Path;
use std::sync::Arc;

use rotfeat_core::anatomy::{Anatomy, PoseSample};
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::Clip;
use rotfeat_core::motion::Motion;
use rotfeat_formats::Source;

use super::excerpts::{Excerpt, TakePicker, excerpts_of};
use super::failure::refuse_warnings;
use super::find::InputFiles;
use super::pipeline::Pipeline;
use super::rig_pool::{Pools, RunRig};
use super::take::Take;

pub(super) fn judge_alone(clip: &Clip, pipeline: &Pipeline) -> Result<(Anatomy, Arc<RunRig>)> {
    let sampled = PoseSample::of(clip, &pipeline.options)?;
    let (_, rig) = Pools::new(pipeline).provisional(&sampled)?;
    Ok((Anatomy::of(clip, &sampled, rig.rig.clone(), &pipeline.options)?, rig))
}

impl Pipeline {
    pub(crate) fn take_of(&self, clip: Clip) -> Result<Take> {
        let (anatomy, _) = judge_alone(&clip, self)?;
        refuse_warnings(self.strict, &anatomy.warnings())?;
        let anatomy = self.editing.trimmed(&clip, anatomy)?;
        Ok(Take::new(clip, anatomy, &self.editing.edits))
    }

    /// One clip of a file, edited. `name` is needed if the file has several takes or cuts.
    pub(crate) fn motion_in(
        &self,
        path: &Path,
        source: &Source,
        name: Option<&str>,
    ) -> Result<Arc<Motion>> {
        let mut files = InputFiles::of_one(path);
        files.match_cuts(self.editing.trim.cuts.as_deref())?;
        let unlisted = || Error::new("--cuts has no row for this file; add one");
        let input = files.inputs.first().ok_or_else(unlisted)?;
        let found = excerpts_of(input, source, &TakePicker::new(&[], false), files.cuts.as_ref());
        if let Some(failure) = found.failures.into_iter().next() {
            return Err(failure.error);
        }
        let excerpt = pick(&found.excerpts, &input.id, source, name)?;
        let take = self.take_of(source.clip(excerpt.take)?)?;
        let whole = Ok(take.anatomy.frames());
        let frames =
            excerpt.cut.map_or(whole, |cut| cut.frames(take.clip.frames(), &take.anatomy))?;
        let mut motion = take.motion(frames)?.whole()?;
        if !take.clip.run_warnings.is_empty() {
            Arc::make_mut(&mut motion).warnings.extend(take.clip.run_warnings.clone());
        }
        Ok(motion)
    }
}

/// By its take's name, by what follows the file's id in its own, or by its number.
fn pick<'a>(
    excerpts: &'a [Excerpt<'a>],
    file_id: &str,
    source: &Source,
    name: Option<&str>,
) -> Result<&'a Excerpt<'a>> {
    let take_labels = source.labels();
    let label = |excerpt: &'a Excerpt| {
        excerpt.id.get(file_id.len() + 1..).unwrap_or(&take_labels[excerpt.take])
    };
    let found = match name {
        None => excerpts.first().filter(|_| excerpts.len() == 1),
        Some(name) => {
            let is_named = |excerpt: &&Excerpt| {
                excerpt.cut.is_none() && source.takes[excerpt.take].as_deref() == Some(name)
            };
            let by_label = || excerpts.iter().find(|excerpt| label(excerpt) == name);
            let by_number = || excerpts.get(name.parse::<usize>().ok()?);
            excerpts.iter().find(is_named).or_else(by_label).or_else(by_number)
        }
    };
    found.ok_or_else(|| {
        Error::new(format!(
            "choose one of the file's takes with take=: {}",
            words::list(excerpts.iter().map(label), 20)
        ))
    })
}
