//! The folder that HumanML3D's trainers load.

use std::path::Path;

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::edit::{EditOptions, Target};
use rotfeat_formats::humanml3d::vectors::{self, FPS, GROUPS, JOINTS, Points, WIDTH};
use rotfeat_formats::humanml3d::{ClipArrays, joints};
use rotfeat_formats::numpy::{self, write_npy};
use rotfeat_formats::{read_bytes, smpl};

use super::captions;
use super::options::ExportOptions;
use super::writer::{OutputFormat, Remarks, Writer, Written};
use crate::batch::{Editing, Item, RunTarget, Signature, duplicate_warning};
use crate::dataset::{Split, Splitter};
use crate::output::NewFile;
use crate::recipe::Keywords;

pub(super) const FORMAT: OutputFormat = OutputFormat {
    name: "humanml3d",
    extension: "npy",
    is_training_set: true,
    is_our_own,
    open,
    flags: &[],
};

/// The numbers of rows that the text-to-motion loaders keep.
const KEPT: std::ops::Range<usize> = 40..200;
/// The trainers of motion tokens skip a clip that has fewer.
const MIN_TOKENIZED_ROWS: usize = 64;
/// The loaders divide by each deviation, so one that is less than this is written as 1.
const MIN_DEVIATION: f64 = 1e-6;
const LISTS: [(&str, &[Split]); 5] = [
    ("train.txt", &[Split::Train]),
    ("val.txt", &[Split::Val]),
    ("test.txt", &[Split::Test]),
    ("train_val.txt", &[Split::Train, Split::Val]),
    ("all.txt", &[Split::Train, Split::Val, Split::Test]),
];
const STATISTICS: [&str; 2] = ["Mean.npy", "Std.npy"];

const VECTORS_FOLDER: &str = "new_joint_vecs/";

struct TrainingSet {
    splitter: Splitter,
    /// Whether a file's own 22 joints can be encoded as they are: no edit would change them.
    takes_own_points: bool,
}

/// Makes the format's skeleton the target, and its rate the run's.
fn open(editing: &mut Editing, options: &ExportOptions) -> Result<Box<dyn Writer>> {
    let splitter = options.splits.resolve()?;
    let EditOptions { height, scale, fps, .. } = editing.options;
    if editing.target.is_some() || height.or(scale).is_some() || fps.is_some_and(|fps| fps != FPS) {
        let message = "HumanML3D has a fixed skeleton, size and frame rate; remove --retarget, \
            --height, --scale and --fps";
        return Err(Error::new(message).wrong_call());
    }
    // Encoding puts a clip on the floor in any case.
    let other_edits = EditOptions { fps: None, ground: false, ..editing.options.clone() };
    let takes_own_points = Keywords::of(&other_edits) == Keywords::default();
    let target = RunTarget::built_in(FORMAT.name, Target::built_in(joints::skeleton()));
    let options = EditOptions { fps: Some(FPS), ..editing.options.clone() };
    *editing = Editing::new(&editing.trim, &options, Some(target))?;
    Ok(Box::new(TrainingSet { splitter, takes_own_points }))
}

/// A list is ours if no clip in it is the user's.
fn is_our_own(path: &Path, bytes: &[u8]) -> bool {
    if path.extension().is_none_or(|extension| extension != "txt") {
        return numpy::is_our_own(bytes);
    }
    let is_our_array = |path: &Path| read_bytes(path).is_ok_and(|bytes| numpy::is_our_own(&bytes));
    let has_our_statistics = is_our_array(&path.with_file_name(STATISTICS[0]));
    String::from_utf8_lossy(bytes).lines().all(|name| {
        let vectors = path.with_file_name(format!("{VECTORS_FOLDER}{name}.npy"));
        is_our_array(&vectors) || (has_our_statistics && !vectors.exists())
    })
}

impl TrainingSet {
    /// The 22 joints at 20 frames a second: the file's own, or else the retargeted motion's.
    fn points_of(&self, item: &Item) -> Result<Vec<Points>> {
        let (take, frames) = item.source()?;
        let own = match &take.clip.points {
            Some(points) if self.takes_own_points => points[frames].to_vec(),
            None if self.takes_own_points && take.anatomy.smpl.is_some() => {
                smpl::body_points(&take.clip, frames)?
            }
            _ => return joints::points_of(&item.motion()?),
        };
        let points = joints::upright_at_rate(&own, take.anatomy.up.value, take.anatomy.source_fps)?;
        Ok(if item.mirrored { points.iter().map(vectors::mirrored).collect() } else { points })
    }
}

impl Writer for TrainingSet {
    fn name(&self, id: &str, mirrored: bool) -> String {
        // The loaders strip each line of a list.
        let [before, after] = [id.trim_start(), id.trim_end()]
            .map(|rest| "_".repeat(id.chars().count() - rest.chars().count()));
        let name = id.trim().replace(['/', '\n', '\r'], "_");
        format!("{}{before}{name}{after}", if mirrored { "M" } else { "" })
    }

    fn subfolders(&self) -> &'static [&'static str] {
        &[VECTORS_FOLDER, "new_joints/"]
    }

    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()> {
        let arrays = ClipArrays::of(&self.points_of(item)?)?;
        let rows = arrays.rows.len();
        files[0].write(&write_npy(&[rows, WIDTH], arrays.rows.as_flattened()))?;
        files[1].write(&write_npy(&[rows, JOINTS, 3], &arrays.positions))?;
        let (take, frames) = item.source()?;
        written.frames = rows;
        written.sums = arrays.sums();
        written.warnings = take.anatomy.warnings();
        if item.clip_id.trim() != item.clip_id {
            let message = "white space at the start or end of the name was replaced by `_`, \
                because HumanML3D's loaders strip it";
            written.run_warnings.push(Warning::new(Code::NamesChanged, message));
        }
        written.split = Some(item.labels.place(self.splitter, item.split_key, item.clip_id));
        if !item.mirrored {
            written.signature = Some(Signature::of(&take.clip, &take.anatomy, frames)?);
        }
        Ok(())
    }

    fn labels_file(&self, item: &Item) -> Option<(String, String)> {
        let text = captions::text_of(&item.labels.of_copy(item.mirrored))?;
        Some((format!("texts/{}.txt", self.name(item.clip_id, item.mirrored)), text))
    }

    fn shared_files(&self) -> Vec<String> {
        STATISTICS.into_iter().chain(LISTS.map(|(name, _)| name)).map(Into::into).collect()
    }

    fn finish(&self, clips: &[&Written], files: &[NewFile]) -> Result<Remarks> {
        let (arrays, lists) = files.split_at(STATISTICS.len());
        for (file, values) in arrays.iter().zip(statistics(clips)) {
            file.write(&write_npy(&[WIDTH], &values))?;
        }
        for (file, (_, splits)) in lists.iter().zip(LISTS) {
            let listed =
                clips.iter().filter(|clip| clip.split.is_some_and(|split| splits.contains(&split)));
            let mut lines: Vec<String> = listed.map(|clip| format!("{}\n", clip.clip)).collect();
            lines.sort_unstable();
            file.write(lines.concat().as_bytes())?;
        }
        let outside: Vec<&String> = clips
            .iter()
            .filter(|clip| !KEPT.contains(&clip.frames))
            .map(|clip| &clip.clip)
            .collect();
        let message = format!(
            "the text-to-motion loaders only keep clips of 40 to 199 rows (2 to 10 s), so they \
             would skip {} of {}: {}; use --cuts to split long clips",
            words::thousands(outside.len()),
            words::count(clips.len(), "clip"),
            words::list(&outside, 3)
        );
        let mut warnings =
            self.splitter.empty_splits(|split| clips.iter().any(|clip| clip.split == Some(split)));
        warnings.extend((!outside.is_empty()).then(|| Warning::new(Code::ClipLengths, message)));
        let signed = clips
            .iter()
            .filter_map(|clip| Some((&*clip.clip, clip.split?, clip.signature.as_ref()?)));
        warnings.extend(duplicate_warning(signed.collect()));
        Ok(Remarks { warnings, advice: advice(clips) })
    }
}

/// What the trainers need that the folder does not have yet.
fn advice(clips: &[&Written]) -> Vec<String> {
    let mut lines = Vec::new();
    if let short @ 1.. = clips.iter().filter(|clip| clip.frames < MIN_TOKENIZED_ROWS).count() {
        lines.push(format!(
            "too short: {} of {} under {MIN_TOKENIZED_ROWS} rows, which MoMask's and T2M-GPT's VQ trainers skip",
            words::thousands(short),
            words::count(clips.len(), "clip")
        ));
    }
    if !clips.iter().any(|clip| clip.split == Some(Split::Val)) {
        lines.push(
            "val.txt is empty, but MoMask's and T2M-GPT's trainers need validation clips; use \
             --split, such as --split 80,5,15"
                .into(),
        );
    }
    if let lacking @ 1.. = clips.iter().filter(|clip| !clip.has_labels_file).count() {
        lines.push(format!(
            "no caption: {} of {}, which the loaders will skip; pass --labels with a `caption` \
             column, or write texts/<name>.txt with lines such as `a person walks#a/DET \
             person/NOUN walk/VERB#0.0#0.0`",
            words::thousands(lacking),
            words::count(clips.len(), "clip")
        ));
    }
    lines
}

/// Each column's mean, and the mean deviation of its group, over every row of every clip.
fn statistics(clips: &[&Written]) -> [Vec<f32>; 2] {
    let rows = clips.iter().map(|clip| clip.frames).sum::<usize>() as f64;
    let mean = |column: usize, power: usize| {
        clips.iter().map(|clip| clip.sums[column][power]).sum::<f64>() / rows
    };
    let deviation = |column: usize| (mean(column, 1) - mean(column, 0).powi(2)).max(0.0).sqrt();
    let shared = |group: std::ops::Range<usize>| {
        let deviation = group.clone().map(deviation).sum::<f64>() / group.len() as f64;
        vec![if deviation < MIN_DEVIATION { 1.0 } else { deviation as f32 }; group.len()]
    };
    [(0..WIDTH).map(|column| mean(column, 0) as f32).collect(), GROUPS.map(shared).concat()]
}
