//! A [`Clip`] as BVH text.

use std::fmt::Write;

use glam::DVec3;

use crate::base::Result;
use crate::base::parallel::map_in_order;
use crate::clip::{Clip, Skeleton};

/// Numbers are written with the fewest digits that read back the same, and never an exponent.
pub(crate) fn to_text(clip: &Clip) -> Result<String> {
    const ROWS_AT_ONCE: usize = 256;
    let (frames, frame_time) = (clip.frames(), clip.fps.clone()?.recip());
    let mut text = hierarchy(&clip.skeleton);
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
pub(crate) fn is_our_own(bytes: &[u8]) -> bool {
    super::open(bytes.to_vec())
        .and_then(|clip| to_text(&clip))
        .is_ok_and(|text| text.as_bytes() == bytes)
}

fn hierarchy(skeleton: &Skeleton) -> String {
    let mut text = String::from("HIERARCHY\n");
    let mut line =
        |depth: usize, content: &str| text += &format!("{}{content}\n", "\t".repeat(depth));
    let offset = |offset: DVec3| format!("OFFSET {} {} {}", offset.x, offset.y, offset.z);
    let mut open: Vec<usize> = Vec::new();
    for index in 0..=skeleton.nodes().len() {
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
        let channels: String =
            node.channels.iter().flat_map(|channel| [" ", channel.name()]).collect();
        line(open.len(), &format!("{keyword} {}", node.name.replace(['\n', '\r'], " ")));
        line(open.len(), "{");
        line(open.len() + 1, &offset(node.offset));
        line(open.len() + 1, &format!("CHANNELS {}{channels}", node.channels.len()));
        open.push(index);
    }
    text
}
