//! A conflict-learning search that hears from the team: the incumbent, the best dual, and clauses.

use ateam::Context;
use ateam_search::SafeSum;
use rustc_hash::FxHashSet;

use crate::toolkit::Cdcl;
use crate::{Assignment, BinaryModel, Clause, Dual};

/// A model larger than this would take too long to load, and too much memory.
pub(super) const MOST_SIZE: usize = 12_000_000;
/// The search runs for this much work between looks at the step's quota.
pub(super) const SLICE: usize = 200_000;
/// News restarts the search, so all but a new incumbent waits for this many steps.
const STEPS_PER_HEARING: usize = 20;
/// A memory of clauses is sorted at each write, so a step passes on no more than this many.
const MOST_SHARED: usize = 20;
const COST_SLOT: usize = 0;
const REDUCED_COST_SLOT: usize = 1;

/// Every solution within the team's cutoff meets its rows.
pub(super) struct Informed {
    pub cdcl: Cdcl,
    /// The cutoff and the dual's bound that its limits came from.
    heard: (f64, f64),
    known_clauses: FxHashSet<u64>,
    steps: usize,
}

impl Informed {
    pub fn new(model: &BinaryModel) -> Self {
        let heard = (f64::INFINITY, f64::NEG_INFINITY);
        Self { cdcl: Cdcl::new(model.system()), heard, known_clauses: FxHashSet::default(), steps: 0 }
    }

    /// Writes the assignment that the search has reached. If rounding has let in one that is no solution,
    /// or no better, that one is ruled out.
    pub fn settle(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) {
        let cost = |solution: &Assignment| model.granularity().tidy(model.total(solution.ones()).nearest());
        cx.spend(model.system().size());
        match model.solution(self.cdcl.ones()).filter(|solution| cost(solution) <= cx.cutoff()) {
            Some(solution) => _ = cx.write(solution),
            None => self.cdcl.exclude(),
        }
        self.exchange(model, cx);
    }

    /// Passes on what it has learnt, and takes in what others have. Says whether the cutoff has fallen.
    pub fn exchange(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> bool {
        for literals in self.cdcl.take_short_clauses().into_iter().take(MOST_SHARED) {
            let clause = Clause::new(literals);
            self.known_clauses.insert(ateam::fingerprint(clause.literals()));
            cx.write(clause);
        }
        self.steps += 1;
        let cutoff = cx.cutoff();
        let has_fallen = cutoff < self.heard.0;
        if has_fallen {
            self.cdcl.replace_limit(COST_SLOT, (0..).zip(model.costs().iter().copied()), model.room(cutoff));
            self.heard = (cutoff, f64::NEG_INFINITY);
        } else if !self.steps.is_multiple_of(STEPS_PER_HEARING) {
            return false;
        }
        if let Some(dual) = cx.best::<Dual>().filter(|dual| cutoff.is_finite() && dual.value() > self.heard.1) {
            // A solution costs at least the bound, plus its reduced costs less the negative ones that the bound counts.
            let pricing = dual.price(model);
            let counted: SafeSum = pricing.reduced_costs.iter().map(|cost| cost.min(0.0)).sum();
            let limit = SafeSum::from(cutoff) - pricing.bound + counted;
            self.cdcl.replace_limit(REDUCED_COST_SLOT, (0..).zip(pricing.reduced_costs), limit);
            self.heard.1 = dual.value();
            cx.spend(2 * model.system().size());
        }
        for clause in cx.read_all::<Clause>() {
            if self.known_clauses.insert(ateam::fingerprint(clause.literals())) {
                self.cdcl.add_confirmed(clause.literals());
            }
        }
        has_fallen
    }
}
