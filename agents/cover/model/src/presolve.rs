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

use std::sync::atomic::{AtomicU64, Ordering};

use ateam::Granularity;
use ateam_search::SafeSum;
use ateam_search::sparse::positions;
pub(crate) use mapping::Mapping;

use crate::toolkit::{Lists, Matrix, Part, UserElement, UserSet};
use crate::{CoverModel, Kind};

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

/// A problem in the user's numbering, as a minimisation. Internal to ateam.
#[expect(missing_docs, reason = "internal, and the names say it")]
pub struct Statement<'a> {
    pub kind: Kind,
    pub elements: usize,
    pub costs: Vec<f64>,
    pub constant: f64,
    /// Each sorted and without repeats.
    pub sets: &'a Lists,
    pub required: Vec<UserSet>,
    pub forbidden: Vec<UserSet>,
    pub granularity: Granularity,
}

/// Why a statement has no solution. Internal to ateam.
pub enum Infeasible {
    /// No set that is left can cover this element.
    Stranded(UserElement),
    /// This set is required, and cannot be taken with the others that are.
    Clash(UserSet),
}

impl Statement<'_> {
    /// The model, as it was when checkpoints had this version.
    pub fn presolve(self, checkpoint_version: u32) -> Result<CoverModel, Infeasible> {
        presolve(self, checkpoint_version)
    }
}

fn presolve(mut statement: Statement, checkpoint_version: u32) -> Result<CoverModel, Infeasible> {
    let granularity = statement.granularity;
    let mut reduction = Reduction::new(&mut statement);
    let stranded = |row| Infeasible::Stranded(UserElement(row));
    if !statement.required.is_empty() || !statement.forbidden.is_empty() {
        reduction.obey(&statement).map_err(Infeasible::Clash)?;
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
    Ok(CoverModel { constant, mapping, ..CoverModel::bare(kind, matrix, granularity) })
}

impl CoverModel {
    /// A matrix as it stands, so that its items stay valid when columns are added. Every row must have a column and
    /// every column a row, and a cover's costs must be positive.
    pub fn unreduced(kind: Kind, matrix: Matrix, granularity: Granularity) -> Self {
        let mapping = Mapping { kept: matrix.column_ids().collect(), ..Mapping::new(matrix.column_count()) };
        Self { mapping, ..Self::bare(kind, with_slacks(kind, matrix), granularity) }
    }

    /// A matrix with no constant, and no way back to a user's columns.
    pub(crate) fn bare(kind: Kind, matrix: Matrix, granularity: Granularity) -> Self {
        static MODELS: AtomicU64 = AtomicU64::new(0);
        let (identity, mapping) = (MODELS.fetch_add(1, Ordering::Relaxed), Mapping::new(0));
        Self { identity, kind, matrix, constant: SafeSum::ZERO, granularity, mapping, conflicts: Default::default() }
    }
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
    fn new(statement: &mut Statement) -> Self {
        let matrix = Matrix::new(statement.elements, std::mem::take(&mut statement.costs), statement.sets.clone());
        Self {
            kind: statement.kind,
            row_alive: vec![true; matrix.row_count()],
            column_alive: vec![true; matrix.column_count()],
            constant: statement.constant.into(),
            granularity: statement.granularity,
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
    fn obey(&mut self, statement: &Statement) -> Result<(), UserSet> {
        for &UserSet(column) in &statement.forbidden {
            self.column_alive[column as usize] = false;
        }
        for &UserSet(column) in &statement.required {
            if !self.column_alive[column as usize] {
                return Err(UserSet(column));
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
