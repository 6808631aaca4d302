//! Weighted constraint search, on a core where the model is wide.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::Fixing;

use crate::kernels::weighting::Weighting;
use crate::system::Part;
use crate::{Assignment, BinaryModel, Dual};

/// The core has this many variables for each that a solution has at 1, and this many more.
const CORE_PER_ONE: usize = 4;
const LEAST_CORE: usize = 100;
/// The first round ends after this many passes' worth of work with no improvement, and each
/// later one is this much more patient.
const FIRST_PATIENCE: f64 = 500.0;
const PATIENCE_GROWTH: f64 = 1.2;
/// Looking at the team's incumbent after every move would cost as much as the move.
const MOVES_PER_CHECK: usize = 16;

pub(super) fn kind() -> AgentKind {
    let build = |_: &BinaryModel, _: &_| Weigher { patience: FIRST_PATIENCE, round: None };
    let kind = AgentKind::define("weighting", "Local search that makes neglected rows heavier", build);
    kind.may_read::<Assignment>().may_read::<Dual>().writes::<Assignment>().into()
}

/// Reads a solution, or starts from nothing, and a dual to choose its core by. Writes better
/// solutions, and starts again when it stalls.
struct Weigher {
    patience: f64,
    round: Option<Round>,
}

struct Round {
    /// `None` is the whole model.
    core: Option<Part>,
    search: Weighting,
    written: f64,
    improved_at: usize,
}

impl Agent<BinaryModel> for Weigher {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        if model.coverage.as_ref().is_some_and(|coverage| coverage.quota.is_none()) && cx.incumbent().is_finite() {
            // On a coverage model with no quota the searches that move sets alone do better, once there is a solution.
            cx.set_outlook(Outlook::Hopeless);
        }
        let mut round = self.round.take().unwrap_or_else(|| self.begin(model, cx));
        let system = round.core.as_ref().map_or(model.system(), |core| &core.system);
        let search = &mut round.search;
        loop {
            let before = search.work;
            for _ in 0..MOVES_PER_CHECK {
                search.step(system, cx.rng());
            }
            if !cx.spend(search.work - before) {
                break;
            }
        }
        if let Some((cost, ones)) = search.best.as_ref().filter(|best| best.0 < round.written) {
            round.written = *cost;
            round.improved_at = search.work;
            super::offer(model, cx, round.core.as_ref().map_or_else(|| ones.clone(), |core| core.lift(ones)));
        }
        let allowance = (self.patience * system.size() as f64).max(2.0 * round.improved_at as f64);
        self.round = (((search.work - round.improved_at) as f64) < allowance).then_some(round);
        Step::Continue
    }
}

impl Weigher {
    fn begin(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Round {
        let system = model.system();
        self.patience *= PATIENCE_GROWTH;
        let start = cx.read::<Assignment>();
        let ones = start.as_ref().map_or(&[][..], |start| start.ones());
        let size = LEAST_CORE + CORE_PER_ONE * ones.len();
        let is_wide = start.is_some() && 2 * size < system.costs.len();
        let core = cx.read::<Dual>().filter(|_| is_wide).and_then(|dual| {
            let mut is_kept = vec![false; system.costs.len()];
            let all: Vec<u32> = system.variables().collect();
            for &variable in super::cheapest(model, dual.multipliers(), &all, size).iter().chain(ones) {
                is_kept[variable as usize] = true;
            }
            let dropped = all.into_iter().filter(|&variable| !is_kept[variable as usize]);
            system.fixing(&dropped.map(|variable| Fixing { variable, value: false }).collect::<Vec<_>>()).ok()
        });
        cx.spend(8 * system.size());
        let search = match &core {
            Some(core) => Weighting::new(&core.system, &core.lower(ones), model.granularity),
            None => Weighting::new(system, ones, model.granularity),
        };
        Round { core, search, written: f64::INFINITY, improved_at: 0 }
    }
}
