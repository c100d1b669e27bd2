//! Windows will not replace or delete a file that some programs have open. A virus scanner or the
//! search indexer often has a new file for a moment, so it is worth asking again.

use std::io;
use std::time::Duration;

const PAUSES_MS: [u64; 6] = [10, 20, 40, 80, 160, 320];

/// Windows' codes for denied access, a sharing violation and a lock violation.
const BUSY_CODES: &[i32] = if cfg!(windows) { &[5, 32, 33] } else { &[] };

pub(super) fn retry_while_busy<T>(action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    retry(BUSY_CODES, &PAUSES_MS, action)
}

fn retry<T>(
    busy_codes: &[i32],
    pauses_ms: &[u64],
    mut action: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    let mut pauses = pauses_ms.iter();
    loop {
        match action() {
            Err(cause) if cause.raw_os_error().is_some_and(|code| busy_codes.contains(&code)) => {
                let Some(&pause) = pauses.next() else {
                    let advice = "it is in use or read-only; close any program that has it open";
                    return Err(io::Error::other(advice));
                };
                std::thread::sleep(Duration::from_millis(pause));
            }
            result => return result,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The result of an action that first fails with each of `codes`, and how often it was tried.
    fn after_failures(codes: &[i32]) -> (io::Result<()>, usize) {
        let mut tries = 0;
        let result = retry(&[32], &[0, 0], || {
            tries += 1;
            codes.get(tries - 1).map_or(Ok(()), |&code| Err(io::Error::from_raw_os_error(code)))
        });
        (result, tries)
    }

    #[test]
    fn only_a_busy_file_is_tried_again_and_not_for_ever() {
        assert!(matches!(after_failures(&[32, 32]), (Ok(()), 3)));
        let (result, tries) = after_failures(&[2]);
        assert_eq!((result.unwrap_err().raw_os_error(), tries), (Some(2), 1));
        let (result, tries) = after_failures(&[32; 9]);
        assert!(result.unwrap_err().to_string().contains("close any program") && tries == 3);
    }
}
