//! Kruskal's algorithm within the limits, at the duals' prices, and then descent (Andrade, Lucena and Maculan).

use ateam::{Agent, AgentKind, Context, Role, Step};
use ateam_graph::Tree;
use rand::Rng;

use crate::CappedModel;
use crate::items::Penalties;
use crate::kernels::descent::descend;
use crate::kernels::kruskal::build;
use crate::kernels::penalised::Link;

/// Prices are disturbed by up to this share of a typical edge's cost, drawn anew for each tree.
const MOST_NOISE: f64 = 0.3;

pub(super) fn kind() -> AgentKind {
    let summary = "Builds a tree within the limits at the duals' prices, and improves it by exchanges";
    let kind = AgentKind::define("kruskal", summary, |_, _| Kruskal);
    kind.may_read::<Tree>().may_read::<Penalties>().writes::<Tree>().role(Role::Start).into()
}

/// Reads a dual, and a tree whose edges it favours, and writes a tree.
struct Kruskal;

impl Agent<CappedModel> for Kruskal {
    fn step(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> Step {
        let order = model.graph().order();
        let penalties = cx.read::<Penalties>().map_or_else(|| vec![0.0; order], |dual| dual.0.clone());
        let guide = cx.read::<Tree>();
        let typical = model.candidates.get(order / 2).map_or(0.0, |link| link.cost - model.candidates[0].cost);
        let rng = cx.rng();
        // The cube makes most trees close to the dual's own.
        let noise = MOST_NOISE * typical * rng.random::<f64>().powi(3);
        let favour = noise * rng.random_range(0.0..2.0);

        let favoured = guide.iter().flat_map(|tree| tree.edges()).map(|&ends| (Link::of(model.graph(), ends), favour));
        let offers = model.candidates.iter().map(|&link| (link, 0.0)).chain(favoured);
        let rank = |(link, favour): (Link, f64)| (link.price(&penalties) - favour + noise * rng.random::<f64>(), link);
        let mut ranked: Vec<(f64, Link)> = offers.map(rank).collect();
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        cx.spend(100 * ranked.len());
        offer(model, cx, ranked.iter().map(|entry| entry.1));
        Step::Continue
    }
}

/// Builds a tree from links in this order, improves it, and writes it.
pub(super) fn offer(model: &CappedModel, cx: &mut Context<CappedModel>, links: impl Iterator<Item = Link>) {
    if let Some(edges) = build(model, links) {
        // On a large graph the descent takes seconds.
        if cx.incumbent().is_infinite() {
            cx.write(model.tree(edges.clone()));
        }
        let (edges, work) = descend(model, &edges);
        cx.spend(work);
        cx.write(model.tree(edges));
    }
}
