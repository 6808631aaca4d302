//! Deflected subgradient optimisation of MDF-MST's degree prices.

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::ascent::Volume;

use crate::DegreeModel;
use crate::prices::{DegreePrices, relax};

/// An ascent whose step has shrunk below this has converged.
const LEAST_STEP: f64 = 1e-4;

/// Steps are sized by the gap. This floor, a share of the bound, keeps them from vanishing with it.
const LEAST_GAP: f64 = 0.005;
/// The gap that is assumed before there is a tree, as a share of a typical tree's cost.
const GUESSED_GAP: f64 = 0.1;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("degree-subgradient", "Prices the centrals' degrees, which bounds the cost", |_, _| {
            DegreeSubgradient(None)
        });
    kind.only_for(&["mdf-mst"]).may_read::<DegreePrices>().writes::<DegreePrices>().writes::<ateam_graph::Tree>().into()
}

/// Starts from the best prices in memory, and writes better ones until it converges; also any
/// relaxed tree that happens to keep the rule.
struct DegreeSubgradient(Option<Volume>);

impl Agent<DegreeModel> for DegreeSubgradient {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let start = || {
            Volume::new(
                cx.best::<DegreePrices>().map_or_else(|| vec![0.0; model.graph.order()], |prices| prices.0.clone()),
                0,
            )
        };
        let volume = self.0.get_or_insert_with(start);
        let before = volume.best();
        loop {
            let (bound, edges, work) = relax(model, volume.trial());
            let mut shortfalls: Vec<f64> =
                model.graph.vertices().map(|vertex| model.least_degree(vertex).unwrap_or(0).into()).collect();
            for &end in edges.as_flattened() {
                shortfalls[end as usize] -= 1.0;
            }
            if shortfalls.iter().all(|&shortfall| shortfall <= 0.0) {
                model.tree(edges).map(|tree| cx.write(tree));
            }
            let reached = bound.max(volume.best());
            let typical =
                model.graph.order() as f64 * model.near.lists[0].last().map_or(1.0, |edge| edge.1.abs() + 1e-9);
            let gap = if cx.incumbent().is_finite() {
                (cx.incumbent() - reached).max(LEAST_GAP * reached.abs())
            } else {
                GUESSED_GAP * typical
            };
            volume.advance(bound, &shortfalls, gap);
            if !cx.spend(work) {
                break;
            }
        }
        if volume.best() > before {
            cx.write(DegreePrices(volume.centre().to_vec()));
        }
        // It converges in a few steps and then leaves, so it goes ahead of the agents that never finish.
        cx.set_outlook(Outlook::Good);
        if volume.pace().step < LEAST_STEP { cx.leave("its bound has converged") } else { Step::Continue }
    }
}
