//! Small 0-1 models with equalities, through everything that can claim a bound, against enumeration.
//! The argument is their number. Prints CSV, and each false claim on standard error.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ateam::input::{Input, Source};
use ateam::rand::seq::index::sample;
use ateam::rand::{Rng as _, SeedableRng};
use ateam::{Registry, Rng, Solver, Status, Team};
use ateam_highs::{Mip, MipLimits, MipStatus, Row};

const VARIABLES: usize = 30;
const ROWS: usize = 12;
const EXACT_AGENTS: [&str; 4] = ["mip", "branch-and-bound", "learn", "cores"];

struct Model {
    costs: Vec<f64>,
    rows: Vec<Row>,
}

impl Model {
    /// Entries are 1 or -1. A planted assignment meets each row, or else just misses it, so that some have no solution.
    fn draw(rng: &mut Rng) -> Self {
        let planted: u32 = rng.random();
        let costs = (0..VARIABLES).map(|_| f64::from(rng.random_range(-9..=9))).collect();
        let row = |number: usize| {
            let length = rng.random_range(5..=12);
            let variables = sample(rng, VARIABLES, length).into_iter().map(|variable| variable as u32);
            let entries: Vec<(u32, f64)> =
                variables.map(|variable| (variable, if rng.random() { 1.0 } else { -1.0 })).collect();
            let total: f64 = entries.iter().filter(|entry| planted >> entry.0 & 1 == 1).map(|entry| entry.1).sum();
            let lower = total + f64::from(rng.random_range(-1..=1));
            Row { entries, lower, upper: if number < 2 || rng.random_bool(0.1) { lower } else { f64::INFINITY } }
        };
        Self { costs, rows: (0..ROWS).map(row).collect() }
    }

    fn to_opb(&self) -> String {
        let term = |(variable, value): (u32, f64)| format!("{value:+} x{} ", variable + 1);
        let mut text = format!("min: {};\n", (0..).zip(self.costs.iter().copied()).map(term).collect::<String>());
        for row in &self.rows {
            text.extend(row.entries.iter().copied().map(term));
            text += &format!("{} {} ;\n", if row.upper.is_finite() { "=" } else { ">=" }, row.lower);
        }
        text
    }

    /// Tries both values of each variable in turn, and leaves off where a row or the best cost is out of reach.
    fn enumerate(&self) -> f64 {
        // The objective is one more row, whose upper limit falls with each solution.
        let mut columns: Vec<Vec<(usize, f64)>> = self.costs.iter().map(|&cost| vec![(ROWS, cost)]).collect();
        let mut limits: Vec<[f64; 2]> = self.rows.iter().map(|row| [row.lower, row.upper]).collect();
        limits.push([f64::NEG_INFINITY, f64::INFINITY]);
        for (number, row) in self.rows.iter().enumerate() {
            for &(variable, value) in &row.entries {
                columns[variable as usize].push((number, value));
            }
        }
        columns.sort_by_key(|column| std::cmp::Reverse(column.len()));
        let mut reach = [[0.0; 2]; ROWS + 1];
        for &(row, value) in columns.iter().flatten() {
            reach[row][usize::from(value > 0.0)] += value;
        }
        descend(&columns, reach, &mut limits);
        limits[ROWS][1] + 1.0
    }

    /// HiGHS as a heuristic, which has its presolve, but with nodes enough to finish.
    fn by_highs_with_presolve(&self) -> f64 {
        let limits = MipLimits { cutoff: f64::INFINITY, step: 1.0, nodes: Some(usize::MAX) };
        let (mut mip, mut best) = (Mip::new(self.costs.clone(), self.rows.clone(), limits), f64::INFINITY);
        loop {
            let progress = mip.advance();
            best = progress.solution.map_or(best, |ones| ones.iter().map(|&one| self.costs[one as usize]).sum());
            if progress.status != MipStatus::Running {
                return best;
            }
        }
    }
}

/// `reach` has the least and the most that each row can still come to.
fn descend(columns: &[Vec<(usize, f64)>], reach: [[f64; 2]; ROWS + 1], limits: &mut [[f64; 2]]) {
    if reach.iter().zip(&*limits).any(|([least, most], [lower, upper])| most < lower || least > upper) {
        return;
    }
    let Some((column, rest)) = columns.split_first() else {
        limits[ROWS][1] = reach[ROWS][0] - 1.0;
        return;
    };
    for is_one in [column[0].1 < 0.0, column[0].1 >= 0.0] {
        let mut reach = reach;
        for &(row, value) in column {
            let side = usize::from(value > 0.0);
            if is_one { reach[row][1 - side] += value } else { reach[row][side] -= value }
        }
        descend(rest, reach, limits);
    }
}

#[derive(Default)]
struct Tally {
    proved: AtomicU64,
    infeasible: AtomicU64,
    wrong: AtomicU64,
}

impl Tally {
    /// `bound` is infinite for a claim that there is no solution.
    fn enter(&self, who: &str, seed: u64, optimum: f64, objective: f64, bound: f64) {
        self.proved.fetch_add(u64::from(bound == objective), Ordering::Relaxed);
        self.infeasible.fetch_add(u64::from(bound == f64::INFINITY), Ordering::Relaxed);
        if bound > optimum || objective < optimum {
            self.wrong.fetch_add(1, Ordering::Relaxed);
            eprintln!("seed {seed}: {who} has {objective} and the bound {bound}, where the optimum is {optimum}");
        }
    }
}

fn main() {
    let count: u64 = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(50_000);
    let registry = Registry::new().with(ateam_cover::register);
    let alone = |kind| {
        format!("problem = 'binary'\nmemory.m.holds = 'primal'\nagent.a = {{ kind = '{kind}', writes = ['m'] }}")
    };
    let mut teams = Vec::from(EXACT_AGENTS.map(|kind| (kind, Team::parse(&registry, kind, &alone(kind)).unwrap())));
    teams.push(("the default team", Team::load(&registry, "binary").unwrap()));
    let names: Vec<&str> = teams.iter().map(|team| team.0).chain(["HiGHS with presolve"]).collect();
    let tallies: Vec<Tally> = names.iter().map(|_| Tally::default()).collect();

    let try_one = |seed: u64| {
        let model = Model::draw(&mut Rng::seed_from_u64(seed));
        let optimum = model.enumerate();
        let input = Input::new(Source::from_text("model.opb", model.to_opb())).with("problem", "binary");
        let loaded = registry.read(&input).unwrap();
        for ((name, team), tally) in teams.iter().zip(&tallies) {
            let solver = Solver::for_loaded(&registry, loaded.clone()).team(team.clone()).threads(1).seed(seed);
            let outcome = solver.time(Duration::from_secs(60)).solve().unwrap();
            let no_bound = if outcome.status == Status::Infeasible { f64::INFINITY } else { f64::NEG_INFINITY };
            tally.enter(
                name,
                seed,
                optimum,
                outcome.objective.unwrap_or(f64::INFINITY),
                outcome.bound.unwrap_or(no_bound),
            );
        }
        let control = model.by_highs_with_presolve();
        tallies[teams.len()].enter(names[teams.len()], seed, optimum, control, control);
    };
    let next = AtomicU64::new(0);
    let work = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&seed| seed < count)
            .for_each(try_one)
    };
    std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    });
    println!("claimant,models,decided,of those infeasible,false claims");
    for (name, Tally { proved, infeasible, wrong }) in names.iter().zip(tallies) {
        println!("{name},{count},{},{},{}", proved.into_inner(), infeasible.into_inner(), wrong.into_inner());
    }
}
