//! Sharing one clip's frames among threads.

use crate::base::Result;
use crate::base::parallel::map_in_order;

/// Frames that one thread takes at a time; a multiple of the lanes.
pub(crate) const FRAMES_AT_ONCE: usize = 1024;

/// Does `work` on consecutive pieces of `frames` in parallel. The error is the earliest piece's.
pub(crate) fn in_pieces<T: Send>(
    frames: std::ops::Range<usize>,
    work: impl Fn(std::ops::Range<usize>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let piece = |index: usize| {
        let first = frames.start + index * FRAMES_AT_ONCE;
        work(first..frames.end.min(first + FRAMES_AT_ONCE))
    };
    map_in_order(frames.len().div_ceil(FRAMES_AT_ONCE), piece).into_iter().collect()
}
