//! A node of the LP tree: small while it waits, and with a matrix and a simplex of its own in its turn.

use std::sync::Arc;

use ateam_cover_model::Kind;
use ateam_cover_model::toolkit::{Matrix, Part, Pricing, propagate};
use ateam_search::sparse::{are_below, are_rising_below, pick};
use ateam_search::{Decision, Node, SafeSum};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::splits;
use crate::agents::prove::kernels::simplex::Simplex;

/// The simplex aims this share of the mean cost past the cutoff, to make up for its perturbation.
const OVERSHOOT: f64 = 1e-3;

/// An open node: a subproblem, less the columns that some decisions drop.
pub(crate) struct Branch {
    pub base: Arc<Subproblem>,
    decisions: Vec<Decision>,
}

impl Branch {
    pub(super) fn whole(subproblem: Subproblem) -> Self {
        Self { base: Arc::new(subproblem), decisions: Vec::new() }
    }

    pub(super) fn decided(root: Arc<Subproblem>, decisions: Vec<Decision>) -> Self {
        Self { base: root, decisions }
    }

    pub(super) fn node(self) -> Node<Self> {
        // Resumed nodes share the root.
        let size = if self.decisions.is_empty() { self.base.size() } else { 4 * self.decisions.len() };
        Node::new(self.base.bound, self).holding(size)
    }

    pub(super) fn enter(&self, matrix: &Matrix) -> Entered {
        let mut columns = self.base.columns.clone();
        for &decision in &self.decisions {
            columns.retain(|&column| splits::allows(decision, column, matrix));
        }
        self.base.enter(matrix, columns)
    }
}

/// In the model's numbering.
#[derive(Serialize, Deserialize)]
pub(crate) struct Subproblem {
    pub bound: f64,
    taken: Vec<u32>,
    rows: Vec<u32>,
    columns: Vec<u32>,
    multipliers: Vec<f64>,
    basis: Vec<u32>,
}

pub(super) enum Entered {
    Infeasible,
    Solved(Vec<u32>),
    Open(Box<Relaxed>),
}

/// Every row of its part has two columns or more.
pub(super) struct Relaxed {
    pub bound: f64,
    pub part: Part,
    pub simplex: Simplex,
    taken: Vec<u32>,
    taken_cost: SafeSum,
    overshoot: f64,
}

impl Subproblem {
    /// Lowers the multipliers until no column prices below zero, as the dual simplex needs.
    pub(super) fn root(matrix: &Matrix, mut multipliers: Vec<f64>) -> Self {
        let mut excess = vec![0.0_f64; matrix.row_count()];
        for (rows, reduced_cost) in matrix.columns().iter().zip(matrix.reduced_costs(&multipliers)) {
            let share = -reduced_cost / rows.len() as f64;
            for &row in rows {
                excess[row as usize] = excess[row as usize].max(share);
            }
        }
        for (multiplier, excess) in multipliers.iter_mut().zip(excess) {
            *multiplier -= excess;
        }
        let rows = matrix.row_ids().collect();
        let columns = matrix.column_ids().collect();
        Self { bound: f64::NEG_INFINITY, taken: Vec::new(), rows, columns, multipliers, basis: Vec::new() }
    }

    pub fn size(&self) -> usize {
        200 + self.columns.len() + 4 * self.rows.len()
    }

    pub(super) fn fits(&self, matrix: &Matrix) -> bool {
        are_rising_below(&self.rows, matrix.row_count())
            && are_rising_below(&self.columns, matrix.column_count())
            && are_below(&self.taken, matrix.column_count())
            && self.multipliers.len() == self.rows.len()
    }

    /// Keeps these of its columns, takes those that are forced, and merges rows that have become the same.
    fn enter(&self, matrix: &Matrix, columns: Vec<u32>) -> Entered {
        let part = Part::of(matrix, self.rows.clone(), columns);
        let Some(rest) = propagate(Kind::Partition, &part.matrix, &[]) else { return Entered::Infeasible };
        let taken = [&self.taken[..], &part.lift(&rest.taken)].concat();
        if rest.rows.is_empty() {
            return Entered::Solved(taken);
        }
        let mut rows = Vec::new();
        let mut multipliers = Vec::new();
        let mut places = FxHashMap::default();
        for row in rest.rows {
            let place = *places.entry(part.matrix.row(row)).or_insert_with(|| {
                rows.push(row);
                multipliers.push(0.0);
                rows.len() - 1
            });
            multipliers[place] += self.multipliers[row as usize];
        }
        let part = part.narrowed(&rows, &rest.columns);
        Entered::Open(Box::new(Relaxed {
            bound: self.bound,
            simplex: Simplex::new(&part.matrix, multipliers, part.lower(&self.basis)),
            taken_cost: matrix.exact_cost(&taken),
            taken,
            overshoot: OVERSHOOT * part.matrix.mean_cost(),
            part,
        }))
    }
}

impl Relaxed {
    /// The objective at which a simplex on this node may stop.
    pub fn goal(&self, cutoff: f64) -> f64 {
        cutoff - self.taken_cost.nearest() + self.overshoot
    }

    /// This node less the columns that a simplex has dropped, or has priced beyond the cutoff.
    /// Its bound is the Lagrangian one, which holds for any multipliers.
    pub fn child(&self, simplex: &Simplex, cutoff: f64) -> Subproblem {
        let mut multipliers = simplex.multipliers.clone();
        if !multipliers.iter().all(|multiplier| multiplier.is_finite()) {
            // The simplex has broken down. Zeros are as valid as any other multipliers.
            multipliers.fill(0.0);
        }
        let mut reduced_costs = self.part.matrix.lower_reduced_costs(&multipliers);
        for (column, reduced_cost) in (0..).zip(&mut reduced_costs) {
            if simplex.is_dropped(column) {
                *reduced_cost = f64::INFINITY;
            }
        }
        let income = self.taken_cost + multipliers.iter().copied().sum::<SafeSum>();
        let pricing = Pricing::new(income, reduced_costs);
        let slack = pricing.slack(cutoff.into());
        let priced = self.part.columns.iter().zip(&pricing.reduced_costs);
        let basis: Vec<u32> = simplex.basic().map(|(column, _)| column).collect();
        Subproblem {
            bound: pricing.bound.lower().max(self.bound),
            taken: self.taken.clone(),
            rows: self.part.rows.clone(),
            columns: priced.filter(|&(_, &cost)| cost <= slack).map(|(&column, _)| column).collect(),
            multipliers,
            basis: pick(&self.part.columns, &basis),
        }
    }

    /// The cost and the columns of the LP's solution, if it rounds to a partition.
    pub fn whole_solution(&self) -> Option<(SafeSum, Vec<u32>)> {
        let ones: Vec<u32> = self.simplex.basic().filter(|&(_, value)| value > 0.5).map(|(column, _)| column).collect();
        let is_partition = self.part.matrix.coverage(&ones).iter().all(|&count| count == 1);
        is_partition.then(|| {
            (self.taken_cost + self.part.matrix.exact_cost(&ones), [&self.taken[..], &self.part.lift(&ones)].concat())
        })
    }
}
