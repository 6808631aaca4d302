//! Variable neighbourhood descent (Mladenović and Hansen) over the t-opt moves.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;

use crate::ClusterModel;
use crate::kernels::descent::Descent;
use crate::kernels::spanning::Spanning;

const T: Param<usize> = Param::whole("t", 4, 1..=1000, "the most vertices that one move replaces");

pub(super) fn kind() -> AgentKind {
    let build = |_: &ClusterModel, params: &Params| Vnd { most: params.get(&T), walk: None };
    let kind = AgentKind::define("vnd", "Tries t-opt moves of rising t, and goes back to 1 after each gain", build);
    kind.reads::<Tree>().writes::<Tree>().param(&T).into()
}

/// Reads a tree, and writes the one at which every neighbourhood has failed.
struct Vnd {
    most: usize,
    walk: Option<Walk>,
}

struct Walk {
    descent: Descent,
    best: Spanning,
    /// Moves since the last gain. Each neighbourhood gets one for each vertex of the tree.
    failures: usize,
}

impl Agent<ClusterModel> for Vnd {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let begin = |tree: &Tree| Walk {
            descent: Descent::new(model, tree.vertices()),
            best: Spanning::of(model, tree.vertices()),
            failures: 0,
        };
        let Some(mut walk) = self.walk.take().or_else(|| Some(begin(&*cx.read::<Tree>()?))) else { return Step::Sleep };
        while walk.descent.run(model, cx) {
            if walk.descent.tree.cost < walk.best.cost {
                walk.best.copy_from(&walk.descent.tree);
                walk.failures = 0;
            } else {
                walk.descent.reset(model, &walk.best);
                walk.failures += 1;
            }
            let t = 1 + walk.failures / walk.best.nodes.len();
            if t > self.most {
                walk.best.to_tree(model).map(|tree| cx.write(tree));
                return Step::Continue;
            }
            walk.descent.kick(model, t, 0, cx.rng());
        }
        self.walk = Some(walk);
        Step::Continue
    }
}
