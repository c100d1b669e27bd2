//! Poses as BVH text.

use glam::DVec3;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Code, Error, Result, Warning};
use rotfeat_core::clip::Clip;
use rotfeat_core::kinematics::FileSpace;

use super::channels::{ChannelKind, Hierarchy};
use super::header::frame_time_text;
use super::portable::portable_space;
use super::read::parse;
use super::row_text::RowFormat;
use super::solve::{ChannelSolver, Loss};
use crate::export::{Animation, ByteSink};

/// The rows that one thread takes at a time, and those that are solved before any is written.
const ROWS_IN_PIECE: usize = 1024;
const ROWS_IN_BLOCK: usize = 4 * ROWS_IN_PIECE;
/// Rows wait for the end of a gimbal lock, unless they have this many values.
const MAX_WAITING_VALUES: usize = 1 << 21;
/// An angle has about the precision of an `f32` rotation, and a length that share of the body's size.
const ANGLE_DECIMALS: i32 = 6;
const LENGTH_DIGITS: f64 = 8.0;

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
    let hierarchy = Hierarchy::of(&space.hierarchy, space.channels.as_ref());
    if hierarchy.width() == 0 {
        return Err(Error::new("no joint of its skeleton has a channel; extract the clip again"));
    }
    out(header(&hierarchy, frames, animation.fps).as_bytes())?;
    let (solver, width) = (ChannelSolver::new(&hierarchy, space, animation), hierarchy.width());
    let format = row_format(&hierarchy, space.size());
    // The first row is the last one that was written; at the start, the rest pose.
    let (mut rows, mut is_start) = (solver.rest_row.clone(), true);
    let (mut has_lock, mut lost) = (vec![false; solver.angles.len()], None::<Loss>);
    for first in (0..frames).step_by(ROWS_IN_BLOCK) {
        let end = frames.min(first + ROWS_IN_BLOCK);
        let piece = |piece: usize| {
            let first = first + piece * ROWS_IN_PIECE;
            solver.rows(first..end.min(first + ROWS_IN_PIECE))
        };
        for piece in map_in_order((end - first).div_ceil(ROWS_IN_PIECE), piece) {
            let (solved, loss) = piece?;
            lost = lost.or(loss);
            // A few rows at a time, which stay in the cache while each joint goes through them.
            for solved in solved.chunks(32 * width) {
                let last = rows.len() - width;
                rows.extend_from_slice(solved);
                for (angles, has_lock) in solver.angles.iter().zip(&mut has_lock) {
                    *has_lock |= angles.make_continuous(&mut rows[last..], width);
                }
            }
        }
        let last = rows.len() - width;
        let is_locked = solver.angles.iter().any(|angles| angles.is_locked(&rows[last..]));
        if end < frames && is_locked && rows.len() < MAX_WAITING_VALUES {
            continue;
        }
        for (angles, _) in solver.angles.iter().zip(&has_lock).filter(|(_, has_lock)| **has_lock) {
            angles.ease_locks(&mut rows, width, is_start);
        }
        write_rows(&rows[width..], &format, out)?;
        rows.drain(..last);
        has_lock.fill(false);
        is_start = false;
    }
    Ok(lost.map(|(frame, node)| {
        let name = &space.hierarchy[space.root + node].name;
        let message = format!(
            "the channels of {name} cannot hold all its motion, first in frame {frame}; the rest is left out"
        );
        Warning::new(Code::ChannelsCannotHold, message)
    }))
}

fn row_format(hierarchy: &Hierarchy, size: f64) -> RowFormat {
    let length_decimals = (LENGTH_DIGITS - size.log10().floor()).clamp(0.0, 50.0) as i32;
    let decimals =
        |kind| if kind == ChannelKind::Position { length_decimals } else { ANGLE_DECIMALS };
    RowFormat::new(hierarchy.channels().iter().map(|channel| decimals(channel.kind)).collect())
}

fn write_rows(rows: &[f64], format: &RowFormat, out: ByteSink) -> Result<()> {
    let pieces = Vec::from_iter(rows.chunks(ROWS_IN_PIECE / 4 * format.width()));
    let texts = map_in_order(pieces.len(), |piece| format.lines(pieces[piece]));
    texts.iter().try_for_each(|text| out(text))
}

/// Writes a clip's own rows, each number with the fewest digits that read back the same.
pub(super) fn copy(clip: &Clip, out: ByteSink) -> Result<()> {
    let (hierarchy, frames) =
        (Hierarchy::of(&clip.skeleton, clip.channels.as_ref()), clip.frames());
    out(header(&hierarchy, frames, clip.hints.fps.clone()?).as_bytes())?;
    (0..frames).try_for_each(|frame| {
        let words = Vec::from_iter(clip.values(frame)?.iter().map(f64::to_string));
        out((words.join(" ") + "\n").as_bytes())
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
