//! What the agents of DC-MST see.

use std::sync::{Arc, OnceLock};

use ateam::{Granularity, Item, Model};
use ateam_graph::{Costs, Edge, Graph, Neighbours, Tree};

use super::CappedInstance;
use super::relaxation::Link;

/// Good trees seldom use an edge outside this many of the nearest at either end.
const NEIGHBOURS: usize = 12;
/// A penalised bound sorts every edge. With more than this many, the plain spanning tree is the bound.
pub(super) const MOST_LINKS: usize = 3_000_000;

/// A graph with its greatest degrees, and lists of neighbours.
pub struct CappedModel {
    instance: Arc<CappedInstance>,
    pub(super) costs: Costs,
    pub(super) granularity: Granularity,
    pub(super) near: Neighbours,
    /// The near edges and those of `relaxed`, cheapest first.
    pub(super) candidates: Vec<Link>,
    /// The cheapest tree that ignores the degrees.
    relaxed: Vec<Edge>,
    links: OnceLock<Option<Vec<Link>>>,
}

impl CappedModel {
    pub(super) fn new(instance: &Arc<CappedInstance>) -> Result<Self, String> {
        let CappedInstance { graph, limits } = &**instance;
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
    pub(super) fn is_usable(&self, ends: Edge) -> bool {
        self.graph().order() <= 2 || ends.iter().any(|&end| self.max_degrees()[end as usize] > 1)
    }

    /// Every edge that a tree can have, unless there are too many.
    pub(super) fn links(&self) -> Option<&[Link]> {
        let graph = self.graph();
        let list = || {
            let at = |from: u32| graph.edges_at(from).map(move |(to, cost)| Link { ends: [from, to], cost });
            let links = graph.vertices().flat_map(at).filter(|link| link.ends[0] < link.ends[1]);
            let count = graph.vertices().map(|vertex| graph.degree(vertex)).sum::<usize>() / 2;
            (count <= MOST_LINKS).then(|| links.filter(|link| self.is_usable(link.ends)).collect())
        };
        self.links.get_or_init(list).as_deref()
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

impl Item<CappedModel> for Tree {
    const KIND: &'static str = "primal";

    fn check(&self, model: &CappedModel) -> Result<f64, String> {
        model.instance.check_tree(self)
    }

    fn fingerprint(&self) -> u64 {
        ateam::fingerprint(self)
    }

    fn distance(&self, other: &Self) -> Option<f64> {
        Some(Tree::distance(self, other))
    }
}
