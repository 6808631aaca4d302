//! A file, and what the user said about it.

use std::collections::BTreeMap;

use super::source::Source;
use crate::{Error, Result};

/// A file and what the user said about it.
///
/// ```
/// use ateam::input::{Input, Source};
///
/// let input = Input::new(Source::from_text("sites.csv", "set,element\n")).with("format", "csv");
/// assert_eq!(input.option("format"), Some("csv"));
/// ```
#[derive(Clone)]
pub struct Input {
    source: Source,
    pub(crate) options: BTreeMap<String, Vec<String>>,
    /// Side files that are already in memory, by their options.
    pub(crate) attached: BTreeMap<String, Source>,
}

impl Input {
    /// A file with no options.
    pub fn new(source: Source) -> Self {
        Self { source, options: BTreeMap::new(), attached: BTreeMap::new() }
    }

    /// Sets what `--name VALUE` would: `problem`, `format`, or one of the problem's options.
    #[must_use]
    pub fn with(self, name: &str, value: impl Into<String>) -> Self {
        self.with_all(name, vec![value.into()])
    }

    /// Sets an option that may be repeated.
    #[must_use]
    pub fn with_all(mut self, name: &str, values: Vec<String>) -> Self {
        self.options.insert(name.to_owned(), values);
        self
    }

    /// Gives an option that takes a file that file's content.
    #[must_use]
    pub fn with_source(mut self, name: &str, source: Source) -> Self {
        let file = source.name().to_owned();
        self.attached.insert(name.to_owned(), source);
        self.with(name, file)
    }

    /// The file.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The value of an option; a flag that is on has an empty one.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.values(name).last().map(String::as_str)
    }

    /// Every value of an option that may be repeated.
    pub fn values(&self, name: &str) -> &[String] {
        self.options.get(name).map_or(&[], Vec::as_slice)
    }

    /// The value of an option that the problem cannot do without.
    pub fn required(&self, name: &str) -> Result<&str> {
        self.option(name)
            .ok_or_else(|| Error::new(format!("{} needs --{name}", self.option("problem").unwrap_or("this problem"))))
    }
}
