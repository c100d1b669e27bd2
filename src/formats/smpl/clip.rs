//! From one person's parameters, and a body for them, to a clip.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::clip::smpl::{Family, Gender, Hands, SmplBody};
use rotfeat_core::clip::{
    Axis, Clip, Hints, Node, Poses, RestSource, Skeleton, StatedPose, Tile, Transform, Visitor,
    depth_first, limits, tiles_from_poses,
};
use rotfeat_core::rotation::{exp, log};
use rotfeat_core::simd::{self, LANES, Lane, Quats, Vectors, dispatch};

use super::body_model::BodyModel;
use super::joints::{Joint, Part, joint_count, joints_of};
use super::model_files::BodyModels;
use super::parameters::{Parameters, Rows, Up};
use super::stand_in;
use crate::rates::whole_rate;

pub(crate) const USUAL_FPS: f64 = 30.0;
const GIVEN: &str = "as given";

#[derive(Clone, Default)]
pub struct SmplOptions {
    pub models: Option<Arc<BodyModels>>,
    pub family: Option<Family>,
    pub hands: Option<Hands>,
    /// Whether `--source-fps` stands in for a file's rate.
    pub has_given_fps: bool,
}

/// Parameters whose family, hands and body model are settled.
pub(super) struct Shaped {
    parameters: Arc<Parameters>,
    hands_reason: &'static str,
    /// With the gender that its file is named for.
    model: Option<(Arc<BodyModel>, Option<Gender>)>,
}

/// A family's neutral body in its zero pose, and the hash of its model unless it is the stand-in.
pub fn character(family: Family, models: Option<&BodyModels>) -> Result<(Clip, Option<String>)> {
    let parameters =
        Parameters::of_poses(Rows::zeros(1, joint_count(family)), Some(Rows::zeros(1, 1)))?;
    let body = Shaped {
        parameters: Parameters { up: Up::Certain(Axis::Y), ..parameters }.into(),
        hands_reason: GIVEN,
        model: models.map_or(Ok(None), |models| models.find(family, Gender::Neutral))?,
    };
    Ok((body.to_clip(false)?, body.model_hash().map(Into::into)))
}

impl Shaped {
    pub(super) fn of(mut parameters: Parameters, options: &SmplOptions) -> Result<Self> {
        parameters.check()?;
        parameters.family = options.family.map_or(parameters.family, |family| (family, GIVEN));
        let (family, _) = parameters.family;
        parameters.parts.retain(|(part, _)| Part::all_of(family).contains(part));
        let hands_reason =
            if options.hands.is_some() { GIVEN } else { "assumed, because the file does not say" };
        parameters.hands = options.hands.unwrap_or(parameters.hands);
        let find = |models: &Arc<BodyModels>| {
            models.find(family, parameters.gender)?.ok_or_else(|| models.lacks(family))
        };
        let model = options.models.as_ref().map(find).transpose()?;
        Ok(Self { parameters: parameters.into(), hands_reason, model })
    }

    pub(super) fn model_hash(&self) -> Option<&str> {
        self.model.as_ref().map(|(model, _)| &*model.hash)
    }

    pub(super) fn to_clip(&self, has_given_fps: bool) -> Result<Clip> {
        let parameters = &self.parameters;
        let (family, family_reason) = parameters.family;
        let offsets = match &self.model {
            Some((model, _)) => model.offsets(&parameters.betas),
            None => stand_in::offsets(family, parameters.is_of_plain_male),
        };
        if !offsets.iter().all(|offset| offset.as_vec3().is_finite()) {
            return Err(Error::new("the `betas` are too large for any body; save the file again"));
        }
        let joints = joints_of(family);
        let part_of =
            |joint: &Joint| parameters.parts.iter().position(|(part, _)| *part == joint.part);
        let skeleton = skeleton(family, &joints, &offsets, &|joint| part_of(joint).is_some())?;
        let hand_means = self
            .model
            .as_ref()
            .and_then(|(model, _)| model.hand_means.clone())
            .unwrap_or_else(stand_in::hand_means);
        let source = |node: &Node| {
            let joint = &joints[node.rank];
            let number =
                node.rank - joints.iter().take_while(|other| other.part != joint.part).count();
            let is_relative = joint.part == Part::Fingers && parameters.hands == Hands::Relative;
            JointSource {
                part: part_of(joint).unwrap_or_default(),
                number,
                added: if is_relative { hand_means[number] } else { DVec3::ZERO },
                offset: node.offset,
            }
        };
        let poses = SmplPoses {
            parameters: parameters.clone(),
            joints: skeleton.nodes().iter().map(source).collect(),
        };
        let has_fingers = parameters.parts.iter().any(|(part, _)| *part == Part::Fingers);
        let body = SmplBody {
            family,
            gender: parameters.gender,
            betas: parameters.betas.clone(),
            pelvis: offsets[0],
            family_reason,
            hands: has_fingers.then_some((parameters.hands, self.hands_reason)),
        };
        let role = |node: &Node| Some((joints[node.rank].role.clone()?, node.name.clone()));
        let hints = Hints {
            up: if let Up::Usual(axis) | Up::Certain(axis) = parameters.up {
                Some(axis)
            } else {
                None
            },
            is_up_certain: matches!(parameters.up, Up::Certain(_)),
            fps: rate(parameters.fps.unwrap_or(USUAL_FPS)),
            is_fps_assumed: parameters.fps.is_none(),
            roles: skeleton.nodes().iter().filter_map(role).collect(),
            rest_poses: vec![StatedPose::at_rest(RestSource::Stated, &skeleton)],
            smpl: Some(body.into()),
            ..Hints::in_metres(USUAL_FPS)
        };
        Ok(Clip {
            run_warnings: self.assumptions(has_given_fps),
            ..Clip::new(skeleton, poses, hints)
        })
    }

    fn assumptions(&self, has_given_fps: bool) -> Vec<Warning> {
        let (parameters, mut warnings) = (&self.parameters, Vec::new());
        if parameters.fps.is_none() && !has_given_fps && parameters.frames() > 1 {
            warnings.push(rate_assumed());
        }
        if parameters.trans.is_none() {
            warnings.push(Warning::new(
                Code::NoTranslation,
                "there is no translation (`trans`), so the pelvis stays in one place",
            ));
        }
        match &self.model {
            None if parameters.betas.iter().any(|&beta| beta != 0.0) => warnings.push(Warning::new(
                Code::StandInBody,
                "the betas are not used, so the bone lengths are approximate and joints may be 2 \
                 to 5 cm off; use --body-model for the true lengths",
            )),
            Some((_, Some(gender))) if *gender != parameters.gender => {
                let [own, other] = [&parameters.gender, gender].map(words::name_of);
                let message = format!("the clip's body is {own} but the body model is {other}, so \
                    the betas give the wrong shape; pass --body-model a folder that has both \
                    models");
                warnings.push(Warning::new(Code::OtherGender, message));
            }
            _ => {}
        }
        warnings
    }
}

pub(crate) fn rate_assumed() -> Warning {
    Warning::new(
        Code::RateAssumed,
        "the file states no frame rate, so 30 is assumed; use --source-fps to set it",
    )
}

fn rate(fps: f64) -> Result<f64> {
    let unusable =
        || Error::new(format!("the frame rate is {fps}; set the correct one with --source-fps"));
    Some(whole_rate(fps).unwrap_or(fps))
        .filter(|fps| limits::FPS.contains(fps))
        .ok_or_else(unusable)
}

/// Of the `joints` that a file has. Each node's rank is its number in the family.
fn skeleton(
    family: Family,
    joints: &[Joint],
    offsets: &[DVec3],
    is_there: &dyn Fn(&Joint) -> bool,
) -> Result<Skeleton> {
    let mut children = vec![Vec::new(); joints.len()];
    for (number, joint) in joints.iter().enumerate().filter(|(_, joint)| is_there(joint)) {
        joint.parent.into_iter().for_each(|parent| children[parent].push(number));
    }
    let node = |(number, parent): (usize, Option<usize>)| Node {
        name: joints[number].name.clone(),
        parent,
        offset: offsets[number],
        end_sites: Vec::from_iter(
            children[number]
                .is_empty()
                .then(|| stand_in::tip(family, &joints[number], offsets[number])),
        ),
        turns: true,
        slides: [parent.is_none(); 3],
        rank: number,
        ..Node::default()
    };
    Vec::from_iter(depth_first(&children, &[0]).into_iter().map(node)).try_into()
}

/// Where one node's rotation vectors are.
struct JointSource {
    part: usize,
    number: usize,
    /// A relaxed hand is added to the vector, and not composed with the rotation.
    added: DVec3,
    offset: DVec3,
}

struct SmplPoses {
    parameters: Arc<Parameters>,
    joints: Vec<JointSource>,
}

impl SmplPoses {
    #[inline]
    fn vector(&self, joint: &JointSource, frame: usize) -> DVec3 {
        self.parameters.parts[joint.part].1.vector(frame, joint.number) + joint.added
    }
}

impl Poses for SmplPoses {
    fn count(&self) -> usize {
        self.parameters.frames()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let (trans, mut pose) = (&self.parameters.trans, Vec::with_capacity(nodes));
        for frame in frames {
            pose.clear();
            pose.extend(
                self.joints[..nodes].iter().map(|joint| Transform {
                    rot: exp(self.vector(joint, frame)),
                    pos: joint.offset,
                }),
            );
            // `trans` is not the pelvis: the body turns about its rest place, which is added unturned.
            if let Some((pelvis, trans)) = pose.first_mut().zip(trans.as_ref()) {
                pelvis.pos += trans.vector(frame, 0);
            }
            visit(&pose);
        }
        Ok(())
    }

    fn tiles(
        &self,
        frames: Range<usize>,
        joints: Range<usize>,
        with_offsets: bool,
        visit: Visitor,
    ) -> Result<Vec<Tile>> {
        if with_offsets {
            return tiles_from_poses(self, frames, joints, with_offsets, visit);
        }
        self.for_each(frames.clone(), joints.start, visit)?;
        let tile = |first: usize| {
            let (mut tile, mut lanes) = (Tile::zeroed(joints.len(), false), [Lane::default(); 3]);
            for (index, joint) in self.joints[joints.clone()].iter().enumerate() {
                for (lane, frame) in
                    simd::frames_in_lanes(first, frames.end).into_iter().enumerate()
                {
                    let mut vector = self.vector(joint, frame);
                    // Whole turns are taken off in `f64`.
                    if vector.length_squared() > TAU * TAU {
                        vector = log(exp(vector));
                    }
                    (0..3).for_each(|axis| lanes[axis].0[lane] = vector[axis] as f32);
                }
                dispatch!(simd::level(), simd => {
                    Quats::exp(Vectors::load(simd, &lanes, 0)).store(tile.rotations_mut(), index);
                });
            }
            tile
        };
        Ok(frames.clone().step_by(LANES).map(tile).collect())
    }
}
