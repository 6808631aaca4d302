//! Makes a program smaller and its LP tighter. Each reduction keeps at least one optimum, and an unbounded program unbounded.

mod columns;
mod draft;
mod parallel;
mod postsolve;
mod probing;
mod rows;
mod switches;

use draft::Draft;
pub use postsolve::Postsolve;

use crate::Program;

/// Reductions pass along chains of rows, and a longer chain than this is seldom met.
const MOST_ROUNDS: usize = 40;
/// What parallel rows and probing find seldom leads to more after this many turns.
const MOST_TURNS: usize = 4;

/// A program has no solution. This is a row that has shown it, if one has.
#[derive(Debug, Clone, Copy)]
pub struct Infeasible(pub Option<usize>);

/// What presolve has left of a program.
#[derive(Debug, Clone)]
pub struct Reduced {
    /// Its constant makes its costs those of the whole.
    pub program: Program,
    /// The way back.
    pub postsolve: Postsolve,
    /// The work that it took.
    pub work: usize,
}

impl Program {
    /// What is left within some narrower bounds, by the reductions that take a few passes.
    pub fn reduced(&self, bounds: &[[f64; 2]]) -> Result<Reduced, Infeasible> {
        let mut draft = Draft::new(self, bounds)?;
        draft.settle()?;
        if draft.merge_parallel_rows()? {
            draft.settle()?;
        }
        Ok(draft.finish())
    }

    /// The same with probing, which may take as long as a hundred passes.
    pub(crate) fn presolved(&self, bounds: &[[f64; 2]]) -> Result<Reduced, Infeasible> {
        let mut draft = Draft::new(self, bounds)?;
        draft.settle()?;
        for _ in 0..MOST_TURNS {
            if draft.merge_parallel_rows()? {
                draft.settle()?;
            }
            if !draft.probe()? {
                break;
            }
            draft.settle()?;
        }
        Ok(draft.finish())
    }
}

impl Draft {
    fn settle(&mut self) -> Result<(), Infeasible> {
        for _ in 0..MOST_ROUNDS {
            let changes = self.changes;
            self.reduce_rows()?;
            // A switch is best made a row once its variable's bound is as narrow as it will get.
            self.reduce_switches(self.changes == changes)?;
            self.reduce_columns()?;
            if self.changes == changes {
                break;
            }
        }
        self.reduce_switches(true)
    }
}
