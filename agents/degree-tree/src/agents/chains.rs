//! Descent by ejection chains, which carry a degree further than annealing's local moves can.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;

use crate::DegreeModel;
use crate::kernels::chains::Chains;

const ROOTS: Param<usize> = Param::whole("roots", 4, 1..=1_000_000, "roots in a row to try without a gain");

pub(super) fn kind() -> AgentKind {
    let build = |_: &DegreeModel, params: &Params| Ejection { roots: params.get(&ROOTS), descent: None };
    let kind = AgentKind::define("chains", "Passes leaves and branches along chains of centrals", build);
    kind.reads::<Tree>().writes::<Tree>().param(&ROOTS).into()
}

/// Reads a tree, and writes it each time that the chains from one root have improved it.
struct Ejection {
    roots: usize,
    /// The search, and how many more roots it may try in vain.
    descent: Option<(Chains, usize)>,
}

impl Agent<DegreeModel> for Ejection {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let descent = self.descent.take().or_else(|| {
            let mut chains = Chains::new(model, cx.read::<Tree>()?.edges());
            chains.reroot(cx.rng());
            Some((chains, self.roots))
        });
        let Some((mut chains, mut roots_left)) = descent else { return Step::Sleep };
        let mut has_gained = false;
        while roots_left > 0 && chains.search(model, cx) {
            let gained = std::mem::take(&mut chains.gain) > 0.0;
            has_gained |= gained;
            roots_left = if gained { self.roots } else { roots_left - 1 };
            chains.reroot(cx.rng());
        }
        if has_gained {
            model.tree(chains.edges()).map(|tree| cx.write(tree));
        }
        self.descent = (roots_left > 0).then_some((chains, roots_left));
        Step::Continue
    }
}
