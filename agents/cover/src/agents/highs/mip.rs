//! HiGHS on what reduced-cost fixing leaves of the model.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_highs::{Mip, MipStatus};

use crate::agents::branch_and_bound::reduced_instance;
use crate::matrix::Part;
use crate::{CoverModel, Dual, Selection};

const MOST_ENTRIES: usize = 1_000_000;
/// It starts over when fixing leaves less than this share of its columns.
const RESTART_SHARE: f64 = 0.5;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("mip", "Gives the reduced instance to HiGHS", |_, _| Exact { solve: None });
    kind.may_read::<Dual>().may_read::<Selection>().writes::<Selection>().exact().starts_after(150).into()
}

/// Reads the best dual, to fix columns by, and the best solution, to prune by. Writes the
/// solutions that HiGHS finds, and claims its bound.
struct Exact {
    solve: Option<Solve>,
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
        let gap = (cx.incumbent() - cx.bound()) / cx.incumbent().abs();
        cx.set_priority(if gap > 0.03 && model.kind != crate::Kind::Partition { 0.1 } else { 8.0 });
        if progress.status == MipStatus::Running { Step::Continue } else { Step::Done }
    }
}

impl Exact {
    fn restart_if_smaller(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        let ceiling = cx.incumbent();
        let (columns, _) = reduced_instance(model, cx);
        let entries: usize = columns.iter().map(|&column| model.rows_of(column).len()).sum();
        let smaller =
            self.solve.as_ref().is_none_or(|solve| (columns.len() as f64) < RESTART_SHARE * solve.columns.len() as f64);
        if columns.is_empty() {
            cx.claim_bound(ceiling);
        } else if smaller && entries <= MOST_ENTRIES {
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
