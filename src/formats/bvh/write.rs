//! Poses as BVH text.

use std::fmt::Write;

use glam::DVec3;
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Code, Result, Warning};
use rotfeat_core::clip::{Clip, Transform};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::rotation::angle_between;

use super::channels::Hierarchy;
use super::poses::to_clip;
use super::read::parse;
use super::solve::ChannelSolver;

pub struct Written {
    pub text: String,
    /// That the channels cannot hold all the motion.
    pub warning: Option<Warning>,
}

/// Writes in the axes, units and channels of `space`. Each pose holds `root_pos` and `g`, and then
/// the joints in the output's lengths.
pub fn write(space: &FileSpace, poses: Vec<Vec<Transform>>, fps: f64) -> Result<Written> {
    let (hierarchy, size) =
        (Hierarchy::of(&space.hierarchy, space.channels.as_ref()), space.size());
    let mut solver = ChannelSolver::new(&hierarchy, space.root, space.positions, size);
    let (mut rows, mut lost) = (Vec::new(), None);
    for (frame, mut pose) in poses.into_iter().enumerate() {
        pose[0] = space.root_to_file(pose[0]);
        pose[1..].iter_mut().for_each(|joint| joint.pos /= space.scale);
        let row = solver.next_row(&pose);
        let differs = |(wanted, held): (&Transform, Transform)| {
            angle_between(wanted.rot, held.rot) > 0.01
                || wanted.pos.distance(held.pos) > 1e-3 * size
        };
        lost = lost.or_else(|| {
            let held: Vec<_> =
                (0..space.hierarchy.len()).map(|node| hierarchy.local(node, &row)).collect();
            Some((frame, pose.iter().zip(space.pose_in_file(&held)).position(differs)?))
        });
        rows.push(row);
    }
    solver.finish(&mut rows);
    let warning = lost.map(|(frame, node)| {
        let name = &space.hierarchy[space.root + node].name;
        let message = format!(
            "the channels of {name} cannot hold all its motion, first in frame {frame}; the rest is left out"
        );
        Warning::new(Code::ChannelsCannotHold, message)
    });
    Ok(Written { text: to_text(&to_clip(hierarchy, rows, Ok(fps)))?, warning })
}

/// Numbers are written with the fewest digits that read back the same, and never an exponent.
pub(super) fn to_text(clip: &Clip) -> Result<String> {
    const ROWS_AT_ONCE: usize = 256;
    let (frames, frame_time) = (clip.frames(), clip.hints.fps.clone()?.recip());
    let mut text = header(&Hierarchy::of(&clip.skeleton, clip.channels.as_ref()));
    text += &format!("MOTION\nFrames: {frames}\nFrame Time: {frame_time:.13}\n");
    let pieces = map_in_order(frames.div_ceil(ROWS_AT_ONCE), |piece| -> Result<String> {
        let mut rows = String::new();
        for frame in (piece * ROWS_AT_ONCE..frames).take(ROWS_AT_ONCE) {
            for value in clip.values(frame)? {
                let _ = write!(rows, "{value} ");
            }
            rows.pop();
            rows.push('\n');
        }
        Ok(rows)
    });
    pieces.into_iter().try_fold(text, |text, rows| Ok(text + &rows?))
}

/// Whether `bytes` are exactly what [`to_text`] writes, as no exporter's file is.
pub fn is_our_own(bytes: &[u8]) -> bool {
    parse(bytes.to_vec()).and_then(|clip| to_text(&clip)).is_ok_and(|text| text.as_bytes() == bytes)
}

fn header(Hierarchy { skeleton, names, .. }: &Hierarchy) -> String {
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
    text
}
