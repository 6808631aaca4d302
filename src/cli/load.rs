//! Reads the instance that a command line names.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use clap::{Arg, ArgAction, Args};

use super::{Invocation, print};
use crate::input::{Input, Source};
use crate::problem::erased::AnyInstance;
use crate::registry::ProblemOption;
use crate::{Error, Registry, Result, Team};

#[derive(Args)]
pub(super) struct Reading {
    /// The problem [default: the team's or the file's, else the first of the list]
    #[arg(long, short, value_name = "P")]
    problem: Option<String>,
    /// The file's format [default: found from its content]
    #[arg(long, value_name = "F")]
    format: Option<String>,
    /// Print no progress and no notes
    #[arg(long, short)]
    pub quiet: bool,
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

pub(super) fn with_problem_options(command: clap::Command, registry: &Registry) -> clap::Command {
    let names: Vec<&str> = registry.problems.iter().map(|problem| problem.name).collect();
    let help = format!("One of {} [default: the team's or the file's, else the first]", names.join(", "));
    command.mut_arg("problem", |problem| problem.help(help)).args(problem_options(registry).into_iter().map(|option| {
        let argument = Arg::new(option.name).long(option.name).help(option.help).help_heading("Problem options");
        match option.value_name {
            Some(value_name) => argument.value_name(value_name).allow_negative_numbers(true),
            None => argument.action(ArgAction::Set).num_args(0).default_missing_value(""),
        }
    }))
}

impl Reading {
    /// Reads for a team, whose problem must agree with `--problem`.
    pub fn instance_for(
        &self,
        invocation: &Invocation,
        path: &Path,
        team: Option<&Team>,
    ) -> Result<Arc<dyn AnyInstance>> {
        self.instance(invocation, path, team.map(|team| (&*team.name, &*team.problem)))
    }

    /// `implied` is a file that names a problem, and that problem.
    pub fn instance(
        &self,
        invocation: &Invocation,
        path: &Path,
        implied: Option<(&str, &str)>,
    ) -> Result<Arc<dyn AnyInstance>> {
        let registry = invocation.registry;
        let named = self.problem.as_deref().or(implied.map(|(_, problem)| problem));
        let problem = match named {
            Some(name) => registry.problem(name).map_err(Error::new)?,
            None => registry.problems.first().ok_or_else(|| Error::new("no problem is registered"))?,
        };
        if let Some((file, other)) = implied.filter(|(_, other)| *other != problem.name) {
            return Err(Error::in_file(file, format!("this is for {other}, but --problem says {}", problem.name)));
        }

        let mut options = vec![("problem", named), ("format", self.format.as_deref())];
        for option in problem_options(registry) {
            let value = invocation.matches.get_one::<String>(option.name);
            let takes = |problem: &&crate::Problem| problem.options.iter().any(|own| own.name == option.name);
            if value.is_some() && !takes(&problem) {
                let owners: Vec<&str> = registry.problems.iter().filter(takes).map(|problem| problem.name).collect();
                return Err(Error::new(format!(
                    "--{} is not an option of {}; use --problem {}",
                    option.name,
                    problem.name,
                    owners.join(" or ")
                )));
            }
            options.push((option.name, value.map(String::as_str)));
        }
        let given = options.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let input = given.fold(Input::new(Source::open(path)?), |input, (name, value)| input.with(name, value));

        let (instance, format) = (problem.read)(&input)?;
        if !self.quiet {
            let source = input.source();
            let encoding = source.guessed_encoding.map_or(String::new(), |encoding| format!(" in {encoding}"));
            print::aside(format_args!(
                "read {} as {format}{encoding}: {}, {}",
                source.name(),
                instance.problem(),
                instance.describe()
            ));
        }
        Ok(instance)
    }
}

/// Reads `500ms`, `10s`, `2m`, `1h`, or a bare number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = match &text.trim()[number.len()..] {
        "ms" => Some(0.001),
        "" | "s" | "sec" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    };
    let seconds = unit.zip(number.trim().parse::<f64>().ok()).map(|(unit, count)| unit * count);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a time such as 500ms, 10s, 2m or 1h".to_owned())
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
