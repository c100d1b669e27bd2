//! The skeleton that clips are put on, and the steps of doing so.

use glam::DVec3;

use super::body::{Humanoid, pelvis_of};
use super::feet::{self, FootPath};
use super::hands::Wrist;
use super::turns::Turns;
use super::{hands, hinge, legs, tip, twist};
use crate::anatomy::{Anatomy, ReadOptions};
use crate::base::Result;
use crate::clip::{Clip, Skeleton, humanoid};
use crate::edit::ground::lowest_level;
use crate::kinematics::FileSpace;
use crate::kinematics::lanes::{Bones, TilePose};
use crate::motion::contacts::{self, Contacts};
use crate::motion::{Motion, MotionBlocks, RootMotion};
use crate::rig::Rig;
use crate::rig::roles::{Bone, Side};

pub struct Target {
    /// Its skeleton, in its file and in the output. No joint of it slides.
    pub space: FileSpace,
    pub bones: Skeleton,
    pub anatomy: Anatomy,
    body: Humanoid,
    /// Whether its elbows and knees each bend in one plane, whatever the source.
    has_hinges: bool,
    /// Whether a motion that is on its family of SMPL already keeps its own body.
    spares_its_family: bool,
}

/// Where copying the rotations puts the feet, and the wrists.
struct Ends {
    feet: [FootPath; 2],
    wrists: [Vec<Wrist>; 2],
}

impl Ends {
    fn with_capacity(frames: usize) -> Self {
        Self {
            feet: [frames; 2].map(FootPath::with_capacity),
            wrists: [frames; 2].map(Vec::with_capacity),
        }
    }
}

impl Target {
    /// The skeleton of a motion, with the bones that it usually has.
    pub fn new(motion: &MotionBlocks) -> Result<Self> {
        let (body, mut space) = (Humanoid::of(motion)?, motion.space.clone());
        let joints = space.root + 1..space.root + body.bones.len();
        space.hierarchy = space.hierarchy.with_lengths(|index, node| {
            if joints.contains(&index) && node.can_slide() {
                (node.offset, node.slides) =
                    (body.bones[index - space.root].offset / space.scale, [false; 3]);
            }
        });
        Ok(Self {
            bones: space.body(),
            space,
            anatomy: motion.anatomy.clone(),
            body,
            has_hinges: false,
            spares_its_family: false,
        })
    }

    pub fn humanoid(with_fingers: bool) -> Self {
        let skeleton = if with_fingers { humanoid::with_fingers() } else { humanoid::skeleton() };
        Self { has_hinges: true, ..Self::built_in(skeleton) }
    }

    /// The body in a clip of SMPL, whose users take its knees and elbows for hinges.
    pub fn smpl(clip: &Clip, spares_its_family: bool) -> Result<Self> {
        let target = Self::new(&Motion::new(clip, &ReadOptions::default())?.into())?;
        Ok(Self { has_hinges: true, spares_its_family, ..target })
    }

    /// Whether a motion is left as it is.
    pub fn spares(&self, motion: &RootMotion) -> bool {
        let families = motion.smpl_body().zip(self.anatomy.smpl.as_ref());
        self.spares_its_family && families.is_some_and(|(own, other)| own.family == other.family)
    }

    /// Of a skeleton whose joints are named for their roles.
    pub fn built_in(skeleton: Skeleton) -> Self {
        let motion = Motion::new(&Clip::of_humanoid(skeleton), &ReadOptions::default());
        motion.and_then(|motion| Self::new(&motion.into())).expect("it is a humanoid")
    }

    /// The joint of a source whose turn from the T-pose becomes that of this one's root.
    pub fn leader_in(&self, rig: &Rig, bones: &Skeleton) -> usize {
        self.body.leader(rig.roles.value.get(Bone::Hips).unwrap_or(0), pelvis_of(rig, bones))
    }

    pub fn retarget(&self, source: &MotionBlocks, with_ik: bool) -> Result<MotionBlocks> {
        let from = Humanoid::of(source)?;
        let feet = Side::BOTH.map(|side| self.body.foot(side).and(from.foot(side)));
        let contacts = match feet {
            [Some(left), Some(right)] if with_ik && !from.is_built_like(&self.body) => {
                Some(contacts::find(source, &[left, right].concat())?)
            }
            _ => None,
        };
        let (mut motion, ends) = self.turned_like(source, &from)?;
        // SMPL's own limbs bend as its users expect.
        let are_both_smpl = self.anatomy.smpl.is_some() && source.anatomy.smpl.is_some();
        if self.has_hinges && !are_both_smpl {
            hinge::align(&mut motion, &self.body)?;
        }
        if let Some(contacts) = contacts {
            self.hold_ends(&mut motion, ends, &contacts)?;
        }
        if !from.is_named_like(&self.body) {
            twist::share(&mut motion, &self.body);
        }
        Ok(motion)
    }

    fn hold_ends(&self, motion: &mut MotionBlocks, ends: Ends, found: &Contacts) -> Result<()> {
        let Ends { feet: mut paths, wrists } = ends;
        let (leg_length, mut soles) = (self.body.leg_length, Vec::new());
        for (path, planted) in paths.iter_mut().zip(found.planted.chunks(2)) {
            let planted = [&planted[0][..], &planted[1]];
            path.plant(planted, !found.is_on_treadmill, leg_length, motion.fps);
            soles.extend(path.planted_soles(planted));
        }
        // With no planted foot to show it, the floor is taken to be at zero.
        let floor = lowest_level(&soles, motion.height());
        paths.iter_mut().for_each(|path| path.clear(floor, motion.fps));
        let dips = feet::dips(&paths, leg_length, motion.fps);
        motion.root.iter_mut().zip(&dips).for_each(|(root, dip)| root.pos.y -= dip);
        let lower_soles = Vec::from_iter(
            (0..dips.len()).map(|frame| paths[0].sole(frame).min(paths[1].sole(frame))),
        );
        legs::bend(motion, &self.body, paths.map(FootPath::into_shifts), &dips)?;
        tip::bend_toes(motion, &self.body, floor);
        hands::keep_on_floor(motion, &self.body, wrists, &lower_soles, floor);
        Ok(())
    }

    /// With the rotations copied and the hips' path scaled.
    fn turned_like(&self, source: &MotionBlocks, from: &Humanoid) -> Result<(MotionBlocks, Ends)> {
        let to = &self.body;
        let turns = Turns::new(from, Bones::new(&source.body, false), to);
        let is_same = from.is_built_like(to);
        let ratio = if is_same { to.size_in(from) } else { to.leg_length / from.leg_length };
        let mut motion = RootMotion {
            space: self.space.clone(),
            body: self.bones.clone(),
            anatomy: self.anatomy.timed_like(&source.anatomy),
            warnings: source.warnings.clone(),
            fps: source.fps,
            root: source.root.clone(),
        };
        let leader = to.leader(from.hips, from.pelvis);
        let mut tiles = Vec::new();
        let between_hips = |body: &Humanoid, place: &dyn Fn(usize) -> DVec3| {
            body.legs.iter().map(|leg| place(leg.upper) / 2.0).sum::<DVec3>()
        };
        let standing = |body: &Humanoid| between_hips(body, &|node| body.t_pose[node].pos).y;
        let lift = DVec3::Y * (standing(to) - ratio * standing(from));
        let bones = Bones::new(&motion.body, false);
        let (mut given, mut made) = (TilePose::default(), TilePose::default());
        let mut ends = Ends::with_capacity(source.frames());
        source.for_each_tile(&mut |number, tile| {
            let (frames, tile) =
                (source.frames_in(number), turns.tile(source, number, tile, &mut given));
            if leader > 0 {
                let from_t_pose = from.t_pose[leader].rot.conjugate();
                for (lane, frame) in frames.clone().enumerate() {
                    motion.root[frame].rot =
                        (given.rotation(leader, lane) * from_t_pose).normalize();
                }
            }
            motion.pose_of(number, &tile, &bones, &mut made);
            tiles.extend(source.is_in_memory().then_some(tile));
            for (lane, frame) in frames.enumerate() {
                let in_source = |node: usize| source.root[frame].pos + given.position(node, lane);
                let root = ratio * between_hips(from, &in_source) + lift
                    - between_hips(to, &|node| made.position(node, lane));
                let root = if is_same {
                    ratio * in_source(from.hips) - made.position(to.hips, lane)
                } else {
                    root
                };
                motion.root[frame].pos = root;
                for (wrists, side) in ends.wrists.iter_mut().zip(0..) {
                    let (theirs, ours) = (from.arms[side], to.arms[side]);
                    let own = to.wrist(ours, &made, lane);
                    wrists.push(Wrist {
                        given: ratio
                            * (source.root[frame].pos + from.wrist(theirs, &given, lane)).y,
                        own: root.y + own.y,
                        from_shoulder: own - made.position(ours.upper, lane),
                    });
                }
                for (path, side) in ends.feet.iter_mut().zip(Side::BOTH) {
                    let Some((theirs, ours)) = from.foot(side).zip(to.foot(side)) else { continue };
                    let in_target = |node: usize| root + made.position(node, lane);
                    let clearance =
                        |body: &Humanoid, foot: [usize; 2], place: &dyn Fn(usize) -> DVec3| {
                            foot.map(|node| place(node).y - body.t_pose[node].pos.y)
                                .into_iter()
                                .fold(f64::MAX, f64::min)
                        };
                    let soles = [
                        ratio * clearance(from, theirs, &in_source),
                        clearance(to, ours, &in_target),
                    ];
                    path.push(in_target(to.legs[side as usize].upper), ours.map(in_target), soles);
                }
            }
        })?;
        if source.is_in_memory() {
            return Ok((Motion::from_parts(motion, tiles).into(), ends));
        }
        let motion = source.derive(motion, move |source, numbers| {
            let (tiles, mut pose) = (source.tiles_in(numbers.clone())?, TilePose::default());
            let turned = |(number, tile)| turns.tile(source, number, tile, &mut pose);
            Ok(numbers.zip(tiles.iter()).map(turned).collect())
        })?;
        Ok((motion, ends))
    }
}
