//! A DXF file as text, whether it is stored so or in binary.

use std::fmt::Write;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::error::{Place, Result};
use crate::limits::FILE_BYTES;
use crate::syntax::decode_text;

const BINARY: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Also says whether it was text, whose lines a message can name.
pub fn decode(bytes: Vec<u8>, place: &Place) -> Result<(String, bool)> {
    if bytes.starts_with(b"AC10") {
        return Err(place.error("is a DWG file; save the drawing as DXF"));
    }
    let encoding = code_page(&bytes);
    if let Some(groups) = bytes.strip_prefix(BINARY) {
        let text = from_binary(groups, encoding.unwrap_or(WINDOWS_1252));
        return Ok((
            text.ok_or_else(|| place.error("is not a whole DXF file: it does not end in EOF"))?,
            false,
        ));
    }
    let bytes = match encoding.filter(|_| str::from_utf8(&bytes).is_err()) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    };
    Ok((decode_text(bytes, place)?, true))
}

/// That of `$DWGCODEPAGE`, unless it is the usual one.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_uppercase();
    let number: String = head.split_once("ANSI_")?.1.chars().take_while(char::is_ascii_digit).collect();
    match &number[..] {
        "1252" => None,
        "932" => Some(encoding_rs::SHIFT_JIS),
        "936" => Some(encoding_rs::GBK),
        "949" => Some(encoding_rs::EUC_KR),
        "950" => Some(encoding_rs::BIG5),
        _ => Encoding::for_label(format!("windows-{number}").as_bytes()),
    }
}

/// The types of the values are those of "Group Code Value Types" in Autodesk's DXF reference.
fn from_binary(mut rest: &[u8], encoding: &'static Encoding) -> Option<String> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        let (taken, after) = rest.split_first_chunk()?;
        *rest = after;
        Some(*taken)
    }
    // Up to release 12 a code has one byte, and a word follows the first.
    let (is_short, mut text) = (*rest.get(1)? != 0, String::new());
    while text.len() as u64 <= FILE_BYTES {
        let code = match is_short.then(|| take(&mut rest)) {
            Some(None) => return None,
            Some(Some([code])) if code != 255 => u16::from(code),
            _ => u16::from_le_bytes(take(&mut rest)?),
        };
        let value = match code {
            10..60 | 110..150 | 210..240 | 460..470 | 1010..1060 => {
                format!("{:?}", f64::from_le_bytes(take(&mut rest)?))
            }
            60..80 | 170..180 | 270..290 | 370..390 | 400..410 | 1060..1071 => {
                i16::from_le_bytes(take(&mut rest)?).to_string()
            }
            90..100 | 420..430 | 440..460 | 1071 => i32::from_le_bytes(take(&mut rest)?).to_string(),
            160..170 => i64::from_le_bytes(take(&mut rest)?).to_string(),
            290..300 => take::<1>(&mut rest)?[0].to_string(),
            310..320 | 1004 => {
                let [length] = take(&mut rest)?;
                rest = rest.get(usize::from(length)..)?;
                String::new()
            }
            _ => {
                let (word, after) = rest.split_at(rest.iter().position(|&byte| byte == 0)?);
                rest = &after[1..];
                let word = str::from_utf8(word).map_or_else(|_| encoding.decode(word).0, Into::into);
                word.replace('\n', " ")
            }
        };
        writeln!(text, "{code}\n{value}").ok()?;
        if code == 0 && value == "EOF" {
            return Some(text);
        }
    }
    None
}

/// Releases before 2007 write a letter that their code page lacks as `\U+00E4`.
pub fn unescaped(name: &str) -> String {
    let mut pieces = name.split("\\U+");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |name, piece| {
        match piece.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(letter) => format!("{name}{letter}{}", &piece[4..]),
            None => name + "\\U+" + piece,
        }
    })
}
