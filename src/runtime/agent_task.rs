//! The task of one copy of an agent: wait for a core, take a step on it, and publish the writes.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::time::Instant;

use futures::FutureExt;
use futures::future::BoxFuture;
use rand::SeedableRng;
use tokio::sync::Notify;

use super::Shared;
use super::board::Board;
use super::member::Member;
use super::scheduler::{Bill, Grant, Scheduler, Wish};
use super::team::AgentSpec;
use super::turn::Turn;
use crate::vocabulary::agent::AnyAgent;
use crate::vocabulary::error::panic_message;
use crate::{Rng, Step, fingerprint};

/// In a repeatable run a step costs at least this part of its quota, so that an agent which
/// counts no work still gives way.
const LEAST_CHARGE: u64 = 10;

/// Adds an agent to a run, and starts a task for each of its copies.
pub(super) fn recruit(run: &Shared, board: &Arc<Board>, spec: AgentSpec) -> Result<(), String> {
    let member = Arc::new(Member::new(&run.registry, &run.team.problem, &board.memories, spec)?);
    let repeatable = run.settings.is_repeatable();
    for (slot, grant) in run.scheduler.add(&member)? {
        let copy = Box::new(AgentCopy {
            agent: None,
            rng: Rng::seed_from_u64(fingerprint((run.settings.seed, slot))),
            turn: Turn::new(board.clone(), member.clone(), repeatable),
        });
        let task = AgentTask { scheduler: run.scheduler.clone(), member: member.clone(), slot, repeatable };
        run.tasks.spawn(task.live(copy, grant));
    }
    Ok(())
}

/// All that a copy keeps between steps. It travels to the core that takes the step, and back.
struct AgentCopy {
    /// Built in the first step, on a core, where a panic is caught.
    agent: Option<Box<dyn AnyAgent>>,
    rng: Rng,
    turn: Turn,
}

impl AgentCopy {
    async fn step(mut self: Box<Self>) -> (Box<Self>, Step) {
        let Self { agent, rng, turn } = &mut *self;
        let member = turn.member.clone();
        let model = turn.board.model.model.clone();
        let step = async {
            let Ok(build) = &member.kind.build else { return Step::Done };
            // Taken out, so that a panic or an end drops it here, and whatever it holds goes back.
            let mut own = agent.take().unwrap_or_else(|| build(&*model, &member.spec.params));
            let next = own.step(&*model, turn, rng).await;
            *agent = (next != Step::Done).then_some(own);
            next
        };
        let next = AssertUnwindSafe(step).catch_unwind().await.unwrap_or_else(|panic| {
            let cause = panic_message(&*panic);
            self.turn.board.score.notice(format!("`{}` panicked and is retired: {cause}", member.name()));
            member.account.lock().failure = Some(cause);
            Step::Done
        });
        (self, next)
    }
}

/// Wakes a task whose agent awaits something.
#[derive(Default)]
struct Alarm(Notify);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.0.notify_one();
    }
}

struct AgentTask {
    scheduler: Arc<Scheduler>,
    member: Arc<Member>,
    slot: usize,
    repeatable: bool,
}

impl AgentTask {
    async fn live(self, mut copy: Box<AgentCopy>, mut grant: Grant) {
        while let Ok(quota) = grant.await {
            let news = self.member.news(&copy.turn.board.score);
            copy.turn.begin_step(quota);
            let Some(((stepped, next), nanoseconds)) = self.drive(copy.step().boxed()).await else { return };
            copy = stepped;
            // The core is held meanwhile, so that one thread gives one order of events.
            copy.turn.settle().await;

            let ledger = &copy.turn.ledger;
            // The clock is fairer, but only counted work repeats.
            let cost = if self.repeatable { ledger.work.max(quota / LEAST_CHARGE) } else { nanoseconds };
            let bill = Bill { cost: cost as f64, deferred: ledger.deferred as f64, priority: copy.turn.priority };
            let wish = match next {
                Step::Continue => Wish::Step,
                Step::Sleep => Wish::SleepUntilNewsIsNot(news + ledger.own_news),
                Step::Done => Wish::Leave,
            };
            grant = self.scheduler.finish(self.slot, &bill, wish);
        }
        // An agent's drop is its own code, and may be slow.
        tokio::task::spawn_blocking(move || drop(copy));
    }

    /// Polls a step on the core that this task has been granted, and gives the core up for as
    /// long as the step awaits. Also returns the time spent on a core. `None` if the agent is removed.
    async fn drive<T: Send + 'static>(&self, mut step: BoxFuture<'static, T>) -> Option<(T, u64)> {
        let alarm = Arc::new(Alarm::default());
        let mut total = 0;
        loop {
            let waker = Waker::from(alarm.clone());
            let poll = move || {
                let began = Instant::now();
                let polled = step.poll_unpin(&mut Context::from_waker(&waker));
                (step, polled, began.elapsed().as_nanos() as u64)
            };
            let (unfinished, polled, nanoseconds) = tokio::task::spawn_blocking(poll).await.ok()?;
            self.scheduler.record(self.slot, nanoseconds);
            total += nanoseconds;
            if let Poll::Ready(output) = polled {
                return Some((output, total));
            }
            step = unfinished;
            self.scheduler.suspend(self.slot);
            self.member.removal.run_until_cancelled(alarm.0.notified()).await?;
            self.scheduler.resume(self.slot).await.ok()?;
        }
    }
}
