//! An instance as a 0-1 program in whole numbers, which is what a certificate is about.

use std::io::{self, Write};

use crate::Proof;

/// What [`Instance::certifiable`](crate::Instance::certifiable) gives, for answers of type `A`.
pub trait Certifiable<A> {
    /// The instance as a certificate states it, or why it has none.
    fn formula(&self) -> Result<Formula, String>;

    /// The formula's variables at 1 for a checked answer.
    fn to_ones(&self, answer: &A) -> Vec<u32>;

    /// The answer for a solution of the formula.
    fn answer_of_ones(&self, ones: Vec<u32>) -> A;

    /// Logs why there is no solution, until the proof [is finished](Proof::is_finished). It is called
    /// where presolve has found that, as no agent runs then.
    fn log_refutation(&self, proof: &Proof);
}

/// A minimisation over 0-1 variables, numbered from 0. In a certificate, variable 0 is `x1`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Formula {
    /// Each variable's cost, times [`scale`](Self::scale).
    pub costs: Vec<i64>,
    /// A power of ten that makes the costs whole.
    pub scale: f64,
    /// The constant term, likewise, which a certificate leaves out.
    pub constant: i64,
    /// Each row's terms over distinct variables, and the least that they add up to. Row 0 has the id 1.
    pub rows: Vec<(Vec<(u32, i64)>, i64)>,
}

impl Formula {
    /// How the second line of its file starts, by which that is known for one of ours.
    pub(crate) const NOTE: &str = "* The cost is (objective ";

    /// One with no rows yet.
    pub fn new(costs: Vec<i64>, scale: f64, constant: i64) -> Self {
        Self { costs, scale, constant, rows: Vec::new() }
    }

    /// The model's cost for one of this formula's.
    pub(crate) fn cost(&self, value: i64) -> f64 {
        value.saturating_add(self.constant) as f64 / self.scale
    }

    /// The value of an assignment, if it meets every row.
    pub(crate) fn value(&self, is_one: &[bool]) -> Option<i64> {
        let is_met = |(terms, least): &(Vec<(u32, i64)>, i64)| {
            terms.iter().filter(|term| is_one[term.0 as usize]).map(|term| term.1).sum::<i64>() >= *least
        };
        let paid = self.costs.iter().zip(is_one).filter(|(_, is_one)| **is_one);
        self.rows.iter().all(is_met).then(|| paid.map(|(cost, _)| cost).sum())
    }

    /// The greatest common divisor of the costs, or 1 if all are 0.
    pub(crate) fn step(&self) -> i64 {
        let mut step = 0;
        for mut other in self.costs.iter().map(|cost| cost.abs()) {
            while other != 0 {
                (step, other) = (other, step % other);
            }
        }
        step.max(1)
    }

    /// Its terms, each after a space.
    pub(crate) fn objective(&self) -> String {
        (1..).zip(&self.costs).map(|(variable, cost)| format!(" {cost:+} x{variable}")).collect()
    }

    pub(crate) fn write_opb(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "* #variable= {} #constraint= {}", self.costs.len(), self.rows.len())?;
        writeln!(out, "{}{:+}) / {}. A value to maximise is minus the cost.", Self::NOTE, self.constant, self.scale)?;
        writeln!(out, "min:{} ;", self.objective())?;
        for (terms, least) in &self.rows {
            for (variable, coefficient) in terms {
                write!(out, "{coefficient:+} x{} ", variable + 1)?;
            }
            writeln!(out, ">= {least} ;")?;
        }
        Ok(())
    }
}
