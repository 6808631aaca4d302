//! A file, and what the user said about it.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::option::GENERAL_OPTIONS;
use super::reading::{Advice, Decision, Ground, Setting, quoted, shell_word};
use super::source::Source;
use super::text::{excerpt, heading_is, heading_letters, printable};
use crate::{Error, ProblemOption, Result, unknown};

/// What errors call the file `-`.
pub(crate) const STANDARD_INPUT: &str = "standard input";
/// The greatest size of a cost. Sums of costs beyond it would lose whole units.
pub const MOST_COST: f64 = 1e15;
/// A message lists no more headings than this. A matrix may have thousands.
pub const MOST_LISTED_HEADINGS: usize = 30;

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

    /// The value of an option as a number within the size of a cost. `rule` says in words what `test` asks of it.
    pub fn number(&self, name: &str, rule: &str, test: fn(f64) -> bool) -> Result<Option<f64>> {
        let parse = |text: &str| {
            let fault = || Error::new(format!("--{name} must be {rule}, not `{}`", excerpt(text)));
            text.trim().parse().ok().filter(|&value: &f64| value.abs() <= MOST_COST && test(value)).ok_or_else(fault)
        };
        self.option(name).map(parse).transpose()
    }

    /// The names of the options that are given.
    pub fn given(&self) -> impl Iterator<Item = &str> {
        self.options.keys().map(String::as_str)
    }

    /// For a reader that has found what the file is, such as `an integer model`: fails unless each option is
    /// in one of the groups that this takes.
    pub fn check_options(&self, what: &str, groups: &[&[ProblemOption]]) -> Result<()> {
        match self.first_foreign(|name| groups.iter().copied().flatten().any(|option| option.name == name)) {
            Some(option) => Err(self.source.error(format!("this is {what}, which does not take --{option}"))),
            None => Ok(()),
        }
    }

    pub(crate) fn first_foreign(&self, is_taken: impl Fn(&str) -> bool) -> Option<&str> {
        self.given().find(|option| !GENERAL_OPTIONS.contains(option) && !is_taken(option))
    }

    /// Whether `--assume NAME` is given.
    pub fn assumes(&self, name: &str) -> bool {
        self.values("assume").iter().any(|given| given == name)
    }

    /// Adds to a refusal the meaning that `--assume NAME` asks for.
    pub fn advise_assuming(&self, error: Error, meaning: impl Display, name: &str) -> Error {
        self.advise(error, meaning, vec![("assume".to_owned(), name.to_owned())])
    }

    /// Adds one likely meaning to a refusal, with the options that ask for it.
    pub fn advise(&self, error: Error, meaning: impl Display, options: Vec<Setting>) -> Error {
        let command = self.command(&self.settings_with(&options));
        error.advising(Advice { meaning: printable(&meaning.to_string()), options, command })
    }

    /// Ends a reading: fails if it has used a cell with no value, or an option names a column that no
    /// table has, or `--strict` meets an assumption. [`Registry::read`](crate::Registry::read) calls it.
    pub fn conclude(&self) -> Result<()> {
        self.check_cells()?;
        self.check_named_columns()?;
        let assumed = self.assumed();
        let Some(first) = assumed.first().filter(|_| self.option("strict").is_some()) else { return Ok(()) };
        let doubts: Vec<String> = assumed.iter().map(Decision::doubt).collect();
        let refusal = placed(first, format!("--strict allows no assumption, and it was {}", doubts.join(". It was ")));
        let options = assumed.into_iter().flat_map(|decision| decision.options).collect();
        Err(self.advise(refusal, "all that is right", options))
    }

    pub(crate) fn check_cells(&self) -> Result<()> {
        self.source.remarks.lock().bad_cells.first().map_or(Ok(()), |cell| Err(cell.error.clone()))
    }

    fn check_named_columns(&self) -> Result<()> {
        let headers = self.source.remarks.lock().headers.clone();
        let is_column = |option: &str| option.ends_with("-column") && option != "ignore-column";
        for (option, name) in
            self.settings_with(&[]).iter().filter(|(option, name)| is_column(option) && name != "none")
        {
            if headers.iter().any(|header| named_column(header.iter().map(String::as_str), name).is_some()) {
                continue;
            } else if headers.is_empty() {
                self.source.warn(&self.source.error(format!("--{option} has no effect, as there are no headings")));
            } else {
                let known = headers.iter().flatten().map(String::as_str).take(MOST_LISTED_HEADINGS);
                return Err(self.source.error(format!("--{option}: {}", unknown("column", name, known))));
            }
        }
        Ok(())
    }

    /// The decisions so far. An assumption whose options are all given counts as told.
    pub(crate) fn decisions(&self) -> Vec<Decision> {
        let mut decisions = self.source.remarks.lock().decisions.clone();
        for decision in decisions.iter_mut().filter(|decision| !decision.options.is_empty()) {
            if decision.options.iter().all(|(name, value)| self.values(name).contains(value)) {
                decision.ground = Ground::Told;
            }
        }
        let is_assumed = |decision: &&Decision| decision.ground == Ground::Assumed;
        let settling: Vec<Setting> =
            decisions.iter().filter(is_assumed).flat_map(|decision| decision.options.clone()).collect();
        for Decision { options, alternatives, .. } in &mut decisions {
            let others = || settling.iter().filter(|setting| !options.contains(setting)).cloned();
            for advice in alternatives {
                advice.command =
                    self.command(&self.settings_with(&others().chain(advice.options.clone()).collect::<Vec<_>>()));
            }
        }
        decisions
    }

    pub(crate) fn assumed(&self) -> Vec<Decision> {
        self.decisions().into_iter().filter(|decision| decision.ground == Ground::Assumed).collect()
    }

    /// The options that were given, and then these.
    pub(crate) fn settings_with(&self, more: &[Setting]) -> Vec<Setting> {
        let given =
            self.options.iter().flat_map(|(name, values)| values.iter().map(|value| (name.clone(), value.clone())));
        let mut settings: Vec<Setting> = given.collect();
        for setting in more {
            if !settings.contains(setting) {
                settings.push(setting.clone());
            }
        }
        settings
    }

    pub(crate) fn command(&self, settings: &[Setting]) -> String {
        let file = if self.source.name() == STANDARD_INPUT { "-" } else { self.source.name() };
        format!("ateam solve {} {}", shell_word(file), quoted(settings)).trim_end().to_owned()
    }
}

/// An error in the place of a decision.
pub(crate) fn placed(decision: &Decision, cause: impl Display) -> Error {
    match decision.line {
        Some(line) => Error::at_line(&decision.file, line, cause),
        None => Error::in_file(&decision.file, cause),
    }
}

/// The column that the user means by a name: the exact heading, or a place such as `#2`, or a loose match.
pub fn named_column<'a>(mut headings: impl Iterator<Item = &'a str> + Clone, name: &str) -> Option<usize> {
    let by_place = || name.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
    let exact = headings.clone().position(|heading| heading == name);
    let placed = exact.or_else(|| by_place().filter(|&column| column < headings.clone().count()));
    let letters = heading_letters(name);
    let alike = placed.or_else(|| headings.clone().position(|heading| heading_letters(heading) == letters));
    alike.or_else(|| headings.position(|heading| heading_is(heading, &[name])))
}
