//! Tabu search over adding, dropping and swapping sets, with every set's gain kept up to date.

use std::borrow::Cow;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::coverage::{Coverage, Tally};
use crate::{Assignment, BinaryModel, Dual};

/// A walk ends after this many moves with no new best.
const PATIENCE: usize = 4000;
/// A dropped set stays out, and an added one stays in, for this many moves.
const STAYS_OUT: std::ops::Range<usize> = 4..16;
const STAYS_IN: std::ops::Range<usize> = 1..4;
/// Of more chosen sets than this, a sample is tried as the one to leave.
const MOST_LEAVERS: usize = 32;
/// A walk keeps to a core of this many sets for each chosen one, drawn anew each time.
const CORE_PER_SET: std::ops::Range<usize> = 6..40;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define(
        "tabu",
        "Swaps the sets of a coverage model, never straight back",
        |model: &BinaryModel, _| {
            // Where sets slide over one another, annealing does better, and this only assists.
            // With a quota it shares the work with weighting, and under a budget it has no rival.
            let outlook = match &model.coverage {
                Some(coverage) if coverage.quota.is_some() => Outlook::Fair,
                Some(coverage) if super::anneal::is_geometric(coverage) => Outlook::Hopeless,
                _ => Outlook::Good,
            };
            Tabu { outlook, walk: None }
        },
    );
    kind.may_read::<Assignment>().may_read::<Dual>().writes::<Assignment>().into()
}

/// Reads a solution, and a dual to choose a core by. Drops some of its sets, walks from there, and
/// writes the best that it met.
struct Tabu {
    outlook: Outlook,
    walk: Option<Walk>,
}

struct Walk {
    core: Coverage,
    tally: Tally,
    /// What adding each set would gain. For a chosen set this means nothing.
    gains: Vec<f64>,
    /// Scratch: the gains if one set left.
    trial: Vec<f64>,
    barred_until: Vec<usize>,
    moves: usize,
    best: (f64, Vec<u32>),
    improved_at: usize,
    work: usize,
}

#[derive(Clone, Copy)]
struct Move {
    change: f64,
    leaving: Option<u32>,
    entering: Option<u32>,
}

impl Agent<BinaryModel> for Tabu {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let Some(coverage) = &model.coverage else {
            return cx.leave("the model is not one of sets that cover elements");
        };
        cx.set_outlook(self.outlook);
        let mut walk = self.walk.take().unwrap_or_else(|| Walk::begin(model, coverage, cx));
        let written = walk.best.0;
        while walk.moves < walk.improved_at + PATIENCE {
            if walk.tally.meets_quota(&walk.core) {
                super::offer(model, cx, walk.tally.ones(&walk.core));
            }
            walk.follow_budget(model, cx.cutoff());
            walk.advance(cx.rng());
            if !cx.spend(std::mem::take(&mut walk.work)) {
                break;
            }
        }
        let is_over = walk.moves >= walk.improved_at + PATIENCE;
        let has_improved = walk.best.0 > written;
        if coverage.quota.is_none() && (is_over || has_improved) {
            let ones = Tally::new(&walk.core, &walk.best.1).ones(&walk.core);
            if is_over || model.total(&ones).nearest() <= cx.cutoff() {
                super::offer(model, cx, ones);
            }
        }
        self.walk = (!is_over).then_some(walk);
        Step::Continue
    }
}

impl Walk {
    fn begin(model: &BinaryModel, coverage: &Coverage, cx: &mut Context<BinaryModel>) -> Self {
        let start = cx.read::<Assignment>();
        let ones = start.as_ref().map_or(&[][..], |start| start.ones());
        let mut sets = coverage.sets_among(ones);
        let size = (1 + sets.len()) * cx.rng().random_range(CORE_PER_SET);
        let core = match cx.read::<Dual>().filter(|_| start.is_some() && size < coverage.set_count()) {
            Some(dual) => {
                sets.extend(coverage.sets_among(&super::cheapest(
                    model,
                    dual.multipliers(),
                    &coverage.variables,
                    size,
                )));
                sets.sort_unstable();
                sets.dedup();
                Cow::Owned(coverage.core(&sets))
            }
            None => Cow::Borrowed(coverage),
        };
        cx.spend(6 * model.system().size());

        let mut kept = core.sets_among(ones);
        let kept_share = cx.rng().random::<f64>().max(1.0 - MOST_LEAVERS as f64 / kept.len() as f64);
        kept.retain(|_| cx.rng().random_bool(kept_share));
        let tally = Tally::new(&core, &kept);
        let sets = 0..core.set_count() as u32;
        let gains: Vec<f64> = sets.map(|set| tally.gain(&core, set)).collect();
        Self {
            trial: gains.clone(),
            barred_until: vec![0; gains.len()],
            gains,
            best: (tally.value, kept),
            tally,
            core: core.into_owned(),
            moves: 0,
            improved_at: 0,
            work: 0,
        }
    }

    /// With a quota, the sets must cost less than the team's best solution does.
    fn follow_budget(&mut self, model: &BinaryModel, cutoff: f64) {
        let budget = model.room(cutoff).nearest();
        let Some(limit) = self.core.limits.last_mut().filter(|limit| self.core.quota.is_some() && budget < **limit)
        else {
            return;
        };
        *limit = budget;
        self.tally = Tally::new(&self.core, self.tally.chosen.members());
        self.tally.shed(&self.core);
        for (set, gain) in (0..).zip(&mut self.gains) {
            *gain = self.tally.gain(&self.core, set);
        }
        self.work += 2 * self.core.elements_of.entries();
        self.best.0 = self.tally.value;
        self.improved_at = self.moves;
    }

    fn advance(&mut self, rng: &mut ateam::Rng) {
        self.moves += 1;
        let mut best = Move { change: f64::NEG_INFINITY, leaving: None, entering: None };
        self.trial.copy_from_slice(&self.gains);
        self.try_entries(None, 0.0, &mut best, rng);
        let leavers: Vec<u32> = self.tally.chosen.members().choose_multiple(rng, MOST_LEAVERS).copied().collect();
        for leaving in leavers {
            if self.barred_until[leaving as usize] < self.moves {
                self.try_leaving(leaving, &mut best, rng);
            }
        }
        if let Some(set) = best.leaving {
            self.flip(set, false);
            self.barred_until[set as usize] = self.moves + rng.random_range(STAYS_OUT);
        }
        if let Some(set) = best.entering {
            self.flip(set, true);
            self.barred_until[set as usize] = self.moves + rng.random_range(STAYS_IN);
        }
        // The running value drifts, which must not pass for progress.
        if self.tally.value > self.best.0 + 1e-12 * self.best.0.abs() {
            self.best = (self.tally.value, self.tally.chosen.members().to_vec());
            self.improved_at = self.moves;
        }
    }

    fn try_leaving(&mut self, leaving: u32, best: &mut Move, rng: &mut ateam::Rng) {
        self.trial.copy_from_slice(&self.gains);
        let mut loss = -self.core.prices[leaving as usize];
        for &element in self.core.elements_of.line(leaving).ones {
            let reopened = self.core.elements[element as usize].marginal(self.tally.counts[element as usize] - 1);
            loss += reopened;
            self.work += spread(&self.core, element, reopened - self.tally.open[element as usize], &mut self.trial);
        }
        if -loss > best.change {
            *best = Move { change: -loss, leaving: Some(leaving), entering: None };
        }
        self.try_entries(Some(leaving), loss, best, rng);
    }

    /// Looks for the best set to enter, by `trial`. A barred one must lead to a new best.
    fn try_entries(&mut self, leaving: Option<u32>, loss: f64, best: &mut Move, rng: &mut ateam::Rng) {
        self.work += 30 + self.trial.len();
        if let Some(set) = leaving {
            self.tally.take_room(&self.core, set, -1.0);
        }
        let mut least = best.change + loss;
        let mut ties = 1;
        for (set, &gain) in (0..).zip(&self.trial) {
            if gain < least || !self.tally.fits(&self.core, set) {
                continue;
            }
            let is_allowed = self.barred_until[set as usize] < self.moves
                || self.tally.value + gain - loss > self.best.0 * (1.0 + 1e-12);
            if !is_allowed || self.tally.chosen.contains(set) {
                continue;
            }
            ties = if gain > least { 1 } else { ties + 1 };
            least = gain;
            if ties == 1 || rng.random_ratio(1, ties) {
                *best = Move { change: gain - loss, leaving, entering: Some(set) };
            }
        }
        if let Some(set) = leaving {
            self.tally.take_room(&self.core, set, 1.0);
        }
    }

    fn flip(&mut self, set: u32, enters: bool) {
        for &element in self.core.elements_of.line(set).ones {
            let count = self.tally.counts[element as usize];
            let after = self.core.elements[element as usize].marginal(if enters { count + 1 } else { count - 1 });
            self.work += spread(&self.core, element, after - self.tally.open[element as usize], &mut self.gains);
        }
        if enters { self.tally.add(&self.core, set) } else { self.tally.remove(&self.core, set) }
    }
}

/// Passes a change in an element's marginal worth on to its sets' gains. Returns the work done.
#[inline]
fn spread(coverage: &Coverage, element: u32, change: f64, gains: &mut [f64]) -> usize {
    if change == 0.0 {
        return 3;
    }
    let sets = coverage.sets_of.line(element).ones;
    for &set in sets {
        gains[set as usize] += change;
    }
    3 + sets.len()
}
