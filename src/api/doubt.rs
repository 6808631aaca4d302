//! What a file leaves open, and the user must tell.

use std::fmt::Display;

use super::reading::{Advice, Decision, Ground, Setting};
use super::text::printable;
use crate::Error;

/// Something that may mean several things. [`Source::ask`](super::source::Source::ask) records it.
///
/// The reader goes on by the meaning whose options are given, or else by the first. In that case the file is then
/// refused, with a command for each meaning.
///
/// ```
/// use ateam::input::{Doubt, Source};
///
/// let doubt = Doubt::new("`Hull` has no cost")
///     .assuming("it cannot be chosen", "no-quote")
///     .or("no cost matters", "cost-column", "none")
///     .otherwise("fill in the blank");
/// Source::from_text("sites.csv", "").ask(doubt.on_line(3));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Doubt {
    cause: String,
    /// The likeliest first.
    pub(crate) meanings: Vec<Advice>,
    pub(crate) otherwise: Option<String>,
    pub(crate) file: String,
    line: Option<usize>,
}

impl Doubt {
    /// Says what is unclear.
    pub fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), meanings: Vec::new(), otherwise: None, file: String::new(), line: None }
    }

    /// Adds a meaning that has no option of its own. `--assume NAME` asks for it.
    #[must_use]
    pub fn assuming(self, meaning: impl Display, name: &str) -> Self {
        self.or(meaning, "assume", name)
    }

    /// Adds a meaning, as in "the rows are the sets", and the option that asks for it.
    #[must_use]
    pub fn or(self, meaning: impl Display, option: &str, value: impl Into<String>) -> Self {
        self.or_all(meaning, vec![(option.to_owned(), value.into())])
    }

    /// Adds a meaning that takes several options.
    #[must_use]
    pub fn or_all(mut self, meaning: impl Display, options: Vec<Setting>) -> Self {
        self.meanings.push(Advice::new(meaning, options));
        self
    }

    /// Says what to do if it means none of these, as in "fill in the blanks".
    #[must_use]
    pub fn otherwise(self, advice: impl Display) -> Self {
        Self { otherwise: Some(advice.to_string()), ..self }
    }

    /// Names the line that shows it.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the file, where that is not the one through which it is asked.
    #[must_use]
    pub fn in_file(self, file: impl Display) -> Self {
        Self { file: file.to_string(), ..self }
    }

    /// The decision that it comes to, if one of its meanings is told.
    pub(crate) fn settled(&self, is_given: impl Fn(&Setting) -> bool) -> Option<Decision> {
        let mut alternatives = self.meanings.clone();
        let told = alternatives.remove(alternatives.iter().position(|meaning| meaning.options.iter().all(&is_given))?);
        let finding = printable(&format!("{}: {}", self.cause, told.meaning));
        let (file, line) = (self.file.clone(), self.line);
        Some(Decision { finding, ground: Ground::Told, options: told.options, alternatives, file, line })
    }

    /// The refusal, without its meanings.
    pub(crate) fn error(&self) -> Error {
        let remedy =
            self.otherwise.as_ref().map_or(String::new(), |advice| format!("; {advice}, or say what it means"));
        match self.line {
            Some(line) => Error::at_line(&self.file, line, self.cause.clone() + &remedy),
            None => Error::in_file(&self.file, self.cause.clone() + &remedy),
        }
    }
}
