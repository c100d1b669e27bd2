//! The frame rate that a curve's keys were made at.

use rotfeat_core::base::{median, round_to};

/// Keys that come more slowly than this were set by hand, and tell nothing of a frame rate.
const MIN_FPS: f64 = 10.0;
/// A gap between keys is one frame if it is within this share of the usual gap.
const MAX_GAP_MISS_SHARE: f64 = 0.2;
/// What rounding does to a rate that is computed in float32. 29.97 is ten times as far from 30.
const MAX_ROUNDING_SHARE: f64 = 1e-4;
/// Where the keys' times leave a choice, these come first.
const COMMON_FPS: [f64; 13] =
    [12.0, 15.0, 24.0, 25.0, 30.0, 48.0, 50.0, 60.0, 72.0, 90.0, 100.0, 120.0, 240.0];

/// The whole number that a rate misses only by rounding.
pub(crate) fn whole_rate(fps: f64) -> Option<f64> {
    Some(fps.round()).filter(|whole| (fps / whole - 1.0).abs() < MAX_ROUNDING_SHARE)
}

/// By the usual spacing of `times`, which are in order, and rounded to `precision` seconds.
pub(crate) fn key_rate(times: &[f64], precision: f64) -> Option<f64> {
    let gaps =
        Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0));
    let usual = median(gaps.iter().copied());
    let is_frame =
        |gap: &f64| (gap - usual).abs() < (MAX_GAP_MISS_SHARE * usual).max(1.5 * precision);
    let runs = Vec::from_iter(gaps.split(|gap| !is_frame(gap)).filter(|run| !run.is_empty()));
    let seconds: f64 = runs.concat().iter().sum();
    let mean = runs.concat().len() as f64 / seconds;
    // Within a run of frames, the errors of the gaps cancel.
    let doubt = (precision * runs.len() as f64 / seconds).max(MAX_ROUNDING_SHARE);
    let miss = |fps: &f64| (mean / fps - 1.0).abs();
    let by_one_gap = whole_rate(usual.recip()).filter(|_| precision < MAX_ROUNDING_SHARE * usual);
    let common = COMMON_FPS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
    let of_television = round_to((mean * 1.001).round() / 1.001, 4);
    let mut fitting =
        common.into_iter().chain([mean.round(), of_television]).filter(|fps| miss(fps) < doubt);
    Some(by_one_gap.or(fitting.next()).unwrap_or(round_to(mean, 4))).filter(|&fps| fps >= MIN_FPS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_in_milliseconds_give_the_true_rate() {
        let rate = |fps: f64, keys: u32| {
            key_rate(&Vec::from_iter((1..=keys).map(|key| round_to(f64::from(key) / fps, 3))), 1e-3)
        };
        for fps in [24.0, 25.0, 30.0, 60.0, 90.0, 120.0, 240.0] {
            for keys in [8, 31, 200, 5000] {
                assert_eq!(rate(fps, keys), Some(fps), "{keys} keys");
            }
        }
        assert_eq!(
            [125.0, 33.0, 30.0 / 1.001].map(|fps| rate(fps, 600)),
            [125.0, 33.0, 29.97].map(Some)
        );
    }

    #[test]
    fn pauses_do_not_count_and_a_few_slow_keys_give_no_rate() {
        let frames = [0, 1, 2, 3, 40, 41, 42, 43, 44, 90].map(|frame| f64::from(frame) / 48.0);
        assert_eq!(key_rate(&frames, 0.0), Some(48.0));
        for times in [&[][..], &[1.0], &[0.0, 0.5, 1.0]] {
            assert_eq!(key_rate(times, 0.0), None);
        }
    }
}
