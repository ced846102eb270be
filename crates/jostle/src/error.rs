use std::fmt;

use jostle_engine::BackendError;
use jostle_output::OutputError;
use jostle_scenario::InputError;

/// Why something could not be done. Its text names the file, the place and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario or an option must be changed.
    Input,
    /// The machine failed, for example with a full disk.
    System,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn refusal(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    // These are not `From`, which would make the internal crates' types part of the API.
    pub(crate) fn input(error: InputError) -> Self {
        Self::new(ErrorKind::Input, error)
    }

    pub(crate) fn backend(error: BackendError) -> Self {
        let broke = matches!(error, BackendError::Threads(_) | BackendError::Device(_));
        Self::new(if broke { ErrorKind::System } else { ErrorKind::Input }, error)
    }

    pub(crate) fn output(error: OutputError) -> Self {
        Self::new(
            if matches!(error, OutputError::Write { .. }) { ErrorKind::System } else { ErrorKind::Input },
            error,
        )
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// An error of a front's own.
pub fn error(kind: ErrorKind, message: impl fmt::Display) -> Error {
    Error::new(kind, message)
}

/// An error from a file that a front writes.
pub fn output_error(error: OutputError) -> Error {
    Error::output(error)
}
