//! Simulated annealing for packing.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::Matrix;
use ateam_cover_model::{CoverModel, Selection};
use ateam_search::IndexSet;
use rand::Rng;

const HEAT: Param<f64> =
    Param::real("heat", 0.25, 0.0..=100.0, "the highest starting temperature, as a share of a typical value");
const NO_COLUMN: u32 = u32::MAX;
/// A move is far cheaper than counting its work, so moves go in batches.
const MOVES_PER_CHECK: usize = 256;

pub(super) fn kind() -> AgentKind {
    let build = |_: &CoverModel, params: &Params| Pack { heat: params.get(&HEAT), sweeps: 4.0, anneal: None };
    let kind =
        AgentKind::define("pack", "Inserts sets and evicts their rivals, by annealing", build).only_for(&["packing"]);
    kind.may_read::<Selection>().writes::<Selection>().param(&HEAT).into()
}

/// Reads a packing, or starts from none, and writes the packing that each cooling ends with.
/// Coolings get longer as the run goes on.
struct Pack {
    heat: f64,
    sweeps: f64,
    anneal: Option<Anneal>,
}

struct Anneal {
    chosen: IndexSet,
    owners: Vec<u32>,
    /// For each column, the total value of the chosen ones that clash with it.
    clashes: Vec<f64>,
    /// The flip at which each column's clash was last updated, so that it counts a rival once.
    visited: Vec<usize>,
    flips: usize,
    first_temperature: f64,
    moves: usize,
    moves_left: usize,
}

impl Agent<CoverModel> for Pack {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let mut anneal = self.anneal.take().unwrap_or_else(|| self.begin(model.matrix(), cx));
        while anneal.moves_left > 0 {
            let temperature = anneal.first_temperature * anneal.moves_left as f64 / anneal.moves as f64;
            anneal.moves_left = anneal.moves_left.saturating_sub(MOVES_PER_CHECK);
            let work: usize =
                (0..MOVES_PER_CHECK).map(|_| anneal.try_move(model.matrix(), temperature, cx.rng())).sum();
            if !cx.spend(work) {
                self.anneal = Some(anneal);
                return Step::Continue;
            }
        }
        cx.write(Selection::new(anneal.chosen.members().to_vec()));
        Step::Continue
    }
}

impl Pack {
    fn begin(&mut self, matrix: &Matrix, cx: &mut Context<CoverModel>) -> Anneal {
        let start = cx.read::<Selection>();
        let start: Vec<u32> = start
            .iter()
            .flat_map(|start| start.columns())
            .copied()
            .filter(|&column| matrix.cost(column) < 0.0)
            .collect();
        let typical = -matrix.cost_of(&start) / start.len().max(1) as f64;
        let moves = (self.sweeps * matrix.column_count() as f64) as usize;
        self.sweeps = (self.sweeps * 1.25).min(20_000.0);
        let mut anneal = Anneal {
            chosen: IndexSet::new(matrix.column_count()),
            owners: vec![NO_COLUMN; matrix.row_count()],
            clashes: vec![0.0; matrix.column_count()],
            visited: vec![0; matrix.column_count()],
            flips: 0,
            first_temperature: self.heat * typical * cx.rng().random_range(0.3..1.0),
            moves,
            moves_left: moves,
        };
        cx.spend(start.into_iter().map(|column| anneal.flip(matrix, column)).sum());
        anneal
    }
}

impl Anneal {
    /// Returns the work done.
    fn try_move(&mut self, matrix: &Matrix, temperature: f64, rng: &mut ateam::Rng) -> usize {
        let column = rng.random_range(matrix.column_ids());
        let loss = self.clashes[column as usize] + matrix.cost(column);
        let refused = loss > 0.0 && (loss > 16.0 * temperature || rng.random::<f64>() >= (-loss / temperature).exp());
        if refused || matrix.cost(column) == 0.0 || self.chosen.contains(column) {
            return 10;
        }
        let mut work = 0;
        for &row in matrix.column(column) {
            if self.owners[row as usize] != NO_COLUMN {
                work += self.flip(matrix, self.owners[row as usize]);
            }
        }
        work + self.flip(matrix, column)
    }

    fn flip(&mut self, matrix: &Matrix, column: u32) -> usize {
        self.chosen.toggle(column);
        self.flips += 1;
        let (owner, change) = if self.chosen.contains(column) {
            (column, -matrix.cost(column))
        } else {
            (NO_COLUMN, matrix.cost(column))
        };
        let mut work = 20;
        for &row in matrix.column(column) {
            self.owners[row as usize] = owner;
            work += 2 * matrix.row(row).len();
            for &rival in matrix.row(row) {
                let first_visit = std::mem::replace(&mut self.visited[rival as usize], self.flips) != self.flips;
                self.clashes[rival as usize] += if first_visit { change } else { 0.0 };
            }
        }
        work
    }
}
