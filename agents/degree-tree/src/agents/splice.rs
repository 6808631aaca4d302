//! Partition crossover of two trees.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_graph::{Edge, Tree, UnionFind};

use crate::DegreeModel;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("splice", "Gives the best tree the cheaper parts of another", |_, _| Splice);
    kind.reads::<Tree>().writes::<Tree>().into()
}

/// Reads the best tree and another. The edges that only one of them has fall into connected
/// patches. Each vertex of a patch keeps a valid degree whichever tree the patch follows, so the
/// patches can be chosen one by one, as long as the whole stays connected.
struct Splice;

#[derive(Default, Clone)]
struct Patch {
    /// The edges of the best tree, and those of the other.
    sides: [Vec<Edge>; 2],
    gain: f64,
}

fn patches(model: &DegreeModel, trees: [&Tree; 2]) -> Vec<Patch> {
    let unshared = |side: usize| {
        trees[side].edges().iter().filter(move |edge| trees[1 - side].edges().binary_search(edge).is_err())
    };
    let mut groups = UnionFind::new(model.graph.order());
    for &[from, to] in unshared(0).chain(unshared(1)) {
        groups.join(from, to);
    }
    let mut patches = vec![Patch::default(); model.graph.order()];
    for (side, sign) in [(0, 1.0), (1, -1.0)] {
        for &edge in unshared(side) {
            let patch = &mut patches[groups.find(edge[0]) as usize];
            patch.sides[side].push(edge);
            patch.gain += sign * model.costs.get(edge[0], edge[1]);
        }
    }
    patches.retain(|patch| patch.gain > 0.0 && patch.sides[0].len() == patch.sides[1].len());
    patches.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    patches
}

impl Agent<DegreeModel> for Splice {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let (Some(best), Some(other)) = (cx.best::<Tree>(), cx.read::<Tree>()) else { return Step::Sleep };
        let mut edges = best.edges().to_vec();
        let order = model.graph.order();
        cx.spend(100 * order);
        for Patch { sides: [old, new], .. } in patches(model, [&best, &other]) {
            let kept = edges.iter().filter(|edge| old.binary_search(edge).is_err());
            let spliced: Vec<Edge> = kept.chain(&new).copied().collect();
            let mut parts = UnionFind::new(order);
            if spliced.iter().all(|&[from, to]| parts.join(from, to)) {
                edges = spliced;
            }
            if !cx.spend(10 * order) {
                break;
            }
        }
        if edges != best.edges() {
            model.tree(edges).map(|tree| cx.write(tree));
        }
        Step::Sleep
    }
}
