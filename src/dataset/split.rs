//! Which clips are for training. A clip's place depends on its name alone, so new clips move none.

use std::path::Path;

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::paths::MIRROR_SUFFIX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Split {
    Train,
    Val,
    Test,
}

/// The name that places a clip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SplitBy {
    /// Its file's, which all of that's takes and cuts share.
    Name,
    Folder,
    /// Its own id.
    Clip,
    /// The value of a label, or else its file's name.
    Label,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Splitter {
    /// Percentages for train, val and test, which add up to 100.
    shares: [f64; 3],
    by: SplitBy,
    /// Whether `--split-by` was given without `--split`.
    lacks_shares: bool,
}

impl Splitter {
    /// By default every clip is for training.
    pub(crate) fn new(shares: Option<[f64; 3]>, by: Option<SplitBy>) -> Result<Self> {
        let lacks_shares = shares.is_none() && by.is_some();
        let shares = shares.unwrap_or([100.0, 0.0, 0.0]);
        if shares.iter().all(|share| *share >= 0.0)
            && (shares.iter().sum::<f64>() - 100.0).abs() < 1e-6
        {
            return Ok(Self { shares, by: by.unwrap_or(SplitBy::Name), lacks_shares });
        }
        let message = "--split: expected three percentages that add up to 100, such as 80,10,10";
        Err(Error::new(message).wrong_call())
    }

    /// The splits that have a share.
    fn wanted(self) -> impl Iterator<Item = (Split, f64)> {
        [Split::Train, Split::Val, Split::Test]
            .into_iter()
            .zip(self.shares)
            .filter(|(_, share)| *share > 0.0)
    }

    /// A warning for each split that has a share but no clip, or for having no shares to go by.
    pub(crate) fn empty_splits(self, has_clips: impl Fn(Split) -> bool) -> Vec<Warning> {
        let warning = |(split, share): (Split, f64)| {
            let consequence =
                if split == Split::Train { ", so there is nothing to train on" } else { "" };
            let message = format!(
                "the {} split ({share}%) is empty{consequence}; add clips, or change --split or --split-by",
                words::name_of(&split)
            );
            Warning::new(Code::EmptySplit, message)
        };
        let idle = self.lacks_shares.then(|| {
            let message = "--split-by has no effect without --split, so it puts no clip in val or \
                           test; add the percentages, such as --split 80,10,10";
            Warning::new(Code::EmptySplit, message)
        });
        self.wanted().filter(|(split, _)| !has_clips(*split)).map(warning).chain(idle).collect()
    }

    pub(crate) fn has_several(self) -> bool {
        self.wanted().count() > 1
    }

    /// A mirrored copy that `convert` wrote shares its original's place.
    pub(super) fn place_clip(self, file: &Path, id: &str, label: Option<&str>) -> Split {
        let name = name_of_original(file);
        match self.by {
            SplitBy::Name => self.place(&name),
            SplitBy::Label => self.place(label.unwrap_or(&name)),
            SplitBy::Clip => {
                let stem = file.file_stem().unwrap_or_default().to_string_lossy();
                let original =
                    id.rsplit_once(&*stem).map(|(above, below)| [above, &name, below].concat());
                self.place(original.as_deref().unwrap_or(id).trim_end_matches(MIRROR_SUFFIX))
            }
            SplitBy::Folder => self.place(
                &file.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy(),
            ),
        }
    }

    fn place(self, name: &str) -> Split {
        let hash = Sha256::digest(name.as_bytes());
        let number = hash[..8].iter().fold(0u64, |number, &byte| number << 8 | u64::from(byte));
        let (point, mut end, mut split) =
            (100.0 * number as f64 / 2f64.powi(64), 0.0, Split::Train);
        for (next, share) in self.wanted() {
            if point >= end {
                split = next;
            }
            end += share;
        }
        split
    }
}

/// A mirrored copy is `walk.mirror.bvh`, or in HumanML3D's folders `Mwalk.npy`.
fn name_of_original(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let has_twin = |rest: &&str| {
        file.extension().is_some_and(|extension| extension == "npy")
            && file.with_file_name(format!("{rest}.npy")).is_file()
    };
    stem.strip_prefix('M').filter(has_twin).unwrap_or(&stem).trim_end_matches(MIRROR_SUFFIX).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_name(shares: [f64; 3]) -> Splitter {
        Splitter::new(Some(shares), None).unwrap()
    }

    #[test]
    fn a_name_falls_where_its_published_hash_does() {
        // FIPS 180-2: the SHA-256 of "abc" begins ba7816bf, which is 72.839% of the range.
        assert_eq!(by_name([72.9, 27.1, 0.0]).place("abc"), Split::Train);
        assert_eq!(by_name([72.8, 0.1, 27.1]).place("abc"), Split::Val);
        assert_eq!(by_name([72.8, 0.0, 27.2]).place("abc"), Split::Test);
    }
}
