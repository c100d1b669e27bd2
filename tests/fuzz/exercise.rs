//! What the fuzzer, and the tests on damaged files, do with any bytes.

use rotfeat::arrow_array::cast::AsArray;
use rotfeat::arrow_array::types::Float32Type;
use rotfeat::{Clip, Direction, Extra, FeatureOptions, Motion, ReadOptions};

/// Whether the clip gave features. It panics if any of those is not finite.
pub fn exercise(clip: rotfeat::Result<Clip>) -> bool {
    let motion = clip.and_then(|clip| Motion::new(&clip, &ReadOptions::default()));
    let Ok(motion) = motion else { return false };
    let motion = motion.mirrored().unwrap_or(motion);
    let mut options = FeatureOptions::default();
    options.with = vec![Extra::EndSites, Extra::Links, Extra::Contacts];
    let direction = Direction::choose([&motion], 20.0);
    let Ok(batch) = motion.features("clip", direction, &options) else { return false };
    for column in &batch.columns()[3..] {
        let values = column.as_fixed_size_list_opt().map_or(column, |list| list.values());
        assert!(values.as_primitive::<Float32Type>().values().iter().all(|x| x.is_finite()));
    }
    true
}
