//! Rounds of cuts at the root. Each cut keeps every solution, as its limit allows for its own rounding errors.

mod mir;
mod paths;
mod sum;

use mir::{Cut, NEAR, Rounder};
use sum::{Sum, Vertex};

use super::simplex::{Basis, Lp, LpStatus, SLICE};
use crate::matrix::{add_to, dot};
use crate::program::{Program, TOLERANCE};

/// What the rounds get in all, about 0.05 s, as a proof waits for them.
pub const CUTTING_WORK: usize = 50_000_000;
/// Rounds end once the last few have added less than this share of what all have.
const STALL: f64 = 0.002;
const STALL_ROUNDS: usize = 3;
/// Cuts that raise the bound by less than this share of it are not worth the slower LPs.
const LEAST_GAIN: f64 = 1e-3;
/// A cut that has been slack for so many rounds is dropped. If it goes sooner, it is often found again.
const OLDEST: usize = 3;
/// What a round may spend on each sort of sum, some milliseconds, and the most cuts that it adds.
const ROUND_WORK: usize = 10_000_000;
const MOST_CUTS: usize = 200;
/// Two cuts at a smaller angle than this cosine's do the same work.
const PARALLEL: f64 = 0.98;
/// So many rows of the tableau are rounded. Their cuts are often dense, and one may have only so many entries, and
/// that share of the variables.
const TABLEAU_ROWS: usize = 50;
const LONGEST: (usize, f64) = (20, 0.1);

/// The sums of rows that are rounded.
#[derive(Clone, Copy, PartialEq)]
pub enum Sums {
    Paths,
    /// Those of the tableau give Gomory's cuts.
    PathsAndTableau,
}

/// A program that cuts make ever tighter.
pub struct Cutting {
    /// The cuts follow its own rows.
    program: Program,
    /// For how many rounds each cut has been slack.
    ages: Vec<usize>,
    sums: Sums,
    lp: Lp,
    /// The cost of each LP that has been solved.
    costs: Vec<f64>,
    work: usize,
    work_left: usize,
}

impl Cutting {
    /// The basis is one for the program, or none.
    pub fn new(program: &Program, basis: &Basis, sums: Sums, most_work: usize) -> Self {
        let mut lp = Lp::new(program);
        lp.load(basis);
        Self { program: program.clone(), ages: Vec::new(), sums, lp, costs: Vec::new(), work: 0, work_left: most_work }
    }

    /// Whether another step may gain anything.
    pub fn is_busy(&self) -> bool {
        self.work_left > 0
    }

    /// Works a little, and says how much.
    pub fn step(&mut self) -> usize {
        match self.lp.solve(SLICE, f64::INFINITY) {
            LpStatus::Unfinished => {}
            LpStatus::Optimal => {
                self.costs.push(self.lp.objective());
                let cuts = if self.has_stalled() { Vec::new() } else { self.separate() };
                self.renew(cuts);
            }
            status => {
                // Cuts that make the LP fail are worse than none.
                self.costs.push(if status == LpStatus::Infeasible { f64::INFINITY } else { f64::NEG_INFINITY });
                self.work_left = 0;
            }
        }
        let work = std::mem::take(&mut self.work) + self.lp.take_work();
        self.work_left = self.work_left.saturating_sub(work);
        work
    }

    /// The program with its cuts, and a basis for it, if they have raised the bound.
    pub fn finish(self) -> Option<(Program, Basis)> {
        let (first, last) = (*self.costs.first()?, *self.costs.last()?);
        (last - first > LEAST_GAIN * (first - self.program.constant).abs() + NEAR)
            .then(|| (self.program, self.lp.basis()))
    }

    fn first_cut(&self) -> usize {
        self.program.rows.len() - self.ages.len()
    }

    fn has_stalled(&self) -> bool {
        let Some(earlier) = self.costs.len().checked_sub(STALL_ROUNDS + 1) else { return false };
        let last = self.costs[self.costs.len() - 1];
        last - self.costs[earlier] <= STALL * (last - self.costs[0]) + NEAR * last.abs()
    }

    fn separate(&mut self) -> Vec<Cut> {
        let (program, vertex) = (&self.program, Vertex::new(&self.program, self.lp.values()));
        let fraction = |column: u32| (vertex.values[column as usize] - vertex.values[column as usize].round()).abs();
        let mut fractional: Vec<u32> = program.integers.iter().copied().filter(|&own| fraction(own) > NEAR).collect();
        if fractional.is_empty() {
            return Vec::new();
        }
        let (mut rounder, mut sum, mut cuts) = (Rounder::new(&vertex), Sum::default(), Vec::new());
        for row in (0..self.first_cut()).filter(|&row| paths::may_pass(&vertex, row)) {
            if sum.work + rounder.work() < ROUND_WORK {
                cuts.extend(paths::cut(&vertex, &mut rounder, &mut sum, row));
            }
        }
        fractional.sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
        fractional.truncate(if self.sums == Sums::Paths { 0 } else { TABLEAU_ROWS });
        let longest = LONGEST.0 + (LONGEST.1 * program.costs.len() as f64) as usize;
        for column in fractional {
            if sum.work + rounder.work() < 2 * ROUND_WORK {
                sum.clear(&vertex);
                self.lp.tableau_row(column).into_iter().for_each(|(row, times)| sum.add_row(&vertex, row, times));
                cuts.extend(rounder.cut(&sum).filter(|cut| cut.entries.len() <= longest));
            }
        }
        self.work += sum.work + rounder.work() + 10 * program.size();
        self.select(cuts)
    }

    /// The deepest cuts, without those that nearly repeat a deeper one.
    fn select(&mut self, mut cuts: Vec<Cut>) -> Vec<Cut> {
        cuts.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let (mut dense, mut chosen) = (vec![0.0; self.program.costs.len()], Vec::<Cut>::new());
        for cut in cuts {
            add_to(&mut dense, 1.0 / cut.norm, &cut.entries);
            let is_new = chosen.iter().all(|other| dot(&other.entries, &dense) < PARALLEL * other.norm);
            self.work += chosen.iter().map(|other| other.entries.len()).sum::<usize>();
            cut.entries.iter().for_each(|entry| dense[entry.0 as usize] = 0.0);
            chosen.extend(is_new.then_some(cut));
            if chosen.len() == MOST_CUTS {
                break;
            }
        }
        chosen
    }

    /// Drops old cuts and adds new ones. With none to add, it keeps only those that bind, and ends.
    fn renew(&mut self, cuts: Vec<Cut>) {
        let (columns, first_cut, basis) = (self.program.costs.len(), self.first_cut(), self.lp.basis());
        for (row, age) in (first_cut..).zip(&mut self.ages) {
            *age = if basis.is_basic(columns + row) { *age + 1 } else { 0 };
        }
        let oldest = if cuts.is_empty() { 0 } else { OLDEST };
        if cuts.is_empty() {
            self.work_left = 0;
        }
        let is_kept = |row: usize| row < first_cut || self.ages[row - first_cut] <= oldest;
        let mut program = self.program.with_only_rows(is_kept);
        let basis = basis.with_only(|variable| variable < columns || is_kept(variable - columns)).with_rows(cuts.len());
        self.ages.retain(|&age| age <= oldest);
        for Cut { entries, limit, .. } in cuts {
            program.add_row(entries, [f64::NEG_INFINITY, limit], TOLERANCE);
            self.ages.push(0);
        }
        self.work += self.lp.take_work();
        self.program = program.indexed();
        self.lp = Lp::new(&self.program);
        self.lp.load(&basis);
    }
}

#[cfg(test)]
mod tests;
