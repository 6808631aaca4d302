//! A part of a matrix as the node of a Lagrangian tree.

use ateam_search::ascent::Pace;
use ateam_search::sparse::pick;
use ateam_search::tree::{Narrowed, Outline, Strategy, Subproblem};
use ateam_search::{Fixing, Pricing, SafeSum};

use super::Limits;
use crate::toolkit::{Ascent, Matrix, MatrixOracle, Part, propagate};
use crate::{CoverModel, Kind};

/// Rows that must be met exactly converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 6;
/// A node starts from its parent's multipliers, so its steps shrink after very few failures.
const COVER_PACE: Pace = Pace { step: 0.15, blend: 0.3, patience: 2 };
const EQUALITY_PACE: Pace = Pace { step: 0.15, blend: 0.1, patience: 6 };
/// Keeps a column that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

/// What is left of the problem at some depth.
pub(super) struct Remainder {
    kind: Kind,
    limits: Limits,
    part: Part,
    /// Columns taken on the way here, in the root's outer numbering, and their cost.
    taken: Vec<u32>,
    cost: SafeSum,
}

impl Remainder {
    pub fn whole(kind: Kind, limits: Limits, part: Part) -> Self {
        Self { kind, limits, part, taken: Vec::new(), cost: SafeSum::ZERO }
    }

    pub fn outlined(model: &CoverModel, limits: Limits, outline: &Outline) -> Option<Self> {
        let Outline { rows, variables, ones, .. } = outline;
        outline.fits(model.row_count(), model.column_count()).then(|| Self {
            kind: model.kind(),
            limits,
            part: Part::of(model.matrix(), rows.clone(), variables.clone()),
            taken: ones.clone(),
            cost: model.matrix().exact_cost(ones),
        })
    }
}

impl Subproblem for Remainder {
    type Oracle = MatrixOracle;
    const LEAST_OVERSHOOT: f64 = 0.004;
    const STRATEGY: Strategy = Strategy::DepthFirst;

    fn problem(&self) -> &Matrix {
        &self.part.matrix
    }

    fn size(&self) -> usize {
        self.part.matrix.size()
    }

    fn variables(&self) -> &[u32] {
        &self.part.columns
    }

    fn rows(&self) -> Vec<u32> {
        self.part.rows.clone()
    }

    fn equalities(&self) -> usize {
        if self.kind == Kind::Cover { 0 } else { self.part.rows.len() }
    }

    fn ones(&self) -> &[u32] {
        &self.taken
    }

    fn fixed_cost(&self) -> SafeSum {
        self.cost
    }

    fn ceiling(&self) -> Option<SafeSum> {
        None
    }

    fn narrow(&self, fixings: &[Fixing], multipliers: &[f64], is_root: bool) -> (Narrowed<Self>, usize) {
        let Self { kind, limits, .. } = *self;
        let work = 500 + 6 * self.size();
        let Some(rest) = propagate(kind, &self.part.matrix, fixings) else { return (Narrowed::Infeasible, work) };
        let cost = self.cost + self.part.matrix.exact_cost(&rest.taken);
        let taken = [&self.taken[..], &self.part.lift(&rest.taken)].concat();
        if rest.rows.is_empty() {
            return (Narrowed::Solved(cost, taken), work);
        }
        let part = self.part.narrowed(&rest.rows, &rest.columns);
        let (pace, effort) = if kind == Kind::Cover { (COVER_PACE, 1) } else { (EQUALITY_PACE, EQUALITY_EFFORT) };
        let ascent = MatrixOracle::ascent(pick(multipliers, &rest.rows), kind != Kind::Cover, pace);
        let iterations = effort * if is_root { limits.root_iterations } else { limits.node_iterations };
        (Narrowed::Open(Self { kind, limits, part, taken, cost }, ascent, iterations), work)
    }

    fn price(&self, multipliers: &[f64]) -> Pricing {
        self.part.matrix.price(multipliers)
    }

    fn closing_work(&self, _: usize, is_early: bool) -> usize {
        if is_early { 0 } else { 2 * self.size() }
    }

    /// A column matters by what it costs in covering, and by what it excludes otherwise.
    fn merit(&self, ascent: &Ascent<MatrixOracle>, column: u32) -> f64 {
        let (matrix, estimate) = (&self.part.matrix, ascent.average[column as usize]);
        match self.kind {
            _ if self.limits.greedy => estimate,
            Kind::Cover => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * matrix.cost(column),
            _ => (LEAST_DOUBT + estimate * (1.0 - estimate)) * matrix.column(column).len() as f64,
        }
    }
}
