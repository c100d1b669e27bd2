//! What a skeleton is: its root, its vertical, its body axes, and the frames that are no motion.

mod axes;
mod body;
mod choice;
pub(crate) mod feet;
mod options;
mod rest_pose;
pub(crate) mod sides;
mod vertical;

use glam::DMat3;

use crate::base::{Code, Error, Result, Warning, words};
use crate::clip::{Axis, Clip, Positions, Skeleton, Transform};
use crate::kinematics::FileSpace;
use body::Body;
use choice::{Choice, GIVEN};
pub use options::ReadOptions;

/// All that is assumed about a clip. It is small, so a run keeps one for each.
#[derive(Debug, Clone)]
pub(crate) struct Anatomy {
    pub root: Choice<usize>,
    pub up: Choice<Axis>,
    /// Columns: left, up and forward, in the root joint's own coordinates.
    pub body_axes: Choice<DMat3>,
    pub positions: Choice<Positions>,
    pub skipped_frames: Choice<usize>,
    pub source_fps: f64,
    /// Where the format states it.
    pub metres_per_unit: Option<f64>,
    /// From the soles to the top of the head along the bones, or the size of what is no body.
    pub height: f64,
    /// As nodes counted from the root.
    pub feet: Vec<usize>,
    /// The reader's warnings, and those of these choices.
    pub warnings: Vec<Warning>,
}

/// Frames, spread over the clip, on which the choices are judged.
const SAMPLES: usize = 24;

impl Anatomy {
    pub(crate) fn file_space(&self, clip: &Clip, scale: f64) -> FileSpace {
        let plain = FileSpace::plain(clip, self.root.value, self.positions.value);
        FileSpace { up: self.up.value, body_axes: self.body_axes.value, scale, ..plain }
    }

    pub(crate) fn of(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let source_fps = options.source_fps.map_or_else(|| clip.hints.fps.clone(), Ok)?;
        let mut warnings = clip.warnings.clone();
        let hierarchy = &clip.skeleton;
        let top = top_node(hierarchy, options.root.as_deref())?;
        let skipped = |root| match options.skip_frames {
            Some(frames) if frames >= clip.frames() => Err(Error::new(format!(
                "--skip-frames {frames} leaves nothing of its {}; skip fewer",
                words::count(clip.frames(), "frame")
            ))),
            Some(frames) => Ok(Choice::new(frames, GIVEN)),
            None => rest_pose::frames_to_skip(clip, root, source_fps),
        };
        let mut skipped_frames = skipped(top)?;
        let rows = sample_rows(clip, skipped_frames.value)?;

        let mut root =
            Choice::new(top, if options.root.is_some() { GIVEN } else { "the file's ROOT" });
        let mut body = Body::find(hierarchy, top, &rows);
        if let Some(pelvis) = body
            .as_ref()
            .map(|body| top + body.pelvis)
            .filter(|&pelvis| pelvis != top && options.root.is_none())
        {
            root = Choice::new(pelvis, "the body branches here, below a reference node");
            (body, skipped_frames) = (Body::find(hierarchy, pelvis, &rows), skipped(pelvis)?);
        }
        warnings.extend(nodes_left_out(hierarchy, root.value));
        let positions = Choice::given(options.positions)
            .or(Choice::stated(clip.hints.positions))
            .unwrap_or_else(|| position_meaning(hierarchy, root.value, &rows));

        let space = FileSpace::plain(clip, root.value, positions.value);
        let poses: Vec<Vec<Transform>> = rows.iter().map(|row| space.pose_in_file(row)).collect();
        let tree = hierarchy.below(root.value);
        let height = body
            .as_ref()
            .map(|body| body.height(&tree, &poses[0]))
            .filter(|height| height.is_normal());
        let build = axes::find(
            &tree,
            body.as_ref().filter(|_| height.is_some()),
            &poses,
            options,
            &mut warnings,
        );
        let up =
            Choice::given(options.up).or(Choice::stated(clip.hints.up)).unwrap_or_else(
                || match body.as_ref().zip(height) {
                    Some((body, height)) => {
                        vertical::find(&tree, body, &build, height, &poses, &mut warnings)
                    }
                    None => Choice::new(Axis::Y, "the default; this skeleton is no body"),
                },
            );
        Ok(Self {
            root,
            up,
            body_axes: build.axes,
            positions,
            skipped_frames,
            source_fps,
            metres_per_unit: clip.hints.metres_per_unit,
            height: height.unwrap_or_else(|| space.size()),
            feet: body.map_or_else(Vec::new, |body| feet::find(&tree, &body, build.four_legged)),
            warnings,
        })
    }
}

fn sample_rows(clip: &Clip, first: usize) -> Result<Vec<Vec<Transform>>> {
    let frames = clip.frames() - first;
    let count = frames.min(SAMPLES);
    (0..count).map(|index| clip.pose(first + index * (frames - 1) / (count - 1).max(1))).collect()
}

/// The node that `--root` names, or else the only ROOT.
fn top_node(hierarchy: &Skeleton, name: Option<&str>) -> Result<usize> {
    match name {
        Some(name) => hierarchy.names().position(|found| found == name).ok_or_else(|| {
            let suggestion = words::suggestion(name, hierarchy.names());
            Error::new(format!("--root names `{name}`, but there is no such joint{suggestion}"))
        }),
        None if hierarchy.roots().count() > 1 => {
            let names = words::list(hierarchy.roots().map(|root| &hierarchy[root].name), 8);
            Err(Error::new(format!("there are several ROOTs ({names}); pick one with --root NAME")))
        }
        None => Ok(0),
    }
}

fn nodes_left_out(hierarchy: &Skeleton, root: usize) -> Option<Warning> {
    let used = |node: usize| {
        hierarchy.subtree(root).contains(&node) || hierarchy.subtree(node).contains(&root)
    };
    let others = hierarchy.names().enumerate().filter(|(node, _)| !used(*node));
    let names =
        Some(words::list(others.map(|(_, name)| name), 5)).filter(|names| !names.is_empty())?;
    let root = &hierarchy[root].name;
    let message =
        format!("left out, as not below the root {root}: {names}; --root chooses another");
    Some(Warning::new(Code::NodesLeftOut, message))
}

/// Channels that replace an OFFSET stay near it, so channels near zero must be added to it.
fn position_meaning(
    hierarchy: &Skeleton,
    root: usize,
    rows: &[Vec<Transform>],
) -> Choice<Positions> {
    let mut lead_for_add = 0;
    for joint in hierarchy.subtree(root).skip(1) {
        let sliding = glam::DVec3::from_array(hierarchy[joint].slides.map(f64::from));
        let offset = (hierarchy[joint].offset * sliding).length_squared();
        let near_zero =
            |pose: &&Vec<Transform>| 16.0 * (pose[joint].pos * sliding).length_squared() < offset;
        if offset > 1e-10 {
            lead_for_add +=
                if 2 * rows.iter().filter(near_zero).count() > rows.len() { 1 } else { -1 };
        }
    }
    match lead_for_add {
        1.. => Choice::new(
            Positions::Add,
            "joints have channels near zero beside OFFSETs that are not",
        ),
        _ => Choice::new(Positions::Replace, "the usual meaning"),
    }
}
