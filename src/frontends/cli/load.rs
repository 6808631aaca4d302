//! Reads the instance that a command line names.

use std::path::Path;

use clap::{Arg, ArgAction, Args};

use super::{Invocation, print};
use crate::api::reading::Options;
use crate::input::{Advice, Input, Source, split_sheet};
use crate::{Error, Loaded, ProblemOption, Registry, Result, Team};

#[derive(Args)]
pub(super) struct Reading {
    /// The problem [default: the team's or the file's, else the first of the list]
    #[arg(long, short, value_name = "P")]
    pub problem: Option<String>,
    /// The file's format [default: found from its content]
    #[arg(long, value_name = "F")]
    format: Option<String>,
    /// The sheet of a workbook, by name or number [default: the only one with a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The encoding of any file that is not in UTF-8, such as windows-1250 [default: found from its content]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Make any warning about the input an error
    #[arg(long)]
    strict: bool,
    /// Settle a question that has no option of its own, by the name that its refusal gives
    #[arg(long, value_name = "NAME")]
    assume: Vec<String>,
    /// Print no progress and no notes
    #[arg(long, short)]
    pub quiet: bool,
    #[arg(skip)]
    pub stored: Option<Stored>,
    /// A result's own, which count where the command line gives no other.
    #[arg(skip)]
    pub stored_options: Options,
}

/// A result or a checkpoint that the file must be read to fit.
pub(super) struct Stored {
    /// The subcommand that advice is to name, and what follows the file in it.
    pub verb: (&'static str, Vec<String>),
    pub opens: Box<dyn Fn(&Loaded) -> bool>,
}

fn problem_options(registry: &Registry) -> Vec<ProblemOption> {
    let mut options: Vec<ProblemOption> = Vec::new();
    for option in registry.problems.iter().flat_map(|problem| &problem.options) {
        if options.iter().all(|known| known.name != option.name) {
            options.push(*option);
        }
    }
    options
}

/// Each option stands under the problems that take it. Once a problem is named, the help has only that one's.
pub(super) fn with_problem_options(command: clap::Command, registry: &Registry, named: Option<&str>) -> clap::Command {
    let names: Vec<&str> = registry.asked_problems().map(|problem| problem.name).collect();
    let help = format!(
        "One of {}; with --help, only its options are shown [default: the team's or the file's, else the first]",
        names.join(", ")
    );
    let named = named.and_then(|name| registry.problem(name).ok());
    command.mut_arg("problem", |problem| problem.help(help)).args(problem_options(registry).into_iter().map(|option| {
        let takers =
            named.map_or_else(|| registry.takers_of(option.name).to_string(), |problem| problem.name.to_owned());
        let argument = Arg::new(option.name)
            .long(option.name)
            .help(option.help)
            .help_heading(format!("Options for {takers}"))
            .hide(named.is_some_and(|problem| !problem.takes(option.name)));
        match option.value_name {
            Some(value_name) if option.repeats => argument.value_name(value_name).action(ArgAction::Append),
            Some(value_name) => argument.value_name(value_name).allow_negative_numbers(true),
            None => argument.action(ArgAction::Set).num_args(0).default_missing_value(""),
        }
    }))
}

impl Reading {
    /// Reads for a team, whose problem must agree with `--problem`.
    pub fn instance_for(&self, invocation: &Invocation, path: &Path, team: Option<&Team>) -> Result<Loaded> {
        self.instance_until(invocation, path, team, || false)?.ok_or_else(|| Error::internal("the reading stopped"))
    }

    /// Likewise, but gives up, with `None`, once `must_stop` says so.
    pub fn instance_until(
        &self,
        invocation: &Invocation,
        path: &Path,
        team: Option<&Team>,
        mut must_stop: impl FnMut() -> bool,
    ) -> Result<Option<Loaded>> {
        let registry = invocation.registry;
        // Options may turn the problem that is asked for into one that the team does serve.
        let rival = team.zip(self.problem.as_deref()).filter(|(team, problem)| team.problem != *problem);
        let implied = team.filter(|_| rival.is_none()).map(|team| (&*team.name, &*team.problem));
        let loaded = loop {
            match registry.read_until(self.opener(invocation, path, implied)?, &mut must_stop) {
                None => return Ok(None),
                Some(Err(refusal)) if !refusal.advice().is_empty() => {
                    invocation.ask(path, self.narrowed(invocation, path, implied, refusal), &mut must_stop)?
                }
                Some(loaded) => break loaded,
            }
        };
        let loaded = match team {
            Some(team) => loaded.map(|loaded| loaded.in_form_for(team, registry)),
            None => loaded,
        };
        if let Some((team, problem)) = rival
            && !loaded.as_ref().is_ok_and(|loaded| registry.are_alike(&team.problem, loaded.solved_as()))
        {
            return Err(mismatch(&team.name, &team.problem, problem));
        }
        self.accept(invocation, loaded?).map(Some)
    }

    /// `implied` is a file that names a problem, and that problem.
    pub fn instance(&self, invocation: &Invocation, path: &Path, implied: Option<(&str, &str)>) -> Result<Loaded> {
        loop {
            match invocation.registry.read(&self.input(invocation, path, implied)?) {
                Ok(loaded) => return self.accept(invocation, loaded),
                Err(refusal) => invocation.ask(path, self.narrowed(invocation, path, implied, refusal), || false)?,
            }
        }
    }

    /// The reading that fits what is stored, if there is one. Only a plain file can be read again.
    pub fn fitting(&self, invocation: &Invocation, path: &Path, implied: Option<(&str, &str)>) -> Option<Advice> {
        let stored = self.stored.as_ref().filter(|_| split_sheet(path).0.is_file())?;
        invocation.registry.find_reading(&self.input(invocation, path, implied).ok()?, &stored.opens)
    }

    /// A refusal with only that reading, if there is one.
    fn narrowed(&self, invocation: &Invocation, path: &Path, implied: Option<(&str, &str)>, refusal: Error) -> Error {
        match self.fitting(invocation, path, implied).filter(|_| !refusal.advice().is_empty()) {
            Some(advice) => refusal.followed_by(". One reading fits what is stored").with_advice(vec![advice]),
            None => refusal,
        }
    }

    /// Enters what was read in the ledger, and says what it is. Warnings are printed even when all else is quiet.
    pub fn accept(&self, invocation: &Invocation, loaded: Loaded) -> Result<Loaded> {
        invocation.ledger.borrow_mut().read(&loaded.files)?;
        if !self.quiet {
            print::aside(loaded.describe());
        }
        for warning in loaded.warnings() {
            print::aside(format_args!("warning: {warning}"));
        }
        Ok(loaded)
    }

    pub fn input(&self, invocation: &Invocation, path: &Path, implied: Option<(&str, &str)>) -> Result<Input> {
        self.opener(invocation, path, implied)?()
    }

    /// What opens the file with its options, which may take long.
    fn opener(
        &self,
        invocation: &Invocation,
        path: &Path,
        implied: Option<(&str, &str)>,
    ) -> Result<impl FnOnce() -> Result<Input> + Send + 'static> {
        let named = self.problem.as_deref().or(implied.map(|(_, problem)| problem));
        if let Some(name) = named {
            invocation.registry.problem(name).map_err(Error::new)?;
            if let Some((file, other)) = implied.filter(|(_, other)| *other != name) {
                return Err(mismatch(file, other, name));
            }
        }
        let mut options: Vec<(&str, Vec<String>)> = vec![
            ("problem", named.map(str::to_owned).into_iter().collect()),
            ("format", self.format.iter().cloned().collect()),
            ("sheet", self.sheet.iter().cloned().collect()),
            ("encoding", self.encoding.iter().cloned().collect()),
            ("strict", self.strict.then(String::new).into_iter().collect()),
            ("assume", self.assume.clone()),
        ];
        for option in problem_options(invocation.registry) {
            options
                .push((option.name, invocation.matches.get_many(option.name).into_iter().flatten().cloned().collect()));
        }
        let mut told = Input::new(Source::from_text("", ""));
        told.options.clone_from(&self.stored_options);
        for (name, values) in options.into_iter().filter(|(_, values)| !values.is_empty()) {
            told = told.with_all(name, values);
        }
        if let Some(answers) = invocation.answers.borrow().get(path) {
            told = told.told(answers, |option| invocation.registry.repeats(option));
        }
        told.verb = self.stored.as_ref().map_or(told.verb, |stored| stored.verb.clone());
        let path = path.to_owned();
        Ok(move || {
            let source = Source::open_as(path, told.option("sheet"), told.option("encoding"))?;
            // Its name says the sheet from here on.
            told.options.remove("sheet");
            Ok(told.on(source))
        })
    }
}

fn mismatch(file: &str, own: &str, asked: &str) -> Error {
    Error::in_file(file, format!("this is for {own}, but --problem says {asked}"))
}

pub(super) fn finite(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("expected a number".to_owned())
}

/// Reads `0.02` or `2%`.
pub(super) fn fraction(text: &str) -> Result<f64, String> {
    let value = text.strip_suffix('%').map_or_else(|| finite(text), |percent| Ok(finite(percent)? / 100.0));
    value
        .ok()
        .filter(|value| (0.0..1.0).contains(value))
        .ok_or("expected a fraction below 1, such as 0.02 or 2%".to_owned())
}

pub(super) fn thread_count(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected a whole number from 1 to 1024".to_owned())
}
