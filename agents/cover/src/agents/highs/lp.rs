//! Exact LP duals, by sifting.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_cover_model::toolkit::{Part, core};
use ateam_cover_model::{CoverModel, Dual, Selection};
use ateam_highs::{Lp, LpStatus};

/// Few enough pivots to keep a step short, and enough to pay for HiGHS's setup of each call.
const ITERATIONS_PER_STEP: usize = 200;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("lp", "Solves the LP relaxation with HiGHS", |_, _| Sifting { per_row: 8, solving: None });
    kind.may_read::<Dual>().may_read::<Selection>().writes::<Dual>().into()
}

/// Reads a dual and a solution to choose a first core by. Solves the core's LP, writes its duals,
/// and adds the columns that they price negative, until there are none.
struct Sifting {
    per_row: usize,
    solving: Option<(Part, Lp)>,
}

impl Sifting {
    /// `None` if the core is too large for HiGHS.
    fn load(&self, model: &CoverModel, multipliers: &[f64], also: &[u32]) -> Option<(Part, Lp)> {
        let core =
            core(model.matrix(), &model.matrix().reduced_costs(multipliers).collect::<Vec<_>>(), self.per_row, also);
        if !super::fits(core.rows.len(), core.matrix.columns().items().len()) {
            return None;
        }
        let mut lp = Lp::new(core.matrix.costs().to_vec());
        lp.add_rows(super::rows(model, &core.matrix));
        Some((core, lp))
    }
}

impl Agent<CoverModel> for Sifting {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let solving = self.solving.take().or_else(|| {
            let multipliers =
                cx.best::<Dual>().map_or_else(|| model.matrix().cheapest_shares(), |dual| dual.multipliers().to_vec());
            self.load(model, &multipliers, cx.best::<Selection>().as_ref().map_or(&[], |best| best.columns()))
        });
        let Some((core, mut lp)) = solving else { return cx.leave("the model is too large for HiGHS") };
        let status = lp.solve(ITERATIONS_PER_STEP);
        cx.spend(lp.work());
        match status {
            LpStatus::Unfinished => self.solving = Some((core, lp)),
            LpStatus::Optimal => {
                cx.write(Dual::new(lp.duals().to_vec()));
                let Some((next, next_lp)) = self.load(model, lp.duals(), &core.columns) else {
                    return cx.leave("the model is too large for HiGHS");
                };
                let mut newcomers = next
                    .columns
                    .iter()
                    .zip(next.matrix.reduced_costs(lp.duals()))
                    .filter(|(column, _)| core.columns.binary_search(column).is_err());
                if !newcomers.any(|(&column, reduced_cost)| reduced_cost < -1e-7 * model.cost(column).abs()) {
                    return cx.leave("the LP is solved");
                }
                drop(newcomers);
                self.solving = Some((next, next_lp));
            }
            LpStatus::Infeasible if core.columns.len() < model.column_count() => self.per_row *= 2,
            LpStatus::Infeasible | LpStatus::Failed => return cx.leave("HiGHS found no solution of the LP"),
        }
        Step::Continue
    }
}
