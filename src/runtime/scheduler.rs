//! Polls the agents' tasks on the run's cores, one step at a time (stride scheduling).

mod allowance;
pub(crate) mod budget;
mod race;
pub(crate) mod reward;
pub(crate) mod states;
pub(crate) mod tuning;
mod weights;

use std::sync::{Arc, Weak};
use std::task::{Poll, Wake};
use std::time::Instant;

use budget::Budget;
use parking_lot::{Condvar, Mutex};
use tuning::{FIRST_QUOTA, FULL_QUOTA, QUOTA_GROWTH};
use weights::{Field, Weights};

use super::Settings;
use super::agent_task::{AgentTask, Stepped, Turn};
use super::board::Board;
use super::clock::Clock;
use super::member::Member;
use super::score::Score;
use crate::{Step, StoppedBy};

pub(crate) struct Scheduler {
    settings: Settings,
    clock: Arc<Clock>,
    score: Arc<Score>,
    state: Mutex<State>,
    /// Where a core with nothing to poll parks.
    idle: Condvar,
}

#[derive(Default)]
struct State {
    members: Vec<Arc<Member>>,
    slots: Vec<Slot>,
    weights: Weights,
    /// The pass of the slot chosen last. Sleepers rejoin here, with no credit for their sleep.
    now: f64,
    steps: u64,
    /// In a stepped run, the steps that it may have taken by now,
    granted: u64,
    /// those that have ended and that no caller has been told of,
    ended: u64,
    /// and what is left of the budget of the run that it stands in for.
    outer_left: Option<f64>,
}

/// The scheduler's record of one copy of an agent.
struct Slot {
    member: Arc<Member>,
    /// CPU used, divided by weight. The lowest goes next.
    pass: f64,
    activity: Activity,
    /// What it last asked for. The end of the run leaves this as it is.
    wish: Activity,
    /// Absent while a core has it, and once it is gone.
    task: Option<AgentTask>,
    /// What its step awaits has come.
    is_woken: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    /// It wants a new step.
    Ready,
    /// It wants one once its agent's news is other than this.
    Asleep(u64),
    Running(Instant),
    /// In the middle of a step, it awaits something outside the team.
    Suspended,
    Gone,
}

/// The waker of one slot's task.
struct Alarm(Weak<Scheduler>, usize);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        if let Some(scheduler) = self.0.upgrade() {
            scheduler.state.lock().slots[self.1].is_woken = true;
            scheduler.idle.notify_one();
        }
    }
}

impl Scheduler {
    pub fn new(settings: Settings, clock: Arc<Clock>, score: Arc<Score>) -> Self {
        Self { settings, clock, score, state: Mutex::default(), idle: Condvar::new() }
    }

    /// Spawns a task for each of a member's copies.
    pub fn spawn(self: &Arc<Self>, board: &Arc<Board>, member: Member) -> Result<(), String> {
        let mut state = self.state.lock();
        if state.members.iter().any(|other| other.name() == member.name() && !other.is_removed()) {
            return Err(format!("there is already an agent `{}`; choose another name", member.name()));
        }
        let member = Arc::new(member);
        for _ in 0..member.spec.copies.unwrap_or(self.settings.threads) {
            let index = state.slots.len();
            let waker = Arc::new(Alarm(Arc::downgrade(self), index)).into();
            let task = Some(AgentTask::new(board, &member, index, &self.settings, waker));
            let slot = Slot {
                member: member.clone(),
                pass: state.now,
                activity: Activity::Ready,
                wish: Activity::Ready,
                task,
                is_woken: false,
            };
            state.slots.push(slot);
        }
        state.members.push(member);
        self.idle.notify_all();
        Ok(())
    }

    pub fn remove(&self, member: &Arc<Member>) {
        member.account.lock().removed = true;
        self.dismiss(|slot| Arc::ptr_eq(&slot.member, member));
    }

    /// Drops the tasks of some slots, which cancels any step that is awaiting.
    fn dismiss(&self, is_meant: impl Fn(&Slot) -> bool) {
        let mut tasks = Vec::new();
        for slot in self.state.lock().slots.iter_mut().filter(|slot| is_meant(slot) && slot.task.is_some()) {
            slot.activity = Activity::Gone;
            tasks.push(slot.task.take());
        }
        // Outside the lock, as an agent's drop is its own code.
        drop(tasks);
        self.wake();
    }

    /// Sets a share, and forgives what the agent owed under the old one.
    pub fn set_share(&self, member: &Arc<Member>, share: Option<f64>) {
        member.account.lock().share = share;
        let state = &mut *self.state.lock();
        for slot in state.slots.iter_mut().filter(|slot| Arc::ptr_eq(&slot.member, member)) {
            slot.pass = state.now;
        }
    }

    /// Counts an earlier run's steps as its own.
    pub fn succeed(&self, earlier: &Self) {
        let steps = earlier.state.lock().steps;
        let mut state = self.state.lock();
        state.steps += steps;
        state.granted += steps;
    }

    /// Every member so far, removed ones included.
    pub fn members(&self) -> Vec<Arc<Member>> {
        self.state.lock().members.clone()
    }

    pub fn member(&self, name: &str) -> Option<Arc<Member>> {
        self.state.lock().members.iter().rev().find(|member| member.name() == name).cloned()
    }

    /// The time that a member's steps in flight have taken.
    pub fn seconds_in_flight(&self, member: &Arc<Member>) -> f64 {
        let in_flight = |slot: &Slot| match slot.activity {
            Activity::Running(since) if Arc::ptr_eq(&slot.member, member) => since.elapsed().as_secs_f64(),
            _ => 0.0,
        };
        self.state.lock().slots.iter().map(in_flight).sum()
    }

    /// Makes idle cores look again: after news, a pause, or the end of the run.
    pub fn wake(&self) {
        let _state = self.state.lock();
        self.idle.notify_all();
    }

    /// Lets a stepped run take one more step, and waits until a step or the run has ended. Several callers may at once.
    pub fn grant_step(&self, outer_left: Option<f64>) {
        let mut state = self.state.lock();
        state.granted += 1;
        state.outer_left = outer_left;
        self.idle.notify_all();
        while !self.score.is_closed() && state.ended == 0 {
            self.idle.wait(&mut state);
        }
        state.ended = state.ended.saturating_sub(1);
    }

    /// The life of one core.
    pub fn run_core(&self) {
        let _span = self.settings.is_inner.then(|| tracing::info_span!(target: "ateam::step", "inner team").entered());
        while let Some((index, mut task, turn)) = self.next_task() {
            let polled = task.poll(turn);
            drop(self.put_back(index, task, polled));
        }
        self.dismiss(|_| true);
    }

    /// Waits for a task to poll. Ends the run if nothing can happen any more.
    fn next_task(&self) -> Option<(usize, AgentTask, Turn)> {
        let mut state = self.state.lock();
        while !self.score.is_closed() {
            let is_spent = self.settings.max_steps.is_some_and(|most| state.steps >= most);
            let is_paused = self.clock.is_paused();
            let keeps_turn = |slot: &Slot| slot.activity == Activity::Suspended && slot.member.kind.keeps_turn;
            let is_waiting = self.settings.is_stepped && state.steps >= state.granted;
            let is_held = is_waiting || self.settings.is_repeatable() && state.slots.iter().any(keeps_turn);
            let budget = self.budget(&state);
            if let Some(index) = state.next_slot(&self.score, budget, !is_spent && !is_paused && !is_held) {
                return state.lend(index, budget);
            }
            if !state.is_busy() && !is_waiting && (is_spent || !is_paused && !self.settings.linger) {
                self.score.close(if is_spent { StoppedBy::Steps } else { StoppedBy::Idle });
            } else {
                self.idle.wait(&mut state);
            }
        }
        None
    }

    /// A run that must repeat knows only its steps.
    fn budget(&self, state: &State) -> Budget {
        let step = FULL_QUOTA as f64;
        let by_steps =
            self.settings.max_steps.map_or(f64::INFINITY, |most| most.saturating_sub(state.steps) as f64 * step);
        let left = state.outer_left.unwrap_or(by_steps);
        if self.settings.is_repeatable() {
            return Budget { spent: state.steps as f64 * step, left };
        }
        let by_clock = self.clock.remaining().as_nanos() as f64 * self.settings.threads as f64;
        Budget { spent: state.weights.spent(), left: left.min(by_clock) }
    }

    /// Returns the task if it is not wanted any more.
    fn put_back(&self, index: usize, task: AgentTask, polled: Poll<Stepped>) -> Option<AgentTask> {
        let state = &mut *self.state.lock();
        let budget = self.budget(state);
        state.slots[index].activity = Activity::Suspended;
        if let Poll::Ready(stepped) = polled {
            state.ended += 1;
            let State { members, slots, weights, .. } = state;
            let wants_steps = |member: &Arc<Member>| {
                slots.iter().any(|slot| Arc::ptr_eq(&slot.member, member) && slot.wish == Activity::Ready)
            };
            let field = Field { members, wants_steps: &wants_steps, has_solution: self.score.incumbent().is_finite() };
            let weight = weights.charge(&field, &slots[index].member, &stepped, budget);
            let slot = &mut slots[index];
            slot.pass += (stepped.cost + stepped.deferred) / weight;
            slot.activity = match stepped.next {
                Step::Continue => Activity::Ready,
                Step::Sleep => Activity::Asleep(stepped.known_news),
                Step::Done => Activity::Gone,
            };
            slot.wish = slot.activity;
            let member = &slot.member;
            match stepped.next {
                Step::Continue => {}
                Step::Sleep => tracing::debug!(agent = member.name(), reason = states::why_asleep(member), "sleeps"),
                Step::Done => {
                    tracing::debug!(agent = member.name(), reason = member.account.lock().farewell.clone(), "leaves")
                }
            }
        }
        self.idle.notify_all();
        let slot = &mut state.slots[index];
        if slot.activity == Activity::Gone || slot.member.is_removed() || self.score.is_closed() {
            slot.activity = Activity::Gone;
            // It may have handed work back to its fellow copies.
            slot.member.calls.add(1);
            return Some(task);
        }
        slot.task = Some(task);
        None
    }
}

impl State {
    fn is_busy(&self) -> bool {
        self.slots.iter().any(|slot| matches!(slot.activity, Activity::Running(_) | Activity::Suspended))
    }

    fn next_slot(&self, score: &Score, budget: Budget, may_begin: bool) -> Option<usize> {
        let is_ready = |slot: &Slot| match slot.activity {
            Activity::Ready => may_begin,
            Activity::Asleep(news) => may_begin && news != slot.member.news(score),
            Activity::Suspended => slot.is_woken,
            Activity::Running(_) | Activity::Gone => false,
        };
        // One whose time has not come steps only if no other can.
        let admits = self.weights.admits_newcomer(budget);
        let is_early = |slot: &Slot| {
            let is_held =
                !admits && slot.activity == Activity::Ready && slot.task.as_ref().is_some_and(|task| task.is_new);
            is_held || self.steps < slot.member.first_step
        };
        let ready = self.slots.iter().enumerate().filter(|(_, slot)| is_ready(slot));
        let (index, _) =
            ready.min_by(|(_, a), (_, b)| is_early(a).cmp(&is_early(b)).then(a.pass.total_cmp(&b.pass)))?;
        Some(index)
    }

    fn lend(&mut self, index: usize, budget: Budget) -> Option<(usize, AgentTask, Turn)> {
        let slot = &mut self.slots[index];
        slot.pass = slot.pass.max(self.now);
        self.now = slot.pass;
        let quota = FULL_QUOTA.min(FIRST_QUOTA + QUOTA_GROWTH * self.steps);
        if slot.activity != Activity::Suspended {
            self.steps += 1;
            slot.member.tally.steps.add(1);
        }
        if matches!(slot.activity, Activity::Asleep(_)) {
            tracing::debug!(agent = slot.member.name(), reason = "there is something new to read", "wakes");
        }
        slot.wish = Activity::Ready;
        slot.activity = Activity::Running(Instant::now());
        slot.is_woken = false;
        Some((index, slot.task.take()?, Turn { quota, budget }))
    }
}
