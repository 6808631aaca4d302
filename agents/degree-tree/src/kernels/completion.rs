//! From a set of centrals to a tree, as in Martinez's CMP.

use ateam_graph::{Edge, UnionFind};

use super::transportation::assign_leaves;
use crate::DegreeModel;

/// Joins the centrals by an adapted Kruskal, and hangs the leaves by transportation. `prices`
/// draw edges to the centrals that are short of them. Returns a spanning tree, which on a sparse
/// graph or with very tight degrees may break a rule, and the work done.
pub(crate) fn complete(model: &DegreeModel, centrals: Vec<u32>, prices: Option<&[f64]>) -> (Vec<Edge>, usize) {
    let mut needs: Vec<Option<u32>> = vec![None; model.graph.order()];
    for &central in &centrals {
        needs[central as usize] = Some(model.least_degree(central).unwrap_or(1).max(1));
    }
    if centrals.is_empty() {
        return (model.relaxed.clone(), 0);
    }
    let mut edges = backbone(model, &centrals, prices, &mut needs);
    let work = 20 * centrals.len() * centrals.len().min(100) + assign_leaves(model, &centrals, &needs, &mut edges);
    (edges, work)
}

/// Kruskal's algorithm, refusing an edge that would waste degree which the leaves cannot make up
/// elsewhere. Leaves in `needs` what each central still lacks.
fn backbone(model: &DegreeModel, centrals: &[u32], prices: Option<&[f64]>, needs: &mut [Option<u32>]) -> Vec<Edge> {
    let price = |vertex: u32| prices.map_or(0.0, |prices| prices[vertex as usize]);
    let near = |&from: &u32| {
        model.near.lists[from as usize].iter().filter(move |edge| from < edge.0).map(move |edge| [from, edge.0])
    };
    let mut candidates: Vec<Edge> =
        centrals.iter().flat_map(near).filter(|edge| needs[edge[1] as usize].is_some()).collect();
    candidates.extend(model.costs.spanning_tree(centrals));
    let mut candidates: Vec<(f64, Edge)> = candidates
        .into_iter()
        .map(|[from, to]| (model.costs.get(from, to) - price(from) - price(to), [from, to]))
        .collect();
    candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    // What each part of the forest still lacks, kept at its representative.
    let mut lacks: Vec<i64> = needs.iter().map(|need| need.unwrap_or(0).into()).collect();
    let mut spare = (model.graph.order() + centrals.len()) as i64 - 2 - lacks.iter().sum::<i64>();
    let mut parts = UnionFind::new(needs.len());
    let mut edges = Vec::new();
    for strict in [true, false] {
        for &(_, edge) in &candidates {
            let [from, to] = edge.map(|end| parts.find(end) as usize);
            let waste = edge.iter().filter(|&&end| needs[end as usize] == Some(0)).count() as i64;
            let lack = lacks[from] + lacks[to] - (2 - waste);
            // A part that lacks nothing must still be joined to the rest, and that will be waste.
            let reserve = i64::from(lack == 0 && edges.len() + 2 < centrals.len());
            if from != to && (!strict || waste + reserve <= spare) {
                parts.join(edge[0], edge[1]);
                (spare, lacks[parts.find(edge[0]) as usize]) = (spare - waste, lack);
                for &end in &edge {
                    needs[end as usize] = needs[end as usize].map(|need| need.saturating_sub(1));
                }
                edges.push(edge);
            }
        }
    }
    edges
}
