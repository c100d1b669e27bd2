//! What an output format has to provide. It only makes bytes; where they may go is decided for it.

use rotfeat_core::base::{Result, Warning};
use rotfeat_formats::gltf::Keys;
use serde::Serialize;

use super::options::ExportOptions;

use crate::batch::{Editing, Item, Signature, id_of_copy};
use crate::dataset::Split;
use crate::output::{NewFile, Recogniser};

pub(crate) struct OutputFormat {
    /// What `--to` calls it.
    pub name: &'static str,
    /// Of its clips' files, in lower case.
    pub extension: &'static str,
    /// Whether it is a folder with splits, and not just a file for each clip.
    pub is_training_set: bool,
    pub(super) is_our_own: Recogniser,
    /// It may add the edits that the format needs, or refuse those that it cannot take.
    pub(super) open: fn(&mut Editing, &ExportOptions) -> Result<Box<dyn Writer>>,
    /// Those that it takes, of the flags that only some formats do.
    pub(super) flags: &'static [&'static str],
}

pub(super) trait Writer: Sync {
    /// What a clip, or its mirrored copy, is called in the output.
    fn name(&self, clip_id: &str, mirrored: bool) -> String {
        id_of_copy(clip_id, mirrored)
    }

    /// What the paths of each clip's files begin with. Its name and the extension follow.
    fn subfolders(&self) -> &'static [&'static str] {
        &[""]
    }

    /// Fills a file for each of the subfolders, and says in `written` what they hold.
    fn write(&self, item: &Item, files: &[NewFile], written: &mut Written) -> Result<()>;

    /// The name and the text of a file with the item's labels, if it has any that the format holds.
    fn labels_file(&self, _item: &Item) -> Option<(String, String)> {
        None
    }

    /// The names of the files that are about all the clips.
    fn shared_files(&self) -> Vec<String> {
        Vec::new()
    }

    /// Fills those.
    fn finish(&self, _clips: &[&Written], _files: &[NewFile]) -> Result<Remarks> {
        Ok(Remarks::default())
    }
}

/// What there is to say about a whole run.
#[derive(Default)]
pub(crate) struct Remarks {
    pub warnings: Vec<Warning>,
    /// Lines for the summary.
    pub advice: Vec<String>,
}

/// One clip in the output.
#[derive(Default, Serialize)]
pub(crate) struct Written {
    pub clip: String,
    /// Of its source.
    pub path: String,
    pub file: String,
    pub frames: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<Split>,
    /// The spikes that `--despike` replaced.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub despiked: Option<usize>,
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub mirrored: bool,
    /// The item's, which may differ from its name in the output.
    #[serde(skip)]
    pub(super) id: String,
    #[serde(skip)]
    pub(super) has_labels_file: bool,
    /// Those that are reported once for the run.
    #[serde(skip)]
    pub(super) run_warnings: Vec<Warning>,
    /// Each column's sum, and the sum of its squares, where the format has statistics.
    #[serde(skip)]
    pub(super) sums: Vec<[f64; 2]>,
    #[serde(skip)]
    pub(super) signature: Option<Signature>,
    /// Where the format's advice goes by it.
    #[serde(skip)]
    pub(super) fps: f64,
    /// Whether it is a BVH that does not stand when its rotations are zero.
    #[serde(skip)]
    pub(super) has_odd_zero_pose: bool,
    /// Its animation, until the one file that holds them all is written.
    #[serde(skip)]
    pub(super) keys: Option<Keys>,
}
