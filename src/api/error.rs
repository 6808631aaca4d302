//! The one error type: a cause, and the place in the user's file.

use std::fmt::Display;

use crate::api::reading::Advice;
use crate::api::text::printable;

/// A result whose error is fit to show to a user.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An instance, a stored file or an option is wrong.
    Input,
    /// A team is wrong, or does not fit the instance.
    Team,
    /// A file, a socket or a thread could not be had.
    Io,
    /// ateam, or a crate that adds to it, has a bug.
    Internal,
}

/// What went wrong, and where. It displays as `file: line N: cause`, with any advice on further lines.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}{cause}{}", place(.file.as_deref(), *.line), listed(.advice))]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    cause: String,
    advice: Vec<Advice>,
}

fn listed(advice: &[Advice]) -> String {
    advice.iter().map(|advice| format!("\n  If {}:\n    {}", advice.meaning, advice.command)).collect()
}

fn place(file: Option<&str>, line: Option<usize>) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{file}: line {line}: "),
        (Some(file), None) => format!("{file}: "),
        (None, _) => String::new(),
    }
}

impl Error {
    /// An error of input with no place. Control characters are escaped, as the cause may quote a file.
    pub fn new(cause: impl Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            file: None,
            line: None,
            cause: printable(&cause.to_string()),
            advice: Vec::new(),
        }
    }

    /// An error about a whole file.
    pub fn in_file(file: impl Display, cause: impl Display) -> Self {
        Self { file: Some(printable(&file.to_string())), ..Self::new(cause) }
    }

    /// An error about one line of a file, counted from 1.
    pub fn at_line(file: impl Display, line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::in_file(file, cause) }
    }

    /// The same error, of another kind.
    #[must_use]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same error in the same place, with more said after its cause.
    #[must_use]
    pub fn followed_by(self, more: impl Display) -> Self {
        Self { cause: self.cause + &printable(&more.to_string()), ..self }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that it is about.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line of that file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The message without its place.
    pub fn reason(&self) -> &str {
        &self.cause
    }

    /// The likely meanings of a file that was refused as unclear.
    pub fn advice(&self) -> &[Advice] {
        &self.advice
    }

    pub(crate) fn advising(mut self, advice: Advice) -> Self {
        self.advice.push(advice);
        self
    }

    /// The same error with this advice in place of its own.
    pub(crate) fn with_advice(self, advice: Vec<Advice>) -> Self {
        Self { advice, ..self }
    }

    pub(crate) fn team(cause: impl Display) -> Self {
        Self::new(cause).of_kind(ErrorKind::Team)
    }

    pub(crate) fn io(cause: impl Display) -> Self {
        Self::new(cause).of_kind(ErrorKind::Io)
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        Self::new(cause).of_kind(ErrorKind::Internal)
    }
}

/// The text that a panic was given.
pub(crate) fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}

/// Says that `given` is not a known `what`, and suggests the nearest of `known`.
///
/// ```
/// let message = ateam::unknown("policy", "bset", ["best", "worst"]);
/// assert!(message.contains("did you mean `best`?"));
/// ```
pub fn unknown<'a>(what: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let given = crate::api::text::excerpt(given);
    let nearest = known
        .iter()
        .map(|name| (strsim::damerau_levenshtein(&given.to_lowercase(), name), *name))
        .min()
        .filter(|(distance, name)| *distance <= 2.max(name.len() / 3));
    match nearest {
        Some((_, name)) => format!("unknown {what} `{given}`; did you mean `{name}`?"),
        None if known.is_empty() => format!("unknown {what} `{given}`; there are none"),
        None => format!("unknown {what} `{given}`; choose from {}", known.join(", ")),
    }
}
