//! Each model as arrays, and its solutions as lists of indices.

use ateam::{AgentDefinition, Context, Model};
use ateam_binary::{Assignment, BinaryModel};
use ateam_cluster_tree::ClusterModel;
use ateam_cover::{CoverModel, Cut, Kind, Selection};
use ateam_degree_tree::{CappedModel, DegreeModel, Graph, Tree};
use ateam_steiner::SteinerModel;

/// A model's arrays, by the names that `ateam.Model` gives them.
#[derive(Default)]
pub(crate) struct Arrays {
    pub kind: &'static str,
    pub reals: Vec<(&'static str, Vec<f64>)>,
    pub indices: Vec<(&'static str, Vec<u32>)>,
}

/// A family of cuts, with its rows or columns and any prices.
pub(crate) type Recipe = (String, Vec<u32>, Vec<f64>);

pub(crate) trait Exposed: Model {
    fn arrays(&self) -> Arrays;
    fn encode(solution: &Self::Solution) -> Vec<u32>;
    fn decode(&self, indices: Vec<u32>) -> Self::Solution;

    fn with_duals(definition: AgentDefinition<Self>) -> AgentDefinition<Self> {
        definition
    }

    fn best_dual(_: &mut Context<Self>) -> Option<Vec<f64>> {
        None
    }

    fn write_dual(_: &mut Context<Self>, _multipliers: Vec<f64>) {}

    fn with_cuts(definition: AgentDefinition<Self>) -> AgentDefinition<Self> {
        definition
    }

    fn write_cut(_: &mut Context<Self>, _: Recipe) {}
}

/// Lines of indices, as their starts and their entries.
fn compressed<Line: IntoIterator<Item = u32>>(lines: impl Iterator<Item = Line>) -> [Vec<u32>; 2] {
    let mut starts = vec![0];
    let mut entries = Vec::new();
    for line in lines {
        entries.extend(line);
        starts.push(entries.len() as u32);
    }
    [starts, entries]
}

/// The methods of a model whose dual is one multiplier for each row.
macro_rules! row_duals {
    ($dual:ty) => {
        fn with_duals(definition: AgentDefinition<Self>) -> AgentDefinition<Self> {
            definition.may_read::<$dual>().writes::<$dual>()
        }

        fn best_dual(cx: &mut Context<Self>) -> Option<Vec<f64>> {
            cx.best::<$dual>().map(|dual| dual.multipliers().to_vec())
        }

        fn write_dual(cx: &mut Context<Self>, multipliers: Vec<f64>) {
            cx.write(<$dual>::new(multipliers));
        }
    };
}

impl Exposed for CoverModel {
    fn arrays(&self) -> Arrays {
        let rows = (0..self.row_count() as u32).map(|row| self.columns_of(row).iter().copied());
        let [starts, entries] = compressed(rows);
        let costs = (0..self.column_count() as u32).map(|column| self.cost(column)).collect();
        let kind = match self.kind() {
            Kind::Cover => "cover",
            Kind::Partition => "partition",
            Kind::Packing => "packing",
        };
        Arrays { kind, reals: vec![("costs", costs)], indices: vec![("indptr", starts), ("indices", entries)] }
    }

    fn encode(solution: &Selection) -> Vec<u32> {
        solution.columns().to_vec()
    }

    fn decode(&self, indices: Vec<u32>) -> Selection {
        Selection::new(indices)
    }

    row_duals!(ateam_cover::Dual);

    fn with_cuts(definition: AgentDefinition<Self>) -> AgentDefinition<Self> {
        definition.writes::<Cut>()
    }

    /// The Python half has checked the family's name.
    fn write_cut(cx: &mut Context<Self>, (family, indices, prices): Recipe) {
        cx.write(match &*family {
            "zero-half" => Cut::zero_half(indices),
            "balas-ng" => Cut::balas_ng(indices),
            "clique" => Cut::clique(indices),
            _ => Cut::bellmore_ratliff(indices.into_iter().zip(prices).collect()),
        });
    }
}

impl Exposed for BinaryModel {
    fn arrays(&self) -> Arrays {
        let rows = || (0..self.demands().len() as u32).map(|row| self.row(row));
        let [starts, entries] = compressed(rows().map(|row| row.map(|(variable, _)| variable)));
        let coefficients = rows().flatten().map(|(_, coefficient)| coefficient).collect();
        Arrays {
            kind: "binary",
            reals: vec![("costs", self.costs().to_vec()), ("data", coefficients), ("demands", self.demands().to_vec())],
            indices: vec![("indptr", starts), ("indices", entries), ("equalities", vec![self.equalities() as u32])],
        }
    }

    fn encode(solution: &Assignment) -> Vec<u32> {
        solution.ones().to_vec()
    }

    fn decode(&self, indices: Vec<u32>) -> Assignment {
        Assignment::new(indices)
    }

    row_duals!(ateam_binary::Dual);
}

/// Edges at each vertex that an agent is shown. A complete graph on many points would not fit in memory.
const NEIGHBOURS: usize = 200;

/// A graph as a sparse matrix of costs, with its points if it has any.
fn graph_arrays(graph: &Graph) -> Arrays {
    let lists = graph.neighbours(NEIGHBOURS, |_| true).lists;
    let [starts, entries] = compressed(lists.iter().map(|list| list.iter().map(|&(other, _)| other)));
    let mut reals = vec![("data", lists.iter().flatten().map(|&(_, cost)| cost).collect())];
    reals.extend(graph.points().map(|points| ("points", points.concat())));
    Arrays { kind: "tree", reals, indices: vec![("indptr", starts), ("indices", entries)] }
}

/// The methods of a model whose solutions are trees, which Python sees as pairs of ends.
macro_rules! trees {
    () => {
        fn encode(tree: &Tree) -> Vec<u32> {
            tree.edges().concat()
        }

        fn decode(&self, mut ends: Vec<u32>) -> Tree {
            let edges = ends.as_chunks().0.to_vec();
            ends.sort_unstable();
            ends.dedup();
            Tree::new(ends, edges)
        }
    };
}

impl Exposed for DegreeModel {
    fn arrays(&self) -> Arrays {
        let mut arrays = graph_arrays(self.graph());
        let degrees = self.graph().vertices().map(|vertex| self.least_degree(vertex).unwrap_or(0));
        arrays.indices.push(("min_degrees", degrees.collect()));
        arrays
    }

    trees!();
}

impl Exposed for CappedModel {
    fn arrays(&self) -> Arrays {
        let mut arrays = graph_arrays(self.graph());
        arrays.indices.push(("max_degrees", self.max_degrees().to_vec()));
        arrays
    }

    trees!();
}

impl Exposed for ClusterModel {
    fn arrays(&self) -> Arrays {
        let mut arrays = graph_arrays(self.graph());
        let vertices = || self.graph().vertices();
        arrays.indices.push(("clusters", vertices().map(|vertex| self.cluster_of(vertex) as u32).collect()));
        arrays.reals.push(("prizes", vertices().map(|vertex| self.prize(vertex)).collect()));
        arrays
    }

    trees!();
}

impl Exposed for SteinerModel {
    fn arrays(&self) -> Arrays {
        let mut arrays = graph_arrays(self.graph());
        arrays.reals.push(("prizes", self.graph().vertices().map(|vertex| self.prize(vertex)).collect()));
        arrays.indices.extend(self.max_degrees().map(|degrees| ("max_degrees", degrees.to_vec())));
        arrays
    }

    trees!();
}
