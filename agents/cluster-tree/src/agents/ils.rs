//! Iterated local search, and the t-opt descent that is its greedy form.

use ateam::{Agent, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;
use rand::Rng;

use crate::ClusterModel;
use crate::kernels::descent::Descent;
use crate::kernels::spanning::Spanning;

const T: Param<usize> = Param::whole("t", 4, 1..=1000, "the most vertices that one move replaces");
const SWEEPS: Param<f64> = Param::real("sweeps", 3.0, 0.001..=1e6, "moves for each vertex of a tree that it reads");
const HEAT: Param<f64> =
    Param::real("heat", 0.1, 0.0..=100.0, "how much worse a move may be at first, as a share of the mean edge");
/// On a large instance a walk ends here, so that its gains reach the team.
const MOST_MOVES: f64 = 3000.0;

pub(super) fn kinds() -> [AgentKind; 2] {
    let define = |name, summary, shakes: bool| {
        let build = move |_: &ClusterModel, params: &Params| Ils {
            t: params.get(&T),
            sweeps: params.get(&SWEEPS),
            heat: shakes.then(|| params.get(&HEAT)),
            walk: None,
        };
        AgentKind::define(name, summary, build).reads::<Tree>().writes::<Tree>().param(&T).param(&SWEEPS)
    };
    [
        define("ils", "Replaces nearby vertices at random, and descends again", true).param(&HEAT).into(),
        define("t-opt", "Replaces up to t nearby vertices at once by the best others", false).into(),
    ]
}

/// Reads a tree, and writes the best one on a walk from it.
struct Ils {
    t: usize,
    sweeps: f64,
    /// `None` takes no random vertices and no worse trees.
    heat: Option<f64>,
    walk: Option<Walk>,
}

struct Walk {
    descent: Descent,
    accepted: Spanning,
    best: Spanning,
    moves: usize,
    moves_left: usize,
    temperature: f64,
}

impl Agent<ClusterModel> for Ils {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let Some(mut walk) = self.walk.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        while walk.descent.run(model, cx) {
            let allowance =
                -walk.temperature * walk.moves_left as f64 / walk.moves as f64 * (1.0 - cx.rng().random::<f64>()).ln();
            if walk.descent.tree.cost <= walk.accepted.cost + allowance {
                walk.accepted.copy_from(&walk.descent.tree);
            } else {
                walk.descent.reset(model, &walk.accepted);
            }
            if walk.accepted.cost <= walk.best.cost {
                walk.best.copy_from(&walk.accepted);
            }
            if walk.moves_left == 0 {
                walk.best.to_tree(model).map(|tree| cx.write(tree));
                return Step::Continue;
            }
            walk.moves_left -= 1;
            let count = cx.rng().random_range(1..=self.t);
            let random = if self.heat.is_some() { cx.rng().random_range(1..=count) } else { 0 };
            walk.descent.kick(model, count, random, cx.rng());
        }
        if walk.best.cost <= cx.cutoff() {
            walk.best.to_tree(model).map(|tree| cx.write(tree));
        }
        self.walk = Some(walk);
        Step::Continue
    }
}

impl Ils {
    fn begin(&self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Option<Walk> {
        let start = cx.read::<Tree>()?;
        let descent = Descent::new(model, start.vertices());
        let count = start.vertices().len() as f64;
        let mut accepted = Spanning::default();
        let mut best = Spanning::default();
        for tree in [&mut accepted, &mut best] {
            tree.copy_from(&descent.tree);
        }
        let moves = (self.sweeps * count).clamp(20.0, MOST_MOVES) as usize;
        let temperature =
            self.heat.unwrap_or(0.0) * cx.rng().random::<f64>() * model.costs.total(start.edges()).abs() / count;
        Some(Walk { descent, accepted, best, moves, moves_left: moves, temperature })
    }
}
