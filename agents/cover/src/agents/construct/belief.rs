//! Builds covers by belief propagation.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::{CoverModel, Selection};

use crate::agents::construct::kernels::beliefs::Beliefs;

/// How many times less likely, as a power of e, a column of the mean cost is than a free one. Short
/// rows do best at about 7, and long ones at 9 to 10. Beyond that the messages do not settle.
const COLDNESS: [f64; 4] = [8.0, 9.5, 7.0, 11.0];
/// Sweeps before the first column is taken, and between two takings.
const WARM_UP: usize = 30;
const SWEEPS_PER_TAKING: usize = 3;
/// The share of the missing columns that the first round takes at once. Less is slower and better.
const FIRST_SHARE: f64 = 0.02;
/// A cover that is within this share of the incumbent may pass it after some local search.
const NEAR: f64 = 0.015;
/// It ends after this many covers in a row that were not near.
const MOST_MISSES: usize = 2;
/// Where the gap is wider than this, as on random instances, its first cover is often several percent below what
/// local search finds in seconds. Where it is narrower, local search does better.
const WIDE_GAP: f64 = 0.12;
/// Below this many rows, local search is at the optimum before a first round would end.
const LEAST_ROWS: usize = 1500;

pub(super) fn kind() -> AgentKind {
    let summary = "Builds a cover from the columns that belief propagation finds likeliest";
    let build = |_: &CoverModel, _: &_| Belief { beliefs: None, sweeps: 0, rounds: 0, misses: 0, share: FIRST_SHARE };
    AgentKind::define("belief", summary, build).only_for(crate::agents::COVER).writes::<Selection>().into()
}

/// Writes a cover each round, at another temperature and with more care, for as long as they compete.
struct Belief {
    beliefs: Option<Beliefs>,
    sweeps: usize,
    rounds: usize,
    misses: usize,
    share: f64,
}

impl Agent<CoverModel> for Belief {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let matrix = model.matrix();
        if model.row_count() < LEAST_ROWS && self.rounds == 0 && cx.incumbent().is_finite() {
            return cx.leave(format!("the model has {} rows, and it needs {LEAST_ROWS}", model.row_count()));
        }
        if self.rounds == 0 {
            let is_wide = cx.incumbent() - cx.bound() > WIDE_GAP * cx.incumbent().abs();
            cx.set_outlook(if is_wide && model.has_equal_costs() { Outlook::Decisive } else { Outlook::Fair });
        }
        let temperature = || matrix.mean_cost() / COLDNESS[self.rounds % COLDNESS.len()];
        let beliefs = self.beliefs.get_or_insert_with(|| Beliefs::new(matrix, temperature()));
        while !beliefs.is_cover() {
            let mut work = beliefs.sweep(matrix);
            self.sweeps += 1;
            if self.sweeps > WARM_UP && self.sweeps.is_multiple_of(SWEEPS_PER_TAKING) {
                work += beliefs.decimate(matrix, self.share);
            }
            if !cx.spend(work) {
                return Step::Continue;
            }
        }
        let Some(cover) = model.repair(std::mem::take(&mut beliefs.taken)) else {
            return cx.leave("it could not complete a cover");
        };
        let excess = matrix.cost_of(cover.columns()) / (cx.incumbent() - model.offset()) - 1.0;
        cx.write(cover);
        // While its covers beat the team's, nothing else is as quick.
        cx.set_outlook(if excess < 0.0 { Outlook::Good } else { Outlook::Fair });
        self.misses = if excess < NEAR { 0 } else { self.misses + 1 };
        (self.beliefs, self.sweeps, self.rounds, self.share) = (None, 0, self.rounds + 1, 0.75 * self.share);
        let has_tried_enough = self.misses >= MOST_MISSES || self.rounds >= 3 * COLDNESS.len();
        if has_tried_enough {
            cx.leave(format!("it has made {} rounds, and the last {} were far from the best", self.rounds, self.misses))
        } else {
            Step::Continue
        }
    }
}
