//! A temporary file for track points, so that a run's memory does not grow with its frames.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use glam::DVec3;

/// Points kept in memory before any go to the file: 6 MB, or 35 minutes at 120 fps.
const IN_MEMORY: usize = 250_000;

#[derive(Default)]
pub struct PointFile {
    offered: AtomicUsize,
    file: OnceLock<Option<Mutex<File>>>,
}

impl PointFile {
    /// A file with no room in memory.
    #[cfg(test)]
    pub(super) fn full() -> Self {
        Self { offered: IN_MEMORY.into(), ..Self::default() }
    }

    /// The offset at which the points were stored; `None` if they should stay in memory.
    pub(super) fn offer(&self, points: &[DVec3]) -> Option<u64> {
        if self.offered.fetch_add(points.len(), Ordering::Relaxed) + points.len() <= IN_MEMORY {
            return None;
        }
        let file = self.file.get_or_init(|| tempfile::tempfile().ok().map(Mutex::new));
        let mut file = file.as_ref()?.lock().ok()?;
        let offset = file.seek(SeekFrom::End(0)).ok()?;
        file.write_all(bytemuck::cast_slice(points)).ok().map(|()| offset)
    }

    /// Fills `points` from the `first` of those stored at `offset`.
    pub(super) fn fetch(&self, offset: u64, first: usize, points: &mut [DVec3]) -> io::Result<()> {
        let file = self.file.get().and_then(Option::as_ref).and_then(|file| file.lock().ok());
        let mut file = file.ok_or(io::ErrorKind::NotFound)?;
        file.seek(SeekFrom::Start(offset + (first * size_of::<DVec3>()) as u64))?;
        file.read_exact(bytemuck::cast_slice_mut(points))
    }
}
