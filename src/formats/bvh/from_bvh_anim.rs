//! The way in for programs that already read their files with bvh_anim.

use bvh_anim::{Bvh, JointData};
use glam::DVec3;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::{Clip, Node};

use super::channels::{Channel, Hierarchy};
use super::header::rate_of;
use super::poses::to_clip;

/// Takes the clip as bvh_anim read it, so names that it cut at a colon stay cut.
pub fn from_bvh_anim(bvh: &Bvh) -> Result<Clip> {
    let (nodes, channels): (Vec<_>, Vec<_>) = bvh.joints().map(|joint| node(joint.data())).unzip();
    let hierarchy = Hierarchy::new(nodes, &channels)?;
    let rows: Vec<Vec<f64>> =
        bvh.frames().map(|frame| frame.as_slice().iter().map(|&x| x.into()).collect()).collect();
    if rows.is_empty() || rows.iter().any(|row| row.is_empty() || row.len() != hierarchy.width()) {
        return Err(Error::new("there are no frames, or they do not match the channels"));
    }
    if let Some(frame) = rows.iter().position(|row| row.iter().any(|value| !value.is_finite())) {
        return Err(Error::new(format!("frame {frame} has a value that is not finite")));
    }
    Ok(to_clip(hierarchy, rows, rate_of(bvh.frame_time().as_secs_f64())))
}

fn node(joint: &JointData) -> (Node, Vec<Channel>) {
    let names = joint.channels().iter().map(|channel| channel.channel_type().as_str());
    let vector = |xyz: [f32; 3]| DVec3::from_array(xyz.map(f64::from));
    let node = Node {
        name: joint.name().to_string(),
        parent: joint.parent_index(),
        offset: vector((*joint.offset()).into()),
        end_sites: joint.end_site().map(|&end| vector(end.into())).into_iter().collect(),
        ..Node::default()
    };
    (node, names.filter_map(|name| Channel::from_name(name.as_bytes())).collect())
}
