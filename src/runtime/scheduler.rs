//! Lends the run's cores to the agents' tasks, one step at a time (stride scheduling).

mod weights;

use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;
use tokio::sync::oneshot;
use weights::Weights;

use super::Settings;
use super::clock::Clock;
use super::member::Member;
use super::score::Score;

/// Steps start short, so that small instances see a quick exchange, and grow to spare the caches.
const FIRST_QUOTA: u64 = 250_000;
const QUOTA_GROWTH: u64 = 10_000;
const FULL_QUOTA: u64 = 3_000_000;

/// Resolves to a step's quota of work when a core is the task's. It fails if none will ever be.
pub(super) type Grant = oneshot::Receiver<u64>;

/// What a step cost.
pub(super) struct Bill {
    pub cost: f64,
    pub deferred: f64,
    pub priority: f64,
}

/// What a copy wants after a step.
pub(super) enum Wish {
    Step,
    SleepUntilNewsIsNot(u64),
    Leave,
}

pub(crate) struct Scheduler {
    settings: Settings,
    clock: Arc<Clock>,
    score: Arc<Score>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    is_open: bool,
    members: Vec<Arc<Member>>,
    slots: Vec<Slot>,
    weights: Weights,
    /// The pass of the slot chosen last. Sleepers rejoin here, with no credit for their sleep.
    now: f64,
    steps: u64,
}

/// The scheduler's record of one copy of an agent.
struct Slot {
    member: Arc<Member>,
    /// CPU used, divided by weight. The lowest goes next.
    pass: f64,
    activity: Activity,
}

enum Activity {
    /// It wants a core for a new step, unless the agent's news still stands at `asleep_at`.
    Waiting {
        grant: oneshot::Sender<u64>,
        asleep_at: Option<u64>,
    },
    /// It has a core, with time since then that is not yet in its tally.
    Running(Instant),
    /// In the middle of a step, it awaits something outside the team.
    Suspended,
    /// That has come, and it wants a core to go on.
    Resuming(oneshot::Sender<u64>),
    Gone,
}

impl Activity {
    fn waiting(asleep_at: Option<u64>) -> (Self, Grant) {
        let (grant, receiver) = oneshot::channel();
        (Self::Waiting { grant, asleep_at }, receiver)
    }
}

impl Scheduler {
    pub fn new(settings: Settings, clock: Arc<Clock>, score: Arc<Score>) -> Self {
        Self { settings, clock, score, state: Mutex::default() }
    }

    /// Returns the slot and the first grant of each copy.
    pub(super) fn add(&self, member: &Arc<Member>) -> Result<Vec<(usize, Grant)>, String> {
        let mut state = self.state.lock();
        if state.members.iter().any(|other| other.name() == member.name() && !other.is_removed()) {
            return Err(format!("there is already an agent `{}`; choose another name", member.name()));
        }
        let mut grants = Vec::new();
        for _ in 0..member.spec.copies.unwrap_or(self.settings.threads) {
            let (activity, grant) = Activity::waiting(None);
            let slot = Slot { member: member.clone(), pass: state.now, activity };
            grants.push((state.slots.len(), grant));
            state.slots.push(slot);
        }
        state.members.push(member.clone());
        self.dispatch(&mut state);
        Ok(grants)
    }

    /// Starts to lend cores.
    pub fn open(&self) {
        let mut state = self.state.lock();
        state.is_open = true;
        self.dispatch(&mut state);
    }

    pub fn remove(&self, member: &Arc<Member>) {
        let mut state = self.state.lock();
        member.removal.cancel();
        for slot in state.slots_of(member).filter(|slot| !matches!(slot.activity, Activity::Running(_))) {
            slot.activity = Activity::Gone;
        }
        self.dispatch(&mut state);
    }

    /// Sets a share, and forgives what the agent owed under the old one.
    pub fn set_share(&self, member: &Arc<Member>, share: Option<f64>) {
        member.account.lock().share = share;
        let mut state = self.state.lock();
        let now = state.now;
        for slot in state.slots_of(member) {
            slot.pass = now;
        }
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
        let in_flight = |slot: &mut Slot| match slot.activity {
            Activity::Running(since) => since.elapsed().as_secs_f64(),
            _ => 0.0,
        };
        self.state.lock().slots_of(member).map(in_flight).sum()
    }

    /// Looks again for agents to run, after news or the end of a pause.
    pub fn wake(&self) {
        self.dispatch(&mut self.state.lock());
    }

    /// Adds time on a core to a copy's tally.
    pub(super) fn record(&self, slot: usize, nanoseconds: u64) {
        let slot = &mut self.state.lock().slots[slot];
        slot.activity = Activity::Running(Instant::now());
        slot.member.tally.nanoseconds.add(nanoseconds);
        slot.member.tally.longest_step.raise_to(nanoseconds);
    }

    /// Takes a core back at the end of a step.
    pub(super) fn finish(&self, index: usize, bill: &Bill, wish: Wish) -> Grant {
        let state = &mut *self.state.lock();
        let slot = &mut state.slots[index];
        let weight = state.weights.charge(&state.members, &slot.member, bill.priority, bill.cost);
        slot.pass += (bill.cost + bill.deferred) / weight;
        let asleep_at = if let Wish::SleepUntilNewsIsNot(news) = wish { Some(news) } else { None };
        let (activity, grant) = Activity::waiting(asleep_at);
        slot.activity = activity;
        if matches!(wish, Wish::Leave) || slot.member.is_removed() {
            slot.activity = Activity::Gone;
            // It may have handed work back to its fellow copies.
            slot.member.calls.add(1);
        }
        self.dispatch(state);
        grant
    }

    /// Takes a core back while a step awaits.
    pub(super) fn suspend(&self, slot: usize) {
        self.change(slot, Activity::Suspended);
    }

    pub(super) fn resume(&self, slot: usize) -> Grant {
        let (grant, receiver) = oneshot::channel();
        self.change(slot, Activity::Resuming(grant));
        receiver
    }

    fn change(&self, slot: usize, activity: Activity) {
        let mut state = self.state.lock();
        let slot = &mut state.slots[slot];
        slot.activity = if slot.member.is_removed() { Activity::Gone } else { activity };
        self.dispatch(&mut state);
    }

    /// Lends every free core that some copy wants, and ends the run if nothing can happen any more.
    fn dispatch(&self, state: &mut State) {
        if !state.is_open || self.score.is_closed() {
            return;
        }
        let paused = self.clock.is_paused();
        let is_spent = |state: &State| self.settings.max_steps.is_some_and(|most| state.steps >= most);
        let running = state.slots.iter().filter(|slot| matches!(slot.activity, Activity::Running(_))).count();
        for _ in running..self.settings.threads {
            let Some(slot) = state.next_slot(&self.score, !paused && !is_spent(state)) else { break };
            state.lend(slot);
        }
        let is_at_rest = |slot: &Slot| matches!(slot.activity, Activity::Waiting { .. } | Activity::Gone);
        if state.slots.iter().all(is_at_rest) && (is_spent(state) || !paused && !self.settings.linger) {
            self.score.close();
        }
    }
}

impl State {
    fn slots_of(&mut self, member: &Arc<Member>) -> impl Iterator<Item = &mut Slot> {
        self.slots.iter_mut().filter(move |slot| Arc::ptr_eq(&slot.member, member))
    }

    fn next_slot(&self, score: &Score, may_begin: bool) -> Option<usize> {
        let is_ready = |slot: &Slot| match slot.activity {
            Activity::Waiting { asleep_at, .. } => {
                may_begin && asleep_at.is_none_or(|news| news != slot.member.news(score))
            }
            Activity::Resuming(_) => true,
            _ => false,
        };
        let is_early = |slot: &Slot| self.steps < slot.member.kind.first_step;
        let ready = self.slots.iter().enumerate().filter(|(_, slot)| is_ready(slot));
        let (index, _) =
            ready.min_by(|(_, a), (_, b)| is_early(a).cmp(&is_early(b)).then(a.pass.total_cmp(&b.pass)))?;
        Some(index)
    }

    fn lend(&mut self, index: usize) {
        let slot = &mut self.slots[index];
        slot.pass = slot.pass.max(self.now);
        self.now = slot.pass;
        let quota = FULL_QUOTA.min(FIRST_QUOTA + QUOTA_GROWTH * self.steps);
        let grant = match std::mem::replace(&mut slot.activity, Activity::Running(Instant::now())) {
            Activity::Waiting { grant, .. } => {
                self.steps += 1;
                slot.member.tally.steps.add(1);
                grant
            }
            Activity::Resuming(grant) => grant,
            _ => unreachable!("only slots that asked for a core are ready"),
        };
        let _ = grant.send(quota);
    }
}
