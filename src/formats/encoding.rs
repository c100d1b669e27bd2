//! Text encodings. Keywords and numbers are ASCII in all but UTF-16, so only names need a guess.

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rotfeat_core::base::{Error, Result};

use super::file::read_bytes;

/// Text in which ASCII is ASCII, without marks or padding, and its encoding if that was UTF-16.
pub(super) fn to_narrow(mut bytes: Vec<u8>) -> Result<(Vec<u8>, Option<&'static str>)> {
    let wide = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Error::new("the file is UTF-32 text; save it as UTF-8"));
        }
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    if let Some(encoding) = wide {
        bytes = encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes();
    }
    const MARK: &[u8] = "\u{FEFF}".as_bytes();
    let marks = bytes.chunks(MARK.len()).take_while(|chunk| *chunk == MARK).count();
    bytes[..marks * MARK.len()].fill(b' ');
    // DOS ends a file with Ctrl-Z, and some tools pad it to a whole block with zeros.
    if let Some(padding) = bytes.iter().rposition(|byte| !matches!(byte, 0 | 0x1A | b'\n' | b'\r'))
    {
        bytes[padding + 1..].fill(b'\n');
    }
    Ok((bytes, wide.map(Encoding::name)))
}

/// A text file in any of these encodings, without its byte order mark.
pub fn read_text(path: &std::path::Path) -> Result<String> {
    decode_text(read_bytes(path)?)
}

fn decode_text(bytes: Vec<u8>) -> Result<String> {
    let (bytes, _) = to_narrow(bytes)?;
    // Prose has curly quotes and dashes anywhere, so it takes kana, or a run of kanji, to be Japanese.
    let is_wide = bytes
        .windows(3)
        .any(|three| matches!(three[0], 0x82 | 0x83) || !three.iter().any(u8::is_ascii));
    let encoding = Some(guess(&[&bytes])).filter(|&found| found != SHIFT_JIS || is_wide);
    Ok(encoding
        .unwrap_or(WINDOWS_1252)
        .decode_without_bom_handling(&bytes)
        .0
        .trim_start_matches(' ')
        .into())
}

/// UTF-8 if all the names are valid in it; else Shift-JIS if they look Japanese; else Windows-1252.
pub(super) fn guess(names: &[&[u8]]) -> &'static Encoding {
    let valid = |encoding: &'static Encoding| {
        names.iter().all(|name| !encoding.decode_without_bom_handling(name).1)
    };
    if valid(UTF_8) {
        UTF_8
    } else if valid(SHIFT_JIS) && names.iter().any(|name| looks_japanese(name)) {
        SHIFT_JIS
    } else {
        WINDOWS_1252
    }
}

/// Kana and common kanji start with 0x81 to 0x9F. Windows-1252 has only punctuation and a few
/// letters (œ, š, ž) there, which stand between ASCII letters.
fn looks_japanese(name: &[u8]) -> bool {
    name.windows(2).enumerate().any(|(index, pair)| {
        let inside_a_word =
            index > 0 && name[index - 1].is_ascii_alphabetic() && pair[1].is_ascii();
        (0x81..=0x9F).contains(&pair[0]) && !inside_a_word
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_japanese_only_if_it_has_japanese_words() {
        for (text, encoding) in [
            ("the 80’s café’s – “a”", WINDOWS_1252),
            ("walk,歩行", SHIFT_JIS),
            ("ラン\n", SHIFT_JIS),
        ] {
            assert_eq!(decode_text(encoding.encode(text).0.into()).unwrap(), text);
        }
    }
}
