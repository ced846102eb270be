//! What is wrong with an input, and where.

use std::fmt;

/// A place in a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Place {
    pub file: String,
    pub line: Option<usize>,
    /// The path of keys, or a column.
    pub item: String,
}

impl Place {
    pub fn file(file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), ..Self::default() }
    }

    pub fn on_line(&self, line: usize) -> Self {
        Self { line: Some(line), ..self.clone() }
    }

    pub fn error(&self, cause: impl fmt::Display) -> InputError {
        InputError(Box::new((self.clone(), cause.to_string())))
    }

    pub fn warning(&self, cause: impl fmt::Display) -> String {
        self.error(cause).to_string()
    }
}

/// Input that cannot be simulated. It shows as `file:line: item: cause`.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError(Box<(Place, String)>);

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Place { file, line, item }, cause) = &*self.0;
        write!(f, "{file}")?;
        if let Some(line) = line {
            write!(f, ":{line}")?;
        }
        if !item.is_empty() {
            write!(f, ": {item}")?;
        }
        write!(f, ": {cause}")
    }
}

impl InputError {
    /// With the warnings that came before it, since nothing else would show them.
    pub(crate) fn after(mut self, warnings: &[String]) -> Self {
        warnings.iter().for_each(|warning| self.0.1 += &format!("\nwarning: {warning}"));
        self
    }
}

impl std::error::Error for InputError {}

pub(crate) type Result<T, E = InputError> = std::result::Result<T, E>;

/// The known word that is most like `word`, and whether it is near enough to have been meant.
fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<(&'a str, bool)> {
    const NEAR: f64 = 0.6;
    let word = excerpt(word).to_lowercase();
    let likeness = |known: &str| {
        let known = known.to_lowercase();
        let is_part = word.len().min(known.len()) > 3 && (known.contains(&word) || word.contains(&known));
        strsim::normalized_damerau_levenshtein(&word, &known).max(if is_part { NEAR } else { 0.0 })
    };
    let best = known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    Some((best, likeness(best) >= NEAR))
}

/// The cause for a word that is none of `known`.
pub fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    const MOST_LISTED: usize = 20;
    let hint = match nearest(word, known) {
        None => return format!("unknown {kind} `{}`; none is defined", excerpt(word)),
        Some((nearest, true)) => format!("did you mean `{nearest}`?"),
        Some((nearest, false)) => format!("the nearest in spelling is `{nearest}`"),
    };
    let more = if known.len() > MOST_LISTED { ", …" } else { "" };
    let listed = known[..known.len().min(MOST_LISTED)].join(", ");
    format!("unknown {kind} `{}`; {hint} (known: {listed}{more})", excerpt(word))
}

/// Enough of a user's text to recognise it, without control characters.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown =
        text.chars().take(LONGEST).map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}
