//! Raises the Lagrangian bound on a core of edges, which grows by pricing the whole graph.

use ateam::{Agent, AgentKind, Context, Model, Outlook, Step};
use ateam_graph::Tree;
use ateam_search::ascent::{Pace, Volume};

use super::CappedModel;
use super::model::MOST_LINKS;
use super::relaxation::{Link, Penalties, Relaxation};

/// The ascent has converged once its step is this small.
const LEAST_STEP: f64 = 1e-4;
/// Pricing the whole graph waits for this many times its own work, or for convergence.
const WORK_PER_PRICING: usize = 4;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("subgradient", "Raises the Lagrangian bound of the greatest degrees", |_, _| {
        Subgradient(None)
    });
    kind.may_read::<Tree>().may_read::<Penalties>().writes::<Penalties>().into()
}

/// Reads a dual to start from, and a tree, so that its core holds a solution. Writes duals.
struct Subgradient(Option<Climb>);

struct Climb {
    whole: Relaxation,
    core: Relaxation,
    volume: Volume,
    work_since_pricing: usize,
}

impl Agent<CappedModel> for Subgradient {
    fn step(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> Step {
        let Some(links) = model.links() else { return cx.leave(format!("the graph has more than {MOST_LINKS} edges")) };
        // Every other agent builds on its penalties, and it soon leaves.
        cx.set_outlook(Outlook::Good);
        let climb = self.0.get_or_insert_with(|| {
            let start = cx.best::<Penalties>().map_or_else(|| vec![0.0; model.graph().order()], |dual| dual.0.clone());
            let core = model.candidates.iter().copied().filter(|link| model.is_usable(link.ends)).collect();
            Climb {
                whole: Relaxation::new(links.to_vec(), 0),
                core: Relaxation::new(core, 0),
                volume: Volume::new(start, 0),
                work_since_pricing: 0,
            }
        });
        loop {
            let spans = climb.core.climb(model, &mut climb.volume, cx.incumbent()).is_some();
            // On a core that holds no tree within the limits, the bound would rise for ever.
            let is_unbounded = climb.volume.best() > model.ceiling();
            let has_ended = !spans || is_unbounded || climb.volume.pace().step < LEAST_STEP;
            climb.work_since_pricing += climb.core.work();
            let may_go_on = cx.spend(climb.core.work());
            let is_due = !may_go_on && climb.work_since_pricing > WORK_PER_PRICING * climb.whole.work();
            if has_ended || is_due {
                let has_grown = climb.price(model, cx);
                return if has_grown || !has_ended { Step::Continue } else { cx.leave("its bound has converged") };
            } else if !may_go_on {
                return Step::Continue;
            }
        }
    }
}

impl Climb {
    /// Writes the dual, and adds to the core what its tree on the whole graph uses. Says whether that was news.
    fn price(&mut self, model: &CappedModel, cx: &mut Context<CappedModel>) -> bool {
        self.work_since_pricing = 0;
        cx.spend(2 * self.whole.work());
        if self.whole.solve(model, self.volume.centre()).is_none() {
            return false;
        }
        cx.write(Penalties(self.volume.centre().to_vec()));

        let mut links = self.core.links.clone();
        links.extend(self.whole.chosen.iter().map(|&place| self.whole.ranked(place)));
        if let Some(tree) = cx.best::<Tree>() {
            links.extend(tree.edges().iter().map(|&ends| Link::of(model.graph(), ends)));
        }
        links.sort_unstable_by_key(|link| link.ends);
        links.dedup_by_key(|link| link.ends);
        let has_grown = links.len() > self.core.links.len();
        if has_grown {
            self.core = Relaxation::new(links, 0);
            self.volume.revalue();
            self.volume.set_pace(Pace::STEADY);
        }
        has_grown
    }
}
