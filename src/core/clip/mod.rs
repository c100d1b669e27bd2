//! What every format's reader gives: nodes at rest, their poses by frame, and hints.

mod axis;
pub mod humanoid;
pub mod limits;
mod poses;
mod positions;
mod rest;
mod skeleton;
pub mod smpl;
mod tile;
mod transform;

use std::sync::Arc;

pub use axis::Axis;
pub use poses::{PoseTable, Poses, Visitor, tiles_from_poses};
pub use positions::Positions;
pub use rest::{Bounds, LentPoses, RestSource, StatedPose};
pub use skeleton::{Node, Skeleton, depth_first};
pub use tile::Tile;
pub use transform::Transform;

use crate::base::{Error, Result, Warning};

/// Each node's channels by their names in BVH. They are only carried along, for `inspect` to show
/// and for `restore` to write again.
pub type ChannelNames = Arc<[Vec<&'static str>]>;

/// What a file states about its numbers.
#[derive(Debug, Clone)]
pub struct Hints {
    pub up: Option<Axis>,
    /// Whether no exporter gets that wrong, so that the motion has no say.
    pub is_up_certain: bool,
    pub metres_per_unit: Option<f64>,
    /// Or why the file gives none, which `--source-fps` can mend.
    pub fps: Result<f64>,
    /// Whether that is only the usual rate of such files.
    pub is_fps_assumed: bool,
    /// `None` if the format leaves open whether translations stand in place of the rest offsets.
    pub positions: Option<Positions>,
    /// Each VRM role, and its joint's name.
    pub roles: Vec<(String, String)>,
    /// With none, the rest pose is the one in which every rotation is zero.
    pub rest_poses: Vec<StatedPose>,
    /// Whether a mesh is bound to the skeleton.
    pub has_skin: bool,
    /// In a format of scenes, each node's number there.
    pub scene_nodes: Vec<usize>,
    pub smpl: Option<Arc<smpl::SmplBody>>,
}

impl Hints {
    /// Of a format that states nothing but a rate.
    pub fn at_rate(fps: Result<f64>) -> Self {
        Self {
            up: None,
            is_up_certain: false,
            metres_per_unit: None,
            fps,
            is_fps_assumed: false,
            positions: None,
            roles: Vec::new(),
            rest_poses: Vec::new(),
            has_skin: false,
            scene_nodes: Vec::new(),
            smpl: None,
        }
    }

    /// Of one that has Y up and metres, and whole translations.
    pub fn in_metres(fps: f64) -> Self {
        Self {
            up: Some(Axis::Y),
            metres_per_unit: Some(1.0),
            positions: Some(Positions::Replace),
            ..Self::at_rate(Ok(fps))
        }
    }
}

/// A motion capture clip as its file has it, before anything is assumed about its skeleton.
#[derive(Clone)]
pub struct Clip {
    pub skeleton: Skeleton,
    pub poses: Arc<dyn Poses>,
    pub hints: Hints,
    pub channels: Option<ChannelNames>,
    pub encoding: &'static str,
    pub warnings: Vec<Warning>,
    /// Those that are reported for the whole run, and so never fail the clip.
    pub run_warnings: Vec<Warning>,
    /// The nodes that are at rest where the file has NaN, each with the error for whoever needs it.
    pub gaps: Vec<(usize, Error)>,
    /// HumanML3D's joints in each frame, if the poses were solved from those.
    pub points: Option<Arc<[[glam::DVec3; 22]]>>,
}

impl Clip {
    pub fn new(skeleton: Skeleton, poses: impl Poses + 'static, hints: Hints) -> Self {
        Self {
            skeleton,
            poses: Arc::new(poses),
            hints,
            channels: None,
            encoding: "UTF-8",
            warnings: Vec::new(),
            run_warnings: Vec::new(),
            gaps: Vec::new(),
            points: None,
        }
    }

    /// One frame at rest, of a skeleton whose joints are named for their roles.
    pub(crate) fn of_humanoid(skeleton: Skeleton) -> Self {
        let locals = skeleton.nodes().iter().map(Node::rest).collect();
        let poses = PoseTable { nodes: skeleton.len(), locals };
        let roles = skeleton.names().map(|name| (name.into(), name.into())).collect();
        Self::new(skeleton, poses, Hints { roles, ..Hints::in_metres(30.0) })
    }

    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.poses.count()
    }

    /// The names of every ROOT and JOINT, in file order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.skeleton.names()
    }

    /// The channel values of one frame, in the file's order and units. A format without channels
    /// gives each node's translation, and then its rotation as w, x, y, z.
    ///
    /// # Errors
    /// If there is no such frame.
    pub fn values(&self, frame: usize) -> Result<Vec<f64>> {
        if frame >= self.frames() {
            return Err(Error::new(format!("there is no frame {frame} in {}", self.frames())));
        }
        let numbers = |Transform { pos, rot }| [pos.x, pos.y, pos.z, rot.w, rot.x, rot.y, rot.z];
        let from_pose = || Ok(self.pose(frame)?.into_iter().flat_map(numbers).collect());
        self.poses.row(frame).unwrap_or_else(from_pose)
    }

    /// What was repaired while reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Every node relative to its parent.
    pub fn pose(&self, frame: usize) -> Result<Vec<Transform>> {
        let mut found = Vec::new();
        self.poses
            .for_each(frame..frame + 1, self.skeleton.len(), &mut |pose| found.extend(pose))?;
        Ok(found)
    }
}

impl std::fmt::Debug for Clip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Clip({} nodes, {} frames)", self.skeleton.len(), self.frames())
    }
}
