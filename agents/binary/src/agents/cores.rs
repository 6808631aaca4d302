//! Core-guided bounds (OLL: Andres and others; Morgado, Dodaro and Marques-Silva), with stratification.
//!
//! It assumes that nothing has to be paid. A *core* is a list of literals with costs, of which one must
//! be true. Their least cost then goes into the bound and comes off each, and is charged again for
//! each one beyond the first that is true. The objective stays the same, and all costs stay above zero.

use std::collections::BTreeMap;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::{Headway, SafeSum};

use super::informed::{Informed, MOST_SIZE, SLICE};
use crate::kernels::cdcl::{Knapsack, Term};
use crate::toolkit::{Literal, Verdict};
use crate::{Assignment, BinaryModel, Clause, Dual};

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("cores", "Raises the bound by lists of costs of which one must be paid", |_, _| Cores(None));
    kind.may_read::<Dual>().may_read::<Clause>().writes::<Assignment>().writes::<Clause>().exact().into()
}

/// Reads the best dual and clauses. Writes solutions and short clauses, and claims its bound.
struct Cores(Option<Search>);

/// How many of a core's literals are true.
struct Count {
    literals: Vec<Literal>,
    weight: i64,
    /// The next number to get a literal that says that it is reached.
    next: i64,
}

struct Search {
    informed: Informed,
    /// What each literal costs if it is true, in scaled units, rounded down.
    weights: BTreeMap<Literal, i64>,
    scale: f64,
    /// The cost of the cheaper value of every variable, and what the cores add to it in scaled units.
    base: SafeSum,
    paid: i64,
    /// The counts, each under the last literal that it has made.
    counts: BTreeMap<Literal, Count>,
    /// Counts that get their next literal once the present assumptions hold, so that cores stay small.
    waiting: Vec<Count>,
    /// Only costs of at least this are assumed away.
    stratum: i64,
    assumptions: Vec<Literal>,
    work: usize,
    headway: Headway,
}

impl Agent<BinaryModel> for Cores {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.system().size() > MOST_SIZE {
            return cx.leave(format!("the model has more than {MOST_SIZE} entries"));
        } else if model.coverage().is_some() {
            return cx.leave(super::LEFT_TO_SPECIALISTS);
        }
        let search = self.0.get_or_insert_with(|| Search::new(model));
        search.informed.exchange(model, cx);
        loop {
            match search.informed.cdcl.solve(&search.assumptions, SLICE) {
                Verdict::Refuted(core) if core.is_empty() => {
                    cx.claim_bound(cx.incumbent());
                    return cx.leave("its search is complete");
                }
                Verdict::Refuted(core) => search.pay(&core),
                Verdict::Assigned => {
                    search.informed.settle(model, cx);
                    search.assume_more();
                }
                Verdict::Paused => {}
            }
            let work = search.informed.cdcl.take_work() + search.assumptions.len();
            search.work += work;
            if !cx.spend(work) {
                break;
            }
        }
        // The cast may round up.
        let bound = (search.base + (search.paid as f64).next_down().max(0.0) / search.scale).lower();
        cx.claim_bound(bound.min(cx.incumbent()));
        let work = search.work as f64;
        let forecast = cx.forecast(work, search.headway.work_left(work, bound, cx.incumbent()));
        // Even with no end in reach it lifts the bound, unless that trails the team's.
        let trails = model.granularity().round_up(bound) < cx.bound();
        cx.set_outlook(forecast.clamp(if trails { Outlook::Poor } else { Outlook::Fair }, Outlook::Good));
        Step::Continue
    }
}

impl Search {
    fn new(model: &BinaryModel) -> Self {
        let (objective, scale) = Knapsack::of((0..).zip(model.costs().iter().copied()), SafeSum::ZERO);
        let mut search = Self {
            informed: Informed::new(model),
            weights: objective.terms.iter().map(|term| (term.literal, term.weight)).collect(),
            scale,
            base: model.costs().iter().fold(model.total(&[]), |base, cost| base + cost.min(0.0)),
            paid: 0,
            counts: BTreeMap::new(),
            waiting: Vec::new(),
            stratum: i64::MAX,
            assumptions: Vec::new(),
            work: 0,
            headway: Headway::default(),
        };
        search.assume_more();
        search
    }

    fn pay(&mut self, core: &[Literal]) {
        let literals: Vec<Literal> = core.iter().map(|&assumed| !assumed).collect();
        let weight = literals.iter().map(|literal| self.weights[literal]).min().unwrap_or(0);
        self.paid += weight;
        let mut dropped = Vec::new();
        for literal in &literals {
            let left = self.weights.entry(*literal).or_default();
            *left -= weight;
            if *left < self.stratum {
                dropped.push(!*literal);
            }
            self.waiting.extend(self.counts.remove(literal));
        }
        dropped.sort_unstable();
        self.assumptions.retain(|assumed| dropped.binary_search(assumed).is_err());
        self.informed.cdcl.add_clause(literals.clone());
        self.waiting.push(Count { literals, weight, next: 2 });
    }

    /// Gives the waiting counts their literals; or if there are none, goes on to smaller costs.
    fn assume_more(&mut self) {
        self.weights.retain(|_, weight| *weight > 0);
        if self.waiting.is_empty() {
            let next = self.weights.values().copied().filter(|&weight| weight < self.stratum).max();
            self.stratum = next.map_or(1, |weight| weight / 2 + 1);
        }
        for count in std::mem::take(&mut self.waiting) {
            let size = count.literals.len() as i64;
            if count.next <= size {
                let cdcl = &mut self.informed.cdcl;
                let is_reached = Literal::new(cdcl.add_variable(), true);
                // Unless it is reached, fewer than `next` fit.
                let own = Term { literal: !is_reached, weight: size - count.next + 1 };
                let terms = count.literals.iter().map(|&literal| Term { literal, weight: 1 }).chain([own]).collect();
                cdcl.add_knapsack(Knapsack { terms, capacity: size });
                self.weights.insert(is_reached, count.weight);
                self.counts.insert(is_reached, Count { next: count.next + 1, ..count });
            }
        }
        self.assumptions =
            self.weights.iter().filter(|(_, weight)| **weight >= self.stratum).map(|(&literal, _)| !literal).collect();
    }
}
