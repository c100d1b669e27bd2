//! Which axis is up, and whether the root's position channels add to its OFFSET. The floor decides both.

use super::up_cues::{
    BUILT_THAT_WAY, Cues, LEGS_BELOW, LIES_ON_FLOOR, STANDS_ON_FLOOR, TOUCHES_FLOOR, TRUNK_UPRIGHT,
    WEIGHTS,
};
use crate::base::{Code, Warning};
use crate::clip::Axis;
use crate::rig::{Choice, best_by};

/// A lead below which the up axis is unclear.
const MIN_CLEAR_LEAD_POINTS: f64 = 2.5;
/// A lead that the rig's other clips cannot overturn.
const MIN_DECISIVE_LEAD_POINTS: f64 = 4.5;
/// A lead over the axis that a format states, from which that is doubted, and overruled.
const MIN_DOUBTING_LEAD_POINTS: f64 = 6.0;
const MIN_OVERRULING_LEAD_POINTS: f64 = 11.0;
/// What adding the OFFSET must gain, as it is the rarer meaning.
const MIN_ADDING_GAIN_POINTS: f64 = 1.5;
/// The share of a rig's clear clips that must agree, to settle the others.
const MIN_AGREEING_SHARE: f64 = 0.75;
/// The measures of cues, from 0 to 1, at which a body surely lies, touches a floor, touches none,
/// stands, and is upright.
const MIN_LYING_CUE: f32 = 0.99;
const MIN_TOUCHING_CUE: f32 = 0.8;
const MAX_FLOORLESS_CUE: f32 = 0.15;
const MIN_STANDING_CUE: f32 = 0.85;
const MIN_UPRIGHT_CUE: f32 = 0.8;
/// Trunk and legs that are this upright throughout are not those of a handstand.
const MIN_ERECT_CUE: f32 = 0.97;

#[derive(Debug, Clone)]
pub struct Grounding {
    pub(super) given_up: Option<Choice<Axis>>,
    /// As the channels were read, and with the root's OFFSET added, if that is in question.
    pub(super) cues: Cues,
    pub(super) cues_if_added: Option<Box<Cues>>,
    pub(super) consensus: Consensus,
    /// For each of [`Axis::ALL`] as the up axis, in body heights.
    pub(super) floors: [Option<f32>; 6],
    pub(super) shift_if_added: glam::Vec3,
}

/// What the clear clips of a rig agree on.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Consensus {
    up: Option<Axis>,
    root_adds: Option<bool>,
}

impl Consensus {
    pub fn of(clips: &[&Grounding]) -> Self {
        fn agreed<T: Copy + PartialEq>(votes: Vec<T>, choices: &[T]) -> Option<T> {
            let count = |choice: &T| votes.iter().filter(|&vote| vote == choice).count() as f64;
            choices.iter().copied().find(|choice| {
                count(choice) > 0.0 && count(choice) >= MIN_AGREEING_SHARE * votes.len() as f64
            })
        }
        let ups = clips
            .iter()
            .map(|clip| clip.leader())
            .filter(|(_, lead)| *lead >= MIN_DECISIVE_LEAD_POINTS);
        let gains = clips
            .iter()
            .filter_map(|clip| clip.gain_by_adding())
            .filter(|gain| gain.abs() > MIN_ADDING_GAIN_POINTS);
        Self {
            up: agreed(ups.map(|(axis, _)| axis).collect(), &Axis::ALL),
            root_adds: agreed(gains.map(|gain| gain > 0.0).collect(), &[false, true]),
        }
    }
}

fn points(cues: &Cues, axis: Axis) -> impl Iterator<Item = f64> {
    cues[axis as usize]
        .into_iter()
        .zip(WEIGHTS)
        .map(|(measure, (_, weight))| f64::from(measure) * weight)
}

impl Grounding {
    fn gain_by_adding(&self) -> Option<f64> {
        let axes = || {
            Axis::ALL
                .into_iter()
                .filter(|&axis| self.given_up.is_none_or(|given| given.value == axis))
        };
        let best =
            |cues: &Cues| axes().map(|axis| points(cues, axis).sum()).fold(f64::MIN, f64::max);
        Some(best(self.cues_if_added.as_ref()?) - best(&self.cues))
    }

    /// The reason, if the root's channels add to its OFFSET.
    pub(super) fn root_adds(&self) -> Option<&'static str> {
        match self.gain_by_adding()? {
            gain if gain > MIN_ADDING_GAIN_POINTS => {
                Some("the body stands on the floor only if the root's OFFSET is added")
            }
            gain if gain >= -MIN_ADDING_GAIN_POINTS && self.consensus.root_adds == Some(true) => {
                Some("as in this rig's other clips")
            }
            _ => None,
        }
    }

    pub(super) fn floor(&self, up: Axis) -> Option<f64> {
        let shift =
            self.root_adds().map_or(0.0, |_| self.shift_if_added.as_dvec3().dot(up.vector()));
        Some(f64::from(self.floors[up as usize]?) + shift)
    }

    fn chosen_cues(&self) -> &Cues {
        self.cues_if_added.as_deref().filter(|_| self.root_adds().is_some()).unwrap_or(&self.cues)
    }

    /// Each cue's name, and the points that it gives an axis.
    pub fn points(&self, axis: Axis) -> impl Iterator<Item = (&'static str, f64)> {
        WEIGHTS.into_iter().map(|(name, _)| name).zip(points(self.chosen_cues(), axis))
    }

    fn score(&self, axis: Axis) -> f64 {
        self.points(axis).map(|(_, points)| points).sum()
    }

    /// The best axis but for `chosen`.
    pub fn rival(&self, chosen: Axis) -> Axis {
        best_by(Axis::ALL.into_iter().filter(|&axis| axis != chosen), |&axis| self.score(axis))
            .unwrap_or(chosen)
    }

    /// The best axis, and its lead over the next.
    fn leader(&self) -> (Axis, f64) {
        let best = best_by(Axis::ALL, |&axis| self.score(axis)).unwrap_or(Axis::Y);
        let cues = self.chosen_cues();
        // Lying on one floor with the soles against another is the same as standing on that.
        let usual = cues[Axis::Y as usize];
        let lies_as_built = usual[BUILT_THAT_WAY] > 0.0
            && usual[LIES_ON_FLOOR] > MIN_LYING_CUE
            && usual[TOUCHES_FLOOR] > MIN_TOUCHING_CUE;
        if best != Axis::Y && lies_as_built {
            return (Axis::Y, 0.0);
        }
        // Being usual is not enough for an axis with no floor, when the legs stand along another.
        let stands_along_another = Axis::ALL
            .into_iter()
            .any(|axis| axis != best && cues[axis as usize][LEGS_BELOW] > MIN_STANDING_CUE);
        let is_unfounded =
            stands_along_another && cues[best as usize][TOUCHES_FLOOR] < MAX_FLOORLESS_CUE;
        // Nor are feet on a rare axis's floor, as they may be against a wall.
        let is_leaning = !matches!(best, Axis::Y | Axis::Z)
            && cues[best as usize][TRUNK_UPRIGHT] < MIN_UPRIGHT_CUE;
        let lead = self.score(best) - self.score(self.rival(best));
        (
            best,
            if is_unfounded || (is_leaning && lead < MIN_DECISIVE_LEAD_POINTS) {
                0.0
            } else {
                lead
            },
        )
    }

    /// Exporters get it wrong. But a body may also lie or fly, so only one that stands says so.
    fn stated_up(&self, stated: Choice<Axis>) -> (Choice<Axis>, Option<Warning>) {
        let (rival, cues) = (self.rival(stated.value), self.chosen_cues());
        let lead = self.score(rival) - self.score(stated.value);
        let own = cues[rival as usize];
        let rests_as_stated = cues[stated.value as usize][BUILT_THAT_WAY] > 0.0;
        if lead < MIN_DOUBTING_LEAD_POINTS || own[LEGS_BELOW] < MIN_STANDING_CUE {
            return (stated, None);
        }
        if lead >= MIN_OVERRULING_LEAD_POINTS
            && own[STANDS_ON_FLOOR] > MIN_STANDING_CUE
            && !rests_as_stated
        {
            return (
                Choice::new(
                    rival,
                    "the body stands along this axis, although the format states another",
                ),
                None,
            );
        }
        let axis = stated.value;
        let message = format!(
            "the file format has {axis} up, but the body seems to stand along {rival}; {axis} is assumed, so choose with --up {rival} or --up {axis}"
        );
        (stated, Some(Warning::new(Code::UpUnclear, message)))
    }

    pub(super) fn up(&self) -> (Choice<Axis>, Option<Warning>) {
        match self.given_up {
            Some(stated) if stated.is_stated() => return self.stated_up(stated),
            Some(given) => return (given, None),
            None => {}
        }
        let (best, lead) = self.leader();
        let cues = self.chosen_cues()[best as usize];
        let is_sure = lead >= MIN_CLEAR_LEAD_POINTS
            && cues[TRUNK_UPRIGHT].min(cues[LEGS_BELOW]) > MIN_ERECT_CUE;
        let behind = |axis: Axis| self.score(best) - self.score(axis);
        match self
            .consensus
            .up
            .filter(|&usual| !is_sure && behind(usual) < MIN_DECISIVE_LEAD_POINTS)
        {
            Some(usual) if usual != best || lead < MIN_CLEAR_LEAD_POINTS => {
                (Choice::new(usual, "as in this rig's clearer clips"), None)
            }
            _ if lead >= MIN_CLEAR_LEAD_POINTS => {
                (Choice::new(best, "the body's pose, its floor and its path agree"), None)
            }
            _ => {
                let axis = if behind(Axis::Y) < MIN_CLEAR_LEAD_POINTS { Axis::Y } else { best };
                let other = self.rival(axis);
                let message = format!(
                    "the up axis is unclear: the body's pose and floor also fit {other}; {axis} is assumed, so choose with --up {other} or --up {axis}"
                );
                (
                    Choice::new(axis, "a guess; the evidence is mixed"),
                    Some(Warning::new(Code::UpUnclear, message)),
                )
            }
        }
    }
}
