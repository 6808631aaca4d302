//! A file, and what the user said about it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;

use super::doubt::Doubt;
use super::option::GENERAL_OPTIONS;
use super::reading::{Advice, Decision, Ground, Options, Setting, quoted, settings, shell_word};
use super::source::{OpenedSheet, Source};
use super::text::{excerpt, heading_is, heading_letters};
use crate::{Error, ProblemOption, Result, unknown};

/// What errors call the file `-`.
pub(crate) const STANDARD_INPUT: &str = "standard input";
/// The greatest size of a cost. Sums of costs beyond it would lose whole units.
pub const MOST_COST: f64 = 1e15;
/// A message lists no more headings than this. A matrix may have thousands.
pub const MOST_LISTED_HEADINGS: usize = 30;

/// Some tens of milliseconds. A reading that is only tried goes no further than this.
const TRIED_WORK: usize = 2_000_000;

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
    pub(crate) options: Options,
    /// Side files that are already in memory, by their options.
    pub(crate) attached: BTreeMap<String, Source>,
    /// Those that have been opened. A pipe can be read only once.
    pub(crate) opened: Arc<Mutex<BTreeMap<PathBuf, Source>>>,
    /// The subcommand that advice names, and what follows the file in it.
    pub(crate) verb: (&'static str, Vec<String>),
}

impl Input {
    /// A file with no options.
    pub fn new(source: Source) -> Self {
        let (options, attached, opened) = Default::default();
        Self { source, options, attached, opened, verb: ("solve", Vec::new()) }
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
        error.advising(self.commanded(Advice::new(meaning, options)))
    }

    /// Comes before work of about this many steps. Fails if that is long, and of no use: because the file will be
    /// refused for a doubt, or because the reading only tries out a meaning, which has got far enough to be offered.
    pub fn expect_work(&self, steps: usize) -> Result<()> {
        if steps <= TRIED_WORK {
            return Ok(());
        } else if let Some(doubt) = self.open_doubt() {
            return Err(doubt.error());
        }
        let mut remarks = self.source.remarks.lock();
        remarks.is_cut_short = remarks.is_trial;
        if remarks.is_trial { Err(self.source.error("the trial has ended")) } else { Ok(()) }
    }

    /// The same options on another file.
    pub(crate) fn on(self, source: Source) -> Self {
        Self { source, ..self }
    }

    /// The same for one reading, whose remarks are its own. One input may be read many times, with other options.
    pub(crate) fn afresh(&self, is_trial: bool) -> Self {
        let mut remarks = self.source.remarks.lock().clone();
        (remarks.assumed, remarks.is_trial) = (self.values("assume").to_vec(), is_trial);
        let mut own = self.clone();
        own.source.remarks = Arc::new(Mutex::new(remarks));
        own
    }

    /// Ends a reading: fails if it has used a cell with no value, or an option names a column that no
    /// table has, or `--strict` meets a warning.
    pub(crate) fn conclude(&self) -> Result<()> {
        self.check_cells()?;
        self.check_named_columns()?;
        match self.source.warnings().first().filter(|_| self.option("strict").is_some()) {
            Some(warning) => Err(Error::new(format!("{warning} (--strict allows no warning)"))),
            None => Ok(()),
        }
    }

    pub(crate) fn check_cells(&self) -> Result<()> {
        self.source.remarks.lock().bad_cells.first().map_or(Ok(()), |cell| Err(cell.error.clone()))
    }

    fn check_named_columns(&self) -> Result<()> {
        let headers = self.source.remarks.lock().headers.clone();
        let is_column = |option: &str| option.ends_with("-column") && option != "ignore-column";
        for (option, name) in self.settings().iter().filter(|(option, name)| is_column(option) && name != "none") {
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

    fn has_setting(&self, (name, value): &Setting) -> bool {
        self.values(name).contains(value)
    }

    /// The first doubt that no option settles.
    pub(crate) fn open_doubt(&self) -> Option<Doubt> {
        let doubts = self.source.remarks.lock().doubts.clone();
        doubts.into_iter().find(|doubt| doubt.settled(|setting| self.has_setting(setting)).is_none())
    }

    /// The decisions so far, with those that the settled doubts come to.
    pub(crate) fn decisions(&self) -> Vec<Decision> {
        let remarks = self.source.remarks.lock().clone();
        let settled = remarks.doubts.iter().filter_map(|doubt| doubt.settled(|setting| self.has_setting(setting)));
        let mut decisions: Vec<Decision> = remarks.decisions.iter().cloned().chain(settled).collect();
        for decision in &mut decisions {
            if !decision.options.is_empty() && decision.options.iter().all(|setting| self.has_setting(setting)) {
                decision.ground = Ground::Told;
            }
            let others = self.without(&decision.options);
            decision.alternatives = decision.alternatives.drain(..).map(|advice| others.commanded(advice)).collect();
        }
        decisions
    }

    /// The options that are given.
    pub(crate) fn settings(&self) -> Vec<Setting> {
        settings(&self.options)
    }

    /// Those that say what is asked, and that a later command could give again.
    pub(crate) fn repeatable_options(&self) -> Options {
        let mut options = self.options.clone();
        options.retain(|name, _| !["problem", "strict"].contains(&&**name) && !self.attached.contains_key(name));
        let is_own = |sheet: &&OpenedSheet| self.source.name() == format!("{}#{}", sheet.file, sheet.title);
        if let Some(sheet) = self.source.remarks.lock().sheets.iter().find(is_own) {
            options.insert("sheet".to_owned(), vec![sheet.title.clone()]);
        }
        options
    }

    fn without(&self, settings: &[Setting]) -> Self {
        let mut own = self.clone();
        for (name, value) in settings {
            own.options.entry(name.clone()).or_default().retain(|given| given != value);
        }
        own
    }

    /// The same with more options. Each takes the place of a given one, unless it `repeats`.
    pub(crate) fn told(&self, settings: &[Setting], repeats: impl Fn(&str) -> bool) -> Self {
        let mut own = self.clone();
        for (name, value) in settings {
            let values = own.options.entry(name.clone()).or_default();
            values.retain(|given| repeats(name) && given != value);
            values.push(value.clone());
        }
        own
    }

    fn commanded(&self, advice: Advice) -> Advice {
        Advice { command: self.told(&advice.options, |_| true).command(), ..advice }
    }

    /// The command that reads the file with the options that are given.
    pub(crate) fn command(&self) -> String {
        let file = if self.source.name() == STANDARD_INPUT { "-" } else { self.source.name() };
        let (verb, more) = &self.verb;
        let words: Vec<String> = [file].into_iter().chain(more.iter().map(String::as_str)).map(shell_word).collect();
        format!("ateam {verb} {} {}", words.join(" "), quoted(&self.settings())).trim_end().to_owned()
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
