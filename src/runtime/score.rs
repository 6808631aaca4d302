//! The incumbent and the bound of a run, always as a minimisation.

use crate::api::chain::Chain;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::Sender;

use parking_lot::Mutex;
use serde_json::Value;
use tokio_util::sync::CancellationToken;

use super::clock::Clock;
use super::counter::Counter;
use super::event::{Event, Improvement, gap};
use crate::api::erased::Dynamic;
use crate::api::text::printable;
use crate::{FoundBy, Granularity, Made, StoppedBy};

/// With no granularity a bound creeps; smaller relative gains are kept but not announced.
const LEAST_NEWS: f64 = 1e-6;

/// A target typed in decimals may differ from the same cost as a sum by a few roundings.
const TARGET_TOLERANCE: f64 = 1e-15;

/// What a chain calls a bound that rests on an agent's word.
pub(crate) const CLAIM: &str = "claim";

pub(crate) enum Signal {
    Event(Event),
    Closed,
}

#[derive(Clone)]
pub(crate) enum Holder {
    Solution(Arc<Dynamic>),
    /// Checked against the instance, and found without the model.
    Answer(Arc<Value>),
}

#[derive(Clone)]
pub(crate) struct Best {
    pub holder: Holder,
    pub seconds: f64,
    chain: Chain,
}

/// What ends a run early, besides a proof.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal {
    pub target: Option<f64>,
    pub gap: Option<f64>,
    pub absolute_gap: Option<f64>,
}

struct Standing {
    best: Option<Best>,
    /// Proved by an item that a memory checked.
    checked: f64,
    /// Shown by the certificate, which a run waits for. It is infinite if there is none.
    logged: f64,
    /// The word of exact agents, kept apart so that it can be withdrawn.
    claimed: f64,
    /// Who raised `checked` last, and `claimed`.
    checked_by: Option<Chain>,
    claimed_by: Option<Chain>,
    /// False once a premise that they may have used has proved wrong.
    trusts_claims: bool,
    announced: f64,
    infeasible: Option<String>,
    unbounded: Option<String>,
    stopped_by: Option<StoppedBy>,
}

pub(crate) struct Score {
    pub granularity: Granularity,
    /// How many incumbents there have been.
    pub version: Counter,
    /// Cancelling it ends the run, and the end of the run cancels it.
    pub stop: CancellationToken,
    /// Whether its run serves another, in whose log its figures would pass for the user's.
    is_inner: bool,
    sign: f64,
    goal: Goal,
    clock: Arc<Clock>,
    standing: Mutex<Standing>,
    incumbent: AtomicU64,
    bound: AtomicU64,
    /// What `stop` says, without its lock: agents ask many times in each step.
    closed: AtomicBool,
    signals: Sender<Signal>,
    warnings: Mutex<Vec<String>>,
}

impl Score {
    pub fn new(
        granularity: Granularity,
        maximises: bool,
        is_inner: bool,
        goal: Goal,
        clock: Arc<Clock>,
        signals: Sender<Signal>,
        stop: CancellationToken,
    ) -> Self {
        let none = f64::NEG_INFINITY;
        Self {
            granularity,
            version: Counter::default(),
            stop,
            is_inner,
            sign: if maximises { -1.0 } else { 1.0 },
            goal,
            clock,
            standing: Mutex::new(Standing {
                best: None,
                checked: none,
                logged: f64::INFINITY,
                claimed: none,
                checked_by: None,
                claimed_by: None,
                trusts_claims: true,
                announced: none,
                infeasible: None,
                unbounded: None,
                stopped_by: None,
            }),
            incumbent: AtomicU64::new(f64::INFINITY.to_bits()),
            bound: AtomicU64::new(none.to_bits()),
            closed: AtomicBool::new(false),
            signals,
            warnings: Mutex::default(),
        }
    }

    pub fn incumbent(&self) -> f64 {
        f64::from_bits(self.incumbent.load(Ordering::Acquire))
    }

    pub fn bound(&self) -> f64 {
        f64::from_bits(self.bound.load(Ordering::Acquire))
    }

    pub fn best(&self) -> Option<Best> {
        self.standing.lock().best.clone()
    }

    pub fn infeasible(&self) -> Option<String> {
        self.standing.lock().infeasible.clone()
    }

    pub fn unbounded(&self) -> Option<String> {
        self.standing.lock().unbounded.clone()
    }

    /// Ends the run, as a checked solution can be improved without end.
    pub fn close_as_unbounded(&self, reason: String) {
        let mut standing = self.standing.lock();
        if !self.is_closed() {
            standing.unbounded = Some(reason);
            self.close_locked(&mut standing, StoppedBy::Proof);
        }
    }

    /// Converts between a cost and the user's objective, either way.
    pub fn flip(&self, value: f64) -> f64 {
        self.sign * value + 0.0
    }

    pub fn for_user(&self, cost: f64) -> Option<f64> {
        cost.is_finite().then(|| self.flip(cost))
    }

    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire)
    }

    /// Ends the run. Nothing changes afterwards, so a step in flight cannot alter the result.
    pub fn close(&self, cause: StoppedBy) {
        self.close_locked(&mut self.standing.lock(), cause);
    }

    pub fn stopped_by(&self) -> Option<StoppedBy> {
        self.standing.lock().stopped_by
    }

    fn close_locked(&self, standing: &mut Standing, cause: StoppedBy) {
        standing.stopped_by.get_or_insert(cause);
        self.closed.store(true, Ordering::Release);
        let _ = self.signals.send(Signal::Closed);
        self.stop.cancel();
    }

    pub fn notice(&self, message: impl AsRef<str>) {
        let message = printable(message.as_ref());
        if self.is_inner {
            tracing::debug!("an inner team says: {message}");
        } else {
            tracing::warn!("{message}");
        }
        let _ = self.signals.send(Signal::Event(Event::Notice(message)));
    }

    #[cfg(feature = "nats")]
    pub fn tell(&self, news: String) {
        tracing::info!("{news}");
        let _ = self.signals.send(Signal::Event(Event::News(news)));
    }

    /// A notice that also belongs in the result. One that recurs is given once.
    pub fn warn(&self, message: impl AsRef<str>) {
        let message = printable(message.as_ref());
        let mut warnings = self.warnings.lock();
        if !warnings.contains(&message) {
            self.notice(&message);
            warnings.push(message);
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().clone()
    }

    /// An item of this cost or bound that is written now, in the user's terms.
    pub fn made(&self, agent: &str, item: &str, cost: Option<f64>) -> Made {
        let (value, seconds) = (cost.and_then(|cost| self.for_user(cost)), Some(self.clock.elapsed().as_secs_f64()));
        Made { agent: agent.to_owned(), item: item.to_owned(), value, seconds }
    }

    pub fn found_by(&self) -> FoundBy {
        let standing = self.standing.lock();
        let bound = if standing.claimed > standing.checked { &standing.claimed_by } else { &standing.checked_by };
        FoundBy {
            solution: standing.best.as_ref().map_or(Vec::new(), |best| best.chain.links()),
            bound: bound.as_ref().filter(|_| self.bound() > f64::NEG_INFINITY).map_or(Vec::new(), Chain::links),
        }
    }

    /// Takes a checked answer that is no item of the model, if it is the best so far.
    pub fn offer_answer(&self, objective: f64, answer: Value, source: &str) {
        let cost = self.flip(objective);
        let chain = self.made(source, "primal", Some(cost)).into();
        self.offer_solution(cost, Holder::Answer(Arc::new(answer)), &chain, |_| ());
    }

    /// Takes a bound from outside the team that no item stands for, likewise.
    pub fn offer_bare_bound(&self, bound: f64, is_checked: bool, source: &str) {
        let chain = self.made(source, if is_checked { "floor" } else { CLAIM }, Some(bound)).into();
        self.offer_bound(bound, is_checked, &chain, |_| ());
    }

    /// Takes a checked solution if it is the best so far. `credit` runs before the run can close.
    pub fn offer_solution(&self, cost: f64, holder: Holder, chain: &Chain, credit: impl FnOnce(f64)) -> bool {
        let (cost, agent) = (self.granularity.tidy(cost), &chain.made().agent);
        let mut standing = self.standing.lock();
        if self.is_closed() || cost > self.granularity.cutoff(self.incumbent()) {
            return false;
        }
        let Standing { claimed, checked, .. } = &mut *standing;
        for bound in [claimed, checked].into_iter().filter(|bound| self.granularity.contradicts(**bound, cost)) {
            self.warn(format!(
                "`{agent}` found a solution that beats the bound {}, which is withdrawn",
                self.flip(*bound)
            ));
            *bound = f64::NEG_INFINITY;
        }
        standing.best = Some(Best { holder, seconds: self.clock.elapsed().as_secs_f64(), chain: chain.clone() });
        let gain = self.incumbent() - cost;
        self.incumbent.store(cost.to_bits(), Ordering::Release);
        self.version.add(1);
        credit(gain);
        self.settle(&mut standing);
        self.announce(&mut standing, agent);
        true
    }

    /// Takes a bound if it is the best so far. `credit` hears what fraction of the gap it closed.
    pub fn offer_bound(&self, bound: f64, is_checked: bool, chain: &Chain, credit: impl FnOnce(f64)) {
        let (bound, agent) = (self.granularity.round_up(bound), &chain.made().agent);
        let mut standing = self.standing.lock();
        if self.is_closed() || !is_checked && !standing.trusts_claims {
            return;
        } else if is_checked && self.granularity.contradicts(bound, self.incumbent()) {
            return self.warn(format!(
                "a bound from `{agent}` passed its check, but a known solution beats it; it is ignored"
            ));
        }
        // A claim excludes only solutions that beat the incumbent.
        let bound = bound.min(self.incumbent());
        let Standing { checked, checked_by, claimed, claimed_by, .. } = &mut *standing;
        let (slot, by) = if is_checked { (checked, checked_by) } else { (claimed, claimed_by) };
        if bound > *slot {
            (*slot, *by) = (bound, Some(chain.clone()));
        }
        self.settle(&mut standing);
        let now = self.bound();
        let before = standing.announced;
        let incumbent = self.incumbent();
        if now == f64::INFINITY {
            standing.infeasible = Some(format!("`{agent}` ruled out every solution"));
            credit(1.0);
            self.close_if_done(&mut standing);
        } else if now > before
            && (self.granularity.step() > 0.0 || now - before > LEAST_NEWS * now.abs() || now == incumbent)
        {
            let closed = (now - before) / (incumbent - before);
            credit(if closed.is_finite() { closed } else { 0.0 });
            self.announce(&mut standing, agent);
        } else if now > before {
            // A gain that is no news may still meet the goal.
            self.close_if_done(&mut standing);
        }
    }

    /// By how much a solution may beat the incumbent and not count as better. It is 0 where costs have a common step.
    pub fn tolerance(&self) -> f64 {
        let incumbent = self.incumbent();
        if self.granularity.step() > 0.0 || incumbent.is_infinite() {
            0.0
        } else {
            self.granularity.least_gain(incumbent)
        }
    }

    /// Withdraws the claims so far, and takes no more.
    pub fn distrust_claims(&self) {
        let mut standing = self.standing.lock();
        (standing.trusts_claims, standing.claimed) = (false, f64::NEG_INFINITY);
        // This alone changes the score after the run has closed, as a false proof must not stand.
        self.settle(&mut standing);
        standing.announced = self.bound();
        standing.infeasible = None;
    }

    pub fn trusts_claims(&self) -> bool {
        self.standing.lock().trusts_claims
    }

    /// From now on, only a logged bound ends the run by a proof or a gap.
    pub fn await_certificate(&self) {
        self.standing.lock().logged = f64::NEG_INFINITY;
    }

    pub fn offer_logged_bound(&self, bound: f64) {
        let mut standing = self.standing.lock();
        standing.logged = standing.logged.max(self.granularity.round_up(bound));
    }

    pub fn end_if_done(&self) {
        self.close_if_done(&mut self.standing.lock());
    }

    /// The bound that rests on the word of exact agents, if it is the higher.
    pub fn claim(&self) -> Option<f64> {
        let standing = self.standing.lock();
        Some(standing.claimed).filter(|claimed| claimed.is_finite() && *claimed > standing.checked)
    }

    pub fn note_infeasible(&self, reason: String) {
        let mut standing = self.standing.lock();
        if !self.is_closed() {
            standing.infeasible = Some(reason);
        }
    }

    fn settle(&self, standing: &mut Standing) {
        let bound = standing.checked.max(standing.claimed);
        let incumbent = self.incumbent();
        let bound = if bound > self.granularity.cutoff(incumbent) { incumbent } else { bound };
        self.bound.store(bound.to_bits(), Ordering::Release);
    }

    fn announce(&self, standing: &mut Standing, agent: &str) {
        standing.announced = self.bound();
        let objective = self.for_user(self.incumbent());
        let bound = self.for_user(self.bound());
        let seconds = self.clock.elapsed().as_secs_f64();
        if !self.is_inner {
            tracing::info!(seconds, agent, objective, bound, "improvement");
        }
        let improvement = Improvement { seconds, agent: agent.to_owned(), objective, bound };
        let _ = self.signals.send(Signal::Event(Event::Improvement(improvement)));
        self.close_if_done(standing);
    }

    fn close_if_done(&self, standing: &mut Standing) {
        let bound = self.bound().min(standing.logged);
        let bound = if bound > self.granularity.cutoff(self.incumbent()) { self.incumbent() } else { bound };
        let on_target = self
            .goal
            .target
            .map(|target| self.flip(target))
            .is_some_and(|target| self.incumbent() <= target + TARGET_TOLERANCE * target.abs());
        match gap(self.for_user(self.incumbent()), self.for_user(bound)) {
            _ if bound == f64::INFINITY => self.close_locked(standing, StoppedBy::Proof),
            Some(0.0) => self.close_locked(standing, StoppedBy::Proof),
            _ if on_target => self.close_locked(standing, StoppedBy::Target),
            Some(gap) if self.goal.gap.is_some_and(|wanted| gap <= wanted) => {
                self.close_locked(standing, StoppedBy::Gap)
            }
            _ if self.goal.absolute_gap.is_some_and(|wanted| self.incumbent() - bound <= wanted) => {
                self.close_locked(standing, StoppedBy::Gap)
            }
            _ => {}
        }
    }
}
