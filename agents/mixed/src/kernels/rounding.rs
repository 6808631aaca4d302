//! Fix and propagate: gives the integers values one by one, and keeps to what the rows then leave.

use rand::Rng;
use rand::seq::SliceRandom;

use super::domain::Domain;
use crate::Program;
use crate::program::{Change, LOWER, UPPER};

/// A try ends after this many values have failed.
const MOST_FAILURES: usize = 200;
/// What a variable has been blamed for fades by this factor with each try.
const FADING: f32 = 0.7;
/// A failed row of more variables than this says too little about any of them.
const MOST_BLAMED: usize = 200;

/// A search for values of the integers that propagation does not refute.
pub struct Rounding {
    domain: Domain,
    /// The domain's mark once the program's own bounds are propagated, unless they have no solution.
    root: Option<usize>,
    /// For each variable, its share in recent failures. The most blamed go first.
    blame: Vec<f32>,
    work: usize,
}

impl Rounding {
    /// One that has learnt nothing yet.
    pub fn new(program: &Program) -> Self {
        let mut domain = Domain::new(program);
        Self {
            root: domain.propagate(program).then(|| domain.mark()),
            domain,
            blame: vec![0.0; program.costs.len()],
            work: 0,
        }
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + self.domain.take_work()
    }

    /// Bounds that fix the integers near a guide's values, the most nearly whole first. One that is NaN there stays open.
    pub fn follow(&mut self, program: &Program, guide: &[f64], rng: &mut ateam::Rng) -> Option<Vec<[f64; 2]>> {
        let mut order: Vec<u32> =
            program.integers.iter().copied().filter(|&column| !guide[column as usize].is_nan()).collect();
        order.shuffle(rng);
        // Raising a variable implies more than leaving it, so among equals those go first.
        let key = |column: u32| {
            (guide[column as usize] - guide[column as usize].round()).abs()
                + 0.1 * f64::from(guide[column as usize].round() == program.bounds[column as usize][LOWER])
        };
        order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
        self.search(program, order, guide)
    }

    /// The same in a given order, but for the variables that have been blamed. It backtracks where a value fails.
    pub fn search(&mut self, program: &Program, mut order: Vec<u32>, guide: &[f64]) -> Option<Vec<[f64; 2]>> {
        self.domain.undo(program, self.root?);
        order.sort_by(|&a, &b| self.blame[b as usize].total_cmp(&self.blame[a as usize]));
        self.blame.iter_mut().for_each(|blame| *blame *= FADING);
        self.work += 60 * order.len();
        // The decisions whose other ways are untried: each one's place in the order, mark and value.
        let mut open: Vec<(usize, usize, f64)> = Vec::new();
        let (mut place, mut failures) = (0, 0);
        while let Some(&column) = order.get(place) {
            let (column, [lower, upper]) = (column as usize, self.domain.bounds()[column as usize]);
            if lower == upper {
                place += 1;
                continue;
            }
            let value = guide[column].round().max(lower).min(upper);
            open.push((place, self.domain.mark(), value));
            let mut holds = self.domain.fix(program, column, value);
            while !holds {
                failures += 1;
                self.lay_blame(program, order[place] as usize);
                let (earlier, mark, value) = open.pop().filter(|_| failures < MOST_FAILURES)?;
                self.domain.undo(program, mark);
                let (column, upper) = (order[earlier] as usize, self.domain.bounds()[order[earlier] as usize][UPPER]);
                let other = if value < upper {
                    Change::new(column, LOWER, value + 1.0)
                } else {
                    Change::new(column, UPPER, value - 1.0)
                };
                (place, holds) = (earlier, self.domain.tighten(program, other) && self.domain.propagate(program));
            }
        }
        Some(self.bounds_of_integers(program))
    }

    /// A continuous variable keeps its own bounds, as the derived ones are rounded.
    fn bounds_of_integers(&self, program: &Program) -> Vec<[f64; 2]> {
        let bounds = program.bounds.iter().zip(self.domain.bounds()).zip(&program.is_integer);
        bounds.map(|((&own, &narrowed), &is_integer)| if is_integer { narrowed } else { own }).collect()
    }

    fn lay_blame(&mut self, program: &Program, column: usize) {
        self.blame[column] += 1.0;
        let row = self.domain.culprit.map_or(&[][..], |row| program.rows.line(row as usize));
        for &(other, _) in row.iter().filter(|_| row.len() <= MOST_BLAMED) {
            self.blame[other as usize] += 1.0 / row.len() as f32;
        }
    }

    /// Bounds that fix each of some integers at its value, as far as that can be done without a failure.
    pub fn fix_leniently(
        &mut self,
        program: &Program,
        values: impl IntoIterator<Item = (u32, f64)>,
    ) -> Option<Vec<[f64; 2]>> {
        self.domain.undo(program, self.root?);
        for (column, value) in values {
            let (mark, [lower, upper]) = (self.domain.mark(), self.domain.bounds()[column as usize]);
            if lower < upper && !self.domain.fix(program, column as usize, value.max(lower).min(upper)) {
                self.domain.undo(program, mark);
            }
        }
        Some(self.bounds_of_integers(program))
    }
}

/// A value near `value`, which is rounded up with the chance of its fraction.
pub fn at_random(value: f64, rng: &mut ateam::Rng) -> f64 {
    (value + rng.random_range(0.01..0.99)).floor()
}
