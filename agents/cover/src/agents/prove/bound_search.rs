//! Proves ever higher bounds by Lagrangian search, where a proof of the optimum is out of reach.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_cover_model::toolkit::{LagrangianTree, Limits, Part, SavedTree, Searcher};
use ateam_cover_model::{CoverModel, Dual, Selection};
use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

use crate::agents::prove::kernels::ladder::Ladder;

/// The work between two looks at the team's bounds.
const SLICE: usize = 200_000;
/// A reduced instance larger than this is beyond any tree.
const MOST_ENTRIES: usize = 2_000_000;
/// Where costs are fine, the first rungs are this share of the gap apart.
const FIRST_STRIDE: f64 = 0.01;
const WEARY_WORK: usize = 3_000_000_000;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the bound rung by rung, each time by a whole search below it";
    let kind = AgentKind::define("bound-search", summary, |_, _| BoundSearch { ladder: Ladder::default(), rung: None });
    kind.may_read::<Dual>().writes::<Selection>().exact().into()
}

/// Reads the best dual. A depth-first tree with the incumbent as its cutoff keeps nodes of the
/// root's bound open to the very end; one with a low cutoff soon ends, and proves that bound.
struct BoundSearch {
    ladder: Ladder,
    rung: Option<Rung>,
}

/// A search for any solution that costs `limit` or less.
struct Rung {
    limit: f64,
    searcher: Searcher,
    work: usize,
}

#[derive(Serialize, Deserialize)]
struct SavedRung {
    ladder: Ladder,
    limit: f64,
    work: usize,
    tree: SavedTree,
}

impl Agent<CoverModel> for BoundSearch {
    fn step(&mut self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Step {
        if let Some(resumed) = cx.resume(|saved| Self::resume(model, saved)) {
            *self = resumed;
        }
        loop {
            // Another agent may have proved as much by now.
            self.rung.take_if(|rung| rung.limit < cx.bound());
            let Some(mut rung) = self.rung.take().or_else(|| self.begin(model, cx)) else {
                return cx.leave(format!("the columns that fixing leaves have more than {MOST_ENTRIES} entries"));
            };
            let work = rung.searcher.run(SafeSum::from(rung.limit) - model.constant(), SLICE);
            rung.work += work;
            if let Some(columns) = rung.searcher.take_solution() {
                cx.write(Selection::new(columns));
            }
            // A bound is worth less than a solution, so it takes a small share; and less once a rung has
            // taken this much work, about 3 s, as the next would take longer still.
            cx.set_outlook(if rung.work < WEARY_WORK { Outlook::Poor } else { Outlook::Hopeless });
            if rung.searcher.has_overflowed() {
                return cx.leave("its tree has outgrown its memory");
            } else if !rung.searcher.is_over() {
                let (ladder, limit, work, tree) = (self.ladder, rung.limit, rung.work, rung.searcher.tree.clone());
                cx.keep(move || SavedRung { ladder, limit, work, tree: tree.save() });
                self.rung = Some(rung);
            } else if let Some(best) = rung.searcher.tree.record.columns() {
                // This is a solution's cost, so it is rounded as those are.
                cx.claim_bound(model.total(&best).nearest());
                return cx.leave("its search is complete");
            } else {
                // Costs are multiples of the step, so the next that is possible is at least this.
                cx.claim_bound(model.granularity().round_up(rung.limit));
                self.ladder.climbed(rung.limit, rung.work);
            }
            if !cx.spend(work + 1000) {
                return Step::Continue;
            }
        }
    }
}

impl BoundSearch {
    fn resume(model: &CoverModel, SavedRung { ladder, limit, work, tree }: SavedRung) -> Option<Self> {
        let searcher = LagrangianTree::resume(model, tree, Limits::EXACT)?.searcher();
        Some(Self { ladder, rung: Some(Rung { limit, searcher, work }) })
    }

    fn begin(&self, model: &CoverModel, cx: &mut Context<CoverModel>) -> Option<Rung> {
        let step = model.granularity().step();
        let top = (cx.incumbent() - step).min(cx.bound() + cx.bound().abs() + model.matrix().mean_cost());
        let stride = step.max(FIRST_STRIDE * (top - cx.bound()));
        // Half a step above a possible cost, so that rounding cannot tell.
        let limit =
            model.granularity().round_up(self.ladder.next(cx.bound() + stride - step, top, stride) - 0.75 * step)
                + 0.5 * step;
        let (columns, multipliers) = match cx.best::<Dual>() {
            Some(dual) => (dual.open_columns(model, limit), dual.multipliers().to_vec()),
            None => (model.matrix().column_ids().collect(), model.matrix().cheapest_shares()),
        };
        let work = 2 * model.matrix().size() + 10 * model.entries(&columns);
        cx.spend(work);
        (model.entries(&columns) <= MOST_ENTRIES).then(|| {
            let part = Part::with_all_rows(model.matrix(), columns);
            let tree = LagrangianTree::new(model.kind(), model.granularity(), part, multipliers, Limits::EXACT);
            Rung { limit, searcher: tree.searcher(), work }
        })
    }
}
