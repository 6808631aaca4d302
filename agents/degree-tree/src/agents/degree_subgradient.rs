//! Deflected subgradient optimisation of MDF-MST's degree prices.

use ateam::{AgentKind, Context, Params, Step};
use ateam_graph::{Edge, Tree};
use ateam_search::ascent::{Ascent, Climb, History, Oracle, Pace, Subgradient};

use crate::DegreeModel;
use crate::items::DegreePrices;
use crate::kernels::prices::relax;

/// Steps are sized by the gap. This floor, a share of the bound, keeps them from vanishing with it.
const LEAST_GAP: f64 = 0.005;
/// The gap that is assumed before there is a tree, as a share of a typical tree's cost.
const GUESSED_GAP: f64 = 0.1;

pub(super) fn kind() -> AgentKind {
    let summary = "Prices the centrals' degrees, which bounds the cost";
    let kind = AgentKind::define("degree-subgradient", summary, Subgradient::<PriceClimb>::build);
    kind.only_for(&["mdf-mst"]).may_read::<DegreePrices>().writes::<DegreePrices>().writes::<Tree>().into()
}

/// The last relaxed tree, if it happens to keep the rule.
struct DegreeOracle(Option<Vec<Edge>>);

impl Oracle for DegreeOracle {
    type Problem = DegreeModel;

    const LEAST_STEP: f64 = 1e-4;

    fn solve(&mut self, model: &DegreeModel, prices: &mut [f64], shortfalls: &mut [f64]) -> (f64, usize) {
        let (bound, edges, work) = relax(model, prices);
        for (vertex, shortfall) in (0..).zip(shortfalls.iter_mut()) {
            *shortfall = model.least_degree(vertex).unwrap_or(0).into();
        }
        for &end in edges.as_flattened() {
            shortfalls[end as usize] -= 1.0;
        }
        self.0 = shortfalls.iter().all(|&shortfall| shortfall <= 0.0).then_some(edges);
        (bound, work)
    }

    fn gap(&self, model: &DegreeModel, reached: f64, target: f64) -> f64 {
        let typical = model.graph.order() as f64 * model.near.lists[0].last().map_or(1.0, |edge| edge.1.abs() + 1e-9);
        if target.is_finite() { (target - reached).max(LEAST_GAP * reached.abs()) } else { GUESSED_GAP * typical }
    }
}

/// Starts from the best prices in memory, and writes better ones until it converges; also any
/// relaxed tree that keeps the rule.
struct PriceClimb {
    ascent: Ascent<DegreeOracle>,
    written: f64,
}

impl Climb<DegreeModel> for PriceClimb {
    fn begin(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params, _: History) -> Result<Self, Step> {
        let start = cx.best::<DegreePrices>().map_or_else(|| vec![0.0; model.graph.order()], |prices| prices.0.clone());
        Ok(Self { ascent: Ascent::new(DegreeOracle(None), start, 0, Pace::STEADY), written: f64::NEG_INFINITY })
    }

    fn iterate(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> usize {
        let work = self.ascent.iterate(model, cx.incumbent());
        if let Some(tree) = self.ascent.oracle.0.take().and_then(|edges| model.tree(edges)) {
            cx.write(tree);
        }
        work
    }

    fn is_over(&self, _: &DegreeModel, _: &Context<DegreeModel>) -> bool {
        self.ascent.has_converged()
    }

    fn write(&mut self, _: &DegreeModel, cx: &mut Context<DegreeModel>, _: bool) {
        if self.ascent.estimate() > self.written {
            self.written = self.ascent.estimate();
            cx.write(DegreePrices(self.ascent.best().to_vec()));
        }
    }
}
