//! An animation's curves, and their values between the keys.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use glam::{DQuat, DVec4};
use rotfeat_core::base::Result;
use rotfeat_core::rotation::slerp;
use serde_json::Value;

use super::accessor::Data;
use super::extensions::check_curve;
use super::json::{Object, damaged, index, items};
use crate::rates::key_rate;
use crate::scene::{Timing, Trs};

/// Where an animation's `extras` hold the rate that rotfeat wrote it at, which few keys cannot tell.
pub(super) const FPS_KEY: &str = "rotfeat_fps";
const USUAL_FPS: f64 = 30.0;
/// Some exporters round times to this many seconds.
const COARSE_SECONDS: f64 = 1e-3;
/// How far exporters' own sums of float32 times stray, as a share.
const MAX_DRIFT_SHARE: f64 = 1e-6;
/// A key that is further than this from a frame was not meant for it.
const MAX_SLACK_FRAMES: f64 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

/// An accessor's, which many curves may share.
type Numbers<'a> = Rc<Cow<'a, [f32]>>;

struct Curve<'a> {
    node: usize,
    property: Property,
    interpolation: Interpolation,
    times: Numbers<'a>,
    /// A cubic key has a slope on either side of its value.
    values: Numbers<'a>,
}

pub(super) struct Curves<'a> {
    curves: Vec<Curve<'a>>,
    keys: usize,
    fps: f64,
    /// How far rounding to milliseconds may have moved a key from its frame, in seconds.
    rounding: f64,
}

/// The node and the property, if a channel moves a node and not, say, a blend shape.
pub(super) fn target(channel: &Value) -> Option<(usize, Property)> {
    let target = &channel["target"];
    let by_pointer = || {
        let pointer = target["extensions"]["KHR_animation_pointer"]["pointer"].as_str()?;
        let (node, path) = pointer.strip_prefix("/nodes/")?.split_once('/')?;
        Some((node.parse().ok()?, path))
    };
    match index(&target["node"]).zip(target["path"].as_str()).or_else(by_pointer)? {
        (node, "translation") => Some((node, Property::Translation)),
        (node, "rotation") => Some((node, Property::Rotation)),
        (node, "scale") => Some((node, Property::Scale)),
        _ => None,
    }
}

impl<'a> Curves<'a> {
    pub(super) fn read(data: &'a Data, take: usize) -> Result<Self> {
        let json = &data.document.json;
        let animation = &json["animations"][take];
        let mut read: HashMap<(usize, usize), Numbers<'a>> = HashMap::new();
        let mut numbers = |accessor: usize, width: usize| -> Result<Numbers<'a>> {
            let known = read.get(&(accessor, width)).cloned();
            let numbers = known.map_or_else(|| data.numbers(accessor, width).map(Rc::from), Ok)?;
            read.insert((accessor, width), numbers.clone());
            Ok(numbers)
        };
        let mut curves = Vec::new();
        for (place, channel) in items(&animation["channels"]).iter().enumerate() {
            let Some((node, property)) = target(channel) else { continue };
            check_curve(json, animation, channel)?;
            let fault = |what: &str| damaged(format!("channel {place} {what}"));
            if node >= items(&json["nodes"]).len() {
                return Err(fault(&format!("animates node {node}, which does not exist")));
            }
            let samplers = items(&animation["samplers"]);
            let Some(at) = index(&channel["sampler"]).filter(|&at| at < samplers.len()) else {
                return Err(fault("has no valid sampler"));
            };
            let sampler = Object::new(&samplers[at], format!("animations[{take}].samplers[{at}]"))?;
            let interpolation = Interpolation::of(&sampler)?;
            let times = numbers(sampler.integer("input")?, 1)?;
            let values = numbers(sampler.integer("output")?, property.width())?;
            let per_key =
                property.width() * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
            if times.is_empty() || values.len() != times.len() * per_key {
                return Err(fault(&format!(
                    "has {} times, but values for {}",
                    times.len(),
                    values.len() / per_key
                )));
            } else if !(times.is_sorted() && times.iter().all(|time| time.is_finite())) {
                return Err(fault("has keys that are out of order in time"));
            }
            curves.push(Curve { node, property, interpolation, times, values });
        }
        let keys = read.iter().map(|((_, width), numbers)| numbers.len() / width).sum();
        let densest = curves.iter().map(|curve| &curve.times[..]).max_by_key(|times| times.len());
        let (fps, rounding) =
            rate_of(densest.unwrap_or(&[0.0]), animation["extras"][FPS_KEY].as_f64());
        Ok(Self { curves, keys, fps, rounding })
    }

    /// How far from this time a key that is meant for it may be.
    fn slack(&self, time: f64) -> f64 {
        (self.rounding + MAX_DRIFT_SHARE * time.abs().max(1.0)).min(MAX_SLACK_FRAMES / self.fps)
    }

    pub(super) fn timing(&self) -> Timing {
        let times = || self.curves.iter().map(|curve| &curve.times);
        let start = times().map(|times| times[0]).fold(f32::MAX, f32::min).into();
        let end = times().map(|times| times[times.len() - 1]).fold(f32::MIN, f32::max).into();
        Timing { start, end: end + self.slack(end), fps: self.fps, keys: self.keys }
    }

    pub(super) fn evaluate(&self, time: f64, locals: &mut [Trs]) {
        let slack = self.slack(time);
        for curve in &self.curves {
            let (value, local) = (curve.at(time, slack), &mut locals[curve.node]);
            match curve.property {
                Property::Translation => local.pos = value.truncate(),
                Property::Rotation => local.rot = DQuat::from_vec4(value / value.length()),
                Property::Scale => local.scale = value.truncate(),
            }
        }
    }
}

/// The rate of some keys, and how far rounding to milliseconds may have moved them.
fn rate_of(times: &[f32], stated: Option<f64>) -> (f64, f64) {
    let times = Vec::from_iter(times.iter().map(|&time| f64::from(time)));
    let (first, last) = (times[0], times[times.len() - 1]);
    // Other programs keep `extras`, even when they resample.
    let fits = |fps: &f64| ((last - first) * fps - (times.len() - 1) as f64).abs() < 0.5;
    if let Some(fps) = stated.filter(fits).filter(|&fps| fps > 0.0) {
        return (fps, 0.0);
    }
    let of_float32 = f64::from(f32::EPSILON) * first.abs().max(last.abs());
    let is_coarse =
        |time: f64| (time - (time / COARSE_SECONDS).round() * COARSE_SECONDS).abs() <= of_float32;
    let rounding = if times.iter().all(|&time| is_coarse(time)) { COARSE_SECONDS } else { 0.0 };
    match key_rate(&times, rounding + of_float32) {
        Some(fps) if is_coarse(fps.recip()) => (fps, 0.0),
        Some(fps) => (fps, rounding),
        None => (USUAL_FPS, 0.0),
    }
}

impl Interpolation {
    fn of(sampler: &Object) -> Result<Self> {
        match sampler.text_or("interpolation", "LINEAR")? {
            "STEP" => Ok(Self::Step),
            "LINEAR" => Ok(Self::Linear),
            "CUBICSPLINE" => Ok(Self::CubicSpline),
            _ => Err(sampler.wrong("interpolation", "STEP, LINEAR or CUBICSPLINE")),
        }
    }
}

impl Property {
    fn width(self) -> usize {
        if self == Self::Rotation { 4 } else { 3 }
    }
}

impl Curve<'_> {
    fn element(&self, index: usize) -> DVec4 {
        let (width, mut element) = (self.property.width(), glam::Vec4::ZERO.to_array());
        element[..width].copy_from_slice(&self.values[index * width..][..width]);
        glam::Vec4::from_array(element).as_dvec4()
    }

    /// A key that is within `slack` of the time is taken as it is.
    fn at(&self, time: f64, slack: f64) -> DVec4 {
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let value = |key: usize| self.element(if is_cubic { 3 * key + 1 } else { key });

        let next = self.times.partition_point(|&key| f64::from(key) <= time + slack);
        let key = next.saturating_sub(1);
        let since = time - f64::from(self.times[key]);
        if next == self.times.len() || since <= slack || self.interpolation == Interpolation::Step {
            return value(key);
        }
        let gap = f64::from(self.times[next]) - f64::from(self.times[key]);
        let (share, from, to) = (since / gap, value(key), value(next));
        if is_cubic {
            let slopes = self.element(3 * key + 2) * (1.0 - share) - self.element(3 * next) * share;
            from.lerp(to, share * share * (3.0 - 2.0 * share))
                + slopes * gap * share * (1.0 - share)
        } else if self.property == Property::Rotation {
            let [from, to] = [from, to].map(|rot| DQuat::from_vec4(rot / rot.length()));
            slerp(from, to, share).into()
        } else {
            from.lerp(to, share)
        }
    }
}
