//! Raises the Lagrangian bound of the greatest degrees on a core of edges, which grows by pricing the whole graph.

use ateam::{AgentKind, Context, Model, Params, Step};
use ateam_graph::Tree;
use ateam_search::ascent::{Ascent, Climb, History, Pace, Subgradient};

use crate::CappedModel;
use crate::items::Penalties;
use crate::kernels::penalised::{Link, Relaxation};

/// Pricing the whole graph waits for this many times its own work, or for convergence.
const WORK_PER_PRICING: usize = 4;

pub(super) fn kind() -> AgentKind {
    let summary = "Raises the Lagrangian bound of the greatest degrees";
    let kind = AgentKind::define("subgradient", summary, Subgradient::<CoreClimb>::build);
    kind.may_read::<Tree>().may_read::<Penalties>().writes::<Penalties>().into()
}

/// Reads a dual to start from, and a tree, so that its core holds a solution. Writes duals.
struct CoreClimb {
    whole: Relaxation,
    ascent: Ascent<Relaxation>,
    work_since_pricing: usize,
}

impl Climb<CappedModel> for CoreClimb {
    fn begin(model: &CappedModel, cx: &mut Context<CappedModel>, _: &Params, _: History) -> Result<Self, Step> {
        let links = model.links().map_err(|reason| cx.leave(reason))?;
        let start = cx.best::<Penalties>().map_or_else(|| vec![0.0; model.graph().order()], |dual| dual.0.clone());
        let near = model.candidates.iter().copied().filter(|link| model.is_usable(link.ends)).collect();
        let mut core = Relaxation::new(near, 0);
        let spans = core.cheapest_tree(model, &start).is_some();
        let ascent = Ascent::new(core, start, 0, Pace::STEADY);
        let mut climb = Self { whole: Relaxation::new(links.to_vec(), 0), ascent, work_since_pricing: 0 };
        if spans || climb.price(model, cx) { Ok(climb) } else { Err(cx.leave("the usable edges span no tree")) }
    }

    fn iterate(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> usize {
        let work = self.ascent.iterate(model, cx.incumbent());
        self.work_since_pricing += work;
        work
    }

    /// On a core that holds no tree within the limits, the bound would rise for ever.
    fn is_over(&self, model: &CappedModel, _: &Context<CappedModel>) -> bool {
        self.ascent.has_converged() || self.ascent.estimate() > model.ceiling()
    }

    fn write(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>, is_over: bool) {
        if is_over || self.work_since_pricing > WORK_PER_PRICING * self.whole.work() {
            self.price(model, cx);
        }
    }
}

impl CoreClimb {
    /// Writes the dual, and adds to the core what its tree on the whole graph uses. Says whether there is such a tree.
    fn price(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> bool {
        self.work_since_pricing = 0;
        cx.spend(2 * self.whole.work());
        let ascent = &mut self.ascent;
        if self.whole.cheapest_tree(model, ascent.best()).is_none() {
            return false;
        }
        cx.write(Penalties(ascent.best().to_vec()));
        let mut links = ascent.oracle.links.clone();
        links.extend(self.whole.chosen.iter().map(|&place| self.whole.ranked(place)));
        if let Some(tree) = cx.best::<Tree>() {
            links.extend(tree.edges().iter().map(|&ends| Link::of(model.graph(), ends)));
        }
        links.sort_unstable_by_key(|link| link.ends);
        links.dedup_by_key(|link| link.ends);
        if links.len() > ascent.oracle.links.len() {
            ascent.oracle = Relaxation::new(links, 0);
            ascent.volume.revalue();
            ascent.volume.set_pace(Pace::STEADY);
        }
        true
    }
}
