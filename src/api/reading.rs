//! How a file was understood: each decision, and the ground for it.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;

use super::text::printable;

/// Why a reader decided as it did.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ground {
    /// An option says so.
    Told,
    /// A known heading says so, or the layout of a known writer or format.
    Headed,
    /// Nothing else fits the data.
    Forced,
}

impl Display for Ground {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// An option's name, without its dashes, and its value. A flag's value is empty.
pub type Setting = (String, String);

/// The values of each option that is given, by its name.
pub(crate) type Options = BTreeMap<String, Vec<String>>;

pub(crate) fn settings(options: &Options) -> Vec<Setting> {
    options.iter().flat_map(|(name, values)| values.iter().map(|value| (name.clone(), value.clone()))).collect()
}

/// One thing that a reader decided. [`Source::decide`](super::source::Source::decide) records it.
///
/// ```
/// use ateam::input::{Decision, Ground};
///
/// let rows = Decision::new(Ground::Headed, "the rows are the sets").settled_by("rows", "sets");
/// assert_eq!(rows.options, [("rows".to_owned(), "sets".to_owned())]);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// What was decided, as a statement about the file.
    pub finding: String,
    /// Why.
    pub ground: Ground,
    /// The options that would tell it.
    pub options: Vec<Setting>,
    /// Other meanings, each with the options that ask for it. An earlier release may have read the file so.
    pub alternatives: Vec<Advice>,
    /// The file that it is about.
    pub file: String,
    /// The line that shows it, from 1.
    pub line: Option<usize>,
}

impl Decision {
    /// A decision on this ground. Where there is none, the reader has a [`Doubt`](super::doubt::Doubt).
    pub fn new(ground: Ground, finding: impl Display) -> Self {
        let finding = printable(&finding.to_string());
        Self { finding, ground, options: Vec::new(), alternatives: Vec::new(), file: String::new(), line: None }
    }

    /// Names an option that tells it.
    #[must_use]
    pub fn settled_by(mut self, option: &str, value: impl Into<String>) -> Self {
        self.options.push((option.to_owned(), value.into()));
        self
    }

    /// Names another meaning, as in "the rows are the elements", and the option that asks for it.
    #[must_use]
    pub fn or(self, meaning: impl Display, option: &str, value: impl Into<String>) -> Self {
        self.or_all(meaning, vec![(option.to_owned(), value.into())])
    }

    /// Likewise for one that takes several options.
    #[must_use]
    pub fn or_all(mut self, meaning: impl Display, options: Vec<Setting>) -> Self {
        self.alternatives.push(Advice::new(meaning, options));
        self
    }

    /// Names the line that shows it.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// In words, with its place, if `--assume` has settled it.
    pub(crate) fn as_assumption(&self) -> Option<String> {
        let is_assumed = self.ground == Ground::Told && self.options.iter().any(|(option, _)| option == "assume");
        let line = self.line.map_or(String::new(), |line| format!("line {line}: "));
        is_assumed.then(|| format!("{}: {line}{} ({})", printable(&self.file), self.finding, quoted(&self.options)))
    }
}

/// Options as the words of a command line.
pub(crate) fn arguments(options: &[Setting]) -> Vec<String> {
    let words = |(name, value): &Setting| match value.as_str() {
        "" => vec![format!("--{name}")],
        // Apart, it would be taken for another option.
        _ if value.starts_with('-') => vec![format!("--{name}={value}")],
        _ => vec![format!("--{name}"), value.clone()],
    };
    options.iter().flat_map(words).collect()
}

/// Options as they are typed in a shell. Headings are always quoted, so that they stand out.
pub(crate) fn quoted(options: &[Setting]) -> String {
    let typed = |option: &Setting| match &arguments(std::slice::from_ref(option))[..] {
        [name, heading] if name.ends_with("-column") => format!("{name} {}", in_quotes(heading)),
        words => words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" "),
    };
    options.iter().map(typed).collect::<Vec<_>>().join(" ")
}

/// A word that a shell passes on as it is.
pub(crate) fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./%=:,+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) { word.to_owned() } else { in_quotes(word) }
}

fn in_quotes(word: &str) -> String {
    format!("'{}'", printable(word).replace('\'', r"'\''"))
}

/// One likely meaning of an unclear file, and how to ask for it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The meaning, as in "`fee` holds the costs".
    pub meaning: String,
    /// The options to add for it.
    pub options: Vec<Setting>,
    /// The whole command.
    pub command: String,
}

impl Advice {
    /// Its command is added once the input is known.
    pub(crate) fn new(meaning: impl Display, options: Vec<Setting>) -> Self {
        Self { meaning: printable(&meaning.to_string()), options, command: String::new() }
    }
}

/// What `ateam inspect` shows. Its serde form is what `--json` prints.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The format, and for a table its shape.
    pub format: String,
    /// The problem that is posed.
    pub problem: String,
    /// Its size in a few words.
    pub size: String,
    /// Every decision, with its ground.
    pub decisions: Vec<Decision>,
    /// The decisions that `--assume` has settled, in words.
    pub assumptions: Vec<String>,
    /// Whatever else the user should hear.
    pub warnings: Vec<String>,
    /// The start of the instance, in words.
    pub sample: Vec<String>,
    /// The options with which it was read.
    pub options: Vec<String>,
    /// The same as a whole command.
    pub command: String,
}
