//! The ways to choose which variables of a solution are free.

use ateam::{Context, Stored};
use ateam_search::bandit::greatest;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::system::System;
use crate::{Assignment, BinaryModel, Relaxed};

/// Variables at zero that are set free for each one at 1.
const ZEROS_PER_ONE: usize = 5;
const OTHER_SOLUTIONS: usize = 6;
/// Links drawn from each freed variable to others that share a row with a rival of it.
const LINKS: usize = 12;
/// A relaxed level within this of a value agrees with it.
const AGREEMENT: f32 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// Linked ones; and in their place the variables of other solutions, and those of least reduced cost.
    Exchange,
    /// Linked ones, and every zero.
    Rebuild,
    /// The variables of neighbouring rows, along the constraint graph.
    Graph,
    /// Those in which the relaxed solution differs (Danna, Rothberg and Le Pape).
    Rins,
    /// Those that the relaxed solution leaves fractional (Berthold). It needs no solution.
    Rens,
}

/// The value at which each variable stays, if it is not free.
pub(super) type Values = Vec<Option<bool>>;

pub(super) struct Draw<'a> {
    pub model: &'a BinaryModel,
    pub base: Option<Stored<Assignment>>,
    pub multipliers: &'a [f64],
    /// About how many of the solution's ones are to be free.
    pub size: usize,
}

impl Draw<'_> {
    /// `None` if there is nothing to read that the shape needs.
    pub fn values(&self, shape: Shape, cx: &mut Context<BinaryModel>) -> Option<Values> {
        let system = self.model.system();
        if shape == Shape::Rens {
            return Some(self.around_relaxed(cx.read::<Relaxed>()?.levels(), cx.rng()));
        }
        let ones = self.base.as_ref()?.ones();
        let mut values = vec![Some(false); system.costs.len()];
        for &variable in ones {
            values[variable as usize] = Some(true);
        }
        match shape {
            Shape::Exchange => self.free_rivals(ones, &mut values, cx),
            Shape::Rebuild => {
                for value in &mut values {
                    value.take_if(|value| !*value);
                }
                for variable in linked(system, ones, self.size, cx.rng()) {
                    values[variable as usize] = None;
                }
            }
            Shape::Graph => self.free_along_rows(&mut values, cx.rng()),
            Shape::Rins | Shape::Rens => self.free_differences(cx.read::<Relaxed>()?.levels(), &mut values, cx.rng()),
        }
        Some(values)
    }

    /// How many variables go with `size` ones.
    fn variable_count(&self) -> usize {
        self.size * (1 + ZEROS_PER_ONE)
    }

    fn reduced_cost(&self, variable: u32) -> f64 {
        let system = self.model.system();
        system.costs[variable as usize] - system.columns.line(variable).dot(self.multipliers)
    }

    fn free_rivals(&self, ones: &[u32], values: &mut Values, cx: &mut Context<BinaryModel>) {
        let system = self.model.system();
        // The flags of a coverage model only follow the sets, so they are always free.
        let is_flag = |variable: u32| self.model.coverage.as_ref().is_some_and(|coverage| !coverage.is_set(variable));
        let sets: Vec<u32> = ones.iter().copied().filter(|&variable| !is_flag(variable)).collect();
        let freed = linked(system, &sets, self.size, cx.rng());
        let mut is_touched = vec![false; system.demands.len()];
        for &variable in &freed {
            system.columns.line(variable).visit(|row, _| is_touched[row] |= is_local(system, row as u32));
        }
        let is_near = |variable: u32| system.columns.line(variable).iter().any(|(row, _)| is_touched[row as usize]);
        let has_local_rows = is_touched.contains(&true);
        let is_on_offer = |&variable: &u32| {
            !is_flag(variable) && values[variable as usize] == Some(false) && (!has_local_rows || is_near(variable))
        };
        let priced = |variable: u32| (self.reduced_cost(variable) * cx.rng().random_range(0.5..1.0), variable);
        let mut zeros: Vec<(f64, u32)> = system.variables().filter(is_on_offer).map(priced).collect();
        zeros.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let cheapest = zeros.iter().take(ZEROS_PER_ONE * self.size).map(|zero| zero.1);
        let others: Vec<_> = (0..OTHER_SOLUTIONS).filter_map(|_| cx.read::<Assignment>()).collect();
        let offered: Vec<u32> =
            others.iter().flat_map(|other| other.ones()).copied().filter(is_on_offer).chain(cheapest).collect();
        for variable in offered.into_iter().chain(freed).chain(system.variables().filter(|&variable| is_flag(variable)))
        {
            values[variable as usize] = None;
        }
    }

    /// Frees whole rows, each of which has a variable that is already free, until enough are.
    fn free_along_rows(&self, values: &mut Values, rng: &mut ateam::Rng) {
        let system = self.model.system();
        let wanted = self.variable_count().min(values.len());
        let mut freed: Vec<u32> = Vec::new();
        let mut free =
            |variable: u32, freed: &mut Vec<u32>| freed.extend(values[variable as usize].take().map(|_| variable));
        for _ in 0..2 * wanted {
            let before = freed.len();
            if let Some(&variable) = freed.choose(rng)
                && let Some(row) = random_local_row(system, variable, rng)
            {
                system.rows.line(row).visit(|other, _| free(other as u32, &mut freed));
            }
            // Now and then a new seed, in case this part of the graph is used up.
            if freed.len() == before && (before == 0 || rng.random_ratio(1, LINKS as u32)) {
                free(rng.random_range(system.variables()), &mut freed);
            } else if freed.len() >= wanted {
                break;
            }
        }
    }

    fn free_differences(&self, levels: &[f32], values: &mut Values, rng: &mut ateam::Rng) {
        let difference = |variable: usize| (levels[variable] - f32::from(values[variable] == Some(true))).abs();
        let differences = (0..levels.len()).map(|variable| {
            difference(variable) * rng.random_range(0.2..1.0) + AGREEMENT.powi(3) * rng.random::<f32>()
        });
        for variable in greatest(&differences.collect::<Vec<_>>(), self.variable_count()) {
            values[variable] = None;
        }
    }

    fn around_relaxed(&self, levels: &[f32], rng: &mut ateam::Rng) -> Values {
        let mut values: Values = levels
            .iter()
            .map(|&level| Some(level > 1.0 - AGREEMENT).filter(|&is_one| is_one || level < AGREEMENT))
            .collect();
        let doubts = levels.iter().map(|&level| {
            level.min(1.0 - level) * rng.random_range(0.5..1.0) + AGREEMENT.powi(6) * rng.random::<f32>()
        });
        for variable in greatest(&doubts.collect::<Vec<_>>(), self.variable_count()) {
            values[variable] = None;
        }
        values
    }
}

fn random_local_row(system: &System, variable: u32, rng: &mut ateam::Rng) -> Option<u32> {
    let column = system.columns.line(variable);
    let (row, _) = column.iter().nth(rng.random_range(0..column.len().max(1)))?;
    Some(row).filter(|&row| is_local(system, row))
}

/// A row that half the variables are in, such as a budget, says nothing about which are near each other.
fn is_local(system: &System, row: u32) -> bool {
    let length = system.rows.line(row).len();
    4 * length < system.costs.len() || length * system.demands.len() < 4 * system.rows.entries()
}

/// Up to `count` of `ones`, each near an earlier one where that can be had.
fn linked(system: &System, ones: &[u32], count: usize, rng: &mut ateam::Rng) -> Vec<u32> {
    let mut owners = vec![None; system.demands.len()];
    for (place, &variable) in ones.iter().enumerate() {
        system.columns.line(variable).visit(|row, _| owners[row] = Some(place));
    }
    let member = |row: u32, rng: &mut ateam::Rng| {
        let line = system.rows.line(row);
        line.iter().nth(rng.random_range(0..line.len().max(1))).map(|entry| entry.0)
    };
    let mut is_freed = vec![false; ones.len()];
    let mut freed = Vec::new();
    let mut queue = std::collections::VecDeque::new();
    while freed.len() < count.min(ones.len()) {
        let place = queue.pop_front().unwrap_or_else(|| rng.random_range(0..ones.len()));
        if is_freed[place] {
            continue;
        }
        is_freed[place] = true;
        freed.push(ones[place]);
        for _ in 0..LINKS {
            let rival = random_local_row(system, ones[place], rng)
                .and_then(|row| system.rows.line(row).ones.choose(rng).copied().or_else(|| member(row, rng)));
            queue.extend(rival.and_then(|rival| owners[random_local_row(system, rival, rng)? as usize]));
        }
    }
    freed
}
