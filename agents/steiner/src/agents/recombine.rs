//! The best tree in the union of several.

use ateam::{Agent, AgentKind, Context, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;

use super::stall::Stall;
use crate::SteinerModel;
use crate::kernels::exchange::descend;
use crate::kernels::network::Network;
use crate::kernels::region::Region;
use crate::kernels::subtree::Subtree;

const PARENTS: Param<usize> = Param::whole("parents", 6, 2..=1000, "the most trees in a union");
/// A union is given up after this much work for each vertex of a tree.
const WORK_PER_VERTEX: usize = 100_000;

pub(super) fn kind() -> AgentKind {
    let build = |_: &SteinerModel, params: &Params| Recombine {
        stall: Stall::default(),
        parents: params.get(&PARENTS),
        union: None,
    };
    let kind = AgentKind::define("recombine", "Finds the best tree on the vertices of several", build);
    kind.reads::<Tree>().writes::<Tree>().param(&PARENTS).into()
}

/// A search among the vertices of some trees, and the best of those trees.
pub(super) fn union(network: &Network, trees: Vec<Subtree>) -> (Region, Subtree) {
    let flags = network.flags(trees.iter().flat_map(|tree| tree.vertices.iter().copied()));
    let best = trees.into_iter().min_by_key(|tree| tree.value).expect("a union has a tree");
    (Region::among(network, &flags, &best), best)
}

struct Recombine {
    stall: Stall,
    parents: usize,
    union: Option<(Region, Subtree)>,
}

impl Agent<SteinerModel> for Recombine {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        self.stall.set_outlook(cx, if model.has_limits() { Outlook::Hopeless } else { Outlook::Fair });
        let Some((mut region, best)) = self.union.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        loop {
            let before = region.work;
            if !region.step(cx.rng()) || region.work > WORK_PER_VERTEX * best.vertices.len() {
                let mut work = region.work - before;
                if let Some(found) = region.found(model.network(), &best, &mut work) {
                    model.write(cx, &descend(model.network(), found, 1, &mut work));
                }
                cx.spend(work);
                return Step::Continue;
            } else if !cx.spend(region.work - before) {
                self.union = Some((region, best));
                return Step::Continue;
            }
        }
    }
}

impl Recombine {
    fn begin(&self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Option<(Region, Subtree)> {
        if cx.read_all::<Tree>().len() < 2 {
            return None;
        }
        let count = cx.rng().random_range(2..=self.parents);
        let mut parents: Vec<_> = (0..count).filter_map(|_| cx.read::<Tree>()).collect();
        parents.sort_by_key(|parent| parent.serial());
        parents.dedup_by_key(|parent| parent.serial());
        let mut work = 0;
        let trees: Vec<Subtree> = parents.iter().map(|parent| model.project(parent, &mut work)).collect();
        let union = (!trees.is_empty()).then(|| union(model.network(), trees))?;
        cx.spend(work + union.0.work);
        Some(union)
    }
}
