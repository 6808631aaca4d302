//! Local search by moves that keep "exactly one" rows and implications true.

use ateam::{Agent, AgentKind, Context, Step};

use crate::toolkit::Compound;
use crate::{Assignment, BinaryModel, Relaxed};

/// The first round ends after this many passes' worth of work with no improvement, and each
/// later one is this much more patient.
const FIRST_PATIENCE: f64 = 300.0;
const PATIENCE_GROWTH: f64 = 1.3;

pub(super) fn kind() -> AgentKind {
    let build = |_: &BinaryModel, _: &_| Mover { patience: FIRST_PATIENCE, round: None };
    let kind = AgentKind::define(
        "compound",
        "Local search whose moves keep \"exactly one\" rows and implications true",
        build,
    );
    kind.may_read::<Assignment>().may_read::<Relaxed>().writes::<Assignment>().into()
}

/// Reads a solution, or else a relaxed one to round. Writes better solutions, and starts again when it stalls.
struct Mover {
    patience: f64,
    round: Option<Round>,
}

struct Round {
    search: Compound,
    written: f64,
    improved_at: usize,
}

impl Agent<BinaryModel> for Mover {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        let is_first = self.patience == FIRST_PATIENCE;
        if is_first && (model.coverage().is_some() || !system.row_ids().any(|row| Compound::is_structural(system, row)))
        {
            return cx.leave("the model is one of sets, or has no \"exactly one\" row or implication");
        }
        let mut round = self.round.take().unwrap_or_else(|| {
            self.patience *= PATIENCE_GROWTH;
            Round { search: Compound::new(system, &super::starting_ones(cx)), written: f64::INFINITY, improved_at: 0 }
        });
        let search = &mut round.search;
        loop {
            let before = search.work;
            search.step(system, cx.rng());
            if !cx.spend(search.work - before) {
                break;
            }
        }
        if let Some((cost, ones)) = search.best.as_ref().filter(|best| best.0 < round.written) {
            (round.written, round.improved_at) = (*cost, search.work);
            super::offer(model, cx, ones.clone());
        }
        let allowance = (self.patience * system.size() as f64).max(round.improved_at as f64);
        self.round = (((search.work - round.improved_at) as f64) < allowance).then_some(round);
        Step::Continue
    }
}
