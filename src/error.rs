//! The one error type: a cause, and the place in the user's file.

use std::fmt::Display;

use crate::text::printable;

/// A result whose error is fit to show to a user.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input or usage.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    /// An error with no place. Control characters are escaped, as the cause may quote a file.
    pub fn new(cause: impl Display) -> Self {
        Self(printable(&cause.to_string()))
    }

    /// An error about a whole file.
    pub fn in_file(file: impl Display, cause: impl Display) -> Self {
        Self::new(format!("{file}: {cause}"))
    }

    /// An error about one line of a file, counted from 1.
    pub fn at_line(file: impl Display, line: usize, cause: impl Display) -> Self {
        Self::new(format!("{file}: line {line}: {cause}"))
    }
}

/// Says that `given` is not a known `what`, and suggests the nearest of `known`.
///
/// ```
/// let message = ateam::unknown("policy", "bset", ["best", "worst"]);
/// assert!(message.contains("did you mean `best`?"));
/// ```
pub fn unknown<'a>(what: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let given = crate::text::excerpt(given);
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
