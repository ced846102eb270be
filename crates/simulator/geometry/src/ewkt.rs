//! PostGIS's extended WKT, and WKT with heights or measures, as plain WKT in two dimensions.

use crate::ShapeError;

/// What follows `SRID=`, if that is there, and the text after it.
pub fn split_srid(text: &str) -> (Option<&str>, &str) {
    let parts = text.split_once(';').and_then(|(head, rest)| Some((head.split_once('=')?, rest)));
    match parts {
        Some(((key, srid), rest)) if key.trim().eq_ignore_ascii_case("srid") => (Some(srid.trim()), rest),
        _ => (None, text),
    }
}

pub fn flatten(text: &str) -> Result<String, ShapeError> {
    let mut plain = String::with_capacity(text.len());
    // The numbers of this corner so far, and those of the corner before it in the same list.
    let (mut numbers, mut before) = (0, None);
    for piece in text.split_inclusive(['(', ')', ',']) {
        let (words, mark) = piece.split_at(piece.trim_end_matches(['(', ')', ',']).len());
        for word in words.split_whitespace() {
            if word.parse::<f64>().is_err() {
                plain += &keyword(word);
            } else {
                numbers += 1;
                plain += if numbers <= 2 { word } else { "" };
            }
            plain.push(' ');
        }
        // A forgotten comma must not pass for a height and a measure.
        if numbers > 4 || (numbers > 0 && before.is_some_and(|before| before != numbers)) {
            let cause = "the corners of a ring must all have two, three or four numbers; is a comma missing?";
            return Err(ShapeError::Syntax(cause.into()));
        }
        before = (mark == "," && numbers > 0).then_some(numbers);
        numbers = 0;
        plain += mark;
    }
    Ok(plain)
}

fn keyword(word: &str) -> String {
    let upper = word.to_uppercase();
    let bare = upper.strip_suffix("ZM").or(upper.strip_suffix(['Z', 'M'])).unwrap_or(&upper);
    match bare {
        "TRIANGLE" => "POLYGON",
        "TIN" | "POLYHEDRALSURFACE" => "MULTIPOLYGON",
        _ if bare.chars().all(|letter| letter.is_ascii_alphabetic()) => bare,
        _ => word,
    }
    .to_owned()
}
