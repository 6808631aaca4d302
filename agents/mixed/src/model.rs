//! The program after presolve: what agents see.

use std::sync::{Arc, OnceLock};

use ateam::input::excerpt;
use ateam::{Granularity, Instance, Model};
use rand::SeedableRng;

use crate::items::check_numbers;
use crate::kernels::rounding::Rounding;
use crate::kernels::subsearch::Subsearch;
use crate::presolve::Reduced;
use crate::program::Pricing;
use crate::{MixedInstance, Point, Program};

/// The work that the repair of an earlier answer may take: some tenths of a second.
const REPAIR_WORK: usize = 300_000_000;
/// A value this near a decimal of nine places, for its size, is that decimal with an LP's rounding.
const TIDY: f64 = 1e-12;
/// An unbounded model's reason names this many variables.
const MOST_NAMED: usize = 3;

/// A minimisation over whole and continuous variables, whose solutions are judged by the user's own rows.
pub struct MixedModel {
    instance: Arc<MixedInstance>,
    reduced: Reduced,
    without_switches: OnceLock<Program>,
    granularity: Granularity,
    /// The step between costs that presolve has brought out, as where a continuous variable sums up whole ones.
    step: f64,
}

impl MixedModel {
    pub(crate) fn new(instance: Arc<MixedInstance>, reduced: Reduced) -> Self {
        let Program { costs, is_integer, .. } = &reduced.program;
        let is_whole = costs.iter().zip(is_integer).all(|(&cost, &is_integer)| is_integer || cost == 0.0);
        let step = if is_whole { Granularity::of(costs.iter().copied()).step() } else { 0.0 };
        Self { granularity: instance.granularity(), instance, reduced, without_switches: OnceLock::new(), step }
    }

    /// Its variables and rows.
    pub fn program(&self) -> &Program {
        &self.reduced.program
    }

    /// The same with a row for each switch. It guesses the bounds that this needs, so it serves only heuristics.
    pub fn without_switches(&self) -> &Program {
        match self.program() {
            program if program.switches.is_empty() => program,
            program => self.without_switches.get_or_init(|| program.without_switches()),
        }
    }

    /// The step between objective values.
    pub fn granularity(&self) -> Granularity {
        self.granularity
    }

    /// The greatest cost that would improve on `cost`.
    pub fn cutoff(&self, cost: f64) -> f64 {
        /// Of a step, and of the number of steps: well above the rounding of a cost, and well below a step.
        const GUARDS: [f64; 2] = [1e-3, 1e-9];
        let (cutoff, constant) = (self.granularity.cutoff(cost), self.program().constant);
        let steps = (cutoff - constant) / self.step;
        let guard = GUARDS[0] + GUARDS[1] * (steps.abs() + constant.abs() / self.step);
        if guard < 0.5 && self.granularity.step() == 0.0 {
            // The cost itself lies a hair above the cutoff, and is no improvement.
            cutoff.min(constant + self.step * (((cost - constant) / self.step - guard).ceil() - 1.0 + guard))
        } else {
            cutoff
        }
    }

    /// The user's own values, if they are a solution; or else the rule that they break.
    pub fn expand(&self, values: &[f64]) -> Result<Vec<f64>, String> {
        check_numbers(values, self.program().costs.len())?;
        let statement = &self.instance.statement;
        let mut raw = self.reduced.postsolve.lift(values);
        raw.truncate(statement.columns.len());
        let tidy = |&value: &f64| {
            Some((value * 1e9).round() / 1e9 + 0.0)
                .filter(|tidy| (tidy - value).abs() <= TIDY * value.abs().max(1.0))
                .unwrap_or(value)
        };
        let tidied: Vec<f64> = raw.iter().map(tidy).collect();
        let [before, after] = [&raw, &tidied].map(|values| statement.objective(values));
        if (after - before).abs() <= 0.01 * self.granularity.least_gain(before) && statement.check(&tidied).is_ok() {
            return Ok(tidied);
        }
        statement.check(&raw).map(|()| raw)
    }

    /// What some values cost, if they are a solution.
    pub fn cost_of(&self, values: &[f64]) -> Result<f64, String> {
        Ok(self.instance.sign() * self.instance.statement.objective(&self.expand(values)?) + 0.0)
    }

    /// A solution as near as a short search gets to these values of the user's variables.
    pub(crate) fn adopt(&self, values: &[f64]) -> Option<Point> {
        let guide =
            self.reduced.postsolve.kept.iter().map(|&column| values.get(column as usize).copied().unwrap_or(f64::NAN));
        self.repair(guide.collect())
    }

    /// The same for the model's own variables. One that is NaN is left to the search.
    pub fn repair(&self, guide: Vec<f64>) -> Option<Point> {
        let program = self.program();
        let rounded = program.rounded(guide.clone());
        if !guide.iter().any(|value| value.is_nan()) && self.cost_of(&rounded).is_ok() {
            return Some(Point::new(rounded));
        }
        let bounds = Rounding::new(program).follow(program, &guide, &mut ateam::Rng::seed_from_u64(1))?;
        let (mut search, mut best) = (Subsearch::new(program, &bounds, f64::INFINITY, REPAIR_WORK)?, None);
        while search.ending().is_none() {
            best = search.step(self).map(|(values, _)| Point::new(values)).or(best);
        }
        best
    }
}

impl Model for MixedModel {
    type Solution = Point;

    fn capacity(&self) -> usize {
        10
    }

    fn floor(&self) -> f64 {
        // With no variable left, this is the optimum. Rounded as its cost is, it ends the run at once.
        if let Some(cost) = self.program().costs.is_empty().then(|| self.cost_of(&[]).ok()).flatten() {
            return cost;
        }
        let mut pricing = Pricing::default();
        self.program().price(&[], 1.0, &self.program().bounds, &mut pricing);
        pricing.bound
    }

    fn known_solution(&self) -> Option<Point> {
        (self.program().costs.is_empty() && self.cost_of(&[]).is_ok()).then(|| Point::new(Vec::new()))
    }

    fn unbounded_by(&self, solution: &Point) -> Option<String> {
        let ray = solution.ray()?;
        let moved = self.reduced.postsolve.kept.iter().zip(ray).filter(|&(_, &way)| way != 0.0);
        let in_words = |(&column, &way): (&u32, &f64)| {
            let name = excerpt(self.instance.statement.names.get(column as usize)?);
            Some(format!("`{name}` {}", if way > 0.0 { "rises" } else { "falls" }))
        };
        let mut moves: Vec<String> = moved.filter_map(in_words).take(MOST_NAMED + 1).collect();
        if let Some(last) = moves.get_mut(MOST_NAMED) {
            "others move".clone_into(last);
        }
        let how = if moves.is_empty() { String::new() } else { format!(" as {}", moves.join(" and ")) };
        Some(format!("the objective improves without end{how}; is a bound or a row missing?"))
    }
}
