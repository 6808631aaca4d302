//! Longo's consensus of three covers.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::{CoverModel, Dual, Selection};

use super::greedy::{FORM, NOISE, Recipe, SCORE};

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("consensus", "Keeps what good covers agree on, and completes it", |_, params| {
        Consensus(Recipe::new(params))
    });
    kind.only_for(crate::agents::COVER)
        .reads::<Selection>()
        .may_read::<Dual>()
        .writes::<Selection>()
        .param(&FORM)
        .param(&SCORE)
        .param(&NOISE)
        .into()
}

/// Reads the best cover and two others. Keeps each column of the best that either other has,
/// completes that greedily, and writes it.
struct Consensus(Recipe);

impl Agent<CoverModel> for Consensus {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        loop {
            let (Some(best), Some(second), Some(third)) =
                (cx.best::<Selection>(), cx.read::<Selection>(), cx.read::<Selection>())
            else {
                return Step::Sleep;
            };
            let agreed: Vec<u32> = best
                .columns()
                .iter()
                .copied()
                .filter(|&column| second.contains(column) || third.contains(column))
                .collect();
            let cover = self.0.complete(model, cx, &agreed);
            cx.write(cover);
            if !cx.spend(2000 + 50 * best.columns().len()) {
                return Step::Continue;
            }
        }
    }
}
