//! When a take is sampled. Its span, its keys and the file's rate need not agree.

use rotfeat_core::base::{Code, Warning, round_to, words};
use rotfeat_core::clip::limits;
use ufbx::{AnimCurve, ExtrapolationMode};

use super::curves::{Curves, keyed};
use crate::options::Span;
use crate::rates::{key_rate, whole_rate};
use crate::scene::Timing;

/// ufbx knows the time modes before this one.
const TIME_MODE_119_88: i64 = 18;
const USUAL_FPS: f64 = 30.0;
/// Times that are nearer than this are one frame's.
const MIN_DIFFERENCE_FRAMES: f64 = 0.9;

/// The rate in the header, unless it is no rate that we know.
fn stated_fps(file: &ufbx::Scene) -> Option<f64> {
    let fps = match file.settings.props.find_prop("TimeMode").map_or(0, |mode| mode.value_int) {
        0..TIME_MODE_119_88 => file.settings.frames_per_second,
        TIME_MODE_119_88 => 119.88,
        _ => return None,
    };
    Some(whole_rate(fps).unwrap_or(round_to(fps, 4))).filter(|fps| limits::FPS.contains(fps))
}

/// From the first key of any of them to the last.
fn span_of<'a>(curves: impl Iterator<Item = &'a AnimCurve>) -> Option<(f64, f64)> {
    let spans = curves
        .map(|curve| (curve.keyframes[0].time, curve.keyframes[curve.keyframes.len() - 1].time));
    spans.reduce(|(start, end), (first, last)| (start.min(first), end.max(last)))
}

/// With a warning if the frames are not those of the keys. `given_fps` is that of `--source-fps`.
pub(super) fn timing(
    curves: &Curves,
    span: Span,
    given_fps: Option<f64>,
) -> (Timing, Option<Warning>) {
    let all = || keyed(curves.stack).map(|(_, curve)| curve);
    // A lone key is a constant, wherever it lies.
    let of_keys = span_of(all().filter(|curve| curve.keyframes.len() > 1))
        .or(span_of(all()))
        .unwrap_or_default();
    let of_take = (curves.stack.time_begin, curves.stack.time_end);
    let (start, end) = if span == Span::Take && of_take.0 < of_take.1 { of_take } else { of_keys };

    let densest = all().max_by_key(|curve| curve.keyframes.len());
    let times =
        Vec::from_iter(densest.iter().flat_map(|curve| curve.keyframes.iter().map(|key| key.time)));
    let has_more_keys = |fps: f64| {
        let frames = times.last().map_or(0.0, |last| (last - times[0]) * fps);
        times.len() as f64 - 1.0 - frames >= MIN_DIFFERENCE_FRAMES
    };
    let key_fps = || key_rate(&times, 0.0);
    let stated = given_fps.or(stated_fps(curves.file)).or_else(key_fps).unwrap_or(USUAL_FPS);
    let faster = (given_fps.is_none() && has_more_keys(stated))
        .then(key_fps)
        .flatten()
        .filter(|&fps| fps > stated);
    let fps = faster.filter(|_| span == Span::Keys).unwrap_or(stated);
    let timing = Timing { start, end, fps, keys: all().map(|curve| curve.keyframes.len()).sum() };

    let mut effects = Vec::new();
    let outside = |(first, last): (f64, f64), (start, end): (f64, f64)| {
        let frames = [start - first, last - end].map(|seconds| seconds * fps);
        frames.into_iter().filter(|&frames| frames >= MIN_DIFFERENCE_FRAMES).sum::<f64>().round()
            as usize
    };
    let changing = span_of(all().filter(|curve| curve.min_value != curve.max_value));
    if let dropped @ 1.. = changing.map_or(0, |changing| outside(changing, (start, end))) {
        effects.push(format!(
            "{} of keys outside the take are left out",
            words::count(dropped, "frame")
        ));
    }
    let repeats = |curve: &AnimCurve| {
        [&curve.pre_extrapolation, &curve.post_extrapolation]
            .iter()
            .any(|side| side.mode != ExtrapolationMode::Constant)
    };
    if let frozen @ 1.. = outside((start, end), of_keys)
        && !all().any(repeats)
    {
        effects.push(format!("{} outside the keys are frozen", words::count(frozen, "frame")));
    }
    if let Some(faster) = faster.filter(|_| span == Span::Take) {
        effects.push(format!(
            "the take is sampled at the file's {fps} fps, but has {faster} keys per second"
        ));
    }
    let [start, end, first, last] =
        [start, end, of_keys.0, of_keys.1].map(|time| round_to(time, 3));
    let message = format!(
        "the take lasts from {start} to {end} s, but its keys run from {first} to {last} s: {}; \
         use --span keys to follow the keys",
        effects.join(", and ")
    );
    (timing, (!effects.is_empty()).then(|| Warning::new(Code::SpanDiffers, message)))
}
