//! Starts a run's threads, relays its events, and ends it on time whatever the agents are doing.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use futures::channel::oneshot;
use rand::SeedableRng;
use serde_json::Value;

use super::Shared;
use super::board::Board;
use super::checkpoint::{Checkpoint, Saver};
use super::member::Member;
use super::outcome::checked_objective;
use super::score::{Holder, Signal};
use crate::{Control, Error, Event, Outcome, Result, Rng};

const TICK: Duration = Duration::from_millis(100);
const AGENT_STACK: usize = 64 << 20;

pub(super) type Observer = Box<dyn FnMut(&Event) + Send>;

/// What the memories start with.
pub(super) struct Seeds {
    pub start: Option<Value>,
    pub resumed: Option<Checkpoint>,
}

pub(super) fn launch(
    control: &Control,
    seeds: Seeds,
    saver: Option<Saver>,
    inbox: Receiver<Signal>,
    observers: Vec<Observer>,
) -> Result<oneshot::Receiver<Result<Outcome>>> {
    let (report_fault, fault) = std::sync::mpsc::channel();
    let run = control.0.clone();
    spawn("agents", move || {
        let prepared = catch_unwind(AssertUnwindSafe(|| prepare(&run, seeds)));
        let board =
            prepared.unwrap_or_else(|panic| Err(format!("internal fault in presolve: {}", panic_message(&*panic))));
        let board = board.unwrap_or_else(|cause| {
            let _ = report_fault.send(Error::new(cause));
            run.score.close();
            None
        });
        if let Some(board) = run.board.get_or_init(|| board) {
            start_workers(&run, board);
        }
    })?;

    let saver = saver.map(|saver| saver.keep_saving(&control.0));
    let (sender, receiver) = oneshot::channel();
    let control = control.clone();
    spawn("driver", move || {
        relay(&control, &inbox, observers, || {
            if let Some(saver) = &saver {
                saver.save_last(&control.0);
            }
        });
        let _ = sender.send(fault.try_recv().map_or_else(|_| Outcome::of(&control.0), Err));
    })?;
    Ok(receiver)
}

fn spawn(name: &str, body: impl FnOnce() + Send + 'static) -> Result<()> {
    let thread = std::thread::Builder::new().name(format!("ateam-{name}")).stack_size(AGENT_STACK);
    thread.spawn(body).map(drop).map_err(|error| Error::new(format!("cannot start a thread: {error}")))
}

/// Presolves, and builds the memories and the agents. Gives no board if there is no solution.
fn prepare(run: &Shared, seeds: Seeds) -> Result<Option<Board>, String> {
    let Shared { instance, score, .. } = run;
    run.team.warnings.iter().for_each(|warning| score.notice(warning));

    let resumed_best = seeds.resumed.as_ref().and_then(Checkpoint::best_answer);
    let answers = [("start", seeds.start), ("resume", resumed_best), ("presolve", instance.first_answer())];
    let answers: Vec<_> =
        answers.into_iter().filter_map(|(source, answer)| Some((source, Arc::new(answer?)))).collect();
    for (source, answer) in &answers {
        if let Ok(objective) = checked_objective(&**instance, answer) {
            score.offer_solution(score.flip(objective), Holder::Answer(answer.clone()), source, || ());
        }
    }

    let model = match instance.clone().presolve() {
        Ok(model) => model,
        Err(reason) => {
            score.prove_infeasible(reason);
            return Ok(None);
        }
    };
    let board = Board::new(&run.registry, &run.team, model, score.clone())?;
    for spec in &run.team.agents {
        run.scheduler.add(Member::new(&run.registry, &run.team.problem, &board, spec.clone())?, &run.settings)?;
    }

    let (kind, rng) = (run.registry.problem(&run.team.problem)?.solution, &mut Rng::seed_from_u64(run.settings.seed));
    score.offer_bound(board.model.floor, true, "presolve", |_| ());
    if let Some(solution) = &board.model.known_solution {
        board
            .seed(&kind, solution.clone(), "presolve", rng)
            .map_err(|cause| format!("internal fault in presolve: {cause}"))?;
    }
    for (source, answer) in &answers {
        let adopted =
            instance.adopt(&*board.model.model, answer).map(|solution| board.seed(&kind, solution, source, rng));
        if *source == "start" && !matches!(adopted, Some(Ok(()))) && instance.check(answer).is_err() {
            score.notice("the starting solution could not be repaired for this instance, so the team starts afresh");
        }
    }
    if let Some(checkpoint) = seeds.resumed {
        checkpoint.restore(run, &board, rng);
    }
    Ok(Some(board))
}

fn start_workers(run: &Arc<Shared>, board: &Board) {
    for _ in 1..run.settings.threads {
        let shared = run.clone();
        let started = spawn("agents", move || {
            shared.ready_board().into_iter().for_each(|board| shared.scheduler.work(&shared, board))
        });
        if let Err(error) = started {
            run.score.notice(error.to_string());
            break;
        }
    }
    run.scheduler.work(run, board);
}

/// Passes events on until the run closes, and then those that `at_close` adds.
fn relay(control: &Control, inbox: &Receiver<Signal>, mut observers: Vec<Observer>, at_close: impl FnOnce()) {
    let run = &*control.0;
    let mut tell = |event: &Event| observers.iter_mut().for_each(|observer| observer(event));
    let mut next_tick = Instant::now() + TICK;
    while !run.score.is_closed() {
        let wait = run.clock.remaining().min(next_tick.saturating_duration_since(Instant::now()));
        if let Ok(Signal::Event(event)) = inbox.recv_timeout(wait) {
            tell(&event);
        }
        if run.clock.remaining().is_zero() {
            run.score.close();
        } else if Instant::now() >= next_tick {
            next_tick = Instant::now() + TICK;
            tell(&Event::Tick(control.progress()));
        }
    }
    run.scheduler.wake();
    at_close();
    for signal in inbox.try_iter() {
        if let Signal::Event(event) = signal {
            tell(&event);
        }
    }
}

pub(super) fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}
