//! Annealing by sweeps of single flips, for models so large that every other search is slow to make headway.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use rand::Rng;

use crate::system::System;
use crate::{Assignment, BinaryModel};

/// With fewer variables than this, the searches that may break rows do better.
const LEAST_VARIABLES: usize = 50_000;
/// No single flip keeps an equality, so a model with a greater share of them has too few moves.
const MOST_EQUALITIES: f64 = 0.1;
/// The first round has this many sweeps, and each later one this many times as many.
const FIRST_SWEEPS: usize = 2;
const GROWTH: usize = 3;
/// A round cools from this share of the mean cost to nothing.
const WARMTH: f64 = 0.4;

pub(super) fn kind() -> AgentKind {
    let build = |_: &BinaryModel, _: &_| Sweep { round: None, sweeps: FIRST_SWEEPS };
    let kind = AgentKind::define("sweep", "Anneals a very large model by flips that keep every row", build);
    kind.reads::<Assignment>().writes::<Assignment>().into()
}

/// Reads a solution, and writes what a round makes of it.
struct Sweep {
    round: Option<Round>,
    sweeps: usize,
}

#[derive(Clone, Copy)]
struct Row {
    /// Its demand, less its activity without any slack.
    deficit: f64,
    /// What its slack costs and gives. A row with none is never broken.
    price: f64,
    relief: f64,
}

impl Row {
    fn cost(&self, deficit: f64, is_equality: bool) -> f64 {
        match deficit {
            _ if deficit > self.relief || is_equality && deficit != 0.0 => f64::INFINITY,
            _ if deficit > 0.0 => self.price,
            _ => 0.0,
        }
    }
}

/// A *slack* is a variable that only pays for one row, as that of a soft clause does. It follows its row, and is never flipped alone.
struct Round {
    rows: Vec<Row>,
    slacks: Vec<(u32, u32)>,
    /// The other variables, with their values.
    free: Vec<(u32, bool)>,
    mean_cost: f64,
    flips: usize,
}

impl Round {
    fn new(system: &System, ones: &[u32]) -> Self {
        let rows = system.demands.iter().map(|&deficit| Row { deficit, price: 0.0, relief: 0.0 }).collect();
        let sizes = || system.costs.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
        let mean_cost = sizes().sum::<f64>() / sizes().count().max(1) as f64;
        let mut own = Self { rows, slacks: Vec::new(), free: Vec::new(), mean_cost, flips: 0 };
        let mut ones = ones.iter().peekable();
        for (variable, &price) in system.variables().zip(&system.costs) {
            let (column, is_one) = (system.columns.line(variable), ones.next_if_eq(&&variable).is_some());
            let only = column.iter().next().filter(|_| column.len() == 1 && price > 0.0);
            match only.filter(|&(row, relief)| {
                relief > 0.0 && !system.is_equality(row) && own.rows[row as usize].relief == 0.0
            }) {
                Some((row, relief)) => {
                    own.rows[row as usize] = Row { price, relief, ..own.rows[row as usize] };
                    own.slacks.push((variable, row));
                }
                None => {
                    column.visit(|row, amount| own.rows[row].deficit -= f64::from(is_one) * amount);
                    own.free.push((variable, is_one));
                }
            }
        }
        own
    }

    /// Tries the next variable, and gives the work done.
    fn try_flip(&mut self, system: &System, temperature: f64, rng: &mut ateam::Rng) -> usize {
        let place = self.flips % self.free.len();
        let (variable, is_one) = self.free[place];
        let (column, change) = (system.columns.line(variable), if is_one { -1.0 } else { 1.0 });
        let mut rise = change * system.costs[variable as usize];
        column.visit(|row, amount| {
            let (own, is_equality) = (&self.rows[row], system.is_equality(row as u32));
            rise += own.cost(own.deficit - change * amount, is_equality) - own.cost(own.deficit, is_equality);
        });
        if rise <= 0.0 || rise.is_finite() && rise < -temperature * rng.random::<f64>().ln() {
            column.visit(|row, amount| self.rows[row].deficit -= change * amount);
            self.free[place].1 = !is_one;
        }
        self.flips += 1;
        20 + 10 * column.len()
    }

    fn ones(&self) -> Vec<u32> {
        let needed = self.slacks.iter().filter(|slack| self.rows[slack.1 as usize].deficit > 0.0).map(|slack| slack.0);
        self.free.iter().filter(|free| free.1).map(|free| free.0).chain(needed).collect()
    }
}

impl Agent<BinaryModel> for Sweep {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        let has_few_moves = system.equalities as f64 > MOST_EQUALITIES * system.demands.len() as f64;
        if system.costs.len().min(system.demands.len()) < LEAST_VARIABLES || has_few_moves || model.coverage.is_some() {
            return cx.leave("the model is not a very large one of inequalities");
        }
        let begin = || Some(Round::new(system, cx.read::<Assignment>()?.ones()));
        let Some(mut round) = self.round.take().or_else(begin) else { return Step::Sleep };
        cx.set_outlook(Outlook::Good);
        // The last sweep is a plain descent.
        let (cooling, total) = ((self.sweeps - 1) * round.free.len(), self.sweeps * round.free.len());
        while round.flips < total {
            let temperature = WARMTH * round.mean_cost * cooling.saturating_sub(round.flips) as f64 / cooling as f64;
            let work = round.try_flip(system, temperature, cx.rng());
            if !cx.spend(work) {
                self.round = Some(round);
                return Step::Continue;
            }
        }
        super::offer(model, cx, round.ones());
        self.sweeps = self.sweeps.saturating_mul(GROWTH);
        if total == 0 { cx.leave("every variable is a slack") } else { Step::Continue }
    }
}

#[test]
fn flips_keep_the_hard_rows_and_never_raise_the_cost_when_cold() {
    use rand::SeedableRng;

    let rng = &mut ateam::Rng::seed_from_u64(1);
    let mut program = crate::Program::new((0..90).map(|_| f64::from(rng.random_range(-3..4))).collect(), 0.0);
    let mut start = Vec::new();
    // Clauses of three literals, of which every second is soft. A hard one has a negated literal, so that all zeros meet it.
    for row in 0..600 {
        let is_soft = row % 2 == 0;
        let mut entries: Vec<(u32, f64)> = (0..3)
            .map(|part| {
                (
                    3 * rng.random_range(0..30) + (row + part) % 3,
                    if part == 0 && !is_soft || rng.random() { -1.0 } else { 1.0 },
                )
            })
            .collect();
        let demand = 1.0 + entries.iter().map(|entry| entry.1.min(0.0)).sum::<f64>();
        if is_soft {
            let slack = program.add_variable(f64::from(rng.random_range(1..9)));
            start.push(slack);
            entries.push((slack, 1.0));
        }
        program.add_row(entries, Some(demand), None);
    }
    let model = program.presolve().unwrap();
    let cost = |round: &Round| model.total(model.solution(round.ones()).unwrap().ones()).nearest();
    let mut round = Round::new(model.system(), model.adopt(&start).unwrap().ones());
    assert!(round.slacks.len() > 30 && round.free.len() > 30, "presolve has left too little");
    let first = cost(&round);
    for flip in 0..4000 {
        let (before, temperature) = (cost(&round), if flip < 3000 { 3.0 - f64::from(flip) / 1000.0 } else { 0.0 });
        round.try_flip(model.system(), temperature, rng);
        assert!(temperature > 0.0 || cost(&round) <= before);
    }
    assert!(cost(&round) < first);
}
