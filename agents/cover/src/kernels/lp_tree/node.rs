//! A node of the LP tree: small while it waits, and with a matrix and a simplex of its own in its turn.

use rustc_hash::FxHashMap;

use crate::Kind;
use crate::kernels::fixing::propagate;
use crate::kernels::simplex::Simplex;
use crate::matrix::{Matrix, Part, pick};

/// The simplex aims this share of the mean cost past the cutoff, to make up for its perturbation.
const OVERSHOOT: f64 = 1e-3;

/// In the model's numbering.
pub(super) struct Node {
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
    taken_cost: f64,
    overshoot: f64,
}

impl Node {
    pub fn root(matrix: &Matrix, mut multipliers: Vec<f64>) -> Self {
        let mut excess = vec![0.0_f64; matrix.row_count()];
        for (rows, reduced_cost) in matrix.columns().iter().zip(matrix.reduced_costs(&multipliers)) {
            let share = -reduced_cost / rows.len() as f64;
            rows.iter().for_each(|&row| excess[row as usize] = excess[row as usize].max(share));
        }
        multipliers.iter_mut().zip(excess).for_each(|(multiplier, excess)| *multiplier -= excess);
        let (rows, columns) = (matrix.row_ids().collect(), matrix.column_ids().collect());
        Self { bound: f64::NEG_INFINITY, taken: Vec::new(), rows, columns, multipliers, basis: Vec::new() }
    }

    pub fn size(&self) -> usize {
        200 + self.columns.len() + 4 * self.rows.len()
    }

    /// Takes the columns that are forced, and merges rows that have become the same.
    pub fn enter(mut self, matrix: &Matrix) -> Entered {
        let part = Part::of(matrix, self.rows, self.columns);
        let Some(rest) = propagate(Kind::Partition, &part.matrix, &[]) else { return Entered::Infeasible };
        self.taken.extend(part.lift(&rest.taken));
        if rest.rows.is_empty() {
            return Entered::Solved(self.taken);
        }
        let (mut rows, mut multipliers, mut places) = (Vec::new(), Vec::new(), FxHashMap::default());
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
            taken_cost: matrix.cost_of(&self.taken),
            taken: self.taken,
            overshoot: OVERSHOOT * part.matrix.mean_cost(),
            part,
        }))
    }
}

impl Relaxed {
    /// The objective at which a simplex on this node may stop.
    pub fn goal(&self, cutoff: f64) -> f64 {
        cutoff - self.taken_cost + self.overshoot
    }

    /// This node less the columns that a simplex has dropped, or has priced beyond the cutoff.
    /// Its bound is the Lagrangian one, which holds for any multipliers.
    pub fn child(&self, simplex: &Simplex, cutoff: f64) -> Node {
        let multipliers = simplex.multipliers.clone();
        let priced = self.part.matrix.column_ids().zip(self.part.matrix.reduced_costs(&multipliers));
        let mut priced: Vec<(u32, f64)> = priced.filter(|&(column, _)| !simplex.is_dropped(column)).collect();
        let shortfall: f64 = priced.iter().map(|&(_, cost)| cost.min(0.0)).sum();
        let bound = self.taken_cost + crate::matrix::lagrangian_bound(&multipliers, shortfall);
        // Written so that a simplex that has broken down fixes nothing.
        priced.retain(|&(_, cost)| !bound.is_finite() || bound + cost <= cutoff);
        let basis: Vec<u32> = simplex.basic().map(|(column, _)| column).collect();
        Node {
            bound: if bound.is_finite() { bound.max(self.bound) } else { self.bound },
            taken: self.taken.clone(),
            rows: self.part.rows.clone(),
            columns: priced.iter().map(|&(column, _)| self.part.columns[column as usize]).collect(),
            multipliers,
            basis: pick(&self.part.columns, &basis),
        }
    }

    /// The cost and the columns of the LP's solution, if it rounds to a partition.
    pub fn whole_solution(&self) -> Option<(f64, Vec<u32>)> {
        let ones: Vec<u32> = self.simplex.basic().filter(|&(_, value)| value > 0.5).map(|(column, _)| column).collect();
        let is_partition = self.part.matrix.coverage(&ones).iter().all(|&count| count == 1);
        is_partition.then(|| {
            (self.taken_cost + self.part.matrix.cost_of(&ones), [&self.taken[..], &self.part.lift(&ones)].concat())
        })
    }
}
