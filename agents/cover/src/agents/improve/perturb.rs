//! Longo's perturbation: make a cover redundant, then prune it.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::{CoverState, Matrix};
use ateam_cover_model::{CoverModel, Selection};
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

const STRENGTH: Param<usize> =
    Param::whole("strength", 2, 1..=1000, "the most columns that one perturbation displaces");
const ROUNDS: Param<usize> =
    Param::whole("rounds", 1000, 1..=1_000_000_000, "perturbations of each cover that it reads");
/// An added column is the best of this many draws.
const DRAWS: usize = 12;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Perturb {
        strength: params.get(&STRENGTH),
        rounds: params.get(&ROUNDS),
        current: None,
    };
    let kind = AgentKind::define("perturb", "Adds random columns to a cover and drops what they displace", build)
        .only_for(crate::agents::COVER);
    kind.reads::<Selection>().writes::<Selection>().param(&STRENGTH).param(&ROUNDS).into()
}

/// Reads a cover, perturbs it many times, keeping each change that costs nothing, and writes it.
struct Perturb {
    strength: usize,
    rounds: usize,
    /// The cover, and the rounds left for it.
    current: Option<(CoverState, usize)>,
}

impl Agent<CoverModel> for Perturb {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = model.matrix();
        let read = || cx.read::<Selection>().map(|start| (CoverState::new(matrix, start.columns()), self.rounds));
        let Some((mut cover, rounds)) = self.current.take().or_else(read) else { return Step::Sleep };
        let mut added = Vec::new();
        let mut dropped = Vec::new();
        for left in (0..rounds).rev() {
            let before = cover.cost;
            for _ in 0..cx.rng().random_range(1..=self.strength) {
                displace(matrix, &mut cover, &mut added, &mut dropped, cx.rng());
            }
            if cover.cost > before {
                for &column in dropped.iter().filter(|column| !added.contains(column)) {
                    cover.add(matrix, column);
                }
                for &column in added.iter().filter(|column| !dropped.contains(column)) {
                    cover.remove(matrix, column);
                }
            }
            added.clear();
            dropped.clear();
            if !cx.spend(std::mem::take(&mut cover.work)) {
                self.current = Some((cover, left));
                return Step::Continue;
            }
        }
        cx.write(Selection::new(cover.columns().to_vec()));
        Step::Continue
    }
}

/// Adds columns until a random chosen one is redundant, and prunes. No column enters twice.
fn displace(
    matrix: &Matrix,
    cover: &mut CoverState,
    added: &mut Vec<u32>,
    dropped: &mut Vec<u32>,
    rng: &mut ateam::Rng,
) {
    let Some(&victim) = cover.columns().choose(rng) else { return };
    while let Some(row) = cover.critical_rows(matrix, victim).choose(rng) {
        let relief = |column: u32| {
            matrix
                .column(column)
                .iter()
                .filter_map(|&row| cover.sole_column(row))
                .map(|owner| matrix.cost(owner) / f64::from(cover.critical_count(owner)))
                .sum::<f64>()
        };
        let draws = (0..DRAWS.min(matrix.row(row).len())).filter_map(|_| matrix.row(row).choose(rng).copied());
        let fresh = draws.filter(|column| *column != victim && !dropped.contains(column));
        let Some((_, column)) =
            fresh.map(|column| (matrix.cost(column) - relief(column), column)).min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        cover.work +=
            4 * (matrix.column(victim).len() + DRAWS.min(matrix.row(row).len()) * matrix.column(column).len());
        cover.add(matrix, column);
        added.push(column);
    }
    cover.work += 100;
    cover.prune(matrix, added, dropped);
}
