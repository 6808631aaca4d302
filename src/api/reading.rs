//! How a file was understood: each decision, and the ground for it.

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
    /// It is a guess, of which the user must hear.
    Assumed,
}

impl Display for Ground {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// An option's name, without its dashes, and its value. A flag's value is empty.
pub type Setting = (String, String);

/// One thing that a reader decided. [`Source::decide`](super::source::Source::decide) records it.
///
/// ```
/// use ateam::input::{Decision, Ground};
///
/// let rows = Decision::new(Ground::Assumed, "the rows are the sets").settled_by("rows", "sets");
/// let blanks = Decision::assumed("unit-costs", "blank costs are 1");
/// assert_eq!(blanks.options, [("assume".to_owned(), "unit-costs".to_owned())]);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// What was decided, as a statement about the file.
    pub finding: String,
    /// Why.
    pub ground: Ground,
    /// The options that would tell it. Once they are all given, it is no assumption.
    pub options: Vec<Setting>,
    /// Other likely meanings, each with the options that ask for it.
    pub alternatives: Vec<Advice>,
    /// What to do if it is wrong, where no option helps.
    pub otherwise: Option<String>,
    /// The file that it is about.
    pub file: String,
    /// The line that shows it, from 1.
    pub line: Option<usize>,
}

impl Decision {
    /// A decision on this ground. An assumption needs [`settled_by`](Self::settled_by) too.
    pub fn new(ground: Ground, finding: impl Display) -> Self {
        let finding = printable(&finding.to_string());
        Self {
            finding,
            ground,
            options: Vec::new(),
            alternatives: Vec::new(),
            otherwise: None,
            file: String::new(),
            line: None,
        }
    }

    /// An assumption that has no option of its own. `--assume NAME` settles it.
    pub fn assumed(name: &str, finding: impl Display) -> Self {
        Self::new(Ground::Assumed, finding).settled_by("assume", name)
    }

    /// Names an option that tells it.
    #[must_use]
    pub fn settled_by(mut self, option: &str, value: impl Into<String>) -> Self {
        self.options.push((option.to_owned(), value.into()));
        self
    }

    /// Names another likely meaning, as in "the rows are the elements", and the option that asks for it.
    #[must_use]
    pub fn or(mut self, meaning: impl Display, option: &str, value: impl Into<String>) -> Self {
        let options = vec![(option.to_owned(), value.into())];
        self.alternatives.push(Advice { meaning: printable(&meaning.to_string()), options, command: String::new() });
        self
    }

    /// Says what to do if it is wrong, as in "save it as UTF-8".
    #[must_use]
    pub fn otherwise(self, advice: impl Display) -> Self {
        Self { otherwise: Some(printable(&advice.to_string())), ..self }
    }

    /// Names the line that shows it.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// An assumption in words, without its place.
    pub(crate) fn doubt(&self) -> String {
        let otherwise = self.otherwise.as_ref().map_or(String::new(), |advice| format!("; if not, {advice}"));
        let other = |advice: &Advice| format!("; if {}, pass {}", advice.meaning, quoted(&advice.options));
        let others: String = self.alternatives.iter().map(other).collect();
        format!("assumed that {}. If so, pass {}{others}{otherwise}", self.finding, quoted(&self.options))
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
    /// The decisions that are assumed, in words.
    pub assumptions: Vec<String>,
    /// The assumptions again, and whatever else the user should hear.
    pub warnings: Vec<String>,
    /// The start of the instance, in words.
    pub sample: Vec<String>,
    /// The options, given ones included, with which the same is read and nothing is assumed.
    pub options: Vec<String>,
    /// The same as a whole command.
    pub command: String,
}
