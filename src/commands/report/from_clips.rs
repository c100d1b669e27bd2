//! The listing of clips that are read from their files, and edited as `extract` would.

use rotfeat_core::base::Result;
use rotfeat_core::direction::{Direction, Track};
use rotfeat_core::motion::MotionBlocks;
use rotfeat_report::{Animation, Figure};

use super::listing::{Entry, FaultNote, Listing, Measures, Motions, Origin};
use super::options::{ReportOptions, flags};
use crate::batch::{
    Clearances, Details, Labelling, Pipeline, Progress, Survey, SurveyedClip, TakeLoader,
};
use crate::commands::clips::Setup;

pub(super) fn list(options: &ReportOptions, progress: &dyn Progress) -> Result<Listing> {
    let Setup { files, mut pipeline, directions } = options.clips.resolve(&options.paths)?;
    pipeline.labelling = Labelling::new(&options.labelling, None)?;
    let (mut survey, details) = Survey::with_details(&files, &pipeline, progress)?;
    let measured = survey.measure_clearances(&directions, &pipeline);
    let clips = survey.clips.iter().zip(details).zip(measured.clips);
    Ok(Listing {
        entries: clips.map(|((clip, details), found)| entry(clip, details, found)).collect(),
        plan: measured.plan,
        mirror: directions.mirror,
        edits: flags(&pipeline.editing.options),
        is_dataset: false,
        warnings: measured.warnings,
        failures: survey.failures,
        motions: Box::new(SourceFiles { clips: survey.clips, pipeline }),
    })
}

fn entry(clip: &SurveyedClip, details: Details, clearances: Clearances) -> Entry {
    let source_fps = clip.anatomy.source_fps;
    let frames = clip.frames.clone();
    Entry {
        clearances,
        fps: details.fps,
        facing_frame: clip.track.approach(Direction::FACING.unit()).frame * details.fps
            / source_fps,
        origin: Origin::new(&clip.id, clip.cut_label(), frames, source_fps, &clip.source_hash),
        is_in_metres: details.metres_per_unit == Some(1.0),
        rest_source: Some(clip.anatomy.rig.rest_source),
        split: None,
        mirrored: false,
        labels: clip.labels.clone(),
        quality: Measures::of(&details.quality),
        faults: FaultNote::list(&details.quality, &details.faults),
    }
}

struct SourceFiles {
    clips: Vec<SurveyedClip>,
    pipeline: Pipeline,
}

impl Motions for SourceFiles {
    fn track(&self, entry: usize) -> &Track {
        &self.clips[entry].track
    }

    fn animation(&self, entry: usize, direction: Direction) -> Result<Animation> {
        let clip = &self.clips[entry];
        let animate = || -> Result<Animation> {
            let take = TakeLoader::new(&self.pipeline).load(clip)?;
            let motion = take.motion(clip.frames.clone())?;
            let mut animation = Animation::new(&motion, Figure::of(&motion)?, direction);
            if !self.pipeline.editing.edits.is_empty() {
                let source =
                    MotionBlocks::of_clip(&take.clip, take.anatomy_of(clip.frames.clone()))?;
                animation.source = Some(Figure::of(&source)?);
            }
            Ok(animation)
        };
        animate().map_err(|error| error.in_file(&clip.input.path))
    }
}
