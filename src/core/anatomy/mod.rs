//! The choices for each clip, given its rig: the up axis, position channels, and frames to drop.

mod added_pose;
mod checks;
mod grounding;
mod options;
mod pose_sample;
mod stance;
mod up_cues;

use std::sync::Arc;

use glam::DVec3;

pub use added_pose::End;
pub(crate) use added_pose::added_frames;
pub use grounding::Consensus;
pub(crate) use grounding::Grounding;
pub use options::ReadOptions;
pub use pose_sample::PoseSample;
use stance::Stance;

use crate::base::{Result, Warning};
use crate::clip::smpl::SmplBody;
use crate::clip::{Axis, Clip, Positions, RestSource, StatedPose, Transform};
use crate::kinematics::FileSpace;
use crate::rig::{Choice, Landmarks, Rig, RigHints};

/// A shorter OFFSET cannot be told from none.
const MIN_OFFSET_HEIGHTS: f64 = 0.05;
/// A clip of one frame is taken to last this long.
const MIN_SPAN_SECONDS: f64 = 1e-3;

/// All that is assumed about a clip. It is small, so a run keeps one for each.
#[derive(Debug, Clone)]
pub struct Anatomy {
    pub rig: Arc<Rig>,
    pub up: Choice<Axis>,
    pub positions: Choice<Positions>,
    pub skipped_frames: Choice<usize>,
    /// The frame after the last that is kept.
    pub end_frame: usize,
    /// The file's frame of each spike that an edit has replaced.
    pub(crate) despiked: Vec<usize>,
    pub source_fps: f64,
    /// Whether neither the file nor an option gives that.
    pub is_fps_assumed: bool,
    /// Where the format states it.
    pub metres_per_unit: Option<f64>,
    pub smpl: Option<Arc<SmplBody>>,
    /// From the soles to the top of the head along the bones, or the size of what is no body.
    pub height: f64,
    /// The ankles' height above the soles in leg lengths, where a file shows it.
    pub(crate) ankle_height: Option<f64>,
    /// The evidence for `up`; `None` if it is no body.
    pub grounding: Option<Grounding>,
    /// What `positions` is if the floor has the root's channels add, and if not.
    meanings: (Positions, Choice<Positions>),
    /// The reader's, and those of these choices.
    own_warnings: Vec<Warning>,
    up_warning: Option<Warning>,
}

impl Anatomy {
    /// Of a clip whose rig is decided from it alone.
    pub fn alone(clip: &Clip, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let sampled = PoseSample::of(clip, options)?;
        let rig = Rig::find(
            &sampled.bones,
            &sampled.samples(),
            &options.over(RigHints::default().or_stated(&sampled.stated)),
        )?;
        Self::of(clip, &sampled, Arc::new(rig), options)
    }

    /// The frames of the file that are kept.
    pub fn frames(&self) -> std::ops::Range<usize> {
        self.skipped_frames.value..self.end_frame
    }

    pub fn keep_frames(&mut self, frames: std::ops::Range<usize>) {
        (self.skipped_frames.value, self.end_frame) = (frames.start, frames.end);
    }

    /// With another clip's frames and rate.
    pub(crate) fn timed_like(&self, other: &Self) -> Self {
        let Self { skipped_frames, end_frame, source_fps, .. } = *other;
        Self {
            skipped_frames,
            end_frame,
            source_fps,
            despiked: other.despiked.clone(),
            ..self.clone()
        }
    }

    /// How many frames of a rest pose follow the motion.
    pub fn trailing_frames(&self, clip: &Clip) -> Result<usize> {
        let space = FileSpace::plain(clip, self.rig.root.value, self.positions.value);
        Ok(added_frames(clip, &space, &self.rig, self.source_fps, End::Finish)?.value)
    }

    pub fn of(
        clip: &Clip,
        sampled: &PoseSample,
        rig: Arc<Rig>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let source_fps = options.source_fps.map_or_else(|| clip.hints.fps.clone(), Ok)?;
        let space = FileSpace::plain(clip, rig.root.value, sampled.positions.value);
        let skipped_frames = match options.skip_frames {
            Some(frames) => Choice::given(frames),
            None if clip.points.is_some() => Choice::new(0, "model output has no added T-pose"),
            None => added_frames(clip, &space, &rig, source_fps, End::Start)?,
        };
        let bones = sampled.usual_bones.below(space.root);
        let body =
            rig.landmarks.as_ref().map(|landmarks| (landmarks, stance::height(&bones, landmarks)));
        let body = body.filter(|(_, height)| height.is_normal());
        let of_file = |up| {
            if clip.hints.is_up_certain {
                Choice::new(up, "as in all files of its kind")
            } else {
                Choice::stated(up)
            }
        };
        let given_up = options.up.map(Choice::given).or(clip.hints.up.map(of_file));
        // The two are one where no joint has channels, and `add` is the one that every release reads.
        let joints_slide = bones.nodes()[1..].iter().any(|joint| joint.can_slide());
        let mut anatomy = Self {
            rig: rig.clone(),
            up: given_up.unwrap_or(Choice::new(
                Axis::Y,
                "the default; this skeleton was not recognised as a body",
            )),
            positions: sampled.positions,
            skipped_frames,
            end_frame: clip.frames(),
            source_fps,
            is_fps_assumed: clip.hints.is_fps_assumed && options.source_fps.is_none(),
            metres_per_unit: clip.hints.metres_per_unit,
            smpl: clip.hints.smpl.clone(),
            height: body.map_or_else(|| space.size(), |(_, height)| height),
            despiked: Vec::new(),
            ankle_height: rig.ankle_height(&bones, &sampled.stated.rest_poses),
            grounding: None,
            meanings: (
                if joints_slide { Positions::Root } else { Positions::Add },
                sampled.positions,
            ),
            own_warnings: clip.warnings.clone(),
            up_warning: None,
        };
        if let Some((landmarks, _)) = body {
            anatomy.ground(clip, sampled, &space, landmarks, given_up);
        }
        Ok(anatomy)
    }

    fn ground(
        &mut self,
        clip: &Clip,
        sampled: &PoseSample,
        space: &FileSpace,
        landmarks: &Landmarks,
        given_up: Option<Choice<Axis>>,
    ) {
        let (bones, height) = (sampled.usual_bones.below(space.root), self.height);
        let first = sampled
            .frames
            .partition_point(|&frame| frame < self.skipped_frames.value)
            .min(sampled.len() - 1);
        let poses: Vec<Vec<Transform>> =
            sampled.poses[first..].iter().map(|read| space.pose_in_file(read)).collect();
        self.own_warnings.extend(checks::stretched_bones(&bones, landmarks, &poses, height));
        let stances: Vec<Stance> = poses
            .into_iter()
            .map(|pose| Stance::new(&bones, &self.rig, landmarks, height, pose))
            .collect();
        let span = (sampled.frames[sampled.len() - 1] - sampled.frames[0]) as f64 / self.source_fps;
        let falls = up_cues::falls(
            &stances,
            span.max(MIN_SPAN_SECONDS) / (sampled.len() - 1).max(1) as f64,
        );
        let built_up = self.built_up(clip);
        let cues = |shift: DVec3| {
            up_cues::measure(&up_cues::Evidence {
                stances: &stances,
                shift,
                built_up,
                falls: &falls,
            })
        };
        let is_open = !self.positions.is_given() && clip.hints.positions.is_none();
        let if_added = FileSpace { positions: Positions::Add, ..space.clone() }.root_reader()(
            &sampled.poses[first],
        );
        let shift = if_added.pos / height - stances[0].root;
        let mut grounding = Grounding {
            given_up,
            cues: cues(DVec3::ZERO),
            cues_if_added: (is_open && shift.length() > MIN_OFFSET_HEIGHTS)
                .then(|| Box::new(cues(shift))),
            consensus: Consensus::default(),
            floors: Axis::ALL.map(|up| stance::floor(&stances, up.vector())),
            shift_if_added: shift.as_vec3(),
        };
        // A path in metres keeps a root near zero, as channels that add to an OFFSET would.
        if let Some(warning) = checks::root_path_units(&stances, grounding.up().0.value) {
            self.own_warnings.push(warning);
            grounding.given_up = given_up.or(Some(grounding.up().0));
            grounding.cues_if_added = None;
        }
        self.grounding = Some(grounding);
        self.settle(Consensus::default());
    }

    /// Where a format states the up axis, a root's own axes say nothing, but a character that was
    /// saved upright confirms it.
    fn built_up(&self, clip: &Clip) -> DVec3 {
        let own_up = self.rig.body_axes.value.y_axis;
        let Some(stated) = clip.hints.up.map(Axis::vector) else {
            // Every body of SMPL is built with Y up, whatever its file's world.
            return if clip.hints.smpl.is_some() { DVec3::ZERO } else { own_up };
        };
        let is_upright = |pose: &StatedPose| {
            let up = pose.world[self.rig.root.value].rot * own_up;
            pose.source != RestSource::Bind && up.dot(stated) > stance::MIN_STANDING_COS
        };
        if clip.hints.rest_poses.iter().any(is_upright) { stated } else { DVec3::ZERO }
    }

    /// Lets the rig's other clips decide what this one leaves unclear. Says whether that moved it.
    pub fn settle(&mut self, consensus: Consensus) -> bool {
        let before = (self.up.value, self.positions.value);
        if let Some(grounding) = &mut self.grounding {
            grounding.consensus = consensus;
            (self.up, self.up_warning) = grounding.up();
            self.positions = grounding
                .root_adds()
                .map_or(self.meanings.1, |reason| Choice::new(self.meanings.0, reason));
        }
        before != (self.up.value, self.positions.value)
    }

    /// Roughly where it stands, in body heights; `None` if it seldom does.
    pub fn floor(&self) -> Option<f64> {
        self.grounding.as_ref()?.floor(self.up.value)
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.own_warnings
            .iter()
            .chain(&self.rig.warnings)
            .chain(&self.up_warning)
            .cloned()
            .collect()
    }

    pub fn file_space(&self, clip: &Clip) -> FileSpace {
        let plain = FileSpace::plain(clip, self.rig.root.value, self.positions.value);
        FileSpace { up: self.up.value, body_axes: self.rig.body_axes.value, ..plain }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use glam::DQuat;

    use super::*;
    use crate::clip::{Hints, humanoid};
    use crate::fixture::{self, FPS, node};

    /// As a BVH file would give it.
    fn unstated(clip: Clip) -> Anatomy {
        let clip = Clip { hints: Hints::at_rate(Ok(FPS)), ..clip };
        Anatomy::alone(&clip, &ReadOptions::default()).unwrap()
    }

    fn codes(anatomy: &Anatomy) -> Vec<String> {
        anatomy.warnings().iter().map(|warning| warning.code().to_owned()).collect()
    }

    fn z_up_walk() -> Clip {
        let turn = Transform { rot: DQuat::from_rotation_x(FRAC_PI_2), pos: DVec3::ZERO };
        fixture::walk_with(120, &|_, pose| pose[0] = turn * pose[0])
    }

    /// These frames of the walk are the T-pose.
    fn with_t_pose(frames: std::ops::Range<usize>) -> Clip {
        fixture::clip(humanoid::skeleton(), 60, &|frame, pose| {
            if !frames.contains(&frame) {
                fixture::walking(frame, pose);
            }
        })
    }

    #[test]
    fn a_plain_walk_and_a_jump_need_nothing() {
        for clip in [fixture::walk(120), fixture::jump(0.0)] {
            let found = unstated(clip);
            assert_eq!((found.up.value, found.positions.value), (Axis::Y, Positions::Replace));
            assert_eq!((found.frames(), codes(&found)), (0..120, vec![]));
            assert!((found.height / humanoid::HEIGHT - 1.0).abs() < 0.1, "{}", found.height);
        }
    }

    #[test]
    fn the_up_axis_is_found_unless_an_option_gives_it() {
        assert_eq!(unstated(z_up_walk()).up.value, Axis::Z);
        // The fixture states that Y is up, and its motion contradicts that.
        let up = |up| {
            Anatomy::alone(&z_up_walk(), &ReadOptions { up, ..ReadOptions::default() })
                .unwrap()
                .up
                .value
        };
        assert_eq!([up(None), up(Some(Axis::X))], [Axis::Z, Axis::X]);
    }

    #[test]
    fn a_stated_up_axis_stays_for_a_body_that_lies_and_is_doubted_if_it_was_saved_upright() {
        let found = |clip: &Clip| Anatomy::alone(clip, &ReadOptions::default()).unwrap();
        let lying = found(&fixture::clip(humanoid::skeleton(), 30, &|_, pose| {
            pose[0] = Transform {
                rot: DQuat::from_rotation_x(FRAC_PI_2),
                pos: DVec3::new(0.0, 0.15, 0.95),
            };
        }));
        assert_eq!((lying.up.value, codes(&lying)), (Axis::Y, vec![]));
        let mut clip = z_up_walk();
        clip.hints.rest_poses = vec![StatedPose::at_rest(RestSource::Nodes, &clip.skeleton)];
        assert_eq!(
            (found(&clip).up.value, codes(&found(&clip))),
            (Axis::Y, vec!["up-unclear".into()])
        );
    }

    #[test]
    fn a_walk_that_is_clearly_y_down_stays_so_beside_one_that_is_y_up() {
        let turn = Transform {
            rot: DQuat::from_rotation_x(2.0 * FRAC_PI_2),
            pos: DVec3::new(3.0, 1.1, 5.0),
        };
        let mut from_a_camera =
            unstated(fixture::walk_with(120, &|_, pose| pose[0] = turn * pose[0]));
        let usual = unstated(fixture::walk(120));
        assert_eq!(from_a_camera.up.value, Axis::NegY);
        from_a_camera.settle(Consensus::of(&[usual.grounding.as_ref().unwrap()]));
        assert_eq!(from_a_camera.up.value, Axis::NegY);
    }

    #[test]
    fn stated_roles_whose_left_is_on_the_right_are_warned_of() {
        let other_side =
            |name: &str| name.replace("left", "#").replace("right", "left").replace('#', "right");
        let mut clip = fixture::walk(120);
        clip.hints.roles = clip.names().map(|name| (other_side(name), name.into())).collect();
        assert_eq!(
            codes(&Anatomy::alone(&clip, &ReadOptions::default()).unwrap()),
            ["sides-swapped"]
        );
    }

    #[test]
    fn the_roots_channels_add_to_its_offset_if_only_that_puts_it_on_the_floor() {
        let offset = humanoid::skeleton()[0].offset;
        let found = unstated(fixture::walk_with(120, &|_, pose| pose[0].pos -= offset));
        assert_eq!((found.up.value, found.positions.value), (Axis::Y, Positions::Add));
    }

    #[test]
    fn a_t_pose_in_front_is_skipped_however_long_it_is_held() {
        for held in [1, 2, 20] {
            assert_eq!(unstated(with_t_pose(0..held)).frames(), held..60);
        }
    }

    #[test]
    fn a_t_pose_that_is_blended_out_is_skipped_with_its_blend() {
        let blended = fixture::walk_with(60, &|frame, pose| {
            let share = (frame as f64 / 5.0).min(1.0);
            pose.iter_mut().for_each(|local| local.rot = DQuat::IDENTITY.slerp(local.rot, share));
        });
        assert_eq!(unstated(blended).frames(), 5..60);
    }

    #[test]
    fn a_t_pose_at_the_end_is_counted_but_kept() {
        for held in [0, 3] {
            let clip = with_t_pose(60 - held..60);
            let found = unstated(clip.clone());
            assert_eq!((found.frames(), found.trailing_frames(&clip).unwrap()), (0..60, held));
        }
    }

    #[test]
    fn a_path_in_centimetres_under_bones_in_metres_is_warned_of() {
        let found = unstated(fixture::walk_with(120, &|frame, pose| {
            // A root that never rises could be standing on a platform.
            pose[0].pos.y += 0.01 * (frame as f64 / 5.0).sin();
            pose[0].pos *= 100.0;
        }));
        assert_eq!(codes(&found), ["root-path-units"]);
    }

    #[test]
    fn a_bone_that_is_torn_is_warned_of_and_one_that_gives_a_little_is_not() {
        let knee = node("leftLowerLeg");
        let stretched = |metres: f64| {
            let skeleton = humanoid::skeleton()
                .with_lengths(|at, node| node.slides = [at == 0 || at == knee; 3]);
            codes(&unstated(fixture::clip(skeleton, 120, &|frame, pose| {
                fixture::walking(frame, pose);
                pose[knee].pos.y -= metres * f64::from(frame >= 100);
            })))
        };
        assert_eq!(stretched(0.05), [""; 0]);
        assert_eq!(stretched(0.6), ["stretched-bones"]);
    }

    #[test]
    fn options_that_cannot_hold_are_refused() {
        let plain = ReadOptions::default;
        for (options, cause) in [
            (ReadOptions { skip_frames: Some(10), ..plain() }, "leaves nothing"),
            (ReadOptions { source_fps: Some(0.0), ..plain() }, "--source-fps"),
            (
                ReadOptions { forward: Some(Axis::Y), body_up: Some(Axis::NegY), ..plain() },
                "right angles",
            ),
        ] {
            let error = Anatomy::alone(&fixture::walk(10), &options).unwrap_err();
            assert!(error.message().contains(cause), "{error}");
        }
    }
}
