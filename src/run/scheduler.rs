//! Shares the threads among the agents, one step at a time (stride scheduling).

mod weights;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

use parking_lot::{Condvar, Mutex};
use rand::SeedableRng;

use super::board::Board;
use super::member::Member;
use super::{Settings, Shared};
use crate::agent::AnyAgent;
use crate::agent::context::{Desk, Turn};
use crate::{Rng, Step, fingerprint};
use weights::Weights;

/// Steps start short, so that small instances see a quick exchange, and grow to spare the caches.
const FIRST_QUOTA: u64 = 250_000;
const QUOTA_GROWTH: u64 = 10_000;
const FULL_QUOTA: u64 = 3_000_000;

#[derive(Default)]
pub(crate) struct Scheduler {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    members: Vec<Arc<Member>>,
    seats: Vec<Seat>,
    weights: Weights,
    /// The pass of the seat chosen last. Sleepers rejoin here, with no credit for their sleep.
    now: f64,
    steps: u64,
}

/// One copy of an agent.
struct Seat {
    member: Arc<Member>,
    /// CPU used, divided by weight. The lowest goes next.
    pass: f64,
    activity: Activity,
}

enum Activity {
    /// Ready, unless the agent's news still stands at `asleep_at`.
    Waiting {
        occupant: Box<Occupant>,
        asleep_at: Option<u64>,
    },
    Running(Instant),
    Gone,
}

struct Occupant {
    /// Built in the first step, on a worker thread, where a panic is caught.
    agent: Option<AnyAgent>,
    desk: Desk,
}

struct Job {
    seat: usize,
    member: Arc<Member>,
    occupant: Box<Occupant>,
    quota: u64,
}

struct Stepped {
    next: Step,
    asleep_at: u64,
    cost: f64,
    deferred: f64,
}

impl Scheduler {
    pub fn add(&self, member: Member, settings: &Settings) -> Result<(), String> {
        let mut state = self.state.lock();
        if state.members.iter().any(|other| other.name() == member.name() && !other.is_removed()) {
            return Err(format!("there is already an agent `{}`; choose another name", member.name()));
        }
        let member = Arc::new(member);
        for _ in 0..member.spec.copies.unwrap_or(settings.threads) {
            let desk = Desk::new(Rng::seed_from_u64(fingerprint((settings.seed, state.seats.len()))));
            let activity = Activity::Waiting { occupant: Box::new(Occupant { agent: None, desk }), asleep_at: None };
            let pass = state.now;
            state.seats.push(Seat { member: member.clone(), pass, activity });
        }
        state.members.push(member);
        self.changed.notify_all();
        Ok(())
    }

    pub fn remove(&self, member: &Arc<Member>) {
        member.account.lock().removed = true;
        for seat in self.state.lock().seats.iter_mut().filter(|seat| Arc::ptr_eq(&seat.member, member)) {
            if matches!(seat.activity, Activity::Waiting { .. }) {
                seat.activity = Activity::Gone;
            }
        }
    }

    /// Sets a share, and forgives what the agent owed under the old one.
    pub fn set_share(&self, member: &Arc<Member>, share: Option<f64>) {
        member.account.lock().share = share;
        let mut state = self.state.lock();
        let now = state.now;
        state.seats.iter_mut().filter(|seat| Arc::ptr_eq(&seat.member, member)).for_each(|seat| seat.pass = now);
    }

    /// Every member so far, removed ones included.
    pub fn members(&self) -> Vec<Arc<Member>> {
        self.state.lock().members.clone()
    }

    pub fn member(&self, name: &str) -> Option<Arc<Member>> {
        self.state.lock().members.iter().rev().find(|member| member.name() == name).cloned()
    }

    /// CPU time, counting steps still in flight.
    pub fn seconds(&self, member: &Arc<Member>) -> f64 {
        let state = self.state.lock();
        let in_flight = state.seats.iter().filter_map(|seat| match seat.activity {
            Activity::Running(since) if Arc::ptr_eq(&seat.member, member) => Some(since.elapsed().as_secs_f64()),
            _ => None,
        });
        member.tally.nanoseconds.get() as f64 / 1e9 + in_flight.sum::<f64>()
    }

    /// Makes idle threads look again.
    pub fn wake(&self) {
        let _state = self.state.lock();
        self.changed.notify_all();
    }

    /// The life of one worker thread.
    pub fn work(&self, run: &Shared, board: &Board) {
        while let Some(mut job) = self.next_job(run, board) {
            let stepped = step(&mut job, board, &run.settings);
            self.finish(job, &stepped);
        }
    }

    fn next_job(&self, run: &Shared, board: &Board) -> Option<Job> {
        let mut state = self.state.lock();
        while !run.score.is_closed() {
            let spent = run.settings.max_steps.is_some_and(|most| state.steps >= most);
            let paused = run.clock.is_paused();
            if let Some(job) = (!spent && !paused).then(|| state.take_job(board)).flatten() {
                return Some(job);
            }
            let busy = state.seats.iter().any(|seat| matches!(seat.activity, Activity::Running(_)));
            if !busy && (spent || !paused && !run.settings.linger) {
                run.score.close();
            } else {
                self.changed.wait(&mut state);
            }
        }
        None
    }

    fn finish(&self, job: Job, stepped: &Stepped) {
        let mut guard = self.state.lock();
        let state = &mut *guard;
        let weight = state.weights.charge(&state.members, &job.member, job.occupant.desk.priority, stepped.cost);
        let seat = &mut state.seats[job.seat];
        seat.pass += (stepped.cost + stepped.deferred) / weight;
        seat.activity = match stepped.next {
            _ if job.member.is_removed() => Activity::Gone,
            Step::Done => Activity::Gone,
            Step::Continue => Activity::Waiting { occupant: job.occupant, asleep_at: None },
            Step::Sleep => Activity::Waiting { occupant: job.occupant, asleep_at: Some(stepped.asleep_at) },
        };
        if matches!(seat.activity, Activity::Gone) {
            // It may have handed work back to its fellows.
            job.member.calls.add(1);
        }
        self.changed.notify_all();
    }
}

impl State {
    fn take_job(&mut self, board: &Board) -> Option<Job> {
        let ready = |seat: &Seat| match seat.activity {
            Activity::Waiting { asleep_at, .. } => asleep_at.is_none_or(|news| news != seat.member.news(board)),
            _ => false,
        };
        let seats = self.seats.iter_mut().enumerate().filter(|(_, seat)| ready(seat));
        let is_early = |seat: &Seat| self.steps < seat.member.kind.first_step;
        let (index, seat) =
            seats.min_by(|(_, a), (_, b)| is_early(a).cmp(&is_early(b)).then(a.pass.total_cmp(&b.pass)))?;
        let Activity::Waiting { occupant, .. } =
            std::mem::replace(&mut seat.activity, Activity::Running(Instant::now()))
        else {
            unreachable!("only waiting seats are ready")
        };
        seat.pass = seat.pass.max(self.now);
        self.now = seat.pass;
        let quota = FULL_QUOTA.min(FIRST_QUOTA + QUOTA_GROWTH * self.steps);
        self.steps += 1;
        seat.member.tally.steps.add(1);
        Some(Job { seat: index, member: seat.member.clone(), occupant, quota })
    }
}

fn step(job: &mut Job, board: &Board, settings: &Settings) -> Stepped {
    let (member, Occupant { agent, desk }) = (&job.member, &mut *job.occupant);
    let (began, news) = (Instant::now(), member.news(board));
    let mut turn = Turn { board, member, desk, quota: job.quota, work: 0, deferred: 0, own_news: 0 };
    let model = &*board.model.model;
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let Ok(build) = &member.kind.build else { return Step::Done };
        agent.get_or_insert_with(|| build(model, &member.spec.params))(model, &mut turn)
    }));
    let nanoseconds = began.elapsed().as_nanos() as u64;
    member.tally.nanoseconds.add(nanoseconds);
    member.tally.longest_step.raise_to(nanoseconds);

    let next = outcome.unwrap_or_else(|panic| {
        let cause = super::driver::panic_message(&*panic);
        board.score.notice(format!("`{}` panicked and is retired: {cause}", member.name()));
        member.account.lock().failure = Some(cause);
        Step::Done
    });
    // The clock is fairer, but only counted work repeats.
    let repeatable = settings.threads == 1 && settings.max_steps.is_some();
    let cost = if repeatable { turn.work.max(job.quota / 10) } else { nanoseconds };
    Stepped { next, asleep_at: news + turn.own_news, cost: cost as f64, deferred: turn.deferred as f64 }
}
