//! A part of a binary model as the node of a Lagrangian tree.

use ateam_search::ascent::{Ascent, Pace};
use ateam_search::sparse::pick;
use ateam_search::tree::{self, Narrowed, Strategy, Subproblem};
use ateam_search::{Fixing, Frontier, Order, Pricing, SafeSum};

use super::ascent::SystemOracle;
use crate::BinaryModel;
use crate::system::{Part, System};

const ROOT_ITERATIONS: usize = 150;
const NODE_ITERATIONS: usize = 50;
/// Equalities converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 4;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.15, blend: 0.15, patience: 4 };
/// Keeps a variable that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

pub(crate) type Branch = tree::Branch<Remainder>;
pub(crate) type Searcher = tree::Searcher<Remainder>;

#[derive(Clone, Copy)]
pub(crate) enum Branching {
    /// On the variable that splits best, for a small tree.
    Balanced,
    /// On the variable nearest 1, to reach solutions soon.
    Greedy,
}

pub(crate) struct Remainder {
    pub part: Part,
    pub branching: Branching,
}

/// A tree over a part of the model. `multipliers` are the model's.
pub(crate) fn plant(part: Part, multipliers: &[f64], order: Order, branching: Branching) -> Frontier<Branch> {
    let multipliers = pick(multipliers, &part.rows);
    tree::plant(Remainder { part, branching }, multipliers, order)
}

/// One node or one iteration of the search for solutions within `cutoff`, which go to `report`.
/// Returns the work done, or `None` if no node is to be had.
pub(crate) fn advance(
    searcher: &mut Searcher,
    model: &BinaryModel,
    cutoff: SafeSum,
    report: impl FnOnce(Vec<u32>),
) -> Option<usize> {
    searcher.advance(cutoff, 1, |_, ones| {
        // A row of real numbers is relaxed by its rounding error on the way down, so a leaf may just miss it.
        if model.system().broken_row(&ones).is_none() {
            report(ones);
        }
    })
}

impl Subproblem for Remainder {
    type Oracle = SystemOracle;
    const LEAST_OVERSHOOT: f64 = 0.002;
    const STRATEGY: Strategy = Strategy::Plunging;

    fn problem(&self) -> &System {
        &self.part.system
    }

    fn size(&self) -> usize {
        self.part.system.size()
    }

    fn variables(&self) -> &[u32] {
        &self.part.variables
    }

    fn rows(&self) -> Vec<u32> {
        self.part.rows.clone()
    }

    fn equalities(&self) -> usize {
        self.part.system.equalities
    }

    fn ones(&self) -> &[u32] {
        &self.part.ones
    }

    fn fixed_cost(&self) -> SafeSum {
        self.part.cost
    }

    fn ceiling(&self) -> Option<SafeSum> {
        Some(self.part.system.costs.iter().map(|cost| cost.max(0.0)).sum())
    }

    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize) {
        let work = 500 + 8 * self.size();
        let Ok(part) = self.part.fixing(fixings) else { return (Narrowed::Infeasible, work) };
        if part.variables.is_empty() {
            return (Narrowed::Solved(part.cost, part.ones), work);
        }
        let inherited = |row: &u32| multipliers[self.part.rows.partition_point(|other| other < row)];
        let ascent = SystemOracle::ascent(&part.system, part.rows.iter().map(inherited).collect(), PACE);
        let effort = if part.system.equalities > 1 { EQUALITY_EFFORT } else { 1 };
        let iterations = effort * if is_root { ROOT_ITERATIONS } else { NODE_ITERATIONS };
        (Narrowed::Open(Self { part, branching: self.branching }, ascent, iterations), work)
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        self.part.system.price(multipliers)
    }

    /// A variable matters by what it costs, and by what its rows pay for it.
    fn merit(&self, ascent: &Ascent<SystemOracle>, variable: u32) -> f64 {
        let (system, estimate) = (&self.part.system, ascent.average[variable as usize]);
        let column = system.columns.line(variable);
        let paid: f64 = column.iter().map(|(row, value)| (value * ascent.best()[row as usize]).abs()).sum();
        let stake = paid + system.costs[variable as usize].abs() + f64::MIN_POSITIVE;
        match self.branching {
            Branching::Greedy => (LEAST_DOUBT + estimate.powi(6)) * stake,
            Branching::Balanced => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * stake,
        }
    }
}
