//! A certificate's formula as a covering matrix, after those reductions that are simple to log.
//!
//! A column is fixed by the rule `red`, which names a change that mends any solution that goes against
//! it, at no cost. A row is just left out: a bound that holds without it holds with it.

use std::fmt::Write;

use ateam::{Formula, Proof};
use ateam_cover_model::toolkit::{Lists, Matrix, Part};
use ateam_search::sparse::{Strike, positions, strike_nested};

/// A round that removes less than this share of the matrix is the last.
const LEAST_GAIN: f64 = 0.002;

/// What is left of a formula. The part's way back leads to the formula's variables.
pub(crate) struct Reduced {
    pub part: Part,
    /// The variables that are fixed at 1 and at 0, each with the constraint that fixes it.
    taken: Vec<(u32, u64)>,
    dropped: Vec<(u32, u64)>,
    pub work: usize,
}

/// Its rows as a matrix, and the variables that a row forbids, each with that row's id. `None` unless it is a plain cover.
fn as_cover(formula: &Formula) -> Option<(Matrix, Vec<(u32, u64)>)> {
    let (mut rows, mut forbidden) = (Lists::default(), Vec::new());
    for (id, (terms, least)) in (1..).zip(&formula.rows) {
        match (&terms[..], least) {
            (&[(variable, -1)], 0) => forbidden.push((variable, id)),
            (_, 1) if terms.iter().all(|term| term.1 == 1) => rows.push(terms.iter().map(|term| term.0)),
            _ => return None,
        }
    }
    // A formula's costs add up to less than 2^53, so they are exact as floats.
    let costs = formula.costs.iter().map(|&cost| cost as f64).collect();
    Some((Matrix::new(rows.len(), costs, rows.transposed(formula.costs.len())), forbidden))
}

impl Reduced {
    /// `None` unless the formula is a plain cover that has a solution.
    pub fn of(proof: &Proof) -> Option<Self> {
        let (matrix, mut forbidden) = as_cover(proof.formula())?;
        forbidden.sort_unstable();
        forbidden.dedup_by_key(|(variable, _)| *variable);
        let mut is_allowed = vec![true; matrix.column_count()];
        for &(variable, _) in &forbidden {
            is_allowed[variable as usize] = false;
        }
        let part = Part::with_all_rows(&matrix, positions(&is_allowed, |&is_allowed| is_allowed));
        if part.matrix.rows().iter().any(<[u32]>::is_empty) {
            return None;
        }
        let mut reduced = Self { part, taken: Vec::new(), dropped: forbidden, work: 0 };
        loop {
            let before = reduced.part.matrix.size();
            reduced.take_forced(proof);
            reduced.drop_dominated_columns(proof);
            reduced.drop_dominated_rows();
            if (before - reduced.part.matrix.size()) as f64 <= LEAST_GAIN * before as f64 {
                return Some(reduced);
            }
        }
    }

    fn keep(&mut self, rows: &[bool], columns: &[bool]) {
        self.work += 5 * self.part.matrix.size();
        self.part = self.part.narrowed(&positions(rows, |&alive| alive), &positions(columns, |&alive| alive));
    }

    fn all_alive(&self) -> (Vec<bool>, Vec<bool>) {
        (vec![true; self.part.rows.len()], vec![true; self.part.columns.len()])
    }

    /// Takes each column that is the only one of a row, or costs nothing. To take a column breaks no row.
    fn take_forced(&mut self, proof: &Proof) {
        let (mut rows, mut columns) = self.all_alive();
        let matrix = &self.part.matrix;
        for (column, &variable) in (0..).zip(&self.part.columns) {
            let name = variable + 1;
            let id = if matrix.column(column).iter().any(|&row| matrix.row(row).len() == 1) {
                proof.derive(format_args!("rup 1 x{name} >= 1"))
            } else if matrix.cost(column) <= 0.0 {
                proof.derive(format_args!("red 1 x{name} >= 1 : x{name} -> 1"))
            } else {
                continue;
            };
            self.taken.push((variable, id));
            columns[column as usize] = false;
            for &row in matrix.column(column) {
                rows[row as usize] = false;
            }
        }
        self.keep(&rows, &columns);
    }

    /// Drops each column that has no row, or whose rows all lie in one that costs no more. A solution can
    /// do without it, or take the other in its place. The rows that were left out follow from those that stay.
    fn drop_dominated_columns(&mut self, proof: &Proof) {
        let (rows, mut columns) = self.all_alive();
        let Self { part: Part { matrix, columns: variables, .. }, dropped, work, .. } = self;
        let mut drop_column = |column: u32, stand_in: Option<u32>| {
            let name = variables[column as usize] + 1;
            let swap = stand_in.map_or(String::new(), |other| format!(" x{} -> 1", variables[other as usize] + 1));
            dropped.push((name - 1, proof.derive(format_args!("red 1 ~x{name} >= 1 : x{name} -> 0{swap}"))));
        };
        let judge =
            |small, large| if matrix.cost(large) <= matrix.cost(small) { Strike::Subset } else { Strike::Neither };
        let struck = |small, large| drop_column(small, Some(large));
        *work += strike_nested(matrix.columns(), matrix.rows(), &mut columns, judge, struck);
        for column in matrix.column_ids().filter(|&column| matrix.column(column).is_empty()) {
            drop_column(column, None);
            columns[column as usize] = false;
        }
        self.keep(&rows, &columns);
    }

    /// Whatever covers a row covers each that has all its columns.
    fn drop_dominated_rows(&mut self) {
        let (mut rows, columns) = self.all_alive();
        let matrix = &self.part.matrix;
        self.work += strike_nested(matrix.rows(), matrix.columns(), &mut rows, |_, _| Strike::Superset, |_, _| ());
        self.keep(&rows, &columns);
    }

    /// The formula's variables at 1, for a cover of the part.
    pub fn ones(&self, cover: &[u32]) -> Vec<u32> {
        self.taken.iter().map(|&(variable, _)| variable).chain(self.part.lift(cover)).collect()
    }

    /// What the taken variables cost.
    pub fn fixed_cost(&self, formula: &Formula) -> i64 {
        self.taken.iter().map(|&(variable, _)| formula.costs[variable as usize]).sum()
    }

    /// Logs that the fixed variables, times their costs, add up to at least the fixed cost.
    pub fn log_fixed_cost(&self, proof: &Proof) -> u64 {
        let mut rule = format!("pol {}", Proof::EMPTY_SUM);
        for (fixed, is_one) in [(&self.taken, true), (&self.dropped, false)] {
            for &(variable, id) in fixed {
                // Where the fixed value is the cheaper one, an axiom says that the other costs no less.
                let _ = match (proof.formula().costs[variable as usize], is_one) {
                    (0, _) => Ok(()),
                    (cost @ 1.., false) => write!(rule, " x{} {cost} * +", variable + 1),
                    (cost @ ..0, true) => write!(rule, " ~x{} {} * +", variable + 1, -cost),
                    (cost, _) => write!(rule, " {id} {} * +", cost.abs()),
                };
            }
        }
        proof.derive(rule)
    }
}
