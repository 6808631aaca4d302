//! Annealing by single flips, for large models of inequalities.

use ateam::{Agent, AgentKind, Context, Outlook, Role, Step};

use crate::kernels::walk::{Terrain, Walk};
use crate::{Assignment, BinaryModel};

/// With fewer rows, the searches that keep a table of scores have the time for it, and do better.
const LEAST_ROWS: usize = 5000;
/// Each round has twice the sweeps of the one before, and a slower cooling ends lower.
const FIRST_SWEEPS: usize = 10;
/// It anneals this many variables between two looks at whether its step is over.
const BATCH: usize = 500;
/// It leaves after this many rounds in a row that did not improve on the team.
const MOST_FAILURES: usize = 3;

pub(super) fn kind() -> AgentKind {
    let summary = "Anneals by single flips, which start at once on a large model";
    let build = |_: &BinaryModel, _: &_| Walker { walk: None, sweeps: FIRST_SWEEPS, done: 0, failures: 0 };
    AgentKind::define("walk", summary, build).may_read::<Assignment>().writes::<Assignment>().role(Role::Start).into()
}

/// Reads a solution to start each round from, and writes the one at its end.
struct Walker {
    walk: Option<Walk>,
    sweeps: usize,
    /// The visits to variables in this round so far.
    done: usize,
    failures: usize,
}

impl Agent<BinaryModel> for Walker {
    fn step(&mut self, model: &BinaryModel, cx: &mut Context<BinaryModel>) -> Step {
        let system = model.system();
        let rows = system.demands.len();
        if rows < LEAST_ROWS || !Walk::suits(rows, system.equalities) || model.coverage.is_some() {
            return cx.leave("the model is not a large one of inequalities");
        }
        cx.set_outlook(if self.failures == 0 { Outlook::Decisive } else { Outlook::Fair });
        let terrain = Terrain { costs: &system.costs, rows: &system.rows, columns: &system.columns };
        let limits = (0..)
            .zip(&system.demands)
            .map(|(row, &demand)| [demand, if system.is_equality(row) { demand } else { f64::INFINITY }]);
        let walk = self.walk.get_or_insert_with(|| Walk::new(terrain, limits, &[]));
        if self.done == 0
            && let Some(start) = cx.read::<Assignment>()
        {
            walk.move_to(terrain, start.ones());
        }
        let count = system.costs.len();
        while self.done < self.sweeps * count {
            let first = self.done % count;
            let batch = first as u32..count.min(first + BATCH) as u32;
            self.done += batch.len();
            walk.anneal(terrain, batch, self.done as f64 / (self.sweeps * count) as f64, cx.rng());
            if !cx.spend(std::mem::take(&mut walk.work)) {
                return Step::Continue;
            }
        }
        let before = cx.incumbent();
        if let Some(ones) = walk.finish(terrain, cx.rng()) {
            super::offer(model, cx, ones);
        }
        cx.spend(std::mem::take(&mut walk.work));
        (self.sweeps, self.done) = (2 * self.sweeps, 0);
        self.failures = if cx.incumbent() < before { 0 } else { self.failures + 1 };
        if self.failures < MOST_FAILURES { Step::Continue } else { cx.leave("the other searches do better") }
    }
}
