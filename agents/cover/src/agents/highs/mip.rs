//! HiGHS on what reduced-cost fixing leaves of the model.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::toolkit::Part;
use ateam_cover_model::{CoverModel, Dual, Selection};
use ateam_highs::{Mip, MipStatus};
use ateam_search::SafeSum;

use crate::agents::prove::branch_and_bound::{proof_is_in_reach, reduced_instance};

/// Its first wait, about 10 ms. Each later one is half of all before it.
const FIRST_INSTALMENT: usize = 10_000_000;
/// It starts over when fixing leaves less than this share of its columns.
const RESTART_SHARE: f64 = 0.5;
/// HiGHS cannot pause in its first LP and cuts, which take about this much work for each row and entry.
const OPENING_WORK: usize = 40;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("mip", "Gives the reduced instance to HiGHS", |_, _| Exact { solve: None, waited: 0 });
    kind.may_read::<Dual>().may_read::<Selection>().writes::<Selection>().exact().into()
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
            // Where the gap is small HiGHS is likely to close it; elsewhere it only lifts the bound.
            cx.set_outlook(if is_promising { Outlook::Fair } else { Outlook::Hopeless });
            return Step::Continue;
        }
        cx.set_outlook(if is_promising { Outlook::Decisive } else { Outlook::Hopeless });
        if self.solve.as_ref().is_none_or(|solve| cx.incumbent() < solve.considered) {
            self.restart_if_smaller(model, cx);
        }
        let Some(solve) = &mut self.solve else { return Step::Sleep };
        let progress = solve.mip.advance();
        cx.spend(progress.work);
        if let Some(columns) = progress.solution {
            let columns = ateam_search::sparse::pick(&solve.columns, &columns);
            solve.ceiling = solve.ceiling.min(model.total(&columns).nearest());
            cx.write(Selection::new(columns));
        }
        let bound = if progress.status == MipStatus::Complete {
            f64::INFINITY
        } else {
            (model.constant() + progress.bound).lower()
        };
        cx.claim_bound(bound.min(solve.ceiling));
        if progress.status == MipStatus::Running { Step::Continue } else { cx.leave("HiGHS has ended") }
    }
}

impl Exact {
    /// It waits in growing instalments, because the opening gets cheaper as the bounds close.
    fn waits(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> bool {
        let entries = model.entries(&reduced_instance(model, cx).0);
        let opening = OPENING_WORK * model.row_count() * entries.min(super::MOST_ENTRIES);
        let instalment = opening.saturating_sub(self.waited).min(FIRST_INSTALMENT + self.waited / 2);
        self.waited += instalment;
        cx.defer(instalment);
        instalment > 0
    }

    fn restart_if_smaller(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) {
        let ceiling = cx.incumbent();
        if let Some(solve) = &mut self.solve {
            solve.considered = ceiling;
        }
        let (columns, _) = reduced_instance(model, cx);
        let smaller =
            self.solve.as_ref().is_none_or(|solve| (columns.len() as f64) < RESTART_SHARE * solve.columns.len() as f64);
        if columns.is_empty() {
            cx.claim_bound(ceiling);
        } else if smaller && super::fits(model.row_count(), model.entries(&columns)) {
            let part = Part::with_all_rows(model.matrix(), columns);
            let cutoff = SafeSum::from(model.granularity().cutoff(ceiling)) - model.constant();
            let mip = super::start_mip(model, &part.matrix, cutoff.upper(), None);
            self.solve = Some(Solve { mip, columns: part.columns, ceiling, considered: ceiling });
        } else if let (Some(solve), Some(best)) = (&mut self.solve, cx.best::<Selection>()) {
            let position = |column| solve.columns.binary_search(column).ok().map(|position| position as u32);
            if let Some(columns) = best.columns().iter().map(position).collect() {
                solve.mip.hint(columns);
            }
        }
    }
}
