//! Starts a run's tasks, relays its events, and ends it on time whatever the agents are doing.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::{Builder, ScopedJoinHandle};
use std::time::{Duration, Instant};

use futures::channel::oneshot;
use serde_json::Value;
use tokio::runtime::Runtime;

use super::board::Board;
use super::outcome::checked_objective;
use super::score::{Holder, Signal};
use super::{Shared, background, cores};
use crate::api::error::panic_message;
use crate::{Control, Error, Event, Outcome, Result, StoppedBy};

/// Smooth enough for a progress bar, and too seldom to cost anything.
const TICK: Duration = Duration::from_millis(100);
/// A step sends a few messages in some milliseconds, so one thread serves this many cores with ease.
const CORES_PER_MESSAGE_THREAD: usize = 4;
/// How long the end of a run waits for the memories to take the last writes.
const LAST_WRITES: Duration = Duration::from_millis(100);

pub(crate) type Observer = Box<dyn FnMut(&Event) + Send>;
type Restore = Box<dyn FnOnce(&Shared, &Board) + Send>;
type AtClose = Box<dyn FnOnce(&Shared) + Send>;

/// What a front end does around a run.
#[derive(Default)]
pub(crate) struct Hooks {
    /// Answers to start from, each with the name of its source.
    pub answers: Vec<(&'static str, Value)>,
    /// Fills the memories before any agent runs.
    pub restore: Option<Restore>,
    pub at_close: Option<AtClose>,
    pub observers: Vec<Observer>,
}

/// The run's own runtime, which is apart from any that the caller has.
pub(crate) fn runtime(threads: usize) -> Result<Runtime> {
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(threads.div_ceil(CORES_PER_MESSAGE_THREAD));
    builder.thread_name("ateam").thread_stack_size(cores::STACK).enable_all();
    // It panics if the system refuses it a thread.
    let built = catch_unwind(AssertUnwindSafe(|| builder.build().map_err(|error| error.to_string())));
    built
        .unwrap_or_else(|panic| Err(panic_message(&*panic)))
        .map_err(|cause| Error::io(format!("cannot start the runtime: {cause}")))
}

pub(crate) fn launch(
    runtime: Runtime,
    control: &Control,
    hooks: Hooks,
    inbox: mpsc::Receiver<Signal>,
) -> Result<oneshot::Receiver<Result<Outcome>>> {
    let score = control.0.score.clone();
    runtime.spawn(async move {
        score.stop.cancelled().await;
        score.close(StoppedBy::Signal);
    });
    let (sender, receiver) = oneshot::channel();
    let control = control.clone();
    background::spawn(Builder::new().name("ateam-driver".to_owned()).stack_size(cores::STACK), move || {
        drive(control, hooks, &inbox, sender);
        // This joins the runtime's threads. A shutdown that does not wait would detach them just as they end,
        // which can crash.
        drop(runtime);
    })?;
    Ok(receiver)
}

/// The life of the thread that keeps the deadline, and calls the observers, which may block.
fn drive(control: Control, mut hooks: Hooks, inbox: &mpsc::Receiver<Signal>, result: oneshot::Sender<Result<Outcome>>) {
    let run = &*control.0;
    let (answers, restore) = (std::mem::take(&mut hooks.answers), hooks.restore.take());
    let fault = OnceLock::new();
    let fail = |error: Error| {
        fault.get_or_init(|| error);
        run.score.close(StoppedBy::Idle);
    };
    std::thread::scope(|scope| {
        let first_core = cores::spawn(scope, &run.tasks, || {
            let prepared = catch_unwind(AssertUnwindSafe(|| prepare(run, answers, restore)));
            let board = prepared.unwrap_or_else(|panic| Err(presolve_fault(panic_message(&*panic))));
            let board = run.board.get_or_init(|| board.map_err(fail).unwrap_or_default());
            run.presolved.cancel();
            if let Some(board) = board {
                run_agents(run, board);
            }
        });
        let first_core = first_core.map_err(|error| fail(Error::io(format!("cannot start a thread: {error}"))));
        // A panic in an observer must not leave the cores at work.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            relay(&control, inbox, &mut hooks);
            Outcome::of(run, fault.get().cloned())
        }));
        run.score.close(StoppedBy::Idle);
        // A front end that follows the events, as Python does, watches for Ctrl-C until they end.
        drop(hooks);
        let _ =
            result.send(outcome.unwrap_or_else(|_| Err(Error::internal("the run ended in a panic outside any agent"))));
        // Presolve may never have begun, and nobody may be left waiting for it.
        run.board.get_or_init(|| None);
        run.presolved.cancel();
        run.scheduler.wake();
        // This comes last, as a step in flight may never end.
        let _ = first_core.map(ScopedJoinHandle::join);
    });
}

fn presolve_fault(cause: String) -> Error {
    Error::internal(format!("internal fault in presolve: {cause}"))
}

/// Presolves, and starts the memories and the agents. Gives no board if there is no solution, or the run has ended.
fn prepare(run: &Shared, mut answers: Vec<(&str, Value)>, restore: Option<Restore>) -> Result<Option<Arc<Board>>> {
    let Shared { instance, score, .. } = run;
    for warning in &run.team.warnings {
        score.notice(warning);
    }
    answers.extend(instance.first_answer().map(|answer| ("presolve", answer)));
    for (source, answer) in &answers {
        if let Ok(objective) = checked_objective(&**instance, answer) {
            score.offer_answer(objective, instance.without_helpers(answer.clone()), source);
        }
    }

    // A first answer may meet the target, and a caller in a loop must not share its cores with a presolve that is
    // left over.
    if score.is_closed() && restore.is_none() && run.certifier.is_none() {
        return Ok(None);
    }

    let model = match instance.clone().presolve(run.settings.checkpoint_version) {
        Ok(model) => model,
        Err(reason) => {
            // The deadline may come before the certificate is whole, and presolve's word stands all the same.
            score.note_infeasible(reason);
            if let Some(certifier) = &run.certifier
                && let Ok(certifiable) = instance.certifiable()
            {
                certifiable.log_refutation(&certifier.begin_draft().proof);
            }
            score.close(StoppedBy::Proof);
            return Ok(None);
        }
    };
    let board = Board::new(run, model).map_err(Error::team)?;
    let board = Arc::new(board);
    for spec in &run.team.agents {
        run.recruit(&board, spec.clone()).map_err(Error::team)?;
    }

    let kind = board.solution_kind;
    score.offer_bare_bound(board.model.floor, true, "presolve");
    if let Some(solution) = &board.model.known_solution {
        board.seed(&kind, solution.clone(), "presolve").map_err(presolve_fault)?;
    }
    for (source, answer) in &answers {
        let adopted = instance.adopt(&*board.model.model, answer).map(|solution| board.seed(&kind, solution, source));
        if *source == "start" && !matches!(adopted, Some(Ok(()))) && instance.check(answer).is_err() {
            score.warn("the starting solution could not be repaired for this instance, so the team starts afresh");
        }
    }
    if let Some(restore) = restore {
        restore(run, &board);
    }
    Ok(Some(board))
}

/// Starts the cores once the memories have their first items, and wakes them for later ones.
/// This thread becomes the first core.
fn run_agents(run: &Shared, board: &Board) {
    if board.is_seeded() {
        futures::executor::block_on(board.settle());
    }
    for memory in &board.memories {
        let mut snapshots = memory.subscribe();
        let scheduler = run.scheduler.clone();
        run.tasks.spawn(async move {
            while snapshots.changed().await.is_ok() {
                scheduler.wake();
            }
        });
    }
    std::thread::scope(|scope| {
        // If the system refuses a thread, the run goes on with those that it has.
        let start = |_| cores::spawn(scope, &run.tasks, || run.scheduler.run_core()).ok();
        let others: Vec<_> = (1..run.settings.threads).map_while(start).collect();
        run.scheduler.run_core();
        for core in others {
            let _ = core.join();
        }
    });
}

/// Passes events on until the run closes, and then those that closing adds.
fn relay(control: &Control, inbox: &mpsc::Receiver<Signal>, hooks: &mut Hooks) {
    let run = &*control.0;
    let journal = run.journal.recorder();
    let mut tell = |event: Event| {
        for observer in &mut hooks.observers {
            observer(&event);
        }
        journal.record(event);
    };
    let mut next_tick = Instant::now() + TICK;
    while !run.score.is_closed() {
        let wait = run.clock.remaining().min(next_tick.saturating_duration_since(Instant::now()));
        if let Ok(Signal::Event(event)) = inbox.recv_timeout(wait) {
            tell(event);
        }
        // The task that does this at once may have got no thread.
        if run.interrupt.is_cancelled() {
            run.score.close(StoppedBy::Signal);
        } else if run.clock.remaining().is_zero() {
            run.score.close(StoppedBy::Time);
        } else if Instant::now() >= next_tick {
            next_tick = Instant::now() + TICK;
            tell(Event::Tick(control.progress()));
        }
    }
    run.scheduler.wake();
    // A seed may close the run within presolve, which then has only the other seeds left to do.
    let is_seeded = run.score.best().is_some_and(|best| matches!(best.holder, Holder::Solution(_)));
    if let Some(board) = if is_seeded { run.board.wait().as_ref() } else { run.ready_board() }.cloned() {
        let (done, settled) = mpsc::channel();
        run.tasks.spawn(async move {
            board.settle().await;
            done.send(())
        });
        let _ = settled.recv_timeout(LAST_WRITES);
    }
    if let Some(at_close) = hooks.at_close.take() {
        at_close(run);
    }
    for signal in inbox.try_iter() {
        if let Signal::Event(event) = signal {
            tell(event);
        }
    }
}
