//! What a frames file says of its skeleton and its columns.

use std::path::{Path, PathBuf};

use arrow_schema::FieldRef;
use glam::{DMat3, DQuat, DVec3};
use rotfeat_core::base::parallel::map_in_order;
use rotfeat_core::base::{Error, Result};
use rotfeat_core::clip::Transform;
use rotfeat_core::features::restore::{ColumnChoice, ColumnRequest, Layout};
use rotfeat_frames::stored::Footer;
use serde_json::{Value, json};

use crate::dataset::footer_source::read_footer;
use crate::dataset::predictions::ParquetFile;

/// Two clips have the same bones if no offset differs by more than this share of the longest.
const MAX_OFFSET_MISS_SHARE: f64 = 1e-4;
const MAX_AXES_MISS_RAD: f64 = 1e-4;

/// A frames file, without its frames.
pub struct StoredClip {
    path: PathBuf,
    footer: Footer,
    layout: Layout,
}

/// The first clips that are unlike the very first, by their places.
#[derive(Default)]
pub struct Differences {
    /// In its joints' offsets.
    pub offsets: Option<usize>,
    /// In its body axes, or in the joints that the arrays leave out.
    pub axes: Option<usize>,
}

impl StoredClip {
    /// # Errors
    /// As for every call here: if the file or its footer is damaged.
    pub fn open(path: &Path) -> Result<Self> {
        let footer = read_footer(path)?;
        let layout = footer.layout().map_err(|error| error.in_file(path))?;
        Ok(Self { path: path.into(), footer, layout })
    }

    /// The skeleton, with the root first, and each column's shape. Matrices go row by row.
    pub fn to_json(&self) -> Result<String> {
        let Self { footer, layout, .. } = self;
        let rows = |rot: DQuat| DMat3::from_quat(rot).transpose().to_cols_array_2d();
        let gap = |gap: Transform| json!([rows(gap.rot), gap.pos]);
        let gaps = self.gaps().map(|found| found.map(gap));
        let shape = |field: &FieldRef| {
            let shape = field.metadata().get("shape").map_or("[]", String::as_str);
            let damaged = |_| Error::new("the file's schema is damaged; extract the clip again");
            Ok((field.name().clone(), serde_json::from_str(shape).map_err(damaged)?))
        };
        let schema = ParquetFile::open(&self.path)?.written_schema()?;
        let shapes = schema.fields().iter().map(shape).collect::<Result<_>>();
        let described = json!({
            "names": Vec::from_iter([&footer.root].into_iter().chain(&footer.joints)),
            "parents": Vec::from_iter([-1].into_iter().chain(footer.parents.iter().map(|p| p + 1))),
            "offsets": Vec::from_iter([DVec3::ZERO].into_iter().chain(self.offsets())),
            "gaps": Vec::from_iter([None].into_iter().chain(gaps)),
            "feet": footer.feet,
            "body_axes": rows(layout.space.body_rotation()),
            "first_root_height": footer.first_root_height,
            "start_time": footer.skipped_frames as f64 / footer.source_fps,
            "shapes": Value::Object(shapes.map_err(|error| error.in_file(&self.path))?),
        });
        Ok(described.to_string())
    }

    /// Those of `columns` that `restore` would read.
    pub fn columns_to_restore(&self, columns: &[String]) -> Result<Vec<String>> {
        let request = ColumnRequest { method: None, set: None, representation: None };
        let has = |name: &str| columns.iter().any(|column| column == name);
        Ok(ColumnChoice::choose(&has, &self.layout, request)?.columns)
    }

    /// How the clips in these files differ from it.
    pub fn differences(&self, files: &[PathBuf]) -> Result<Differences> {
        let most = MAX_OFFSET_MISS_SHARE * self.offsets().map(DVec3::length).fold(0.0, f64::max);
        let is_near = |(a, b): (DVec3, DVec3)| a.distance(b) <= most;
        let lies_alike = |a: DQuat, b: DQuat| a.dot(b).abs() >= (MAX_AXES_MISS_RAD / 2.0).cos();
        let compare = |other: Self| {
            let gaps_agree = self.gaps().zip(other.gaps()).all(|(a, b)| {
                let (a, b) = (a.unwrap_or_default(), b.unwrap_or_default());
                is_near((a.pos, b.pos)) && lies_alike(a.rot, b.rot)
            });
            let [ours, theirs] = [self, &other].map(|clip| clip.layout.space.body_rotation());
            let offsets_agree = self.offsets().zip(other.offsets()).all(is_near);
            (offsets_agree, gaps_agree && lies_alike(ours, theirs))
        };
        let mut found = Differences::default();
        let compared = map_in_order(files.len(), |place| Self::open(&files[place]).map(compare));
        for (place, result) in compared.into_iter().enumerate() {
            let (offsets_agree, axes_agree) = result?;
            found.offsets = found.offsets.or((!offsets_agree).then_some(place));
            found.axes = found.axes.or((!axes_agree).then_some(place));
        }
        Ok(found)
    }

    fn offsets(&self) -> impl Iterator<Item = DVec3> {
        self.layout.joints.iter().map(|&joint| self.layout.body[joint].offset)
    }

    /// For each joint whose parent the arrays leave out: that parent at rest, relative to the
    /// nearest ancestor that they have.
    fn gaps(&self) -> impl Iterator<Item = Option<Transform>> {
        let Layout { body, joints, .. } = &self.layout;
        joints.iter().map(|&joint| {
            let above = body.lineage(joint).skip(1);
            let left_out = above.take_while(|node| *node > 0 && !joints.contains(node));
            left_out.map(|node| body[node].rest()).reduce(|below, above| above * below)
        })
    }
}
