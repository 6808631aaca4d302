//! A quick answer to many clauses: WalkSAT (Selman, Kautz and Cohen) on the hard ones, and then a descent on the soft ones.

use ateam_search::IndexSet;
use ateam_search::sparse::Lists;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::read::wcnf::Clause;

/// The walk gives up after this many flips for each hard clause. Clauses that need more are left to conflict learning.
const FLIPS_PER_CLAUSE: usize = 2;
/// The chance of a random flip where every flip breaks a clause. It is about the best for clauses of three.
const NOISE: f64 = 0.5;
/// Later passes of the descent gain little.
const MOST_PASSES: usize = 4;

struct Walk<'a> {
    clauses: &'a [Clause],
    /// Infinite for a hard clause.
    weights: Vec<f64>,
    /// The clauses of each literal.
    occurrences: Lists,
    values: Vec<bool>,
    /// How many literals of each clause are true.
    supports: Vec<u32>,
    broken: IndexSet,
}

fn variable_of(literal: i64) -> u32 {
    literal.unsigned_abs() as u32 - 1
}

fn code(variable: u32, value: bool) -> u32 {
    2 * variable + u32::from(value)
}

/// Values that meet every hard clause, if they are easily had.
pub(crate) fn quick_values(variables: usize, clauses: &[Clause]) -> Option<Vec<bool>> {
    let mut walk = Walk::new(variables, clauses);
    walk.descend();
    let mut rng = ateam::Rng::seed_from_u64(1);
    for _ in 0..FLIPS_PER_CLAUSE * walk.weights.iter().filter(|weight| weight.is_infinite()).count() {
        let Some(&clause) = walk.broken.members().choose(&mut rng) else { break };
        walk.mend(clause, &mut rng)?;
    }
    walk.descend();
    walk.broken.members().is_empty().then_some(walk.values)
}

impl<'a> Walk<'a> {
    /// With every variable false.
    fn new(variables: usize, clauses: &'a [Clause]) -> Self {
        let mut literals = Lists::default();
        let mut broken = IndexSet::new(clauses.len());
        let mut supports = Vec::new();
        for (number, clause) in (0..).zip(clauses) {
            literals.push(clause.literals.iter().map(|&literal| code(variable_of(literal), literal > 0)));
            supports.push(clause.literals.iter().filter(|&&literal| literal < 0).count() as u32);
            broken.set(number, clause.weight.is_none() && supports[number as usize] == 0);
        }
        let weights = clauses.iter().map(|clause| clause.weight.unwrap_or(f64::INFINITY)).collect();
        Self {
            clauses,
            weights,
            occurrences: literals.transposed(2 * variables),
            values: vec![false; variables],
            supports,
            broken,
        }
    }

    /// The number of hard clauses and the weight of soft ones that have this literal, and so many true ones.
    fn tally(&self, literal: u32, support: u32) -> (i64, f64) {
        let meant = self.occurrences.get(literal).iter().filter(|&&clause| self.supports[clause as usize] == support);
        meant.fold((0, 0.0), |(hard, soft), &clause| match self.weights[clause as usize] {
            f64::INFINITY => (hard + 1, soft),
            weight => (hard, soft + weight),
        })
    }

    fn breaks(&self, variable: u32) -> (i64, f64) {
        self.tally(code(variable, self.values[variable as usize]), 1)
    }

    fn flip(&mut self, variable: u32) {
        let value = !self.values[variable as usize];
        self.values[variable as usize] = value;
        for (literal, change) in [(code(variable, value), 1), (code(variable, !value), -1)] {
            for &clause in self.occurrences.get(literal) {
                let support = &mut self.supports[clause as usize];
                *support = support.wrapping_add_signed(change);
                if *support <= 1 && self.weights[clause as usize].is_infinite() {
                    self.broken.set(clause, *support == 0);
                }
            }
        }
    }

    /// `None` if the clause is empty.
    fn mend(&mut self, clause: u32, rng: &mut ateam::Rng) -> Option<()> {
        let literals = &self.clauses[clause as usize].literals;
        let harms = literals.iter().map(|&literal| (self.breaks(variable_of(literal)), variable_of(literal)));
        let ((hard, _), mildest) = harms.reduce(|a, b| if b.0 < a.0 { b } else { a })?;
        self.flip(if hard > 0 && rng.random_bool(NOISE) { variable_of(*literals.choose(rng)?) } else { mildest });
        Some(())
    }

    /// Makes each flip that mends more hard clauses than it breaks, or as many and more weight.
    fn descend(&mut self) {
        for _ in 0..MOST_PASSES {
            let mut has_gained = false;
            for variable in 0..self.values.len() as u32 {
                if self.tally(code(variable, !self.values[variable as usize]), 0) > self.breaks(variable) {
                    self.flip(variable);
                    has_gained = true;
                }
            }
            if !has_gained {
                break;
            }
        }
    }
}

#[test]
fn it_meets_planted_clauses_and_gives_up_on_a_contradiction() {
    let mut rng = ateam::Rng::seed_from_u64(1);
    let planted: Vec<bool> = (0..2000).map(|_| rng.random()).collect();
    let is_met = |clause: &Clause, values: &[bool]| {
        clause.literals.iter().any(|&own| values[variable_of(own) as usize] == (own > 0))
    };
    let mut clause = |line: usize| {
        let literals = (0..3).map(|_| rng.random_range(1..=2000) * if rng.random() { 1 } else { -1 }).collect();
        Clause { line, weight: line.is_multiple_of(2).then_some(3.0), literals }
    };
    let mut clauses: Vec<Clause> = (0..14_000).map(&mut clause).filter(|clause| is_met(clause, &planted)).collect();
    let values = quick_values(2000, &clauses).unwrap();
    let unmet = clauses.iter().filter(|clause| !is_met(clause, &values));
    // Random values would miss an eighth of the 6,000 soft ones.
    assert!(unmet.clone().all(|clause| clause.weight.is_some()) && unmet.count() < 600);
    clauses.extend([1, -1].map(|literal| Clause { line: 0, weight: None, literals: vec![literal] }));
    assert!(quick_values(2000, &clauses).is_none());
}
