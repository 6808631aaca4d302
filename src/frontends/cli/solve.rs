//! `ateam solve`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;

use super::load::{self, Reading};
use super::outputs::Taken;
use super::{Exit, Invocation, print, progress, summary};
use crate::api::erased::AnyInstance;
use crate::files::output::{file, trace};
use crate::frontends::remote::{Broker, Host};
use crate::frontends::watch::{Server, View};
use crate::input::Source;
use crate::{CancellationToken, Loaded, Outcome, Result, Solver, Team};

#[derive(Args)]
pub(super) struct Solve {
    /// The instance, plain, gzipped or xz; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// A built-in team or a TOML file [default: the problem's own]
    #[arg(long, value_name = "NAME|FILE")]
    team: Option<String>,
    /// The time budget, counted from the start of the process
    #[arg(long, short, default_value = "10s", value_parser = load::duration)]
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
    /// Start from an earlier result, repaired if the data has changed
    #[arg(long, value_name = "result.json")]
    start: Option<PathBuf>,
    /// Save the result (.json), or the solution as a table (.csv), a picture (.svg), a map (.geojson) or for PACE (.sol)
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Save each improvement as a line of JSON
    #[arg(long, value_name = "events.jsonl")]
    trace: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Serve a page on which to watch and steer the run
    #[arg(long)]
    watch: bool,
    /// Where --watch listens; port 0 is any free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0", requires = "watch")]
    listen: SocketAddr,
    /// Save that page as one file
    #[arg(long, value_name = "run.html")]
    report: Option<PathBuf>,
    /// Save the memories here, at intervals and at the end
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Go on from a checkpoint
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    broker: Broker,
}

impl Solve {
    pub fn run(self, invocation: &Invocation) -> Result<Exit> {
        self.check_outputs(invocation)?;
        let team = self.team.as_deref().map(|team| Team::load(invocation.registry, team)).transpose()?;
        let stop = CancellationToken::new();
        let is_running = self.stop_on_signal(invocation, team.as_ref(), &stop);
        let loaded = self.reading.instance_for(invocation, &self.file, team.as_ref())?;
        let mut solver = self.solver(invocation, &loaded, team)?.stop_on(&stop);

        let host = self.broker.is_given().then(|| Host::connect(&self.broker)).transpose()?;
        let server = self.watch.then(|| Server::bind(self.listen)).transpose()?;
        let view = View::new(self.file.file_name().unwrap_or_default().to_string_lossy());
        solver.settings.linger = host.is_some() || server.is_some();
        if self.watch || self.report.is_some() {
            solver = solver.on_event(view.observer());
        }
        if let Some(path) = &self.trace {
            solver = solver.on_event(trace::writer(path)?);
        }
        if let Some(server) = &server {
            print::aside(format_args!("watch at {}", server.url()));
        }
        if let Some(host) = host.as_ref().filter(|_| !self.reading.quiet) {
            print::aside(format_args!("hosting run {0}; join it with: ateam worker --nats URL --run {0}", host.name()));
        }
        if !self.reading.quiet {
            solver = solver.on_event(progress::observer());
        }

        is_running.store(true, Ordering::SeqCst);
        let run = solver.start()?;
        let control = &run.control();
        let services = [server.map(|server| server.serve(control, &view)), host.map(|host| host.serve(control))];
        let outcome = run.wait();
        for service in services.into_iter().flatten() {
            service.finish();
        }
        let outcome = outcome?;
        for warning in &outcome.warnings[loaded.warnings().len()..] {
            print::aside(format_args!("warning: {warning}"));
        }

        // The answer is printed even if it cannot be saved.
        let saved = self.output.as_deref().map_or(Ok(()), |path| save(path, &loaded, &outcome));
        let reported =
            self.report.as_deref().map_or(Ok(()), |path| file::replace(path, view.report(control).as_bytes()));
        print::result(&if self.json {
            outcome.to_json()
        } else {
            summary::of(&outcome, &*loaded.instance, !self.reading.quiet)
        })?;
        saved.and(reported)?;
        Ok(if outcome.solution.is_some() { Exit::Success } else { Exit::Failure })
    }

    /// Makes Ctrl-C and SIGTERM cancel `stop`. Reading cannot be cancelled, and may wait on a pipe
    /// for ever, so until the returned flag is set they end the process, as a run with no answer.
    fn stop_on_signal(
        &self,
        invocation: &Invocation,
        team: Option<&Team>,
        stop: &CancellationToken,
    ) -> Arc<AtomicBool> {
        let first = invocation.registry.problems.first().map(|problem| problem.name);
        let problem = self.reading.problem.as_deref().or(team.map(Team::problem)).or(first).unwrap_or_default();
        let mut outcome = Outcome::unknown(problem, self.seed, 0.0);
        let is_running = Arc::new(AtomicBool::new(false));
        let has_begun = is_running.clone();
        let stop = stop.clone();
        let json = self.json;
        let started = invocation.started;
        let output = self.output.clone().filter(|path| file::extension(path) == "json");
        let handler = move || {
            stop.cancel();
            if !has_begun.load(Ordering::SeqCst) {
                outcome.seconds = started.elapsed().as_secs_f64();
                let _ = output.as_deref().map(|path| file::replace(path, outcome.to_json().as_bytes()));
                let _ = print::result(&if json { outcome.to_json() } else { summary::headline(&outcome, "cost") });
                super::exit(Exit::Failure as i32);
            }
        };
        if let Err(error) = ctrlc::set_handler(handler) {
            print::aside(format_args!("note: Ctrl-C will lose the answer: {error}"));
        }
        is_running
    }

    fn check_outputs(&self, invocation: &Invocation) -> Result<()> {
        let mut taken = Taken::by(invocation, self.team.iter().map(Path::new).chain([&*self.file]));
        taken.add_outputs(&self.checkpoint)?;
        // Only the checkpoint may replace the one that the run resumes.
        taken.add_inputs(self.resume.as_deref());
        taken.add_outputs([&self.output, &self.trace, &self.report].into_iter().flatten())
    }

    fn solver(&self, invocation: &Invocation, loaded: &Loaded, team: Option<Team>) -> Result<Solver> {
        fn set<T>(solver: Solver, value: Option<T>, setter: impl FnOnce(Solver, T) -> Solver) -> Solver {
            match value {
                Some(value) => setter(solver, value),
                None => solver,
            }
        }
        if let Some(path) = &self.output {
            loaded.check_output(path)?;
        }
        let earlier = self.start.as_deref().map(|path| read_start(path, &*loaded.instance)).transpose()?;
        let mut solver = Solver::for_loaded(invocation.registry, loaded.clone());
        solver = solver.time(self.time).seed(self.seed).solutions(self.solutions.into());
        solver.started = Some(invocation.started);
        solver = set(solver, team, Solver::team);
        solver = set(solver, self.threads, Solver::threads);
        solver = set(solver, self.target, Solver::target);
        solver = set(solver, self.gap, Solver::gap);
        solver = set(solver, self.max_steps, Solver::max_steps);
        solver = set(solver, earlier.as_ref(), Solver::start_from);
        solver = set(solver, self.checkpoint.clone(), Solver::checkpoint);
        Ok(set(solver, self.resume.clone(), Solver::resume))
    }
}

fn read_start(path: &Path, instance: &dyn AnyInstance) -> Result<Outcome> {
    let source = Source::open(path)?;
    if !super::verify::is_json(&source) && instance.renders().contains(&"sol") {
        let solution = instance.parse_solution(source.text()).map_err(|cause| source.error(cause))?;
        return Ok(Outcome { solution: Some(solution), ..Outcome::unknown(instance.problem(), 0, 0.0) });
    }
    let earlier = Outcome::read(&source)?;
    let solution =
        earlier.solution.as_ref().ok_or_else(|| source.error("this result holds no solution to start from"))?;
    instance.parses(solution).map_err(|cause| {
        source.error(format!("this result of {} cannot start {}: {cause}", earlier.problem, instance.problem()))
    })?;
    Ok(earlier)
}

fn save(path: &Path, loaded: &Loaded, outcome: &Outcome) -> Result<()> {
    if !loaded.save(outcome, path)? {
        print::aside(format_args!("note: there is no solution, so {} is not written", path.display()));
    }
    Ok(())
}
