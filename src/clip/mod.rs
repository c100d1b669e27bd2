//! A clip as its file has it: a skeleton, and a row of channel values for each frame.

mod axis;
#[cfg(feature = "bvh_anim")]
mod from_bvh_anim;
pub(crate) mod limits;
mod skeleton;

pub use axis::Axis;
pub(crate) use skeleton::{Channel, ChannelKind, Node, Skeleton};

use crate::base::{Error, Result, Warning};

/// The frames of a clip. Text is parsed only when asked for, so a pass pays for what it reads.
pub(crate) trait Rows: Send + Sync {
    fn count(&self) -> usize;

    /// Fills `values` with the first channels of `frame`.
    fn read(&self, skeleton: &Skeleton, frame: usize, values: &mut [f64]) -> Result<()>;
}

/// Rows that are already numbers, one after another.
struct Table {
    values: Vec<f64>,
    width: usize,
}

impl Rows for Table {
    fn count(&self) -> usize {
        self.values.len() / self.width
    }

    fn read(&self, _: &Skeleton, frame: usize, values: &mut [f64]) -> Result<()> {
        values.copy_from_slice(&self.values[frame * self.width..][..values.len()]);
        Ok(())
    }
}

/// A motion capture clip as its file has it, before anything is assumed about its skeleton.
pub struct Clip {
    pub(crate) skeleton: Skeleton,
    pub(crate) rows: Box<dyn Rows>,
    /// Or why the file gives none, which `--source-fps` can mend.
    pub(crate) fps: Result<f64>,
    pub(crate) encoding: &'static str,
    pub(crate) warnings: Vec<Warning>,
}

impl Clip {
    /// `values` holds whole rows for a skeleton that has channels.
    pub(crate) fn from_values(skeleton: Skeleton, values: Vec<f64>, fps: Result<f64>) -> Self {
        let rows = Box::new(Table { values, width: skeleton.width() });
        Self { skeleton, rows, fps, encoding: "UTF-8", warnings: Vec::new() }
    }

    /// The number of frames; at least 1.
    pub fn frames(&self) -> usize {
        self.rows.count()
    }

    /// The names of every ROOT and JOINT, in file order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.skeleton.names()
    }

    /// The channel values of one frame, in the file's order and units.
    ///
    /// # Errors
    /// If there is no such frame.
    pub fn values(&self, frame: usize) -> Result<Vec<f64>> {
        if frame >= self.frames() {
            return Err(Error::new(format!("there is no frame {frame} in {}", self.frames())));
        }
        let mut values = vec![0.0; self.skeleton.width()];
        self.read_row(frame, &mut values).map(|()| values)
    }

    /// What was repaired while reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn read_row(&self, frame: usize, values: &mut [f64]) -> Result<()> {
        self.rows.read(&self.skeleton, frame, values)
    }
}

impl std::fmt::Debug for Clip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Clip({} nodes, {} frames)", self.skeleton.nodes().len(), self.frames())
    }
}

/// The rate for a `Frame Time`: a whole number when it is within 0.05% of one.
pub(crate) fn rate_of(frame_time: f64) -> Result<f64> {
    let (rate, remedy) = (frame_time.recip(), "give the rate with --source-fps");
    if frame_time == 0.0 {
        Err(Error::new(format!("Frame Time is zero; {remedy}")))
    } else if !limits::FPS.contains(&rate) {
        Err(Error::new(format!("Frame Time is {frame_time:?}, which no clip can have; {remedy}")))
    } else if (rate - rate.round()).abs() <= 5e-4 * rate.round() {
        Ok(rate.round())
    } else {
        Ok(rate)
    }
}
