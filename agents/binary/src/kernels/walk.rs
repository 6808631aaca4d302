//! Single flips with no table of scores, which start at once on a model of any size: annealing, and WalkSAT (Selman,
//! Kautz and Cohen) in Walser's form for linear rows.
//!
//! A *flag* is a variable that is in one row only, and meets it alone at a price. It is never flipped: its row is soft,
//! and costs that price while it is not met.

use std::ops::Range;

use ateam_search::IndexSet;
use ateam_search::sparse::{Line, Sparse, positions};
use rand::Rng;
use rand::seq::IndexedRandom;

/// At the start and at the end of a cooling, in typical costs.
const TEMPERATURES: [f64; 2] = [0.35, 0.05];
/// Likewise what a broken row costs: little at first, so that the walk can cross rows, and at last more than most savings.
const PENALTIES: [f64; 2] = [1.0, 3.0];
/// The chance of a random flip where every flip breaks a row. It is about the best for clauses of three.
const NOISE: f64 = 0.5;
/// Of a longer row, a random run of this many variables is looked at.
const MOST_CANDIDATES: usize = 50;
/// Later passes of a descent gain little.
const MOST_PASSES: usize = 2;
/// Mending gives up after this many passes' worth of work. Rows that need more are left to the other searches.
const MENDING_PASSES: usize = 20;
/// No single flip keeps an equality, so a model with a greater share of them has too few moves.
const MOST_EQUALITIES: f64 = 0.1;
/// The work of a visit to a row, which on a large model is seldom in the cache.
const VISIT_WORK: usize = 8;

#[derive(Clone, Copy)]
struct Row {
    activity: f64,
    lower: f64,
    upper: f64,
    /// One over its largest entry, so that a flip weighs alike in every row.
    unit: f32,
    /// Its flag's cost, or zero if it is hard.
    price: f32,
}

impl Row {
    #[inline]
    fn violation(&self, change: f64) -> f64 {
        let activity = self.activity + change;
        (self.lower - activity).max(activity - self.upper).max(0.0)
    }
}

/// What a flip would do to the hard rows, and to the cost.
#[derive(Clone, Copy, Default)]
struct Effect {
    harm: f64,
    relief: f64,
    cost: f64,
}

/// Rows over some variables, stored both ways, and the variables' costs.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub costs: &'a [f64],
    pub rows: &'a Sparse,
    pub columns: &'a Sparse,
}

pub(crate) struct Walk {
    rows: Vec<Row>,
    values: Vec<bool>,
    /// False for a flag, and for a variable that is fixed.
    is_free: Vec<bool>,
    /// Each with its row.
    flags: Vec<(u32, u32)>,
    broken: IndexSet,
    /// The mean size of the costs that are not zero.
    typical_cost: f64,
    pub work: usize,
}

impl Walk {
    pub fn suits(rows: usize, equalities: usize) -> bool {
        equalities as f64 <= MOST_EQUALITIES * rows as f64
    }

    /// With each row's least and greatest activity. The `fixed` variables have their values, and the others are 0.
    pub fn new(terrain: Terrain, limits: impl Iterator<Item = [f64; 2]>, fixed: &[(u32, bool)]) -> Self {
        let Terrain { costs, rows, columns } = terrain;
        let row = |([lower, upper], line): ([f64; 2], Line)| Row {
            activity: 0.0,
            lower,
            upper,
            unit: (1.0 / line.largest().max(1e-30)) as f32,
            price: 0.0,
        };
        let sizes = || costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let mut walk = Self {
            typical_cost: sizes().next().map_or(1.0, |_| sizes().sum::<f64>() / sizes().count() as f64),
            rows: limits.zip(rows.lines()).map(row).collect(),
            values: vec![false; costs.len()],
            is_free: vec![true; costs.len()],
            flags: Vec::new(),
            broken: IndexSet::new(rows.len()),
            work: VISIT_WORK * rows.entries(),
        };
        fixed.iter().for_each(|&(variable, _)| walk.is_free[variable as usize] = false);
        for (variable, column) in (0..).zip(columns.lines()).filter(|(_, column)| column.len() == 1) {
            let Some((number, amount)) = column.iter().next() else { continue };
            let (row, price) = (&mut walk.rows[number as usize], costs[variable as usize] as f32);
            let meets_it = || rows.line(number).iter().map(|entry| entry.1.min(0.0)).sum::<f64>() + amount >= row.lower;
            let may_be_soft =
                row.price == 0.0 && row.upper == f64::INFINITY && rows.line(number).len() <= MOST_CANDIDATES;
            if walk.is_free[variable as usize] && price > 0.0 && amount > 0.0 && may_be_soft && meets_it() {
                (row.price, walk.is_free[variable as usize]) = (price, false);
                walk.flags.push((variable, number));
            }
        }
        for (number, row) in (0..).zip(&walk.rows) {
            walk.broken.set(number, row.price == 0.0 && row.violation(0.0) > 0.0);
        }
        for &(variable, value) in fixed {
            if walk.values[variable as usize] != value {
                walk.flip(terrain, variable);
            }
        }
        walk
    }

    /// Gives the free variables the values of a solution, whose variables at 1 are in rising order.
    pub fn move_to(&mut self, terrain: Terrain, ones: &[u32]) {
        for variable in positions(&self.is_free, |&is_free| is_free) {
            if self.values[variable as usize] != ones.binary_search(&variable).is_ok() {
                self.flip(terrain, variable);
            }
        }
    }

    /// Anneals some variables, at a stage of the cooling from 0 to 1.
    pub fn anneal(&mut self, terrain: Terrain, variables: Range<u32>, stage: f64, rng: &mut ateam::Rng) {
        let at_stage = |[first, last]: [f64; 2]| self.typical_cost * first * (last / first).powf(stage);
        let (temperature, penalty) = (at_stage(TEMPERATURES), at_stage(PENALTIES));
        self.work += variables.len();
        for variable in variables {
            if self.is_free[variable as usize] {
                let Effect { harm, relief, cost } = self.effect(terrain, variable);
                let loss = cost + penalty * (harm - relief);
                if loss <= 0.0 || rng.random::<f32>() < ((-loss / temperature) as f32).exp() {
                    self.flip(terrain, variable);
                }
            }
        }
    }

    /// Mends the hard rows and then descends. Gives the variables at 1, unless some row stays broken.
    pub fn finish(&mut self, terrain: Terrain, rng: &mut ateam::Rng) -> Option<Vec<u32>> {
        let most_work = self.work + MENDING_PASSES * VISIT_WORK * terrain.rows.entries();
        while let Some(&row) = self.broken.members().choose(rng) {
            (self.work < most_work).then_some(())?;
            self.mend(terrain, row, rng);
        }
        self.descend(terrain);
        let mut values = self.values.clone();
        for &(flag, row) in &self.flags {
            values[flag as usize] = self.rows[row as usize].violation(0.0) > 0.0;
        }
        Some(positions(&values, |&value| value))
    }

    /// Makes each flip that mends more than it breaks, or as much and saves cost.
    fn descend(&mut self, terrain: Terrain) {
        let free = positions(&self.is_free, |&is_free| is_free);
        for _ in 0..MOST_PASSES {
            let mut has_gained = false;
            for &variable in &free {
                let Effect { harm, relief, cost } = self.effect(terrain, variable);
                if (harm, cost) < (relief, 0.0) {
                    self.flip(terrain, variable);
                    has_gained = true;
                }
            }
            if !has_gained {
                break;
            }
        }
    }

    fn mend(&mut self, terrain: Terrain, number: u32, rng: &mut ateam::Rng) {
        let (row, line) = (self.rows[number as usize], terrain.rows.line(number));
        let helps = |&(variable, amount): &(u32, f64)| {
            self.is_free[variable as usize] && row.violation(self.direction(variable) * amount) < row.violation(0.0)
        };
        let skipped = rng.random_range(0..=line.len().saturating_sub(MOST_CANDIDATES));
        let helpers: Vec<u32> =
            line.iter().skip(skipped).take(MOST_CANDIDATES).filter(helps).map(|entry| entry.0).collect();
        self.work += VISIT_WORK + line.len().min(MOST_CANDIDATES);
        let rated = helpers.iter().map(|&variable| (self.effect(terrain, variable), variable));
        let mildest = rated.reduce(|a, b| if (b.0.harm, b.0.cost) < (a.0.harm, a.0.cost) { b } else { a });
        if let (Some((effect, mildest)), Some(&any)) = (mildest, helpers.choose(rng)) {
            self.flip(terrain, if effect.harm > 0.0 && rng.random_bool(NOISE) { any } else { mildest });
        }
    }

    fn direction(&self, variable: u32) -> f64 {
        if self.values[variable as usize] { -1.0 } else { 1.0 }
    }

    #[inline]
    fn effect(&mut self, terrain: Terrain, variable: u32) -> Effect {
        let (direction, column) = (self.direction(variable), terrain.columns.line(variable));
        let mut effect = Effect { cost: direction * terrain.costs[variable as usize], ..Effect::default() };
        self.work += VISIT_WORK * (1 + column.len());
        column.visit(|number, amount| {
            let row = &self.rows[number];
            let (before, after) = (row.violation(0.0), row.violation(direction * amount));
            let change = if row.price == 0.0 { f64::from(row.unit) * (after - before) } else { 0.0 };
            effect.harm += change.max(0.0);
            effect.relief -= change.min(0.0);
            effect.cost += f64::from(row.price) * (f64::from(after > 0.0) - f64::from(before > 0.0));
        });
        effect
    }

    fn flip(&mut self, terrain: Terrain, variable: u32) {
        let direction = self.direction(variable);
        self.values[variable as usize] ^= true;
        terrain.columns.line(variable).visit(|number, amount| {
            let row = &mut self.rows[number];
            let was_broken = row.violation(0.0) > 0.0;
            row.activity += direction * amount;
            if row.price == 0.0 && was_broken != (row.violation(0.0) > 0.0) {
                self.broken.toggle(number as u32);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use crate::Program;

    /// Clauses of three that one assignment meets, of which every second has a flag that costs 3.
    fn planted(variables: u32, clauses: usize) -> Program {
        let mut rng = ateam::Rng::seed_from_u64(1);
        let hidden: Vec<bool> = (0..variables).map(|_| rng.random()).collect();
        let mut program = Program::new(vec![0.0; variables as usize], 0.0);
        while program.rows().len() < clauses {
            let members = rand::seq::index::sample(&mut rng, variables as usize, 3);
            let mut entries: Vec<(u32, f64)> =
                members.iter().map(|variable| (variable as u32, if rng.random() { 1.0 } else { -1.0 })).collect();
            if entries.iter().any(|&(variable, sign)| hidden[variable as usize] == (sign > 0.0)) {
                let demand = 1.0 + entries.iter().map(|entry| entry.1.min(0.0)).sum::<f64>();
                let is_soft = program.rows().len().is_multiple_of(2);
                entries.extend(is_soft.then(|| (program.add_variable(3.0), 1.0)));
                program.add_row(entries, Some(demand), None);
            }
        }
        program
    }

    #[test]
    fn a_large_program_has_a_quick_solution_unless_it_has_none() {
        let mut program = planted(4000, 24_000);
        program.add_row((0..4000).map(|variable| (variable, 2.0)), None, Some(4100.0));
        program.fix(7, true);
        // Random values would miss an eighth of the 12,000 soft clauses.
        assert!(program.check(&program.quick_solution().unwrap()).unwrap() < 3.0 * 1200.0);
        program.add_row([(7, 1.0)], None, Some(0.0));
        assert!(program.quick_solution().is_none());
    }
}
