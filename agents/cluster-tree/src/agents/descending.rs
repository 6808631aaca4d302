//! What most agents share: each choice of vertices that they make descends to a local optimum.

use ateam::{Agent, AgentDefinition, AgentKind, Context, Param, Params, Step};
use ateam_graph::Tree;
use rand::seq::SliceRandom;

use crate::ClusterModel;
use crate::kernels::descent::Descent;

const TREES: Param<usize> =
    Param::whole("trees", 0, 0..=1_000_000_000, "trees to write before it leaves; 0 is no limit");

/// Chooses vertices, which are then repaired; `None` if there is nothing to read.
pub(super) type Choose = fn(&ClusterModel, &mut Context<ClusterModel>, &Params) -> Option<Vec<u32>>;

pub(super) fn define(name: &'static str, summary: &'static str, choose: Choose) -> AgentDefinition<ClusterModel> {
    let agent = move |_: &ClusterModel, params: &Params| Descending {
        choose,
        params: params.clone(),
        descent: None,
        written: 0,
    };
    AgentKind::define(name, summary, agent).writes::<Tree>().param(&TREES)
}

/// The descent alone, from a tree in memory.
pub(super) fn exchange() -> AgentKind {
    let choose: Choose = |_, cx, _| Some(cx.read::<Tree>()?.vertices().to_vec());
    define("exchange", "Exchanges vertices one at a time, updating the tree as it goes", choose).reads::<Tree>().into()
}

struct Descending {
    choose: Choose,
    params: Params,
    descent: Option<Descent>,
    written: usize,
}

impl Agent<ClusterModel> for Descending {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let Some(mut descent) = self.descent.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        if !descent.run(model, cx) {
            self.descent = Some(descent);
        } else if let Some(tree) = descent.tree.to_tree(model) {
            cx.write(tree);
            self.written += 1;
        }
        if self.written > 0 && self.written == self.params.get(&TREES) {
            cx.leave(format!("it has built all its trees ({})", self.written))
        } else {
            Step::Continue
        }
    }
}

impl Descending {
    fn begin(&self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Option<Descent> {
        let mut vertices = model.repaired(&(self.choose)(model, cx, &self.params)?);
        let mut descent = Descent::new(model, &vertices);
        if descent.tree.cost <= cx.cutoff() {
            descent.tree.to_tree(model).map(|tree| cx.write(tree));
        }
        vertices.shuffle(cx.rng());
        for vertex in vertices {
            descent.wake(vertex);
        }
        Some(descent)
    }
}
