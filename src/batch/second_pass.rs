//! The second pass: the item of each clip that the survey found.

use std::cell::RefCell;
use std::rc::Rc;

use rotfeat_core::base::{Error, Result};
use rotfeat_formats::Source;

use super::item::Item;
use super::pipeline::Pipeline;
use super::progress::{Progress, map_with_progress};
use super::surveyed_clip::SurveyedClip;
use super::take::Take;

/// Keeps the last file and take open, since the clips of each come one after another.
pub(crate) struct TakeLoader<'a> {
    pipeline: &'a Pipeline,
    file: RefCell<Option<(&'a SurveyedClip, Result<Source>)>>,
    take: RefCell<Option<(&'a SurveyedClip, Rc<Take>)>>,
}

impl<'a> TakeLoader<'a> {
    pub(crate) fn new(pipeline: &'a Pipeline) -> Self {
        Self { pipeline, file: RefCell::default(), take: RefCell::default() }
    }

    pub(crate) fn load(&self, clip: &'a SurveyedClip) -> Result<Rc<Take>> {
        let mut last = self.take.borrow_mut();
        last.take_if(|(other, _)| other.input.id != clip.input.id || other.take != clip.take);
        if let Some((_, take)) = &*last {
            return Ok(take.clone());
        }
        let read = match &clip.decoded {
            Some(decoded) => decoded.clone(),
            None => {
                let mut file = self.file.borrow_mut();
                file.take_if(|(other, _)| other.input.id != clip.input.id);
                let (_, source) = file.get_or_insert_with(|| (clip, clip.reopen(self.pipeline)));
                let read = source.as_ref().map_err(Error::clone)?.clip(clip.take)?;
                // No other take will want the file's bytes.
                file.take_if(|(_, source)| source.as_ref().is_ok_and(|own| own.takes.len() == 1));
                read
            }
        };
        let take = Take::new(read, clip.anatomy.clone(), &self.pipeline.editing.edits);
        Ok(last.insert((clip, Rc::new(take))).1.clone())
    }
}

/// One pass over some of a survey's clips, in parallel by file.
pub(crate) struct SecondPass<'a> {
    pub pipeline: &'a Pipeline,
    pub progress: &'a dyn Progress,
    /// What the progress bar calls it.
    pub name: &'static str,
    /// Whether each clip gives its mirrored copy too.
    pub mirror: bool,
}

impl SecondPass<'_> {
    /// The results are in the clips' order. A file is opened only if an item's frames are wanted.
    pub(crate) fn map<T: Send>(
        &self,
        clips: &[&SurveyedClip],
        work: &(dyn Fn(&SurveyedClip, &Item) -> T + Sync),
    ) -> Vec<T> {
        let by_file = Vec::from_iter(clips.chunk_by(|a, b| a.input.id == b.input.id));
        let of_file = |clips: &&[&SurveyedClip]| {
            let (loader, mut results) = (TakeLoader::new(self.pipeline), Vec::new());
            for &clip in *clips {
                let load = || loader.load(clip);
                let mut item =
                    Item::new(&clip.id, &clip.input.path, Some(clip.frames.clone()), &load);
                item.split_key = &clip.input.absolute;
                item.labels = &clip.labels;
                results.extend(item.with_copies(self.mirror).map(|item| work(clip, &item)));
            }
            results
        };
        let bytes = |clips: &&[&SurveyedClip]| clips[0].input.bytes;
        let results = map_with_progress(self.progress, self.name, &by_file, bytes, of_file);
        results.into_iter().flatten().collect()
    }
}
