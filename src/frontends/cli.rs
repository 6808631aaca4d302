//! The `ateam` command line, for any registry.

mod agents;
mod changes;
mod check;
mod choice;
mod compare;
mod convert;
mod credentials;
mod generate;
mod inspect;
mod load;
mod logging;
mod new_agent;
mod outputs;
mod print;
mod progress;
mod report;
mod rules;
mod solve;
mod summary;
mod sweep;
mod verify;
mod worker;

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::files::ledger::Ledger;
use crate::input::Setting;
use crate::{Registry, Result};

const EXAMPLES: &str = "\
Examples:
  ateam solve depots.csv                          cover every element at least cost
  ateam solve places.csv --radius 400m --max-sets 50 -o map.svg
  ateam solve crews.mps.gz --time 1m -o plan.csv  save the answer for a spreadsheet
  ateam solve towns.csv --problem md-mst --min-degree 3 --watch
  ateam solve feed.zip --date 2027-03-01 --rules basic -o duties.xlsx
  ateam inspect distances.csv --radius 15         see how a file is read
  ateam verify depots.csv result.json             recheck a result from scratch
  ateam teams cover > mine.toml                   start a team of your own

Exit codes: 0 a solution; 1 none, or a failed check; 2 bad input or usage.";

#[derive(Parser)]
#[command(name = "ateam", version, about = "Optimise with an asynchronous team of agents", after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How to write the events that RUST_LOG asks for, or else those of level info
    #[arg(long, global = true, value_enum, value_name = "FORMAT")]
    log_format: Option<logging::LogFormat>,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a file, and prove how good the answer is
    #[command(after_help = EXAMPLES)]
    Solve(Box<solve::Solve>),
    /// Show how a file is read, and why
    Inspect(inspect::Inspect),
    /// Solve for a range of budgets, counts or radii, and show the trade-off
    Sweep(sweep::Sweep),
    /// Recheck a result from scratch
    Verify(verify::Verify),
    /// Validate a team, or a file of rules
    Check(check::Check),
    /// Draw a team, in DOT or Mermaid
    Graph(check::Graph),
    /// List the built-in teams, or print one
    Teams(agents::Teams),
    /// List the built-in rules, such as agreements on working hours, or print one
    Rules(rules::Rules),
    /// List the kinds of agent, or show the parameters of one
    Agents(agents::Agents),
    /// Write a random instance
    Generate,
    /// Write an instance as MPS or CSV
    Convert(convert::Convert),
    /// Run several teams on several files and seeds
    Compare(compare::Compare),
    /// Overlay traces in one web page
    Report(report::Report),
    /// Lend this machine's cores to a run that `solve --nats` hosts
    Worker(worker::Worker),
    /// Write a crate with an agent of your own
    NewAgent(new_agent::NewAgent),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What every command works with.
struct Invocation<'a> {
    registry: &'a Registry,
    /// The command's own arguments, with those that the registry added.
    matches: &'a ArgMatches,
    /// The time that a user takes to answer a question does not count.
    started: Cell<Instant>,
    /// What the user has answered about each file.
    answers: RefCell<BTreeMap<PathBuf, Vec<Setting>>>,
    ledger: RefCell<Ledger>,
}

/// How a command that met no bad input ended.
#[derive(Clone, Copy)]
enum Exit {
    Success = 0,
    Failure = 1,
}

const BAD_INPUT: i32 = 2;

/// Like [`main`], with these arguments in place of the process's. The first is the program's name.
pub fn main_with(registry: &Registry, arguments: impl IntoIterator<Item = std::ffi::OsString>) -> ! {
    let started = Instant::now();
    let typed = credentials::mask_misplaced(&Vec::from_iter(arguments));
    let named =
        typed.windows(2).rfind(|pair| pair[0] == "--problem" || pair[0] == "-p").and_then(|pair| pair[1].to_str());
    let command = || command(registry, named);
    let matches = command().try_get_matches_from(&typed).unwrap_or_else(|error| {
        let error = command().try_get_matches_from(credentials::mask_all(&typed)).err().unwrap_or(error);
        if !error.use_stderr() || !logging::is_json_among(&typed) {
            error.exit();
        }
        logging::start(Some(logging::LogFormat::Json));
        print::error(&error.to_string());
        exit(BAD_INPUT)
    });
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    logging::start(arguments.log_format);
    let matches = matches.subcommand().map_or(&matches, |(_, own)| own);
    let invocation = Invocation {
        registry,
        matches,
        started: started.into(),
        answers: RefCell::default(),
        ledger: RefCell::default(),
    };
    exit(match run(arguments.command, &invocation) {
        Ok(exit) => exit as i32,
        Err(error) => {
            print::error(&format!("error: {error}"));
            BAD_INPUT
        }
    })
}

/// Runs the command line with these problems and agents, and ends the process.
///
/// ```no_run
/// # fn register(_: &mut ateam::Registry) {}
/// ateam::cli::main(&ateam::Registry::new().with(register));
/// ```
pub fn main(registry: &Registry) -> ! {
    main_with(registry, std::env::args_os())
}

fn command(registry: &Registry, problem: Option<&str>) -> clap::Command {
    let readers = ["solve", "inspect", "sweep", "verify", "convert", "compare"];
    let command = Arguments::command().mut_subcommand("generate", |command| generate::with_classes(command, registry));
    readers.iter().fold(command, |command, name| {
        command.mut_subcommand(name, |command| load::with_problem_options(command, registry, problem))
    })
}

fn run(command: Command, invocation: &Invocation) -> Result<Exit> {
    let registry = invocation.registry;
    match command {
        Command::Solve(solve) => return solve.run(invocation),
        Command::Sweep(sweep) => return sweep.run(invocation),
        Command::Verify(verify) => return verify.run(invocation),
        Command::Worker(worker) => return worker.run(registry),
        Command::Inspect(inspect) => inspect.run(invocation)?,
        Command::Check(check) => check.run(registry)?,
        Command::Graph(graph) => graph.run(registry)?,
        Command::Teams(teams) => teams.run(registry)?,
        Command::Rules(rules) => rules.run(registry)?,
        Command::Agents(agents) => agents.run(registry)?,
        Command::Generate => generate::run(invocation)?,
        Command::Convert(convert) => convert.run(invocation)?,
        Command::Compare(compare) => compare.run(invocation)?,
        Command::Report(report) => report.run(invocation)?,
        Command::NewAgent(new_agent) => new_agent.run(registry)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut self::command(registry, None), "ateam", &mut script);
            print::result(&String::from_utf8_lossy(&script))?;
        }
    }
    Ok(Exit::Success)
}

fn exit(code: i32) -> ! {
    let _ = std::io::stdout().flush();
    // An agent may still be inside a C++ solver, whose static destructors must not run under it.
    #[cfg(unix)]
    // SAFETY: `_exit` has no preconditions, and all output is flushed.
    unsafe {
        libc::_exit(code)
    }
    #[cfg(not(unix))]
    std::process::exit(code)
}
