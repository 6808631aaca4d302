//! HiGHS on what reduced-cost fixing leaves of the model.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_highs::{Mip, MipStatus};

use crate::agents::branch_and_bound::{proof_is_in_reach, reduced_instance};
use crate::matrix::Part;
use crate::{CoverModel, Dual, Selection};

const MOST_ENTRIES: usize = 1_000_000;
/// It starts over when fixing leaves less than this share of its columns.
const RESTART_SHARE: f64 = 0.5;
/// HiGHS cannot pause in its presolve and first LP, which take about this much work for each row and entry.
const OPENING_WORK: usize = 40;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("mip", "Gives the reduced instance to HiGHS", |_, _| Exact { solve: None, waited: 0 });
    kind.may_read::<Dual>().may_read::<Selection>().writes::<Selection>().exact().starts_after(150).into()
}

/// Reads the best dual, to fix columns by, and the best solution, to prune by. Writes the
/// solutions that HiGHS finds, and claims its bound.
struct Exact {
    solve: Option<Solve>,
    /// The work that it has let the others do, to earn its opening.
    waited: usize,
}

struct Solve {
    mip: Mip,
    columns: Vec<u32>,
    /// The incumbent when the columns were fixed, or a better solution that HiGHS has found since.
    ceiling: f64,
    considered: f64,
}

impl Agent<CoverModel> for Exact {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        let is_promising = proof_is_in_reach(model, cx);
        if self.solve.is_none() && self.waits(model, cx) {
            cx.set_priority(if is_promising { 1.0 } else { 0.1 });
            return Step::Continue;
        }
        cx.set_priority(if is_promising { 8.0 } else { 0.1 });
        if self
            .solve
            .as_mut()
            .is_none_or(|solve| std::mem::replace(&mut solve.considered, cx.incumbent()) > cx.incumbent())
        {
            self.restart_if_smaller(model, cx);
        }
        let Some(solve) = &mut self.solve else { return Step::Sleep };
        let progress = solve.mip.advance();
        cx.spend(progress.work);
        if let Some(columns) = progress.solution {
            let columns = crate::matrix::pick(&solve.columns, &columns);
            solve.ceiling = solve.ceiling.min(model.offset + model.matrix.cost_of(&columns));
            cx.write(Selection::new(columns));
        }
        let bound = if progress.status == MipStatus::Complete { f64::INFINITY } else { model.offset + progress.bound };
        cx.claim_bound(bound.min(solve.ceiling));
        if progress.status == MipStatus::Running { Step::Continue } else { Step::Done }
    }
}

fn entries(model: &CoverModel, columns: &[u32]) -> usize {
    columns.iter().map(|&column| model.rows_of(column).len()).sum()
}

impl Exact {
    /// It waits in growing instalments, because the opening gets cheaper as the bounds close.
    fn waits(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> bool {
        let opening =
            OPENING_WORK * model.row_count() * entries(model, &reduced_instance(model, cx).0).min(MOST_ENTRIES);
        let instalment = opening.saturating_sub(self.waited).min(10_000_000 + self.waited / 2);
        self.waited += instalment;
        cx.defer(instalment);
        instalment > 0
    }

    fn restart_if_smaller(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        let ceiling = cx.incumbent();
        let (columns, _) = reduced_instance(model, cx);
        let smaller =
            self.solve.as_ref().is_none_or(|solve| (columns.len() as f64) < RESTART_SHARE * solve.columns.len() as f64);
        if columns.is_empty() {
            cx.claim_bound(ceiling);
        } else if smaller && entries(model, &columns) <= MOST_ENTRIES {
            let part = Part::with_all_rows(&model.matrix, columns);
            let mip = super::start_mip(model, &part.matrix, model.granularity.cutoff(ceiling) - model.offset, None);
            self.solve = Some(Solve { mip, columns: part.columns, ceiling, considered: ceiling });
        } else if let (Some(solve), Some(best)) = (&mut self.solve, cx.best::<Selection>()) {
            let position = |column| solve.columns.binary_search(column).ok().map(|position| position as u32);
            if let Some(columns) = best.columns().iter().map(position).collect() {
                solve.mip.hint(columns);
            }
        }
    }
}
