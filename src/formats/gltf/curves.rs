//! An animation's curves, and their values between the keys.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DQuat, DVec4};
use rotfeat_core::base::{Result, median, round_to};
use rotfeat_core::rotation::slerp;
use serde_json::Value;

use super::accessor::Data;
use super::json::{Object, damaged, index, items};
use crate::scene::{Timing, Trs, whole_rate};

/// Keys that come more slowly than this were set by hand, and tell nothing of a frame rate.
const LEAST_FPS: f64 = 10.0;
const USUAL_FPS: f64 = 30.0;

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

struct Curve {
    node: usize,
    property: Property,
    interpolation: Interpolation,
    times: Rc<[f32]>,
    /// A cubic key has a slope on either side of its value.
    values: Rc<[f32]>,
}

pub(super) struct Curves {
    curves: Vec<Curve>,
    keys: usize,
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

impl Curves {
    pub(super) fn read(data: &Data, take: usize) -> Result<Self> {
        let json = &data.document.json;
        let animation = &json["animations"][take];
        let mut read: HashMap<(usize, usize), Rc<[f32]>> = HashMap::new();
        let mut numbers = |accessor: usize, width: usize| -> Result<Rc<[f32]>> {
            let known = read.get(&(accessor, width)).cloned();
            let numbers = known.map_or_else(|| data.numbers(accessor, width).map(Rc::from), Ok)?;
            read.insert((accessor, width), numbers.clone());
            Ok(numbers)
        };
        let mut curves = Vec::new();
        for (place, channel) in items(&animation["channels"]).iter().enumerate() {
            let Some((node, property)) = target(channel) else { continue };
            let fault = |what: &str| damaged(format!("channel {place} {what}"));
            if node >= items(&json["nodes"]).len() {
                return Err(fault(&format!("moves node {node}, which is not there")));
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
        Ok(Self { curves, keys })
    }

    pub(super) fn timing(&self) -> Timing {
        let times = || self.curves.iter().map(|curve| &curve.times);
        Timing {
            start: times().map(|times| times[0]).fold(f32::MAX, f32::min).into(),
            end: times().map(|times| times[times.len() - 1]).fold(f32::MIN, f32::max).into(),
            fps: times().max_by_key(|times| times.len()).map_or(USUAL_FPS, |times| rate_of(times)),
            keys: self.keys,
        }
    }

    pub(super) fn evaluate(&self, time: f64, locals: &mut [Trs]) {
        for curve in &self.curves {
            let (value, local) = (curve.at(time), &mut locals[curve.node]);
            match curve.property {
                Property::Translation => local.pos = value.truncate(),
                Property::Rotation => local.rot = DQuat::from_vec4(value / value.length()),
                Property::Scale => local.scale = value.truncate(),
            }
        }
    }
}

/// By the usual spacing of the keys.
fn rate_of(times: &[f32]) -> f64 {
    /// What rounding, even to milliseconds, does to one gap.
    const ALIKE: f64 = 0.2;
    let gaps = || {
        times
            .windows(2)
            .map(|pair| f64::from(pair[1]) - f64::from(pair[0]))
            .filter(|&gap| gap > 0.0)
    };
    let usual = median(gaps());
    let alike: Vec<f64> = gaps().filter(|gap| (gap / usual - 1.0).abs() < ALIKE).collect();
    let rates = [usual.recip(), alike.len() as f64 / alike.iter().sum::<f64>()];
    let whole = rates.into_iter().find_map(whole_rate);
    Some(whole.unwrap_or(round_to(rates[1], 4)))
        .filter(|&fps| fps >= LEAST_FPS)
        .unwrap_or(USUAL_FPS)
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

impl Curve {
    fn element(&self, index: usize) -> DVec4 {
        let (width, mut element) = (self.property.width(), glam::Vec4::ZERO.to_array());
        element[..width].copy_from_slice(&self.values[index * width..][..width]);
        glam::Vec4::from_array(element).as_dvec4()
    }

    fn at(&self, time: f64) -> DVec4 {
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let value = |key: usize| self.element(if is_cubic { 3 * key + 1 } else { key });
        // Times are float32, so a key that is meant for this frame may lie just after it.
        let slack = 1e-6 * time.abs().max(1.0);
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
