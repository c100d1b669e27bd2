//! The folder that HumanML3D's trainers load.

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::edit::{EditOptions, Resampling, Target};
use rotfeat_formats::humanml3d::vectors::{self, FPS, GROUPS, JOINTS, Points, WIDTH};
use rotfeat_formats::humanml3d::{encode, is_our_own, joints, write_npy};
use rotfeat_formats::read_bytes;

use super::sink::{Folder, Job, Sink, Written};
use crate::batch::{Editing, RunTarget};
use crate::dataset::{Split, Splitter, write_whole};

/// The numbers of rows that the text-to-motion loaders keep.
const KEPT: std::ops::Range<usize> = 40..200;
const LISTS: [(&str, &[Split]); 5] = [
    ("train.txt", &[Split::Train]),
    ("val.txt", &[Split::Val]),
    ("test.txt", &[Split::Test]),
    ("train_val.txt", &[Split::Train, Split::Val]),
    ("all.txt", &[Split::Train, Split::Val, Split::Test]),
];
const STATISTICS: [&str; 2] = ["Mean.npy", "Std.npy"];

pub(super) struct TrainingSet<'a> {
    folder: &'a Folder,
    splitter: Splitter,
}

impl<'a> TrainingSet<'a> {
    /// Makes the format's skeleton the target of `edits`.
    pub(super) fn new(
        folder: &'a Folder,
        editing: &mut Editing,
        splitter: Splitter,
    ) -> Result<Self> {
        let EditOptions { height, scale, fps, .. } = editing.options;
        if editing.target.is_some()
            || height.or(scale).is_some()
            || fps.is_some_and(|fps| fps != FPS)
        {
            let message = "HumanML3D has its own skeleton, size and frame rate; leave out --retarget, --height, --scale and --fps";
            return Err(Error::new(message).wrong_call());
        }
        let target = RunTarget::built_in("humanml3d", Target::built_in(joints::skeleton()));
        let options = EditOptions { fps: Some(FPS), ..editing.options.clone() };
        *editing = Editing::new(&editing.trim, &options, Some(target))?;
        let set = Self { folder, splitter };
        // A list is ours if no clip in it is the user's.
        let is_our_list = |list: &[u8]| {
            let is_ours = |name: &str| {
                read_bytes(&folder.path.join(vectors_file(name)))
                    .is_ok_and(|bytes| is_our_own(&bytes))
            };
            let has_statistics =
                read_bytes(&folder.path.join(STATISTICS[0])).is_ok_and(|bytes| is_our_own(&bytes));
            String::from_utf8_lossy(list).lines().all(|name| {
                is_ours(name) || (has_statistics && !folder.path.join(vectors_file(name)).exists())
            })
        };
        let claims = STATISTICS.map(|name| folder.claim(name, &is_our_own)).into_iter();
        claims
            .chain(LISTS.map(|(name, _)| folder.claim(name, &is_our_list)))
            .try_for_each(|claim| claim.map(drop).map_err(Error::wrong_call))?;
        Ok(set)
    }
}

fn vectors_file(name: &str) -> String {
    format!("new_joint_vecs/{name}.npy")
}

/// The 22 joints at 20 frames a second: the file's own, or else the retargeted motion's.
fn points_of(job: &Job) -> Result<Vec<Points>> {
    let (take, kept) = job.item.source()?;
    let Some(points) = &take.clip.points else {
        let (motion, mut frames) = (job.item.original().motion()?.whole()?, Vec::new());
        motion.for_each_pose(|frame, points| {
            frames.push(joints::in_format_order(|node| {
                motion.root[frame].pos + points[node].as_dvec3()
            }))
        });
        return Ok(frames);
    };
    let (points, fps) = (&points[kept], job.known.anatomy.source_fps);
    let resampling = Resampling::new(JOINTS, points.len(), fps, FPS)?;
    let at = |frame: usize| {
        let place = resampling.place(frame);
        let [before, after] = [&points[place.before], &points[place.after]];
        std::array::from_fn(|joint| before[joint].lerp(after[joint], place.share))
    };
    Ok((0..resampling.frames).map(at).collect())
}

impl Sink for TrainingSet<'_> {
    fn name(&self, id: &str, mirrored: bool) -> String {
        format!("{}{}", if mirrored { "M" } else { "" }, id.replace(['/', '\n', '\r'], "_"))
    }

    fn write(&self, job: &Job) -> Result<Written> {
        let (name, mut frames) = (self.name(&job.known.id, job.item.mirrored), points_of(job)?);
        if frames.len() < 2 {
            return Err(Error::new(
                "HumanML3D needs two frames at 20 a second, and this clip is shorter; leave it out",
            ));
        } else if job.item.mirrored {
            frames.iter_mut().for_each(|points| *points = vectors::mirrored(points));
        }
        let rows = encode(&frames).map_err(|(joint, frame)| {
            Error::new(format!("the bone to joint {joint} has no length in frame {frame}; cut any padding off the clip"))
        })?;
        let decoded: Vec<f32> = vectors::decode(&rows)
            .iter()
            .flatten()
            .flat_map(|point| point.as_vec3().to_array())
            .collect();
        if !rows.as_flattened().iter().chain(&decoded).all(|value| value.is_finite()) {
            return Err(Error::new("a value is too large for float32; check the file's numbers"));
        }
        let joints_file = self.folder.claim(&format!("new_joints/{name}.npy"), &is_our_own)?;
        let file = self.folder.write(
            &vectors_file(&name),
            &write_npy(&[rows.len(), WIDTH], rows.as_flattened()),
            &is_our_own,
        )?;
        write_whole(&joints_file, &write_npy(&[rows.len(), JOINTS, 3], &decoded))?;
        let mut sums = vec![[0.0; 2]; WIDTH];
        for row in &rows {
            for ([sum, squares], value) in sums.iter_mut().zip(row.map(f64::from)) {
                (*sum, *squares) = (*sum + value, *squares + value * value);
            }
        }
        let split = Some(self.splitter.place_file(&job.known.input.absolute));
        Ok(Written {
            split,
            sums,
            ..job.written(name, &file, rows.len(), job.known.anatomy.warnings())
        })
    }

    fn finish(&self, clips: &[Written]) -> Result<Vec<Warning>> {
        if clips.is_empty() {
            return Ok(Vec::new());
        }
        for (name, values) in STATISTICS.iter().zip(statistics(clips)) {
            write_whole(&self.folder.path.join(name), &write_npy(&[WIDTH], &values))?;
        }
        for (file, splits) in LISTS {
            let listed =
                clips.iter().filter(|clip| clip.split.is_some_and(|split| splits.contains(&split)));
            let mut lines: Vec<String> = listed.map(|clip| format!("{}\n", clip.clip)).collect();
            lines.sort_unstable();
            write_whole(&self.folder.path.join(file), lines.concat().as_bytes())?;
        }
        let outside: Vec<&String> = clips
            .iter()
            .filter(|clip| !KEPT.contains(&clip.frames))
            .map(|clip| &clip.clip)
            .collect();
        let message = format!(
            "the text-to-motion loaders keep 40 to 199 rows (2 to 10 s), and so would skip {} of {}: {}; --cuts divides long ones",
            words::thousands(outside.len()),
            words::count(clips.len(), "clip"),
            words::list(&outside, 3)
        );
        let mut warnings =
            self.splitter.empty_splits(|split| clips.iter().any(|clip| clip.split == Some(split)));
        warnings.extend((!outside.is_empty()).then(|| Warning::new(Code::ClipLengths, message)));
        Ok(warnings)
    }
}

/// Each column's mean, and the mean deviation of its group, over every row of every clip.
fn statistics(clips: &[Written]) -> [Vec<f32>; 2] {
    let rows = clips.iter().map(|clip| clip.frames).sum::<usize>() as f64;
    let mean = |column: usize, power: usize| {
        clips.iter().map(|clip| clip.sums[column][power]).sum::<f64>() / rows
    };
    let deviation = |column: usize| (mean(column, 1) - mean(column, 0).powi(2)).max(0.0).sqrt();
    let shared = |group: std::ops::Range<usize>| {
        vec![(group.clone().map(deviation).sum::<f64>() / group.len() as f64) as f32; group.len()]
    };
    [(0..WIDTH).map(|column| mean(column, 0) as f32).collect(), GROUPS.map(shared).concat()]
}
