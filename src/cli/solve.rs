//! `ateam solve`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use clap::Args;

use super::load::{self, Reading};
use super::{Exit, Invocation, print, progress, summary};
use crate::input::Source;
use crate::output::{file, trace};
use crate::problem::erased::AnyInstance;
use crate::remote::{Broker, Host};
use crate::watch::{Server, View};
use crate::{Control, Error, Outcome, Result, Solver, Team};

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
    /// Start from an earlier result, repaired if the data has changed
    #[arg(long, value_name = "result.json")]
    start: Option<PathBuf>,
    /// Save the result (.json), or the solution as a table (.csv) or a picture (.svg)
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
        let instance = self.reading.instance_for(invocation, &self.file, team.as_ref())?;
        let mut solver = self.solver(invocation, &instance, team)?;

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

        let interruptible = stop_on_signal();
        let run = solver.start()?;
        let control = interruptible.get_or_init(|| run.control());
        let services = [server.map(|server| server.serve(control, &view)), host.map(|host| host.serve(control))];
        let outcome = run.wait();
        services.into_iter().flatten().for_each(|service| service.finish());
        let outcome = outcome?;

        // The answer is printed even if it cannot be saved.
        let saved = self.output.as_deref().map_or(Ok(()), |path| save(path, &*instance, &outcome));
        let reported =
            self.report.as_deref().map_or(Ok(()), |path| file::replace(path, view.report(control).as_bytes()));
        print::result(&if self.json {
            to_json(&outcome)
        } else {
            summary::of(&outcome, &*instance, !self.reading.quiet)
        })?;
        saved.and(reported)?;
        Ok(if outcome.solution.is_some() { Exit::Success } else { Exit::Failure })
    }

    fn check_outputs(&self, invocation: &Invocation) -> Result<()> {
        let resolve = |path: &Path| std::fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        let side_files = invocation
            .registry
            .problems
            .iter()
            .flat_map(|problem| &problem.options)
            .filter(|option| option.value_name == Some("FILE"));
        let side_files = side_files.filter_map(|option| invocation.matches.get_one::<String>(option.name));
        let inputs = side_files.chain(&self.team).map(Path::new).chain([&*self.file]);
        let mut taken: Vec<_> = inputs.filter(|path| path.is_file()).map(resolve).collect();
        for path in [&self.checkpoint, &self.output, &self.trace, &self.report].into_iter().flatten() {
            let resumed = self.resume.as_deref().filter(|_| Some(path) != self.checkpoint.as_ref()).and_then(resolve);
            if (taken.contains(&resolve(path)) || resumed == resolve(path)) && (path.is_file() || !path.exists()) {
                return Err(Error::in_file(
                    path.display(),
                    "this run uses the file for something else; choose another name",
                ));
            }
            file::ensure_writable(path)?;
            taken.push(resolve(path));
        }
        Ok(())
    }

    fn solver(&self, invocation: &Invocation, instance: &Arc<dyn AnyInstance>, team: Option<Team>) -> Result<Solver> {
        fn set<T>(solver: Solver, value: Option<T>, setter: impl FnOnce(Solver, T) -> Solver) -> Solver {
            match value {
                Some(value) => setter(solver, value),
                None => solver,
            }
        }
        if let Some(path) = &self.output {
            let extension = print::extension(path);
            if !instance.renders().contains(&&*extension) && ["csv", "svg"].contains(&&*extension) {
                return Err(Error::in_file(
                    path.display(),
                    format!("a solution of this instance has no {extension} form; save it as .json"),
                ));
            }
        }
        let earlier = self.start.as_deref().map(|path| read_start(path, &**instance)).transpose()?;
        let mut solver = Solver::erased(invocation.registry, instance.clone()).time(self.time).seed(self.seed);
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
    let earlier = Outcome::read(&source)?;
    let solution =
        earlier.solution.as_ref().ok_or_else(|| source.error("this result holds no solution to start from"))?;
    instance.parses(solution).map_err(|cause| {
        source.error(format!("this result of {} cannot start {}: {cause}", earlier.problem, instance.problem()))
    })?;
    Ok(earlier)
}

/// Makes Ctrl-C and SIGTERM stop the run that is put in the returned cell.
fn stop_on_signal() -> Arc<OnceLock<Control>> {
    let cell = Arc::new(OnceLock::<Control>::new());
    let control = cell.clone();
    if let Err(error) = ctrlc::set_handler(move || control.wait().stop()) {
        print::aside(format_args!("note: Ctrl-C will lose the answer: {error}"));
    }
    cell
}

fn to_json(outcome: &Outcome) -> String {
    serde_json::to_string(outcome).unwrap_or_default() + "\n"
}

fn save(path: &Path, instance: &dyn AnyInstance, outcome: &Outcome) -> Result<()> {
    let solution = outcome.solution.as_ref();
    let text = match &*print::extension(path) {
        "csv" => solution.and_then(|answer| instance.sheet(answer)).map(|sheet| sheet.to_csv()),
        "svg" => solution.and_then(|answer| instance.drawing(answer)).map(|drawing| drawing.to_svg()),
        _ => Some(to_json(outcome)),
    };
    match text {
        Some(text) => file::replace(path, text.as_bytes()),
        None => {
            print::aside(format_args!("note: there is no solution, so {} is not written", path.display()));
            Ok(())
        }
    }
}
