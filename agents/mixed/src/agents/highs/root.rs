//! The LP of HiGHS's root, with its cuts. Its solution guides neighbourhoods, and its reduced costs fix variables.

use ateam_highs::Row;

use crate::Program;
use crate::kernels::simplex::{Basis, Lp, LpStatus, SLICE};
use crate::program::{Pricing, TOLERANCE};

pub(super) struct Root {
    program: Program,
    /// Until it is solved, or given up.
    lp: Option<Lp>,
    multipliers: Vec<f64>,
    work_left: usize,
}

impl Root {
    /// The basis is one for the program without the cuts, or none.
    pub fn new(program: &Program, cuts: Vec<Row>, basis: &Basis, most_work: usize) -> Self {
        let (mut program, basis) = (program.clone(), basis.with_rows(cuts.len()));
        for Row { entries, lower, upper } in cuts {
            program.add_row(entries, [lower, upper], TOLERANCE);
        }
        let program = program.indexed();
        let mut lp = Lp::new(&program);
        lp.load(&basis);
        Self { program, lp: Some(lp), multipliers: Vec::new(), work_left: most_work }
    }

    pub fn is_busy(&self) -> bool {
        self.lp.is_some()
    }

    /// Works a little. Gives the work done, and the LP's solution at the step that finds it.
    pub fn step(&mut self) -> (usize, Option<Vec<f64>>) {
        let Some(mut lp) = self.lp.take() else { return (0, None) };
        let status = lp.solve(SLICE, f64::INFINITY);
        let values = (status == LpStatus::Optimal).then(|| {
            self.multipliers = lp.prove(&self.program, status, &self.program.bounds, &mut Pricing::default());
            lp.values()
        });
        let work = lp.take_work();
        self.work_left = self.work_left.saturating_sub(work);
        self.lp = Some(lp).filter(|_| status == LpStatus::Unfinished && self.work_left > 0);
        (work, values)
    }

    /// The variables' bounds, without the values that cost more than `cutoff`.
    pub fn narrowed(&self, cutoff: f64) -> Vec<[f64; 2]> {
        self.program.narrowed(&self.program.bounds, &self.multipliers, cutoff)
    }
}
