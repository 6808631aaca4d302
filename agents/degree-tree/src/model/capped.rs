//! What the agents of DC-MST see.

use std::sync::{Arc, OnceLock};

use ateam::{Granularity, Model};
use ateam_graph::{Costs, Edge, Graph, Neighbours, Tree};

use crate::CappedInstance;
use crate::kernels::penalised::Link;

/// Good trees seldom use an edge outside this many of the nearest at either end.
const NEIGHBOURS: usize = 12;
/// A penalised bound sorts every edge. With more than this many, the plain spanning tree is the bound.
const MOST_LINKS: usize = 3_000_000;

/// A graph with its greatest degrees, and lists of neighbours.
pub struct CappedModel {
    pub(crate) instance: Arc<CappedInstance>,
    pub(crate) costs: Costs,
    pub(crate) granularity: Granularity,
    pub(crate) near: Neighbours,
    /// The near edges and those of `relaxed`, cheapest first.
    pub(crate) candidates: Vec<Link>,
    /// The cheapest tree that ignores the degrees.
    relaxed: Vec<Edge>,
    links: OnceLock<Option<Vec<Link>>>,
}

impl CappedModel {
    pub(crate) fn new(instance: &Arc<CappedInstance>) -> Result<Self, String> {
        let CappedInstance { graph, limits, .. } = &**instance;
        let all: Vec<u32> = graph.vertices().collect();
        let relaxed = graph.spanning_forest(&all);
        if let Some([a, b]) = graph.separated_pair(&all, &relaxed) {
            return Err(format!("the graph is disconnected: no path joins {} and {}", graph.label(a), graph.label(b)));
        }
        if let Some(vertex) = graph.vertices().find(|&vertex| limits[vertex as usize] == 0 && all.len() > 1) {
            return Err(format!("{} may have no edge", graph.label(vertex)));
        }
        let allowed: usize =
            graph.vertices().map(|vertex| graph.degree(vertex).min(limits[vertex as usize] as usize)).sum();
        let needed = 2 * relaxed.len();
        if allowed < needed {
            return Err(format!("the degrees can sum to {allowed} at most, but in any tree they sum to {needed}"));
        }

        let near = graph.neighbours(NEIGHBOURS, |vertex| limits[vertex as usize] > 1).symmetric();
        let near_edges = (0..).zip(&near.lists).flat_map(|(from, list)| list.iter().map(move |&(to, _)| [from, to]));
        let edges = near_edges.filter(|[from, to]| from < to).chain(relaxed.iter().copied());
        let mut model = Self {
            instance: instance.clone(),
            costs: Costs::new(graph.clone(), 0.0),
            granularity: graph.granularity(&[]),
            candidates: edges.map(|ends| Link::of(graph, ends)).collect(),
            near,
            relaxed,
            links: OnceLock::new(),
        };
        model.candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.ends.cmp(&b.ends)));
        model.candidates.dedup_by_key(|link| link.ends);
        Ok(model)
    }

    /// The graph.
    pub fn graph(&self) -> &Graph {
        &self.instance.graph
    }

    /// Each vertex's greatest degree.
    pub fn max_degrees(&self) -> &[u32] {
        &self.instance.limits
    }

    /// The spanning tree of these edges. Its degrees are checked when it is written.
    pub fn tree(&self, edges: Vec<Edge>) -> Tree {
        Tree::new(self.graph().vertices().collect(), edges)
    }

    /// An edge between two vertices that must be leaves would cut them off from all others.
    pub(crate) fn is_usable(&self, ends: Edge) -> bool {
        self.graph().order() <= 2 || ends.iter().any(|&end| self.max_degrees()[end as usize] > 1)
    }

    /// Every edge that a tree can have, in the order of their ends, unless there are too many.
    pub(crate) fn links(&self) -> Result<&[Link], String> {
        let graph = self.graph();
        let list = || {
            let count = graph.vertices().map(|vertex| graph.degree(vertex)).sum::<usize>() / 2;
            let at = |from: u32| graph.edges_at(from).map(move |(to, cost)| Link { ends: [from, to], cost });
            let all = graph.vertices().flat_map(at).filter(|link| link.ends[0] < link.ends[1]);
            let mut links: Vec<Link> =
                (count <= MOST_LINKS).then(|| all.filter(|link| self.is_usable(link.ends)))?.collect();
            links.sort_unstable_by_key(|link| link.ends);
            Some(links)
        };
        self.links.get_or_init(list).as_deref().ok_or_else(|| format!("the graph has more than {MOST_LINKS} edges"))
    }
}

impl Model for CappedModel {
    type Solution = Tree;

    fn capacity(&self) -> usize {
        10
    }

    /// This is a tree's cost, rounded as all are, so no dearer tree can come out below it.
    fn floor(&self) -> f64 {
        self.costs.total(&self.relaxed)
    }

    fn ceiling(&self) -> f64 {
        self.costs.missing() / 2.0
    }

    /// The cheapest tree of all is optimal if it happens to keep the limits.
    fn known_solution(&self) -> Option<Tree> {
        Some(self.tree(self.relaxed.clone())).filter(|tree| self.instance.check_tree(tree).is_ok())
    }
}
