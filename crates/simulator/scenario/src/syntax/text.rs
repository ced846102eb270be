//! Text files as editors and spreadsheets save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Place, Result};
use crate::limits::FILE_BYTES;

/// The file's text, with `\n` at the end of each line.
pub fn read_text(path: &Path) -> Result<String> {
    decode_text(read_bytes(path)?, &Place::file(path.display()))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let place = Place::file(path.display());
    let unreadable = |cause: std::io::Error| place.error(format!("cannot be read: {cause}"));
    let too_large = || place.error(format!("is larger than the limit of {} GiB", FILE_BYTES >> 30));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > FILE_BYTES {
        return Err(too_large());
    }
    // A pipe has no size in advance.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if file.take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

pub fn decode_text(bytes: Vec<u8>, place: &Place) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(place.error("is a workbook or an archive, not text; save it as CSV or plain text"));
    }
    let mut text = decode(bytes);
    if text.contains('\0') {
        return Err(place.error("is not a text file"));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.trim().is_empty() { Err(place.error("is empty")) } else { Ok(text) }
}

fn decode(bytes: Vec<u8>) -> String {
    let unmarked = match bytes[..] {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    };
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes).or(unmarked) {
        return encoding
            .decode_without_bom_handling(&bytes[mark..])
            .0
            .trim_start_matches('\u{feff}')
            .to_owned();
    }
    // Keys and numbers are the same in every legacy code page, so a wrong guess can only garble a name.
    // It is made only for the bytes that are not UTF-8, so that a stray one leaves the other names alone.
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let pieces = error.as_bytes().utf8_chunks();
        pieces
            .flat_map(|piece| {
                [piece.valid().into(), WINDOWS_1252.decode_without_bom_handling(piece.invalid()).0]
            })
            .collect()
    })
}

/// Word processors swap in characters that look right and are not.
pub fn hint(text: &str, line: usize) -> &'static str {
    match text.lines().nth(line.saturating_sub(1)).unwrap_or_default() {
        line if line.contains(['“', '”', '„', '‘', '’']) => {
            "; this line has curly quotes, where straight ones are needed"
        }
        line if line.contains('\u{a0}') => "; this line has a no-break space, where a plain one is needed",
        line if line.trim_start().starts_with("```") => "; this line is a Markdown fence, and must go",
        line if line.trim_start().starts_with("//") => "; `//` starts a comment neither in JSON nor in TOML",
        line if line.contains("NaN") || line.contains("Infinity") => "; every number must be finite",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_stray_byte_leaves_the_rest_as_it_was() {
        assert_eq!(super::decode(b"G\xc3\xa4ste \xe9 S\xc3\xbcd".to_vec()), "Gäste é Süd");
        assert_eq!(super::decode(b"G\xe4ste, gr\xf6\xdfer".to_vec()), "Gäste, größer");
    }
}
