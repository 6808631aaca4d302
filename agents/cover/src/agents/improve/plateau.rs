//! Tabu search on the conflict graph, for packings and vertex covers.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::Conflicts;
use ateam_cover_model::{CoverModel, Selection};
use rand::Rng;

use crate::agents::improve::kernels::plateau::Plateau;

/// The first round ends after this many moves for each vertex with no gain.
const FIRST_PATIENCE: f64 = 2.0;
const PATIENCE_GROWTH: f64 = 1.1;
/// The chance of a random move, as a power of ten. Codes want it rare, and weighted graphs often.
const UNREST: std::ops::Range<f64> = -4.0..-1.5;
/// The share of rounds that start from nothing: in a code, the first few choices decide the rest.
const FRESH_STARTS: f64 = 0.3;

pub(super) fn kind() -> AgentKind {
    let summary = "Tabu search for independent sets of the conflict graph, by swaps";
    let kind = AgentKind::define("plateau", summary, |_, _| Walker { patience: FIRST_PATIENCE, round: None });
    kind.only_for(&["cover", "packing"]).may_read::<Selection>().writes::<Selection>().into()
}

/// Reads a solution, or starts from none, and writes the best that each round finds.
struct Walker {
    patience: f64,
    round: Option<Round>,
}

struct Round {
    search: Plateau,
    unrest: f64,
    best_gain: f64,
    /// The best independent set, until it is written.
    best: Option<Vec<u32>>,
    idle_moves: f64,
}

impl Agent<CoverModel> for Walker {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let Some(graph) = model.conflicts() else {
            return cx.leave("the model has no conflict graph that fits in memory");
        };
        let round = self.round.get_or_insert_with(|| Round::begin(model, graph, cx));
        let patience = self.patience * graph.gains.len() as f64;
        loop {
            let work = round.advance(graph, cx.rng());
            if !cx.spend(work) || round.idle_moves > patience {
                break;
            }
        }
        let is_over = round.idle_moves > patience;
        let leads = graph.base.nearest() - round.best_gain <= cx.cutoff();
        if let Some(best) = round.best.take_if(|_| is_over || leads) {
            cx.write(graph.solution(model, &best));
        }
        if is_over {
            (self.round, self.patience) = (None, PATIENCE_GROWTH * self.patience);
        }
        Step::Continue
    }
}

impl Round {
    fn begin(model: &CoverModel, graph: &Conflicts, cx: &mut Context<CoverModel>) -> Self {
        let start = if cx.rng().random_bool(FRESH_STARTS) { None } else { cx.read::<Selection>() };
        let search = Plateau::new(graph, &start.map_or(Vec::new(), |start| graph.independent_set(model, &start)));
        let unrest = 10_f64.powf(cx.rng().random_range(UNREST));
        Self { best_gain: search.gain, search, unrest, best: None, idle_moves: 0.0 }
    }

    fn advance(&mut self, graph: &Conflicts, rng: &mut ateam::Rng) -> usize {
        let work = self.search.step(graph, self.unrest, rng);
        self.idle_moves += 1.0;
        // The margin keeps rounding in the running sum from passing for a gain.
        if self.search.gain <= self.best_gain * (1.0 + 1e-9) || self.search.can_add() {
            return work;
        }
        let best = self.search.chosen.members().to_vec();
        (self.best_gain, self.idle_moves) = (self.search.gain, 0.0);
        work + self.best.insert(best).len()
    }
}
