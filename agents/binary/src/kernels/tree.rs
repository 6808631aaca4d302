//! A part of a binary model as the node of a Lagrangian tree.

use ateam_search::ascent::Pace;
use ateam_search::sparse::pick;
use ateam_search::tree::{self, Narrowed, Outline, Subproblem};
use ateam_search::{Fixing, Frontier, Order, Pricing, SafeSum};

use super::ascent::Ascent;
use crate::BinaryModel;
use crate::system::Part;

const ROOT_ITERATIONS: usize = 150;
const NODE_ITERATIONS: usize = 50;
/// Equalities converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 4;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.15, blend: 0.15, patience: 4 };
/// Keeps a variable that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

pub(crate) type Branch = tree::Branch<Remainder>;
pub(crate) type Tree = tree::Tree<Remainder>;
pub(crate) type Borrower = tree::lending::Borrower<Remainder>;
pub(crate) type Searcher = tree::Searcher<Remainder>;

#[derive(Clone, Copy)]
pub(crate) enum Branching {
    /// On the variable that splits best, for a small tree.
    Balanced,
    /// On the variable nearest 1, to reach solutions soon.
    Greedy,
}

pub(crate) struct Remainder {
    part: Part,
    branching: Branching,
}

/// A tree over a part of the model. `multipliers` are the model's.
pub(crate) fn plant(part: Part, multipliers: &[f64], order: Order, branching: Branching) -> Frontier<Branch> {
    let multipliers = pick(multipliers, &part.rows);
    tree::plant(Remainder { part, branching }, multipliers, order)
}

/// Likewise, for a proof.
pub(crate) fn plant_proof(part: Part, multipliers: &[f64], order: Order) -> Tree {
    let multipliers = pick(multipliers, &part.rows);
    Tree::new(Remainder { part, branching: Branching::Balanced }, multipliers, order)
}

/// The node of a proof that has this outline.
pub(crate) fn rebuild(model: &BinaryModel, outline: &Outline) -> Option<Remainder> {
    let system = model.system();
    let mut values =
        outline.fits(system.demands.len(), system.costs.len()).then(|| vec![Some(false); system.costs.len()])?;
    for (variables, value) in [(&outline.variables, None), (&outline.ones, Some(true))] {
        for &variable in variables {
            values[variable as usize] = value;
        }
    }
    let fixings: Vec<Fixing> =
        (0..).zip(values).filter_map(|(variable, value)| Some(Fixing { variable, value: value? })).collect();
    Some(Remainder { part: system.fixing(&fixings).ok()?, branching: Branching::Balanced })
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
        if is_solution(model, &ones) {
            report(ones);
        }
    })
}

/// A row of real numbers is relaxed by its rounding error on the way down, so a leaf may just miss it.
pub(crate) fn is_solution(model: &BinaryModel, ones: &[u32]) -> bool {
    model.system().broken_row(ones).is_none()
}

impl Subproblem for Remainder {
    type Ascent = Ascent;
    const LEAST_OVERSHOOT: f64 = 0.002;
    const PLUNGES: bool = true;

    fn size(&self) -> usize {
        self.part.system.size()
    }

    fn variables(&self) -> &[u32] {
        &self.part.variables
    }

    fn rows(&self) -> &[u32] {
        &self.part.rows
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
        let ascent = Ascent::new(&part.system, part.rows.iter().map(inherited).collect(), PACE);
        let effort = if part.system.equalities > 1 { EQUALITY_EFFORT } else { 1 };
        let iterations = effort * if is_root { ROOT_ITERATIONS } else { NODE_ITERATIONS };
        (Narrowed::Open(Self { part, branching: self.branching }, ascent, iterations), work)
    }

    fn iterate(&self, ascent: &mut Ascent, target: f64) -> usize {
        ascent.iterate(&self.part.system, target)
    }

    fn best(ascent: &Ascent) -> (&[f64], f64) {
        (&ascent.best, ascent.estimate())
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        self.part.system.price(multipliers)
    }

    fn closing_work(&self, iteration: usize, _: bool) -> usize {
        2 * iteration
    }

    /// A variable matters by what it costs, and by what its rows pay for it.
    fn choose(&self, ascent: &Ascent, open: impl Iterator<Item = u32>) -> Option<u32> {
        let system = &self.part.system;
        let merit = |variable: u32| {
            let estimate = ascent.average[variable as usize];
            let column = system.columns.line(variable);
            let paid: f64 = column.iter().map(|(row, value)| (value * ascent.best[row as usize]).abs()).sum();
            let stake = paid + system.costs[variable as usize].abs() + f64::MIN_POSITIVE;
            match self.branching {
                Branching::Greedy => (LEAST_DOUBT + estimate.powi(6)) * stake,
                Branching::Balanced => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * stake,
            }
        };
        open.map(|variable| (merit(variable), variable))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, variable)| variable)
    }
}
