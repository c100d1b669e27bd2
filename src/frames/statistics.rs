//! The moments in many footers, merged.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rotfeat_core::base::parallel::{Turnstile, map_in_order};
use rotfeat_core::base::{Error, Result};

use super::checksum::ChecksummedFile;
use super::moments::{self, Moments};
use super::stored::IndexRow;

/// Clips that one thread merges before it adds them to the rest. The order of all merging is
/// fixed, so the sums are the same on any number of threads.
const CLIPS_AT_ONCE: usize = 8;

/// For each skeleton and group, its columns in the order met.
#[derive(Default)]
pub struct Statistics<'a>(pub BTreeMap<(&'a str, usize), Vec<(String, Moments)>>);

impl<'a> Statistics<'a> {
    /// Of these clips, each with its frames file.
    pub fn of_files(files: &[(&'a IndexRow, PathBuf)]) -> Result<Self> {
        let batches = Vec::from_iter(files.chunks(CLIPS_AT_ONCE));
        let totals = Turnstile::new(Self::default());
        let merged = map_in_order(batches.len(), |batch| {
            let mut part = Self::default();
            let read = batches[batch].iter().try_for_each(|(row, path)| {
                read_moments(path).map(|columns| part.add((&row.skeleton, row.group), columns))
            });
            totals.pass(batch, |totals| {
                part.0.into_iter().for_each(|(key, columns)| totals.add(key, columns))
            });
            read
        });
        merged.into_iter().collect::<Result<()>>()?;
        Ok(totals.into_inner())
    }

    fn add(&mut self, key: (&'a str, usize), columns: Vec<(String, Moments)>) {
        let known = self.0.entry(key).or_default();
        for (name, moments) in columns {
            // Equal joints can come with other End Sites or feet; such columns stay apart.
            let is_same = |(known, all): &&mut (String, Moments)| {
                *known == name && all.each.len() == moments.each.len()
            };
            match known.iter_mut().find(is_same) {
                Some((_, all)) => all.merge(&moments),
                None => known.push((name, moments)),
            }
        }
    }
}

fn read_moments(path: &Path) -> Result<Vec<(String, Moments)>> {
    let read = || moments::decode(ChecksummedFile::open(path)?.value(moments::KEY)?);
    read().ok_or_else(|| {
        Error::new("the file changed during this run; run the command again").in_file(path)
    })
}
