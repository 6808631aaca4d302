//! `ateam solve`.

use std::io::IsTerminal;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::changes::TeamChanges;
use super::load::{self, Reading, Stored};
use super::{Exit, Invocation, outputs, print, progress, summary};
use crate::files::certificate;
use crate::files::checkpoint::{Checkpoint, digest};
use crate::files::ledger::is_same;
use crate::files::output::save::check_ending;
use crate::files::output::{document, file, trace};
use crate::frontends::remote::{Broker, Host};
use crate::frontends::service::Service;
use crate::frontends::watch::{Server, View};
use crate::input::Source;
use crate::{CancellationToken, Error, Loaded, Outcome, Result, Solver, StoppedBy, Team};

/// A small file is read however short the time, so that its faults are always reported.
const READING_GRACE: Duration = Duration::from_millis(250);

#[derive(Args)]
pub(super) struct Solve {
    /// The instance, plain, gzipped or xz; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// A built-in team or a TOML file [default: the problem's own]
    #[arg(long, value_name = "NAME|FILE")]
    team: Option<String>,
    #[command(flatten)]
    changes: TeamChanges,
    /// The time budget, counted from the start of the process
    #[arg(long, short, default_value = "10s", value_parser = crate::input::duration)]
    time: Duration,
    /// The most cores to keep busy [default: all]
    #[arg(long, value_name = "N", value_parser = load::thread_count)]
    threads: Option<usize>,
    /// The seed of every agent's random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Stop at this objective or a better one
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = load::finite)]
    target: Option<f64>,
    /// Stop at this proven gap, such as 0.02 or 2%
    #[arg(long, value_parser = load::fraction)]
    gap: Option<f64>,
    /// Stop after this many steps; with one thread, the run then repeats exactly
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Also give up to N - 1 other solutions, and how often each set occurs among them
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    solutions: u16,
    /// With --solutions: each differs from each other in this share of its sets [default: 20% for reserves, else 0]
    #[arg(long, value_name = "SHARE", value_parser = load::fraction, requires = "solutions")]
    min_difference: Option<f64>,
    /// Start from an earlier result or its table, repaired if the data has changed
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Price today's plan beside the new one: a table of its sites or sets, or an earlier result
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Save the result (.json), the report (.html), or the solution as a table (.csv, .xlsx), a picture (.svg), a map
    /// (.geojson) or for PACE (.sol); may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Save each improvement as a line of JSON
    #[arg(long, value_name = "events.jsonl")]
    trace: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Print only the chosen names, one a line
    #[arg(long, conflicts_with = "json")]
    names: bool,
    /// Also print what each agent did, as for a team of your own
    #[arg(long, short)]
    verbose: bool,
    /// Serve a page on which to watch and steer the run
    #[arg(long)]
    watch: bool,
    /// Where --watch listens; port 0 is any free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0", requires = "watch")]
    listen: SocketAddr,
    /// Save that page as one file
    #[arg(long, value_name = "run.html")]
    report: Option<PathBuf>,
    /// Save the memories and the searches here, at intervals and at the end: a new file, or that of --resume
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Write a proof of the bound to this folder, for the checker VeriPB
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    /// Go on from a checkpoint
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    broker: Broker,
}

impl Solve {
    pub fn run(mut self, invocation: &Invocation) -> Result<Exit> {
        self.check_outputs(invocation)?;
        let load = |team: &str| invocation.team(team, &self.changes.get());
        let team = self.team.as_deref().map(load).transpose()?;
        let stop = CancellationToken::new();
        let on_signal = stop.clone();
        if let Err(error) = ctrlc::set_handler(move || on_signal.cancel()) {
            print::aside(format_args!("note: Ctrl-C will lose the answer: {error}"));
        }
        let resumed = self.resume.as_deref().map(Checkpoint::open).transpose()?;
        if let Some((path, resumed)) = self.resume.as_ref().zip(resumed.as_ref()) {
            let stamp = resumed.stamp();
            let opens = Box::new(move |loaded: &Loaded| stamp.check(Path::new(""), &*loaded.instance).is_ok());
            self.reading.stored =
                Some(Stored { verb: ("solve", vec!["--resume".into(), path.display().to_string()]), opens });
        }
        let must_stop =
            || stop.is_cancelled() || invocation.started.get().elapsed() > self.time.saturating_add(READING_GRACE);
        let Some(loaded) = self.reading.instance_until(invocation, &self.file, team.as_ref(), must_stop)? else {
            return self.end_unread(invocation, team.as_ref(), stop.is_cancelled());
        };

        // A file may pose another problem than it did when the checkpoint was saved.
        let saved = resumed
            .as_ref()
            .map(|resumed| &resumed.problem)
            .filter(|&saved| saved != loaded.problem() && team.is_none());
        let earlier =
            saved.and_then(|saved| self.reading.instance(invocation, &self.file, Some(("the checkpoint", saved))).ok());
        let mut loaded = earlier.unwrap_or(loaded);
        if let Some((path, resumed)) = self.resume.as_ref().zip(resumed.as_ref()) {
            let with_fitting = |foreign: Error| {
                foreign.with_advice(Vec::from_iter(self.reading.fitting(invocation, &self.file, None)))
            };
            loaded = resumed.stamp().fitted(loaded);
            resumed.stamp().check(path, &*loaded.instance).map_err(with_fitting)?;
        }
        let team = team.map_or_else(|| load(loaded.solved_as()), Ok)?;
        let name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let setup = trace::Setup {
            file: name.to_string(),
            instance: format!("{}, {}", loaded.problem(), loaded.instance.describe()),
            question: loaded.instance.wording().question,
            options: loaded.options.clone(),
            team: team.name.clone(),
            seed: self.seed,
        };
        let is_own_team = !team.files.is_empty() || self.changes.are_given();
        let mut solver = self.solver(invocation, &loaded, team)?.stop_on(&stop);
        solver.resume = self.resume.clone().map(|path| (path, resumed));

        let host = self.broker.is_given().then(|| Host::connect(&self.broker)).transpose()?;
        let server = self.watch.then(|| Server::bind(self.listen)).transpose()?;
        let view = View::new(name);
        solver.settings.linger = host.is_some() || server.is_some();
        if self.watch || self.reports().next().is_some() {
            solver = solver.on_event(view.observer());
        }
        let trace = self.trace.as_deref().map(|path| trace::Writer::new(path, setup, |line| print::aside(line)));
        if let Some(trace) = &trace {
            solver = solver.on_event(trace.observer());
        }
        if let Some(server) = &server {
            print::aside(format_args!("watch at {}", server.url()));
        }
        if let Some(host) = host.as_ref().filter(|_| !self.reading.quiet) {
            print::aside(format_args!("hosting run {0}; join it with: ateam worker --nats URL --run {0}", host.name()));
        }
        // A log of JSON has these events of its own.
        if !self.reading.quiet && !super::logging::is_json() {
            solver = solver.on_event(progress::observer(loaded.maximises()));
        }

        let run = solver.start()?;
        let control = &run.control();
        let page = server.map(|server| server.serve(control, &view)).transpose()?;
        let host = host.map(|host| host.serve(control)).transpose()?;
        let outcome = run.wait();
        host.into_iter().for_each(Service::finish);
        let outcome = outcome?;
        view.finish(&outcome);
        trace.iter().for_each(|trace| trace.finish(&outcome, digest(&*loaded.instance).ok()));

        // Progress has shown the run's own warnings as notes.
        let shown = if self.reading.quiet || super::logging::is_json() { 0 } else { control.0.score.warnings().len() };
        for warning in outcome.warnings.iter().skip(loaded.warnings().len() + shown) {
            print::aside(format_args!("warning: {warning}"));
        }
        // The answer is printed, and saved wherever it can be, even if one file fails.
        let mut written: Vec<Result<()>> = self
            .answer_files()
            .filter(|path| !self.spares(path, &outcome))
            .map(|path| save(path, &loaded, &outcome))
            .collect();
        written.extend(self.reports().map(|path| file::replace(path, view.report(control).as_bytes())));
        written.push(print::result(&if self.json {
            outcome.to_json()
        } else if self.names {
            summary::names(&loaded, &outcome)
        } else if self.verbose || is_own_team && !self.reading.quiet {
            summary::team(&outcome) + &loaded.summary(&outcome)
        } else {
            loaded.summary(&outcome)
        }));
        let written = outputs::conclude(written, || (".json", outcome.to_json()));
        page.into_iter().for_each(|page| end_page(page, &stop, written.is_ok()));
        written?;
        Ok(if outcome.solution.is_some() { Exit::Success } else { Exit::Failure })
    }

    fn answer_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().filter(|path| file::extension(path) != "html")
    }

    /// Whether this output is left as it is, because it has the starting solution and the run has none.
    fn spares(&self, path: &Path, outcome: &Outcome) -> bool {
        let is_spared = outcome.solution.is_none() && self.start.as_ref().is_some_and(|start| is_same(start, path));
        if is_spared {
            print::aside(format_args!("note: there is no solution, so {} keeps the earlier one", path.display()));
        }
        is_spared
    }

    fn reports(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().filter(|path| file::extension(path) == "html").chain(&self.report)
    }

    /// The result of a run that was over before its file was read.
    fn end_unread(&self, invocation: &Invocation, team: Option<&Team>, is_interrupted: bool) -> Result<Exit> {
        let first = invocation.registry.problems.first().map(|problem| problem.name);
        let problem = self.reading.problem.as_deref().or(team.map(Team::problem)).or(first).unwrap_or_default();
        let mut outcome = Outcome::unknown(problem, self.seed, invocation.started.get().elapsed().as_secs_f64());
        outcome.stopped_by = Some(if is_interrupted { StoppedBy::Signal } else { StoppedBy::Time });
        let cause = match is_interrupted {
            true => "the run was stopped while this file was being read",
            false => "the time ran out while this file was being read; allow more with --time",
        };
        let warning = Error::in_file(self.file.display(), cause).to_string();
        print::aside(format_args!("warning: {warning}"));
        outcome.warnings.push(warning);
        for path in self.output.iter().filter(|path| file::extension(path) == "json" && !self.spares(path, &outcome)) {
            file::replace(path, outcome.to_json().as_bytes())?;
        }
        if !self.names {
            print::result(&if self.json {
                outcome.to_json()
            } else {
                document::verdict(&outcome, "cost", None) + "\n"
            })?;
        }
        Ok(Exit::Failure)
    }

    fn check_outputs(&self, invocation: &Invocation) -> Result<()> {
        self.output
            .iter()
            .try_for_each(|path| check_ending(path, &["csv", "xlsx", "svg", "geojson", "sol", "html"]))?;
        let outputs = self.output.iter().chain(&self.checkpoint).chain(&self.trace).chain(&self.report);
        invocation.declare(self.broker.files().chain([&self.file]).chain(&self.baseline), outputs)?;
        let mut ledger = invocation.ledger.borrow_mut();
        ledger.read_to_replace(self.resume.as_deref(), &self.checkpoint)?;
        ledger.read_to_replace(self.start.as_deref(), self.answer_files())?;
        ledger.write(self.certificate.iter().flat_map(|folder| certificate::files(folder)))
    }

    fn solver(&self, invocation: &Invocation, loaded: &Loaded, team: Team) -> Result<Solver> {
        fn set<T>(solver: Solver, value: Option<T>, setter: impl FnOnce(Solver, T) -> Solver) -> Solver {
            match value {
                Some(value) => setter(solver, value),
                None => solver,
            }
        }
        for path in self.answer_files() {
            loaded.check_output(path)?;
        }
        let earlier = self.start.as_deref().map(|path| loaded.start(&Source::open(path)?)).transpose()?;
        for warning in earlier.iter().flat_map(|earlier| &earlier.warnings).take(1) {
            print::aside(format_args!("note: {warning}, so the start is repaired"));
        }
        let baseline = self.baseline.as_deref().map(|path| loaded.baseline(&Source::open(path)?)).transpose()?;
        let mut solver = Solver::for_loaded(invocation.registry, loaded.clone());
        solver = solver.team(team).time(self.time).seed(self.seed).solutions(self.solutions.into());
        solver.started = Some(invocation.started.get());
        solver = set(solver, self.threads, Solver::threads);
        solver = set(solver, self.target, Solver::target);
        solver = set(solver, self.min_difference, Solver::min_difference);
        solver = set(solver, self.gap, Solver::gap);
        solver = set(solver, self.max_steps, Solver::max_steps);
        solver = set(solver, earlier.as_ref(), Solver::start_from);
        solver = set(solver, baseline, Solver::baseline);
        solver = set(solver, self.checkpoint.clone(), Solver::checkpoint);
        Ok(set(solver, self.certificate.clone(), Solver::certificate))
    }
}

/// A run may end before anyone has opened its page. Someone at a terminal can still do so.
fn end_page(page: Service, stop: &CancellationToken, is_saved: bool) {
    let is_attended = std::io::stdin().is_terminal() && std::io::stderr().is_terminal();
    if is_attended && is_saved && !stop.is_cancelled() {
        print::aside("the run has ended, and its page stays until you press Ctrl-C");
        futures::executor::block_on(stop.cancelled());
    } else {
        print::aside("the run has ended, and its page with it; --report run.html saves the page as a file");
    }
    page.finish();
}

fn save(path: &Path, loaded: &Loaded, outcome: &Outcome) -> Result<()> {
    if !loaded.save(outcome, path)? {
        print::aside(format_args!("note: there is no solution, so {} is not written", path.display()));
    } else if let Some(caveat) = loaded.caveat(outcome, path) {
        print::aside(format_args!("warning: {caveat}"));
    }
    Ok(())
}
