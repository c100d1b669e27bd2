//! The error between two clips of one skeleton.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use glam::{DQuat, DVec3};
use serde::Serialize;

use crate::anatomy::Anatomy;
use crate::base::{Error, Result, sort_key, words};
use crate::clip::{Clip, Poses, Skeleton, Transform, Visitor};
use crate::direction::{DirectionSearch, DirectionSettings, Track, Tracks, track_point};
use crate::features::FeatureSet;
use crate::kinematics::world_pose;
use crate::motion::{FRAMES_AT_ONCE, MotionBlocks, in_pieces, root_path};
use crate::rotation::{Rotation, metrics};

/// The most joints that are listed as worst.
const WORST: usize = 3;
/// The frames whose errors are in memory together.
const FRAMES_IN_ROUND: usize = 4 * FRAMES_AT_ONCE;

#[derive(Debug, Serialize)]
pub struct Worst {
    pub joint: String,
    pub frame: usize,
    pub value: f64,
}

/// One error, over frames and over the root and the joints.
#[derive(Debug, Serialize)]
pub struct ErrorStats {
    pub mean: f64,
    pub p99: f64,
    pub max: f64,
    /// The joints with the largest errors, each at its worst frame.
    pub worst: Vec<Worst>,
}

impl ErrorStats {
    pub fn worst_place(&self) -> String {
        format!("{} in frame {}", self.worst[0].joint, self.worst[0].frame)
    }
}

#[derive(Debug, Serialize)]
pub struct Comparison {
    pub frames: usize,
    pub position: ErrorStats,
    pub phi1: ErrorStats,
    pub phi2: ErrorStats,
    pub phi3: ErrorStats,
    pub phi4: ErrorStats,
    pub phi5: ErrorStats,
    pub phi6: ErrorStats,
}

/// One side of a comparison.
pub struct ComparedClip {
    path: PathBuf,
    body: Skeleton,
    fps: f64,
    skipped_frames: usize,
    /// `root_pos` and `g` in each frame.
    root: Vec<Transform>,
    body_rotation: DQuat,
    poses: PoseReader,
}

/// Shows each node relative to its parent, in some frames. The root's is not used.
type PoseReader = Box<dyn Fn(Range<usize>, Visitor) -> Result<()> + Sync>;

impl ComparedClip {
    /// From its file's own numbers, in `f64`.
    pub fn of_clip(path: &Path, clip: &Clip, anatomy: &Anatomy) -> Result<Self> {
        let (space, clip) = (anatomy.file_space(clip), clip.clone());
        let skipped_frames = anatomy.skipped_frames.value;
        Ok(Self {
            path: path.into(),
            body: space.body(),
            fps: anatomy.source_fps,
            skipped_frames,
            root: root_path(&clip, &space, anatomy.frames())?,
            body_rotation: space.body_rotation(),
            poses: Box::new(move |frames, visit| {
                let in_file = skipped_frames + frames.start..skipped_frames + frames.end;
                let nodes = clip.skeleton.len();
                clip.poses.for_each(in_file, nodes, &mut |pose| visit(&space.pose_in_file(pose)))
            }),
        })
    }

    pub fn of_motion(path: &Path, motion: MotionBlocks) -> Self {
        Self {
            path: path.into(),
            body: motion.body.clone(),
            fps: motion.fps,
            skipped_frames: motion.anatomy.skipped_frames.value,
            root: motion.root.clone(),
            body_rotation: motion.space.body_rotation(),
            poses: Box::new(move |frames, visit| motion.for_each(frames, motion.body.len(), visit)),
        }
    }

    fn local_poses(&self, frames: Range<usize>) -> Result<Vec<Vec<Transform>>> {
        let mut poses = Vec::with_capacity(frames.len());
        (self.poses)(frames.clone(), &mut |pose| poses.push(pose.to_vec()))
            .map_err(|error| error.in_file(&self.path))?;
        for (pose, &root) in poses.iter_mut().zip(&self.root[frames]) {
            pose[0] = Transform { rot: root.rot * self.body_rotation.conjugate(), ..root };
        }
        Ok(poses)
    }
}

/// With any set but `Gf`, each frame's floor position and heading are removed first.
pub fn compare(mut sides: [ComparedClip; 2], set: FeatureSet) -> Result<Comparison> {
    let in_b = matching_nodes(&sides[0], &sides[1])?;
    if set != FeatureSet::Gf {
        let tracks = sides
            .each_ref()
            .map(|side| Track::new(side.root.iter().map(|root| track_point(root.rot)).collect()));
        let chosen = DirectionSearch::new(&DirectionSettings::default())
            .by_policy(&Tracks::new(&tracks, false));
        for side in &mut sides {
            let headings = set.headings(&side.root, chosen).unwrap_or_default();
            for (root, heading) in side.root.iter_mut().zip(headings) {
                *root = Transform {
                    rot: DQuat::from_rotation_y(-heading) * root.rot,
                    pos: root.pos * DVec3::Y,
                };
            }
        }
    }
    let [a, b] = &sides;
    let errors_in = |frames: Range<usize>| {
        let mut errors: [Vec<f64>; 7] = Default::default();
        for (local_a, local_b) in
            a.local_poses(frames.clone())?.into_iter().zip(b.local_poses(frames)?)
        {
            let (world_a, world_b) =
                (world_pose(&a.body, local_a.clone()), world_pose(&b.body, local_b.clone()));
            for (node, &other) in in_b.iter().enumerate() {
                errors[0].push(world_a[node].pos.distance(world_b[other].pos));
                for (errors, phi) in errors[1..].iter_mut().zip(metrics::ALL) {
                    errors.push(phi(Rotation(local_a[node].rot), Rotation(local_b[other].rot)));
                }
            }
        }
        Ok(errors)
    };
    let frames = a.root.len();
    let mut tallies: [_; 7] = std::array::from_fn(|_| Tally::new(frames, a.body.len()));
    for first in (0..frames).step_by(FRAMES_IN_ROUND) {
        for piece in in_pieces(first..frames.min(first + FRAMES_IN_ROUND), errors_in)? {
            tallies.iter_mut().zip(piece).for_each(|(tally, errors)| tally.add(&errors));
        }
    }
    let [position, phi1, phi2, phi3, phi4, phi5, phi6] = tallies.map(|tally| tally.stats(&a.body));
    Ok(Comparison { frames: a.root.len(), position, phi1, phi2, phi3, phi4, phi5, phi6 })
}

/// For each node of A, the node of B with its name; or all that differs between the clips.
fn matching_nodes(a: &ComparedClip, b: &ComparedClip) -> Result<Vec<usize>> {
    // A BVH that is made from another format has names of one word.
    let [names_a, names_b] = [a, b].map(|side| side.body.one_word_names());
    let mut differences = Vec::new();
    for (label, side, own, other) in [("A", a, &names_a, &names_b), ("B", b, &names_b, &names_a)] {
        let lone = side.body.names().zip(own).filter(|(_, word)| !other.contains(word));
        let only = words::list(lone.map(|(name, _)| name), 5);
        differences.extend(
            (!only.is_empty()).then(|| format!("the joints differ: only {label} has {only}")),
        );
    }
    let in_b = Vec::from_iter(
        names_a.iter().filter_map(|name| names_b.iter().position(|other| other == name)),
    );
    if differences.is_empty()
        && let Some(node) = (0..in_b.len()).find(|&node| {
            a.body[node].parent.map(|parent| in_b[parent]) != b.body[in_b[node]].parent
        })
    {
        differences
            .push(format!("the joints differ: {} has a different parent", a.body[node].name));
    }
    if a.root.len() != b.root.len() {
        let [skipped_a, skipped_b] = [a, b].map(|side| side.skipped_frames);
        differences.push(format!(
            "the lengths differ: A has {} frames and B has {}, after skipping {skipped_a} and {skipped_b} (--skip-frames)",
            a.root.len(),
            b.root.len()
        ));
    }
    let (fps_a, fps_b) = (a.fps, b.fps);
    if (fps_a / fps_b - 1.0).abs() > 1e-4 {
        differences.push(
            format!(
                "the frame rates differ: A has {fps_a:.4} fps and B has {fps_b:.4} (use --fps, or \
                 --source-fps if one is wrong)"
            )
            .replace(".0000", ""),
        );
    }
    if differences.is_empty() {
        Ok(in_b)
    } else {
        Err(Error::new(format!(
            "cannot compare it (A) with {} (B): {}",
            b.path.display(),
            differences.join("; ")
        )))
    }
}

/// What it takes to sum up one kind of error, which is far less than every value.
struct Tally {
    frames: usize,
    sum: f64,
    /// For each node, its worst frame and the error there.
    worst: Vec<(usize, f64)>,
    /// Where the 99th percentile will be among all the errors, from the least.
    rank: f64,
    /// The errors from that rank up, as bits. None is negative, so they sort as their values do.
    largest: BinaryHeap<Reverse<u64>>,
    kept: usize,
}

impl Tally {
    fn new(frames: usize, nodes: usize) -> Self {
        let rank = 0.99 * (frames * nodes - 1) as f64;
        let (worst, kept) = (vec![(0, 0.0); nodes], frames * nodes - rank as usize);
        Self { frames: 0, sum: 0.0, worst, rank, largest: BinaryHeap::new(), kept }
    }

    /// `errors` has a row of nodes for each frame.
    fn add(&mut self, errors: &[f64]) {
        for row in errors.chunks_exact(self.worst.len()) {
            for (worst, &error) in self.worst.iter_mut().zip(row) {
                self.sum += error;
                if error > worst.1 {
                    *worst = (self.frames, error);
                }
                let bits = error.abs().to_bits();
                if self.largest.len() < self.kept {
                    self.largest.push(Reverse(bits));
                } else if let Some(mut least) =
                    self.largest.peek_mut().filter(|least| least.0 < bits)
                {
                    least.0 = bits;
                }
            }
            self.frames += 1;
        }
    }

    fn stats(mut self, body: &Skeleton) -> ErrorStats {
        let named =
            |(joint, (frame, value)): (&str, _)| Worst { joint: joint.into(), frame, value };
        let mut worst: Vec<Worst> = body.names().zip(self.worst).map(named).collect();
        worst.sort_by_cached_key(|joint| sort_key(-joint.value));
        worst.truncate(WORST);
        // Interpolated between ranks, as NumPy's percentile is.
        let [below, above] =
            [(); 2].map(|()| self.largest.pop().map(|bits| f64::from_bits(bits.0)));
        let below = below.unwrap_or(0.0);
        let p99 = below + (above.unwrap_or(below) - below) * self.rank.fract();
        let mean = self.sum / (self.frames * body.len()) as f64;
        ErrorStats { mean, p99, max: worst[0].value, worst }
    }
}
