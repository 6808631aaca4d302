//! Longo's tabu search over swaps of one column for another.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::{CoverState, Matrix};
use ateam_cover_model::{CoverModel, Selection};
use rand::Rng;
use rand::seq::IndexedRandom;

const TENURE: Param<usize> = Param::whole("tenure", 7, 1..=100_000, "moves for which a dropped column may not return");
const MOVES: Param<usize> = Param::whole("moves", 200, 1..=1_000_000_000, "moves from each cover that it reads");
/// Entering columns tried in each move.
const SAMPLE: usize = 48;

pub(super) fn kind() -> AgentKind {
    let build = |model: &CoverModel, params: &Params| Tabu {
        tenure: params.get(&TENURE),
        moves: params.get(&MOVES),
        clock: 0,
        banned_until: vec![0; model.column_count()],
        overlap: vec![0; model.column_count()],
        walk: None,
    };
    let kind = AgentKind::define("tabu", "Walks from a cover by swaps, never straight back", build)
        .only_for(crate::agents::COVER);
    kind.reads::<Selection>().writes::<Selection>().param(&TENURE).param(&MOVES).into()
}

/// Reads a cover, and writes the best other one on a walk from it. A move adds a column and
/// drops what that makes redundant, so the walk never leaves the covers.
struct Tabu {
    tenure: usize,
    moves: usize,
    clock: usize,
    banned_until: Vec<usize>,
    /// Scratch: how many of each chosen column's critical rows the entering one covers.
    overlap: Vec<u32>,
    walk: Option<Walk>,
}

struct Walk {
    cover: CoverState,
    best: (f64, Vec<u32>),
    ends_at: usize,
}

impl Agent<CoverModel> for Tabu {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let begin = |start: &Selection| Walk {
            cover: CoverState::new(model.matrix(), start.columns()),
            best: (f64::INFINITY, Vec::new()),
            ends_at: self.clock + self.moves,
        };
        let Some(mut walk) = self.walk.take().or_else(|| cx.read::<Selection>().map(|start| begin(&start))) else {
            return Step::Sleep;
        };
        let mut dropped = Vec::new();
        while self.clock < walk.ends_at {
            self.clock += 1;
            if let Some(column) = self.best_move(model.matrix(), &mut walk.cover, walk.best.0, cx.rng()) {
                walk.cover.add(model.matrix(), column);
                walk.cover.prune(model.matrix(), &[column], &mut dropped);
                for column in dropped.drain(..) {
                    self.banned_until[column as usize] = self.clock + self.tenure;
                }
            }
            if walk.cover.cost <= walk.best.0 {
                walk.best.0 = walk.cover.cost;
                walk.cover.columns().clone_into(&mut walk.best.1);
            }
            if !cx.spend(std::mem::take(&mut walk.cover.work)) {
                self.walk = Some(walk);
                return Step::Continue;
            }
        }
        cx.write(Selection::new(walk.best.1));
        Step::Continue
    }
}

impl Tabu {
    /// The sampled column whose entry saves most. A banned one must lead to a new best.
    fn best_move(
        &mut self,
        matrix: &Matrix,
        cover: &mut CoverState,
        best_cost: f64,
        rng: &mut ateam::Rng,
    ) -> Option<u32> {
        let mut best: Option<(f64, u32)> = None;
        for _ in 0..SAMPLE {
            let &column = matrix.row(rng.random_range(matrix.row_ids())).choose(rng)?;
            let owners = || matrix.column(column).iter().filter_map(|&row| cover.sole_column(row));
            let mut saving = 0.0;
            for owner in owners() {
                self.overlap[owner as usize] += 1;
                if self.overlap[owner as usize] == cover.critical_count(owner) {
                    saving += matrix.cost(owner);
                }
            }
            for owner in owners() {
                self.overlap[owner as usize] = 0;
            }
            cover.work += 30 + 8 * matrix.column(column).len();
            let change = matrix.cost(column) - saving;
            let allowed = self.banned_until[column as usize] <= self.clock || cover.cost + change < best_cost;
            if saving > 0.0 && allowed && !cover.contains(column) && best.is_none_or(|best| change < best.0) {
                best = Some((change, column));
            }
        }
        best.map(|(_, column)| column)
    }
}
