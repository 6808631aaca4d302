//! A model in normal form, stored both ways, and the parts of it that fixing leaves.

mod ceiling;
mod propagation;

use std::ops::Range;

use ateam_search::sparse::{Line, Sparse, pick};
use ateam_search::{Fixing, SafeSum};

/// The first `equalities` rows must equal their demands, and the others reach theirs.
#[derive(Debug, Clone, Default)]
pub struct System {
    pub(crate) costs: Vec<f64>,
    pub(crate) rows: Sparse,
    pub(crate) columns: Sparse,
    pub(crate) demands: Vec<f64>,
    pub(crate) equalities: usize,
}

impl System {
    pub(crate) fn new(costs: Vec<f64>, rows: Sparse, demands: Vec<f64>, equalities: usize) -> Self {
        Self { columns: rows.transposed(costs.len()), costs, rows, demands, equalities }
    }

    /// All variables.
    pub fn variables(&self) -> Range<u32> {
        0..self.costs.len() as u32
    }

    /// All rows.
    pub fn row_ids(&self) -> Range<u32> {
        0..self.demands.len() as u32
    }

    /// Whether a row must equal its demand.
    #[inline]
    pub fn is_equality(&self, row: u32) -> bool {
        (row as usize) < self.equalities
    }

    /// Whether a row's entries and demand are whole numbers, whose sums are exact.
    pub(crate) fn is_whole(&self, row: u32) -> bool {
        let demand = self.demands[row as usize];
        rounding(self.rows.line(row)) == 0.0 && demand.fract() == 0.0 && demand.abs() < 2_f64.powi(52)
    }

    /// Whether a row says that at most one of its variables is 1, or exactly one.
    pub fn allows_one(&self, row: u32) -> bool {
        let (line, demand) = (self.rows.line(row), self.demands[row as usize]);
        let is_limit = line.ones.is_empty() && demand == -1.0 && line.values.iter().all(|&value| value == -1.0);
        line.len() > 1 && (is_limit || self.is_equality(row) && line.others.is_empty() && demand == 1.0)
    }

    /// The work of one pass over everything.
    pub fn size(&self) -> usize {
        self.rows.entries() + 4 * (self.costs.len() + self.demands.len())
    }

    /// What these variables at 1 cost, without the constant.
    pub fn cost_of(&self, ones: &[u32]) -> SafeSum {
        ones.iter().map(|&variable| self.costs[variable as usize]).sum()
    }

    /// The first row that these distinct variables at 1 do not meet.
    pub fn broken_row(&self, ones: &[u32]) -> Option<u32> {
        let mut wholes = vec![0_u32; self.demands.len()];
        let mut rests = vec![SafeSum::ZERO; self.demands.len()];
        for &variable in ones {
            let column = self.columns.line(variable);
            for &row in column.ones {
                wholes[row as usize] += 1;
            }
            for (&row, &value) in column.others.iter().zip(column.values) {
                rests[row as usize] += value;
            }
        }
        self.row_ids().find(|&row| {
            let surplus = rests[row as usize] + f64::from(wholes[row as usize]) - self.demands[row as usize];
            surplus.upper() < 0.0 || self.is_equality(row) && surplus.lower() > 0.0
        })
    }
}

/// How far a plain float sum of some of a row's entries can be off: nothing, if they are whole.
fn rounding(row: Line) -> f64 {
    let total = row.ones.len() as f64 + row.values.iter().map(|value| value.abs()).sum::<f64>();
    let is_exact = total < 2_f64.powi(52) && row.values.iter().all(|&value| value as i64 as f64 == value);
    if is_exact { 0.0 } else { SafeSum::rounded(0.0, 2 * row.len() + 2, total).upper() }
}

/// What is left of a larger system, with the way back.
#[derive(Debug, Clone, Default)]
pub(crate) struct Part {
    pub system: System,
    pub rows: Vec<u32>,
    /// In rising order.
    pub variables: Vec<u32>,
    /// The larger system's variables that are fixed at 1, and their cost with any constant.
    pub ones: Vec<u32>,
    pub cost: SafeSum,
}

impl Part {
    pub fn whole(system: System, cost: SafeSum) -> Self {
        Self {
            rows: system.row_ids().collect(),
            variables: system.variables().collect(),
            ones: Vec::new(),
            cost,
            system,
        }
    }

    /// Takes other rows over the same variables. They have no way back.
    pub fn replace_rows(&mut self, system: System) {
        self.rows = system.row_ids().collect();
        self.system = system;
    }

    /// A part of this part, with the way back to the larger system. It fails as [`System::fixing`] does.
    pub fn fixing(&self, fixings: &[Fixing]) -> Result<Self, Option<u32>> {
        let inner = self.system.fixing(fixings)?;
        Ok(Self {
            rows: pick(&self.rows, &inner.rows),
            variables: pick(&self.variables, &inner.variables),
            ones: self.lift(&inner.ones),
            cost: self.cost + inner.cost,
            system: inner.system,
        })
    }

    /// All the larger system's variables at 1, given the part's.
    pub fn lift(&self, ones: &[u32]) -> Vec<u32> {
        [&self.ones[..], &pick(&self.variables, ones)].concat()
    }

    /// Those of the larger system's variables that the part has, in its numbering.
    pub fn lower(&self, ones: &[u32]) -> Vec<u32> {
        ones.iter()
            .filter_map(|variable| self.variables.binary_search(variable).ok())
            .map(|place| place as u32)
            .collect()
    }
}
