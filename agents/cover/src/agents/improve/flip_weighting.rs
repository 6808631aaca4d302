//! Umetani's weighting search for partitions, in rounds.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::{CoverModel, Dual, Selection};

use crate::agents::improve::kernels::flips::Flips;

/// A round ends at this multiple of the passes that its best took. Rounds differ widely, so a new
/// one soon offers more than a stalled one.
const PATIENCE: usize = 3;

pub(super) fn kind() -> AgentKind {
    let summary = "Adds, drops and swaps columns under weights for open and overfull rows";
    let kind = AgentKind::define("flip-weighting", summary, |_, _| FlipWeighting { round: None });
    kind.only_for(&["partition"]).may_read::<Dual>().writes::<Selection>().into()
}

/// Reads a dual for its first weights. A round competes only with its own best: under the team's
/// lower cost its weights would never grow enough to reach a partition.
struct FlipWeighting {
    round: Option<Round>,
}

struct Round {
    search: Flips,
    passes: usize,
    /// The pass that found its best partition.
    last_gain: Option<usize>,
}

impl Agent<CoverModel> for FlipWeighting {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let round = self.round.get_or_insert_with(|| Round::begin(model, cx));
            round.passes += 1;
            if let Some(columns) = round.search.advance(model.matrix(), cx.rng()) {
                round.last_gain = Some(round.passes);
                cx.write(Selection::new(columns));
            }
            let work = round.search.take_work();
            self.round.take_if(|round| round.has_stalled());
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
    }
}

impl Round {
    fn begin(model: &CoverModel, cx: &mut Context<CoverModel>) -> Self {
        let multipliers =
            cx.read::<Dual>().map_or_else(|| model.matrix().cheapest_shares(), |dual| dual.multipliers().to_vec());
        Self { search: Flips::new(model.matrix(), &multipliers, cx.rng()), passes: 0, last_gain: None }
    }

    fn has_stalled(&self) -> bool {
        self.last_gain.is_some_and(|pass| self.passes > PATIENCE * pass)
    }
}
