//! Pop's dynamic programme as an agent.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_graph::Tree;

use crate::ClusterModel;
use crate::kernels::spanning::Spanning;
use crate::kernels::tree_dp::best_vertices;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("tree-dp", "Picks the best vertices for a fixed tree of clusters", |_, _| TreeDp);
    kind.only_for(&["gmst", "pc-gmst"]).reads::<Tree>().writes::<Tree>().into()
}

/// Reads a tree. Alternates between the best vertices for its clusters' links and the best links
/// for those vertices, and writes the result if it is better.
struct TreeDp;

impl Agent<ClusterModel> for TreeDp {
    fn step(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> Step {
        let Some(start) = cx.read::<Tree>() else { return Step::Sleep };
        let mut tree = Spanning::of(model, start.vertices());
        loop {
            let (vertices, work) = best_vertices(model, &tree);
            let before = std::mem::replace(&mut tree, Spanning::of(model, &vertices)).cost;
            if !cx.spend(work + 2 * vertices.len().pow(2)) || tree.cost >= before {
                break;
            }
        }
        if tree.cost < start.value() {
            tree.to_tree(model).map(|tree| cx.write(tree));
        }
        Step::Sleep
    }
}
