//! Longo's randomised form of the greedy dual heuristic.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_cover_model::toolkit::{CUTS, Relaxation};
use ateam_cover_model::{CoverModel, Cut, Dual};
use rand::seq::SliceRandom;

const FRACTION: Param<f64> =
    Param::real("fraction", 0.3, 0.01..=1.0, "the share of its slack that a multiplier takes at once");
/// Passes that take only part of each row's room, so that the first rows do not use it all up.
const GENTLE_PASSES: usize = 3;

pub(super) fn kind() -> AgentKind {
    let build =
        |_: &CoverModel, params: &Params| DualGreedy { fraction: params.get(&FRACTION), cuts: params.get(&CUTS) };
    let kind = AgentKind::define("dual-greedy", "Builds duals by raising rows in random order", build)
        .only_for(crate::agents::COVER);
    kind.may_read::<Cut>().writes::<Dual>().param(&FRACTION).param(&CUTS).into()
}

/// Reads some cuts, and writes a dual that leaves no reduced cost negative. Multipliers rise a
/// little at a time, which keeps them even, and take what is left in a last pass.
struct DualGreedy {
    fraction: f64,
    cuts: usize,
}

impl Agent<CoverModel> for DualGreedy {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let (relaxation, mut multipliers) = Relaxation::draw(model, cx, None, self.cuts);
        let matrix = relaxation.matrix(model);
        let mut slacks = matrix.costs().to_vec();
        let mut order = matrix.row_ids().collect::<Vec<_>>();
        for pass in 0..=GENTLE_PASSES {
            order.shuffle(cx.rng());
            for &row in &order {
                let slack = matrix.row(row).iter().map(|&column| slacks[column as usize]).fold(f64::INFINITY, f64::min);
                // A cut that no column meets proves its ceiling, given any large enough multiplier.
                let slack = if slack.is_finite() { slack } else { matrix.costs().iter().sum() };
                // No coefficient exceeds the row's demand.
                let rise = slack.max(0.0) / relaxation.demands[row as usize]
                    * if pass < GENTLE_PASSES { self.fraction } else { 1.0 };
                multipliers[row as usize] += rise;
                for &column in matrix.row(row) {
                    slacks[column as usize] -= rise;
                }
            }
        }
        cx.write(relaxation.dual(&multipliers));
        cx.spend(3 * (GENTLE_PASSES + 1) * matrix.size());
        Step::Continue
    }
}
