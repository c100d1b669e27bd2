//! A motion as bytes: a line of JSON, and then its frames. Pickles and spooled motions hold them.
//!
//! Every number comes back exactly. The rig is found again, with all its choices given.

use std::sync::Arc;

use glam::{DMat3, DQuat, DVec3, Quat, Vec3};
use rotfeat_core::anatomy::{Anatomy, PoseSample, ReadOptions};
use rotfeat_core::base::{Error, Result, Warning, median};
use rotfeat_core::clip::smpl::SmplBody;
use rotfeat_core::clip::{
    Axis, Bounds, Clip, Hints, Node, PoseTable, Positions, RestSource, Skeleton, StatedPose,
    Transform,
};
use rotfeat_core::kinematics::FileSpace;
use rotfeat_core::motion::Motion;
use rotfeat_core::rig::{Rig, RigHints};
use rotfeat_formats::bvh::Channel;
use rotfeat_frames::{rig_hints, stored, stored_rig};
use serde::{Deserialize, Serialize};

/// Raised whenever an earlier snapshot would be misread.
const LAYOUT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    layout: u32,
    frames: usize,
    fps: f64,
    warnings: Vec<Warning>,
    // The file's space.
    nodes: Vec<SavedNode>,
    channels: Option<Vec<Vec<String>>>,
    root: usize,
    positions: Positions,
    up: Axis,
    body_axes: DMat3,
    scale: f64,
    // The anatomy.
    kept_frames: std::ops::Range<usize>,
    source_fps: f64,
    metres_per_unit: Option<f64>,
    height: f64,
    smpl: Option<SmplBody>,
    // The rig.
    rig: stored::Rig,
    rest: Option<SavedPose>,
    rest_source: RestSource,
    ankle_by_mesh: Option<f64>,
    reflections: Vec<DQuat>,
}

/// Its name, parent, offset, rotation at rest, End Sites, whether it turns and slides, and its rank.
type SavedNode = (String, Option<usize>, DVec3, DQuat, Vec<DVec3>, bool, [bool; 3], usize);

#[derive(Serialize, Deserialize)]
struct SavedPose {
    source: RestSource,
    world: Vec<(DQuat, DVec3)>,
    mesh: Option<Bounds>,
    is_t_pose: bool,
}

/// A motion that has been read back, but whose rig has not been found yet.
pub(super) struct Snapshot {
    header: Header,
    space: FileSpace,
    /// `root_pos` and `g`.
    path: Vec<Transform>,
    /// The body alone, in the output's axes and lengths.
    pub clip: Clip,
}

pub(super) fn unreadable() -> Error {
    Error::new("this saved motion is damaged, or from another version of rotfeat; create it again")
}

pub(super) fn to_bytes(motion: &Motion) -> Vec<u8> {
    let mut bytes = serde_json::to_vec(&Header::of(motion)).expect("a header serialises");
    bytes.push(b'\n');
    for (frame, Transform { rot, pos }) in motion.root.iter().enumerate() {
        bytes.extend_from_slice(rot.to_array().map(f64::to_le_bytes).as_flattened());
        bytes.extend_from_slice(pos.to_array().map(f64::to_le_bytes).as_flattened());
        // A motion holds its joints in float32.
        for (node, Transform { rot, pos }) in
            motion.body.nodes().iter().zip(motion.local_pose(frame)).skip(1)
        {
            bytes.extend_from_slice(rot.as_quat().to_array().map(f32::to_le_bytes).as_flattened());
            if node.can_slide() {
                let offset = pos.as_vec3().to_array();
                bytes.extend_from_slice(offset.map(f32::to_le_bytes).as_flattened());
            }
        }
    }
    bytes
}

/// The next `COUNT` numbers of `SIZE` bytes each.
fn take<const SIZE: usize, const COUNT: usize>(bytes: &mut &[u8]) -> Option<[[u8; SIZE]; COUNT]> {
    bytes.split_off(..SIZE * COUNT)?.as_chunks().0.try_into().ok()
}

impl Header {
    fn of(motion: &Motion) -> Self {
        let (space, anatomy, rig) = (&motion.space, &motion.anatomy, &motion.anatomy.rig);
        let node = |node: &Node| {
            let Node { name, parent, offset, rest_rot, end_sites, turns, slides, rank } =
                node.clone();
            (name, parent, offset, rest_rot, end_sites, turns, slides, rank)
        };
        let names = |names: &Vec<&str>| names.iter().map(|&name| name.into()).collect();
        Self {
            layout: LAYOUT,
            frames: motion.frames(),
            fps: motion.fps,
            warnings: motion.warnings.clone(),
            nodes: space.hierarchy.nodes().iter().map(node).collect(),
            channels: space.channels.as_ref().map(|nodes| nodes.iter().map(names).collect()),
            root: space.root,
            positions: space.positions,
            up: space.up,
            body_axes: space.body_axes,
            scale: space.scale,
            kept_frames: anatomy.frames(),
            source_fps: anatomy.source_fps,
            metres_per_unit: anatomy.metres_per_unit,
            height: anatomy.height,
            smpl: motion.smpl_body().cloned(),
            rig: stored_rig(rig, &motion.body),
            rest: rig.rest.as_ref().map(|rest| SavedPose {
                source: rest.pose.source,
                world: rest.pose.world.iter().map(|node| (node.rot, node.pos)).collect(),
                mesh: rest.pose.mesh,
                is_t_pose: rest.pose.is_t_pose,
            }),
            rest_source: rig.rest_source,
            ankle_by_mesh: rig.ankle_by_mesh,
            reflections: rig.reflections.clone(),
        }
    }

    fn space(&self) -> Option<FileSpace> {
        let node = |(name, parent, offset, rest_rot, end_sites, turns, slides, rank): SavedNode| {
            Node { name, parent, offset, rest_rot, end_sites, turns, slides, rank }
        };
        let channel = |name: &String| Some(Channel::from_name(name.as_bytes())?.name());
        let of_node = |names: &Vec<String>| names.iter().map(channel).collect::<Option<_>>();
        let channels = match &self.channels {
            Some(nodes) => Some(nodes.iter().map(of_node).collect::<Option<_>>()?),
            None => None,
        };
        let Self { root, positions, up, body_axes, scale, .. } = *self;
        let hierarchy = Skeleton::try_from(Vec::from_iter(self.nodes.iter().cloned().map(node)));
        let hierarchy = hierarchy.ok().filter(|tree| root < tree.len())?;
        Some(FileSpace { hierarchy, channels, root, positions, up, body_axes, scale })
    }
}

impl SavedPose {
    /// Of the nodes from `first` on, with every length times `factor`.
    fn stated(&self, first: usize, count: usize, factor: f64) -> StatedPose {
        let world = self.world.iter().skip(first).take(count);
        StatedPose {
            source: self.source,
            world: world.map(|&(rot, pos)| Transform { rot, pos: pos * factor }).collect(),
            mesh: self.mesh.map(|corners| corners.map(|corner| corner * factor)),
            is_t_pose: self.is_t_pose,
        }
    }

    /// Of `body` alone, at its size. `root` is its root's place in the file.
    fn of_body(&self, body: &Skeleton, root: usize) -> StatedPose {
        let world = self.stated(root, body.len(), 1.0).world;
        let ratio = |(node, own): (&Node, &Transform)| {
            Some(node.offset.length() / own.pos.distance(world[node.parent?].pos))
        };
        let ratios = body.nodes().iter().zip(world.iter()).filter_map(ratio);
        self.stated(root, body.len(), median(ratios.filter(|ratio| ratio.is_normal())))
    }
}

impl Snapshot {
    pub(super) fn read(bytes: &[u8]) -> Result<Self> {
        Self::parse(bytes).ok_or_else(unreadable)
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        let (line, mut frames) = bytes.split_at(1 + bytes.iter().position(|&byte| byte == b'\n')?);
        let header: Header = serde_json::from_slice(line).ok()?;
        let space = header.space().filter(|_| header.layout == LAYOUT && header.frames > 0)?;
        let body = space.body().with_lengths(|index, node| {
            if index == 0 {
                node.slides = [true; 3];
            }
        });
        let from_body = space.body_rotation().conjugate();
        let (mut path, mut locals) = (Vec::new(), Vec::new());
        for _ in 0..header.frames {
            let rot = DQuat::from_array(take(&mut frames)?.map(f64::from_le_bytes));
            let pos = DVec3::from_array(take(&mut frames)?.map(f64::from_le_bytes));
            path.push(Transform { rot, pos });
            locals.push(Transform { rot: rot * from_body, pos });
            for node in &body.nodes()[1..] {
                let rot = Quat::from_array(take(&mut frames)?.map(f32::from_le_bytes)).as_dquat();
                let pos = if node.can_slide() {
                    Vec3::from_array(take(&mut frames)?.map(f32::from_le_bytes)).as_dvec3()
                } else {
                    node.offset
                };
                locals.push(Transform { rot, pos });
            }
        }
        let role = |(role, joint): (&String, &serde_json::Value)| {
            Some((role.clone(), joint.as_str()?.to_owned()))
        };
        let rest = header.rest.as_ref().map(|pose| pose.of_body(&body, space.root));
        let hints = Hints {
            metres_per_unit: header.metres_per_unit.map(|metres| metres / space.scale),
            roles: header.rig.roles.iter().filter_map(role).collect(),
            // So that no target lends its pose in place of this one.
            has_skin: rest.as_ref().is_some_and(|pose| pose.mesh.is_some()),
            rest_poses: Vec::from_iter(rest),
            smpl: header.smpl.clone().map(Arc::new),
            ..Hints::in_metres(header.fps)
        };
        let poses = PoseTable { nodes: body.len(), locals };
        Some(Self { clip: Clip::new(body, poses, hints), header, space, path })
    }

    pub(super) fn into_motion(self) -> Result<Motion> {
        let Self { header, space, path, clip } = self;
        let mut options = ReadOptions::default();
        options.skip_frames = Some(0);
        let sampled = PoseSample::of(&clip, &options)?;
        let hints = rig_hints(&header.rig).map_err(|_| unreadable())?;
        let hints = RigHints { rest_poses: sampled.stated.rest_poses.clone(), ..hints };
        let mut rig = Rig::find(&sampled.bones, &sampled.samples(), &hints)?;
        (rig.rest_source, rig.ankle_by_mesh) = (header.rest_source, header.ankle_by_mesh);
        rig.reflections = header.reflections;
        if header.rest.is_none() {
            rig.rest = None;
        }
        let anatomy = Anatomy::of(&clip, &sampled, Arc::new(rig.clone()), &options)?;
        let mut motion = Motion::with_anatomy(&clip, anatomy)?;

        // From the body alone back to its place in its file.
        rig.root.value = space.root;
        if let Some((rest, saved)) = rig.rest.as_mut().zip(header.rest) {
            rest.pose = saved.stated(0, space.hierarchy.len(), 1.0);
        }
        let anatomy = &mut motion.anatomy;
        anatomy.rig = Arc::new(rig);
        anatomy.keep_frames(header.kept_frames);
        (anatomy.up.value, anatomy.positions.value) = (space.up, space.positions);
        (anatomy.source_fps, anatomy.height) = (header.source_fps, header.height);
        anatomy.metres_per_unit = header.metres_per_unit;
        (motion.root, motion.warnings) = (path, header.warnings);
        motion.body = space.body();
        motion.space = space;
        Ok(motion)
    }
}
