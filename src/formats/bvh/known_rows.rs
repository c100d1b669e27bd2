//! Where a run found each file's rows, so that its second pass need not scan the text again.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// How many rows' places are kept: 4 MB, or over two hours at 120 fps.
const MOST_ROWS: usize = 1 << 20;

/// By the hash of the file.
#[derive(Default)]
pub struct KnownRows(Mutex<(HashMap<String, Vec<u32>>, usize)>);

impl KnownRows {
    pub(super) fn starts(&self, hash: &str) -> Option<Vec<usize>> {
        let (files, _) = &*self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Some(files.get(hash)?.iter().map(|&start| start as usize).collect())
    }

    /// Only for rows in which the scan found nothing to report.
    pub(super) fn keep(&self, hash: &str, starts: &[usize]) {
        let (files, rows) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let fits = starts.last().is_some_and(|&last| u32::try_from(last).is_ok());
        if fits && *rows + starts.len() <= MOST_ROWS {
            *rows += starts.len();
            files.insert(hash.into(), starts.iter().map(|&start| start as u32).collect());
        }
    }
}
