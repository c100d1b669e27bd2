//! A recipe as the footers of format 1 hold it, and back.

use rotfeat_core::base::options::FilePath;
use rotfeat_core::base::words::name_of;
use rotfeat_frames::stored;
use serde_json::{Value, json};

use super::keywords::{Keywords, given_values};
use super::whole::Recipe;

/// Options that no footer holds. What the files among them decide is in its fingerprint.
const NOT_STORED: [&str; 7] = ["rig", "rest", "asf", "mean", "std", "cuts", "strict"];
/// The options whose files a dataset pins by their content.
pub(crate) const PINNED_FILES: &[&str] = &["retarget", "rest", "asf", "mean", "std", "body_model"];

impl Recipe {
    /// The options that decide a frames file's bytes, in one spelling however they were typed.
    /// `target` is the name of the skeleton that `--retarget` gave.
    pub(crate) fn to_stored(&self, target: Option<&str>, margin_deg: f64) -> stored::Options {
        let input = &self.input;
        let mut fields = given_values(json!(input.reading));
        fields.retain(|name, value| value != "auto" && !(name == "span" && value == "take"));
        fields.extend(given_values(json!(input.trim)));
        fields.retain(|name, value| !(name == "skip_last" && value == 0));
        fields.extend(given_values(json!(input.edits)));
        fields.extend(given_values(json!(self.columns.resolve())));
        fields.retain(|name, _| !NOT_STORED.contains(&name.as_str()));
        // A file of a body model is pinned by its content, and a folder by its place.
        fields.remove("body_model");
        if let Some(folder) = input.reading.body_model.as_deref().filter(|path| path.is_dir()) {
            fields.insert("body_model".into(), json!(folder.canonicalize().ok().map(FilePath)));
        }
        fields.entry("scale").or_insert(1.0.into());
        fields.insert("retarget".into(), target.into());
        fields.insert("compress".into(), name_of(&self.columns.compression()).into());
        fields.insert("margin_deg".into(), margin_deg.into());
        serde_json::from_value(Value::Object(fields)).expect("the options have the footer's types")
    }
}

impl Keywords {
    /// The options of a footer. The margin is left to the dataset's plan.
    pub(crate) fn of_stored(options: &stored::Options) -> Self {
        let mut keywords = Self::of(options);
        keywords.remove("margin_deg");
        if options.scale == 1.0 {
            keywords.remove("scale");
        }
        keywords
    }
}
