//! Reductions that keep at least one optimum, applied in rounds until they stop paying.
//!
//! The budget is counted in work and not in time, so the same instance always gives the same model.

mod cliques;
mod components;
mod dominance;
mod folding;
mod independence;
mod mapping;
mod rules;

use ateam::{Granularity, Instance};
use ateam_sparse::positions;
use ateam_sum::SafeSum;

use crate::matrix::{Matrix, Part};
use crate::{CoverInstance, CoverModel, Kind};
pub(crate) use mapping::Mapping;

/// About two seconds.
const BUDGET: usize = 600_000_000;
/// A round that removes less than this fraction of the matrix is the last.
const LEAST_GAIN: f64 = 0.002;

/// The checkpoint format from which on presolve has the reductions on the conflict graph. A
/// checkpoint's duals are in the model's numbering, so what an older format ran must never change.
const GRAPH_RULES_SINCE: u32 = 2;

type Pass = fn(&mut Reduction);

/// The matrix as it stands, with the rows and columns that the present pass has struck out.
struct Reduction {
    kind: Kind,
    /// Its way back leads to the user's numbering.
    part: Part,
    row_alive: Vec<bool>,
    column_alive: Vec<bool>,
    constant: SafeSum,
    granularity: Granularity,
    mapping: Mapping,
    work: usize,
}

pub(crate) fn presolve(instance: &CoverInstance, checkpoint_version: u32) -> Result<CoverModel, String> {
    let bare_rows = instance.bare_rows();
    if instance.kind != Kind::Packing && !bare_rows.is_empty() {
        return Err(instance.out_of_reach(&bare_rows));
    }
    let granularity = instance.granularity();
    let mut reduction = Reduction::new(instance, granularity);
    let stranded = |row| format!("every set with {} clashes with what other rows need", instance.row_label(row));
    if !instance.required.is_empty() || !instance.forbidden.is_empty() {
        let clash = |column| format!("{} is required, but clashes with another that is", instance.column_label(column));
        reduction.obey(instance).map_err(clash)?;
        reduction.compact().map_err(stranded)?;
    }
    let mut passes: Vec<Pass> =
        vec![rules::force, rules::drop_dear_columns, dominance::columns, dominance::rows, folding::fold];
    reduction.repeat(&passes).map_err(stranded)?;
    if checkpoint_version >= GRAPH_RULES_SINCE && reduction.has_conflicts() {
        passes.insert(0, independence::exclude);
        reduction.repeat(&passes).map_err(stranded)?;
        cliques::merge(&mut reduction);
    }
    for pass in [rules::force, rules::settle_lone_columns] {
        pass(&mut reduction);
        reduction.compact().map_err(stranded)?;
    }
    components::solve_small(&mut reduction);
    reduction.compact().map_err(stranded)?;

    let Reduction { kind, part, constant, mapping, .. } = reduction;
    let matrix = with_slacks(kind, part.matrix);
    let mapping = Mapping { kept: part.columns, ..mapping };
    Ok(CoverModel { kind, matrix, constant, granularity, mapping, conflicts: Default::default() })
}

/// Gives each row of a packing a column of its own, of cost zero.
fn with_slacks(kind: Kind, matrix: Matrix) -> Matrix {
    if kind != Kind::Packing {
        return matrix;
    }
    let mut columns = matrix.columns().clone();
    for row in matrix.row_ids() {
        columns.push([row]);
    }
    Matrix::new(matrix.row_count(), [matrix.costs(), &vec![0.0; matrix.row_count()]].concat(), columns)
}

impl Reduction {
    fn new(instance: &CoverInstance, granularity: Granularity) -> Self {
        let costs = instance.costs.iter().map(|cost| instance.sign() * cost).collect();
        let matrix = Matrix::new(instance.row_count, costs, instance.columns.clone());
        Self {
            kind: instance.kind,
            row_alive: vec![true; matrix.row_count()],
            column_alive: vec![true; matrix.column_count()],
            constant: (instance.sign() * instance.offset).into(),
            granularity,
            mapping: Mapping::new(matrix.column_count()),
            part: Part::whole(matrix),
            work: 0,
        }
    }

    fn matrix(&self) -> &Matrix {
        &self.part.matrix
    }

    fn has_conflicts(&self) -> bool {
        self.kind == Kind::Packing || self.kind == Kind::Cover && self.matrix().rows().iter().any(|row| row.len() == 2)
    }

    /// Applies the passes in rounds, until they stop paying. Fails as `compact` does.
    fn repeat(&mut self, passes: &[Pass]) -> Result<(), u32> {
        loop {
            let before = self.matrix().size();
            for pass in passes {
                if self.work < BUDGET {
                    pass(self);
                    self.compact()?;
                }
            }
            if (before - self.matrix().size()) as f64 <= LEAST_GAIN * before as f64 {
                return Ok(());
            }
        }
    }

    /// Strikes the forbidden columns and takes the required. Fails with one that cannot be taken.
    fn obey(&mut self, instance: &CoverInstance) -> Result<(), u32> {
        for &column in &instance.forbidden {
            self.column_alive[column as usize] = false;
        }
        for &column in &instance.required {
            if !self.column_alive[column as usize] {
                return Err(column);
            }
            self.take(column);
        }
        Ok(())
    }

    /// Puts a column in the solution.
    fn take(&mut self, column: u32) {
        let matrix = &self.part.matrix;
        self.column_alive[column as usize] = false;
        self.constant += matrix.cost(column);
        self.mapping.forced.push(self.part.columns[column as usize]);
        for &row in matrix.column(column) {
            if std::mem::take(&mut self.row_alive[row as usize]) && self.kind != Kind::Cover {
                for &rival in matrix.row(row) {
                    self.column_alive[rival as usize] = false;
                }
            }
        }
    }

    /// Removes what is struck out. Fails with a row, in the user's numbering, that nothing can cover.
    fn compact(&mut self) -> Result<(), u32> {
        self.work += self.matrix().size();
        if self.row_alive.contains(&false) || self.column_alive.contains(&false) {
            self.work += 4 * self.matrix().size();
            self.part = self
                .part
                .narrowed(&positions(&self.row_alive, |&alive| alive), &positions(&self.column_alive, |&alive| alive));
            self.row_alive = vec![true; self.part.rows.len()];
            self.column_alive = vec![true; self.part.columns.len()];
        }
        match self.matrix().rows().iter().position(<[u32]>::is_empty) {
            Some(row) if self.kind != Kind::Packing => Err(self.part.rows[row]),
            _ => Ok(()),
        }
    }
}
