//! Reading users' files: what every problem's reader builds on.
//!
//! [`Source`] undoes compression and encodings, [`Tokens`] scans numeric formats, and [`Table`]
//! reads CSV as spreadsheets save it. Their errors name the file, the line and the cause.

mod decode;
mod decompress;
mod names;
mod number;
mod source;
mod table;
mod tokens;

use std::collections::BTreeMap;

pub use crate::text::excerpt;
use crate::{Error, Result};
pub use names::Names;
pub use source::Source;
pub use table::{Row, Table, heading_is};
pub use tokens::Tokens;

/// The greatest size of a cost. Sums of costs beyond it would lose whole units.
pub const MOST_COST: f64 = 1e15;

/// A file and what the user said about it.
///
/// ```
/// use ateam::input::{Input, Source};
///
/// let input = Input::new(Source::from_text("sites.csv", "set,element\n")).with("format", "csv");
/// assert_eq!(input.option("format"), Some("csv"));
/// ```
pub struct Input {
    source: Source,
    options: BTreeMap<String, String>,
}

impl Input {
    /// A file with no options.
    pub fn new(source: Source) -> Self {
        Self { source, options: BTreeMap::new() }
    }

    /// Sets what `--name VALUE` would: `problem`, `format`, or one of the problem's options.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<String>) -> Self {
        self.options.insert(name.to_owned(), value.into());
        self
    }

    /// The file.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The value of an option; a flag that is on has an empty one.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }

    /// The value of an option that the problem cannot do without.
    pub fn required(&self, name: &str) -> Result<&str> {
        self.option(name)
            .ok_or_else(|| Error::new(format!("{} needs --{name}", self.option("problem").unwrap_or("this problem"))))
    }
}
