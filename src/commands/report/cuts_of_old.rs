//! Whether a dataset of 0.2.0 was made with `--cuts`, which its footers do not say.

use std::collections::HashMap;

use rotfeat_formats::as_file_name;
use rotfeat_frames::stored::Footer;

use crate::dataset::MIRROR_SUFFIX;

/// What a footer shows of where its clip came from.
pub(super) struct Trace {
    /// Without a mirrored copy's suffix.
    pub id: String,
    /// Whether its release had cuts, and did not record them.
    is_silent: bool,
    /// Its file's hash, and its take's name.
    take: (String, Option<String>),
    /// Whether more is skipped than an option or a converter's T-pose explains.
    starts_late: bool,
}

impl Trace {
    pub(super) fn of(footer: &Footer) -> Self {
        let known = &footer.provenance;
        let unmirrored = known.clip.strip_suffix(MIRROR_SUFFIX).filter(|_| known.mirrored);
        Self {
            id: unmirrored.unwrap_or(&known.clip).into(),
            is_silent: known.source_id.is_none() && !footer.version.starts_with("0.1."),
            take: (known.source_hash.clone(), known.take.clone()),
            starts_late: footer.skipped_frames > known.options.skip_frames.unwrap_or(1),
        }
    }
}

/// Under `--cuts` every clip is a cut, so each folder of ids holds one take. Files may also lie one
/// to a folder, so some clip must start late as well, or all have a first cut's default name.
pub(super) fn are_all_cuts(clips: &[&Trace]) -> bool {
    let mut take_in = HashMap::new();
    let could_be_cut = |clip: &&Trace| {
        let Some((folder, name)) = clip.id.rsplit_once('/') else { return false };
        let is_take = clip.take.1.as_deref().and_then(as_file_name).as_deref() == Some(name);
        let first = take_in.entry(folder.to_owned()).or_insert_with(|| clip.take.clone());
        clip.is_silent && !is_take && *first == clip.take
    };
    !clips.is_empty()
        && clips.iter().all(could_be_cut)
        && (clips.iter().any(|clip| clip.starts_late)
            || clips.iter().all(|clip| clip.id.ends_with("/0")))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each clip is its id, its file, its take's name if it has one, and whether it starts late.
    fn are_cuts(clips: &[(&str, &str, &str, bool)]) -> bool {
        let trace = |&(id, file, take, starts_late): &(&str, &str, &str, bool)| Trace {
            id: id.into(),
            is_silent: true,
            take: (file.into(), Some(take.to_owned()).filter(|take| !take.is_empty())),
            starts_late,
        };
        let traces = Vec::from_iter(clips.iter().map(trace));
        are_all_cuts(&Vec::from_iter(&traces))
    }

    #[test]
    fn cuts_are_told_from_files_in_folders_takes_and_batches() {
        assert!(are_cuts(&[("walk/0", "a", "", false), ("walk/turn", "a", "", true)]));
        assert!(are_cuts(&[("walk/0", "a", "", false), ("run/0", "b", "", false)]));
        assert!(are_cuts(&[("hero/Run/start", "a", "Run", true)]));

        assert!(!are_cuts(&[("walk", "a", "", true)]));
        assert!(!are_cuts(&[("cmu/0", "a", "", true), ("cmu/1", "b", "", true)]));
        assert!(!are_cuts(&[("s1/motion", "a", "", false), ("s2/motion", "b", "", false)]));
        assert!(!are_cuts(&[("hero/Run", "a", "Run", true)]));
        assert!(!are_cuts(&[("results/0", "a", "", false), ("results/1", "a", "", false)]));
    }
}
