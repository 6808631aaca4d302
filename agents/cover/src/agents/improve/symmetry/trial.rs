//! One local search over orbits of columns: row weighting for a cover, and tabu search for a packing.

use ateam::Context;
use ateam_cover_model::toolkit::{Conflicts, Greedy, Matrix, ratio};
use ateam_cover_model::{CoverModel, Kind, Selection};

use crate::agents::improve::kernels::plateau::Plateau;
use crate::agents::improve::kernels::weighting::{Moves, Weighting};

const FIRST_WEIGHT: u32 = 100;
/// Orbits differ in weight, and such graphs want a random move often.
const UNREST: f64 = 0.02;

/// A conflict graph has far more entries than its matrix, so this part of it counts as a pass.
const PASS_DIVISOR: usize = 4;

pub(super) struct Trial {
    /// The model's columns in each column, or vertex, of the search.
    orbits: Vec<Vec<u32>>,
    search: Search,
}

enum Search {
    Cover(Matrix, Box<Weighting>),
    Packing(Box<Walk>),
}

struct Walk {
    graph: Conflicts,
    plateau: Plateau,
    best: (f64, Vec<u32>),
    work: usize,
}

impl Trial {
    /// `matrix` has a column for each orbit.
    pub fn new(model: &CoverModel, matrix: Matrix, mut orbits: Vec<Vec<u32>>) -> Option<Self> {
        let search = if model.kind() == Kind::Packing {
            let graph = model.conflicts()?.merged(&mut orbits)?;
            let plateau = Plateau::new(&graph, &[]);
            Search::Packing(Box::new(Walk { graph, plateau, best: (0.0, Vec::new()), work: 0 }))
        } else {
            let mut greedy = Greedy::default();
            greedy.start(&matrix, &[]);
            greedy.complete(&matrix, None, |_, cost, rows| ratio(cost, rows));
            let search = Weighting::new(&matrix, Moves::Flips, FIRST_WEIGHT, &greedy.pruned(&matrix));
            Search::Cover(matrix, Box::new(search))
        };
        Some(Self { orbits, search })
    }

    /// Searches until the step ends.
    pub fn run(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        match &mut self.search {
            Search::Cover(matrix, search) => {
                search.run(matrix, model.granularity(), cx);
            }
            Search::Packing(walk) => loop {
                let work = walk.plateau.step(&walk.graph, UNREST, cx.rng());
                walk.work += work;
                if walk.plateau.gain > walk.best.0 {
                    walk.best = (walk.plateau.gain, walk.plateau.chosen.members().to_vec());
                }
                if !cx.spend(work) {
                    break;
                }
            },
        }
    }

    /// The work so far, in passes over what it searches.
    pub fn passes(&self) -> usize {
        match &self.search {
            Search::Cover(matrix, search) => search.work / matrix.size(),
            Search::Packing(walk) => {
                walk.work / (walk.graph.neighbours.items().len() / PASS_DIVISOR + self.orbits.len())
            }
        }
    }

    /// That of the best solution so far.
    pub fn objective(&self, model: &CoverModel) -> f64 {
        match &self.search {
            Search::Cover(_, search) => model.offset() + search.best_cost,
            Search::Packing(walk) => walk.graph.base.nearest() - walk.best.0,
        }
    }

    pub fn solution(&self, model: &CoverModel) -> Option<Selection> {
        let columns = |chosen: &[u32]| -> Vec<u32> {
            chosen.iter().flat_map(|&orbit| &self.orbits[orbit as usize]).copied().collect()
        };
        match &self.search {
            Search::Cover(_, search) => model.repair(columns(&search.best_cover())),
            Search::Packing(walk) => Some(model.conflicts()?.solution(model, &columns(&walk.best.1))),
        }
    }
}
