//! Local search among the covers that a symmetry of the instance leaves unchanged.

use ateam::{Agent, AgentKind, Context, Step};
use rand::Rng;

use crate::kernels::automorphism::{quotient, random_symmetry, short_cycles};
use crate::kernels::core::is_wide;
use crate::kernels::greedy::{Greedy, ratio};
use crate::kernels::weighting::{Moves, Weighting};
use crate::matrix::Matrix;
use crate::{CoverModel, Selection};

/// Entries. Beyond this, one search for a symmetry takes longer than a step should.
const LARGEST_MODEL: usize = 600_000;
/// It leaves if this many searches for a first symmetry all fail.
const FIRST_TRIES: usize = 30;
/// Merging stops here at the latest: a smaller quotient has too few covers for one to be good.
const FEWEST_COLUMNS: f64 = 40.0;
/// A search lasts this many passes' worth of work; longer once it is near the incumbent.
const PASSES: usize = 400;
const NEAR: f64 = 0.07;
const NEAR_BONUS: usize = 10;
const FIRST_WEIGHT: u32 = 100;
/// Symmetric instances are rare, and on them no other agent comes close.
const PRIORITY: f64 = 2.0;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("symmetry", "Searches among symmetric covers, where the instance has symmetries", |_, _| {
            Symmetry { tries_left: Some(FIRST_TRIES), trial: None }
        });
    kind.only_for(super::COVER).writes::<Selection>().starts_after(30).into()
}

/// Reads nothing. Draws symmetries, merges the columns that they exchange, runs row weighting on
/// the much smaller result, and writes its cover. Good covering codes and designs are mostly
/// symmetric, and out of reach of plain search (Kramer and Mesner's method).
struct Symmetry {
    /// `None` once a symmetry has been found.
    tries_left: Option<usize>,
    trial: Option<Trial>,
}

struct Trial {
    matrix: Matrix,
    /// The model's columns in each of its columns.
    orbits: Vec<Vec<u32>>,
    search: Weighting,
}

impl Agent<CoverModel> for Symmetry {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if model.matrix.size() > LARGEST_MODEL || is_wide(&model.matrix) {
            return Step::Done;
        }
        let Some(mut trial) = self.trial.take().or_else(|| begin(&model.matrix, cx)) else {
            self.tries_left = self.tries_left.map(|tries| tries.saturating_sub(1));
            return if self.tries_left == Some(0) { Step::Done } else { Step::Continue };
        };
        self.tries_left = None;
        cx.set_priority(PRIORITY);
        trial.search.run(&trial.matrix, model.granularity, cx);
        let is_near = model.offset() + trial.search.best_cost <= cx.incumbent() + NEAR * cx.incumbent().abs();
        if trial.search.work < PASSES * trial.matrix.size() * if is_near { NEAR_BONUS } else { 1 } {
            self.trial = Some(trial);
        } else if is_near {
            let columns =
                trial.search.best_cover().into_iter().flat_map(|orbit| trial.orbits[orbit as usize].clone()).collect();
            model.repair(columns).map(|cover| cx.write(cover));
        }
        Step::Continue
    }
}

/// Merges by one symmetry after another, down to a random size.
fn begin(whole: &Matrix, cx: &mut Context<CoverModel>) -> Option<Trial> {
    let wanted = FEWEST_COLUMNS * (whole.column_count() as f64 / 2.0 / FEWEST_COLUMNS).powf(cx.rng().random());
    let mut merged = None::<(Matrix, Vec<Vec<u32>>)>;
    let mut work = 0;
    while merged.as_ref().is_none_or(|(matrix, _)| matrix.column_count() as f64 > wanted) {
        let matrix = merged.as_ref().map_or(whole, |(matrix, _)| matrix);
        let Some(cycles) =
            random_symmetry(matrix, cx.rng(), &mut work).and_then(|symmetry| short_cycles(&symmetry, cx.rng()))
        else {
            break;
        };
        let expand = |cycle: &Vec<u32>| {
            merged.as_ref().map_or(cycle.clone(), |(_, orbits)| {
                cycle.iter().flat_map(|&orbit| orbits[orbit as usize].clone()).collect()
            })
        };
        work += 20 * matrix.size();
        merged = Some((quotient(matrix, &cycles), cycles.iter().map(expand).collect()));
    }
    cx.spend(work);
    let (matrix, orbits) = merged?;
    let mut greedy = Greedy::default();
    greedy.start(&matrix, &[]);
    greedy.complete(&matrix, None, |_, cost, rows| ratio(cost, rows));
    let search = Weighting::new(&matrix, Moves::Flips, FIRST_WEIGHT, &greedy.pruned(&matrix));
    Some(Trial { matrix, orbits, search })
}
