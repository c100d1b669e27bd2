//! The listing of a dataset, which needs none of its source files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rotfeat_core::base::words::from_name;
use rotfeat_core::base::{Error, Result, Warning, round_to};
use rotfeat_core::clip::RestSource;
use rotfeat_core::direction::{
    Direction, DirectionSearch, DirectionSettings, Group, Plan, PointFile, Track, Tracks,
};
use rotfeat_core::edit::EditOptions;
use rotfeat_core::quality::{Quality, faults};
use rotfeat_frames::stored;
use rotfeat_report::{Animation, Figure};

use super::cuts_of_old::{Trace, are_all_cuts};
use super::dataset_tables::Tables;
use super::listing::{Entry, FaultNote, Listing, Measures, Motions, Origin};
use super::options::{ReportOptions, flags};
use super::stored_clip::StoredClip;
use crate::batch::{Clearances, Failure, Progress, map_with_progress};
use crate::commands::restore::inputs;
use crate::dataset::is_dataset;
use crate::recipe::Keywords;

/// Whether the paths are one dataset, or only Parquet files.
pub(super) fn is_named_by(paths: &[PathBuf]) -> bool {
    let is_parquet = |path: &PathBuf| path.extension().is_some_and(|found| found == "parquet");
    matches!(paths, [path] if is_dataset(path)) || paths.iter().all(is_parquet)
}

pub(super) fn list(options: &ReportOptions, progress: &dyn Progress) -> Result<Listing> {
    let dataset = &options.paths[0];
    if let Some(flag) = options.clip_flags().iter().find(|flag| *flag != "--strict") {
        let message = format!(
            "a dataset is shown as it was written; remove {flag}, or pass the source clips instead"
        );
        return Err(Error::new(message).in_file(dataset).wrong_call());
    }
    let tables = Tables::read(dataset)?;
    let (files, mut failures) = inputs::find(&options.paths);
    let (search, points) = (DirectionSearch::new(&DirectionSettings::default()), Arc::default());
    let bytes = |file: &PathBuf| file.metadata().map_or(0, |metadata| metadata.len());
    let results = map_with_progress(progress, "checking", &files, bytes, |file| {
        Checked::of(file, &tables, &search, &points).map_err(|error| Failure::of_path(file, error))
    });
    let mut clips = Vec::new();
    for result in results {
        match result {
            Ok(clip) => clips.push(clip),
            Err(failure) => failures.push(failure),
        }
    }
    if are_all_cuts(&Vec::from_iter(clips.iter().map(|clip| &clip.trace))) {
        for Origin { clip, cut, .. } in clips.iter_mut().map(|clip| &mut clip.entry.origin) {
            if let Some((take, label)) = clip.clone().rsplit_once('/') {
                (*clip, *cut) = (take.into(), Some(label.into()));
            }
        }
    }
    let plan = tables.plan.clone().unwrap_or_else(|| plan_of(&clips));
    let plan = with_every_direction(plan, &mut clips);
    let edits = clips.first().map(|clip| clip.edits.clone()).unwrap_or_default();
    let (entries, files) = clips.into_iter().map(|clip| (clip.entry, clip.file)).unzip();
    Ok(Listing {
        entries,
        plan,
        mirror: false,
        edits,
        is_dataset: true,
        warnings: Vec::new(),
        failures,
        motions: Box::new(FramesFiles(files)),
    })
}

/// What is kept of a frames file until it is animated.
struct FramesFile {
    path: PathBuf,
    track: Track,
    rest_source: Option<RestSource>,
}

struct Checked {
    entry: Entry,
    file: FramesFile,
    direction: Direction,
    margin_deg: f64,
    edits: Vec<String>,
    trace: Trace,
}

impl Checked {
    fn of(
        path: &Path,
        tables: &Tables,
        search: &DirectionSearch,
        points: &Arc<PointFile>,
    ) -> Result<Self> {
        let stored = StoredClip::read(path)?;
        let (footer, motion) = (&stored.footer, &stored.motion);
        let (known, trace) = (&footer.provenance, Trace::of(footer));
        let listed = tables.index.get(&known.clip);
        let kind = from_name(&known.direction_kind).unwrap_or_default();
        let direction = Direction { kind, ..Direction::new(known.direction)? };

        let mut track = Track::of_motion(motion);
        let tracks = Tracks::new([&track], false);
        let (best, clearance) = (search.best(&tracks), |of| round_to(tracks.clearance_deg(of), 4));
        let clearances = Clearances {
            clip: known.clip.clone(),
            frames: motion.frames(),
            facing_deg: clearance(Direction::FACING),
            lateral_deg: clearance(Direction::LATERAL),
            search_deg: clearance(best),
            search_direction: best.stated,
            group: listed.map_or(0, |row| row.group),
            clearance_deg: known.clearance_deg,
            warnings: known.warnings.iter().map(Warning::from).collect(),
            path: path.display().to_string(),
        };
        // Version 0.1.0 stored no T-pose, so it has just been found.
        let found_now = footer.rig.t_pose.is_none().then_some(motion.anatomy.rig.rest_source);
        let rest_source = found_now.or_else(|| tables.rest_source(&footer.rig));
        let (cut, frames) = (known.cut.as_deref(), stored.source_frames());
        let is_built_in = |target: &str| Path::new(target).extension().is_none();
        let faults = faults::find(motion)?;
        let stored_quality = listed.and_then(|row| row.quality.clone());
        let quality = stored_quality.map_or_else(|| Quality::of(motion, &faults), Ok)?;
        let entry = Entry {
            clearances,
            fps: footer.fps,
            facing_frame: track.approach(Direction::FACING.unit()).frame,
            origin: Origin::new(&trace.id, cut, frames, footer.source_fps, &known.source_hash),
            is_in_metres: known.retarget.as_deref().is_some_and(is_built_in) && footer.scale == 1.0,
            rest_source,
            split: listed.map(|row| row.split.clone()).filter(|split| !split.is_empty()),
            mirrored: known.mirrored,
            labels: tables.labels.get(&known.clip).cloned().unwrap_or_default(),
            quality: Measures::of(&quality),
            faults: FaultNote::list(&quality, &faults),
        };
        track.store_in(points);
        Ok(Self {
            entry,
            file: FramesFile { path: path.into(), track, rest_source },
            direction,
            margin_deg: known.options.margin_deg,
            edits: edits_of(&known.options),
            trace,
        })
    }
}

/// The editing flags among a footer's options.
fn edits_of(options: &stored::Options) -> Vec<String> {
    let edits = Keywords::every_name_of(&EditOptions::default());
    let mut given = serde_json::json!(options).as_object().cloned().unwrap_or_default();
    given.retain(|name, value| edits.contains(name) && !(name == "scale" && *value == 1.0));
    flags(&given)
}

fn plan_of(clips: &[Checked]) -> Plan {
    let usual = DirectionSettings::default().margin_deg();
    Plan { margin_deg: clips.first().map_or(usual, |clip| clip.margin_deg), groups: Vec::new() }
}

/// Puts each clip in a group that has its direction, and adds one to the plan if there is none.
fn with_every_direction(mut plan: Plan, clips: &mut [Checked]) -> Plan {
    for Checked { entry, direction, .. } in clips {
        let fits = |group: &Group| group.direction.unit().abs_diff_eq(direction.unit(), 1e-9);
        let Clearances { group, clip, clearance_deg, .. } = &mut entry.clearances;
        if plan.groups.get(*group).is_some_and(|group| fits(group) && !group.clips.is_empty()) {
            continue;
        }
        *group = plan.groups.iter().position(fits).unwrap_or(plan.groups.len());
        if *group == plan.groups.len() {
            let (clearance_deg, clips) = (*clearance_deg, vec![clip.clone()]);
            plan.groups.push(Group { direction: *direction, clearance_deg, clips });
        }
    }
    plan
}

struct FramesFiles(Vec<FramesFile>);

impl Motions for FramesFiles {
    fn track(&self, entry: usize) -> &Track {
        &self.0[entry].track
    }

    fn animation(&self, entry: usize, direction: Direction) -> Result<Animation> {
        let FramesFile { path, rest_source, .. } = &self.0[entry];
        let StoredClip { footer, motion, joints } =
            StoredClip::read(path).map_err(|error| error.in_file(path))?;
        let feet = Vec::from_iter(footer.feet.iter().filter_map(|foot| motion.body.find(foot)));
        let figure = Figure::of_joints(&motion, &joints, &feet)?.with_rest_source(*rest_source);
        Ok(Animation::new(&motion, figure, direction))
    }
}
