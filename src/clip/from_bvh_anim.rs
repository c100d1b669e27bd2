//! The way in for programs that already read their files with bvh_anim.

use bvh_anim::{Bvh, JointData};
use glam::DVec3;

use super::{Channel, Clip, Node, Skeleton, rate_of};
use crate::base::{Error, Result};

impl TryFrom<&Bvh> for Clip {
    type Error = Error;

    /// Takes the clip as bvh_anim read it, so names that it cut at a colon stay cut.
    fn try_from(bvh: &Bvh) -> Result<Self> {
        let nodes: Vec<Node> = bvh.joints().map(|joint| node(joint.data())).collect();
        let skeleton = Skeleton::try_from(nodes)?;
        let values: Vec<f64> =
            bvh.frames().flat_map(|frame| frame.as_slice().iter().map(|&x| f64::from(x))).collect();
        if values.is_empty() || !values.len().is_multiple_of(skeleton.width()) {
            return Err(Error::new("there are no frames, or they do not match the channels"));
        }
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            let frame = index / skeleton.width();
            return Err(Error::new(format!("frame {frame} has a value that is not finite")));
        }
        Ok(Self::from_values(skeleton, values, rate_of(bvh.frame_time().as_secs_f64())))
    }
}

fn node(joint: &JointData) -> Node {
    let names = joint.channels().iter().map(|channel| channel.channel_type().as_str());
    let vector = |xyz: [f32; 3]| DVec3::from_array(xyz.map(f64::from));
    Node {
        name: joint.name().to_string(),
        parent: joint.parent_index(),
        offset: vector((*joint.offset()).into()),
        channels: names.filter_map(|name| Channel::from_name(name.as_bytes())).collect(),
        end_sites: joint.end_site().map(|&end| vector(end.into())).into_iter().collect(),
    }
}
