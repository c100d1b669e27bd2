//! Poses as BVH text.

use std::fmt::Write;

use glam::DVec3;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_core::clip::{Clip, Transform};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::rotation::angle_between;

use super::channels::Hierarchy;
use super::header::frame_time_text;
use super::portable::portable_space;
use super::read::parse;
use super::solve::ChannelSolver;
use crate::export::{Animation, ByteSink};

/// The rows that are solved before any is written, and those that one thread formats.
const ROWS_IN_BLOCK: usize = 4096;
const ROWS_IN_PIECE: usize = 256;
/// Channels hold a pose if they come this near it.
const MAX_ERROR_RAD: f64 = 0.01;
const MAX_ERROR_SIZES: f64 = 1e-3;

/// What there is to say of a file that was written.
pub struct Remarks {
    /// That the channels cannot hold all the motion.
    pub lost_motion: Option<Warning>,
    pub run_warnings: Vec<Warning>,
}

pub fn write(animation: &Animation, out: ByteSink) -> Result<Remarks> {
    let (space, run_warnings) = portable_space(animation)?;
    let lost_motion = write_in(&space, animation, out)?;
    Ok(Remarks { lost_motion, run_warnings })
}

fn write_in(space: &FileSpace, animation: &Animation, out: ByteSink) -> Result<Option<Warning>> {
    let frames = animation.frames();
    let (hierarchy, size) =
        (Hierarchy::of(&space.hierarchy, space.channels.as_ref()), space.size());
    out(header(&hierarchy, frames, animation.fps).as_bytes())?;
    let mut solver = ChannelSolver::new(&hierarchy, space.root, space.positions, size);
    let (mut rows, mut lost) = (Vec::<Vec<f64>>::new(), None);
    // After the first block, the first row is the last one that was written.
    let mut written = 0;
    for first in (0..frames).step_by(ROWS_IN_BLOCK) {
        let (mut frame, end) = (first, frames.min(first + ROWS_IN_BLOCK));
        animation.poses.for_each(first..end, animation.body.len(), &mut |pose| {
            let pose = in_file_space(space, pose);
            let row = solver.next_row(&pose);
            lost = lost
                .or_else(|| Some((frame, first_not_held(&hierarchy, space, size, &pose, &row)?)));
            rows.push(row);
            frame += 1;
        })?;
        if end == frames || rows.last().is_some_and(|row| !solver.is_locked(row)) {
            solver.ease_locks(&mut rows);
            for block in rows[written..].chunks(ROWS_IN_BLOCK) {
                write_rows(block, out)?;
            }
            rows.drain(..rows.len() - 1);
            written = 1;
        }
    }
    Ok(lost.map(|(frame, node)| {
        let name = &space.hierarchy[space.root + node].name;
        let message = format!(
            "the channels of {name} cannot hold all its motion, first in frame {frame}; the rest is left out"
        );
        Warning::new(Code::ChannelsCannotHold, message)
    }))
}

fn in_file_space(space: &FileSpace, pose: &[Transform]) -> Vec<Transform> {
    let root = Transform { rot: pose[0].rot * space.body_rotation(), ..pose[0] };
    let joints = pose[1..].iter().map(|joint| Transform { pos: joint.pos / space.scale, ..*joint });
    std::iter::once(space.root_to_file(root)).chain(joints).collect()
}

/// The first node that `row` does not put where `pose` has it.
fn first_not_held(
    hierarchy: &Hierarchy,
    space: &FileSpace,
    size: f64,
    pose: &[Transform],
    row: &[f64],
) -> Option<usize> {
    let held = Vec::from_iter((0..space.hierarchy.len()).map(|node| hierarchy.local(node, row)));
    pose.iter().zip(space.pose_in_file(&held)).position(|(wanted, held)| {
        angle_between(wanted.rot, held.rot) > MAX_ERROR_RAD
            || wanted.pos.distance(held.pos) > MAX_ERROR_SIZES * size
    })
}

/// Numbers are written with the fewest digits that read back the same, and never an exponent.
fn write_rows(rows: &[Vec<f64>], out: ByteSink) -> Result<()> {
    let pieces = Vec::from_iter(rows.chunks(ROWS_IN_PIECE));
    let texts = map_in_order(pieces.len(), |piece| {
        let mut text = String::new();
        for row in pieces[piece] {
            for value in row {
                let _ = write!(text, "{value} ");
            }
            text.pop();
            text.push('\n');
        }
        text
    });
    texts.iter().try_for_each(|text| out(text.as_bytes()))
}

/// Writes a clip's own rows as they are.
pub(super) fn copy(clip: &Clip, out: ByteSink) -> Result<()> {
    let (hierarchy, frames) =
        (Hierarchy::of(&clip.skeleton, clip.channels.as_ref()), clip.frames());
    out(header(&hierarchy, frames, clip.hints.fps.clone()?).as_bytes())?;
    (0..frames).step_by(ROWS_IN_BLOCK).try_for_each(|first| {
        let rows = (first..frames).take(ROWS_IN_BLOCK).map(|frame| clip.values(frame));
        write_rows(&rows.collect::<Result<Vec<_>>>()?, out)
    })
}

/// Whether `bytes` are laid out exactly as rotfeat would, as no exporter's file is.
pub fn is_our_own(bytes: &[u8]) -> bool {
    let mut rest = bytes;
    let mut compare = |written: &[u8]| {
        rest = rest.strip_prefix(written).ok_or_else(|| Error::new("it differs"))?;
        Ok(())
    };
    parse(bytes.to_vec()).and_then(|clip| copy(&clip, &mut compare)).is_ok() && rest.is_empty()
}

fn header(Hierarchy { skeleton, names, .. }: &Hierarchy, frames: usize, fps: f64) -> String {
    let mut text = String::from("HIERARCHY\n");
    let mut line =
        |depth: usize, content: &str| text += &format!("{}{content}\n", "\t".repeat(depth));
    let offset = |offset: DVec3| format!("OFFSET {} {} {}", offset.x, offset.y, offset.z);
    let mut open: Vec<usize> = Vec::new();
    for index in 0..=skeleton.len() {
        while let Some(closed) = open.pop_if(|node| skeleton.subtree(*node).end == index) {
            for &end in &skeleton[closed].end_sites {
                for (indent, content) in [(1, "End Site"), (1, "{"), (2, &offset(end)), (1, "}")] {
                    line(open.len() + indent, content);
                }
            }
            line(open.len(), "}");
        }
        let Some(node) = skeleton.nodes().get(index) else { break };
        let keyword = if node.parent.is_some() { "JOINT" } else { "ROOT" };
        let channels: String = names[index].iter().flat_map(|name| [" ", name]).collect();
        line(open.len(), &format!("{keyword} {}", node.name.replace(['\n', '\r'], " ")));
        line(open.len(), "{");
        line(open.len() + 1, &offset(node.offset));
        line(open.len() + 1, &format!("CHANNELS {}{channels}", names[index].len()));
        open.push(index);
    }
    text + &format!("MOTION\nFrames: {frames}\nFrame Time: {}\n", frame_time_text(fps))
}
