//! Martinez's Lagrangian relaxation of the intersection formulation.
//!
//! A tree `z` can be directed away from each root r, as `x^r`, and a vertex that is a leaf (`y`)
//! has no arc out of it but as the root. The rows that tie `z`, `y` and the `x^r` together go
//! into the costs. What is left falls apart into a spanning tree, a choice of centrals, and for
//! each root the cheapest arc into each vertex. Every valid tree solves all three and keeps the
//! moved rows, so their sum is a lower bound.

use ateam::{AgentKind, Context, Outlook, Params, Role, Step};
use ateam_arborescence::Fractional;
use ateam_graph::{Edge, UnionFind};
use ateam_search::SafeSum;
use ateam_search::ascent::{Ascent, Climb, History, Oracle, Pace, Subgradient, add_levels};

use crate::DegreeModel;

/// It has three multipliers for each root and edge. This many take about 400 MB: 200 vertices in full.
const MOST_MULTIPLIERS: usize = 12_000_000;
/// Steps are sized by the gap, held within these shares of the bound.
const LEAST_GAP: f64 = 0.002;
const MOST_GAP: f64 = 0.2;
/// Smaller shares of the averaged tree say nothing to a heuristic.
const LEAST_SHARE: f64 = 0.01;

pub(super) fn kind() -> AgentKind {
    let summary = "Martinez's Lagrangian bound, with one orientation of the tree for each root";
    let kind = AgentKind::define("intersection", summary, Subgradient::<IntersectionClimb>::build);
    // Its multipliers are too many to keep in a memory, so its bound is a claim.
    kind.only_for(&["md-mst"]).writes::<Fractional>().exact().role(Role::Bound).into()
}

/// Reads nothing. Claims bounds, and writes its averaged solution.
struct IntersectionClimb(Ascent<Intersection>);

/// The relaxed problem, and its last solution but for the arcs.
struct Intersection {
    edges: Vec<(Edge, f64)>,
    in_tree: Vec<f64>,
    is_leaf: Vec<f64>,
}

/// The multipliers or the subgradient, by the rows that they belong to. Only the first may be negative.
struct Rows<S> {
    /// For each root and edge: `z` is the sum of the edge's two arcs.
    orientation: S,
    /// For each root and arc: a leaf has no arc out.
    leaf_arcs: S,
    /// For each edge: it does not join two leaves.
    leaf_edges: S,
    /// For each vertex: a central has its least degree, and a leaf has only one edge.
    least_degree: S,
    most_degree: S,
}

/// Cuts a vector into its `Rows`, with `split` as `split_at` or `split_at_mut`.
fn rows<S>(all: S, order: usize, edges: usize, split: fn(S, usize) -> (S, S)) -> Rows<S> {
    let (orientation, rest) = split(all, order * edges);
    let (leaf_arcs, rest) = split(rest, 2 * order * edges);
    let (leaf_edges, rest) = split(rest, edges);
    let (least_degree, most_degree) = split(rest, order);
    Rows { orientation, leaf_arcs, leaf_edges, least_degree, most_degree }
}

impl Oracle for Intersection {
    type Problem = DegreeModel;

    const LEAST_STEP: f64 = 1e-5;

    /// Its bound is rounded down, as it is claimed.
    fn solve(&mut self, model: &DegreeModel, multipliers: &mut [f64], violations: &mut [f64]) -> (f64, usize) {
        let (edges, multipliers) = (&self.edges, &*multipliers);
        let (order, count) = (model.graph.order(), edges.len());
        let prices = rows(multipliers, order, count, <[f64]>::split_at);
        let degree = f64::from(model.least_degree(0).unwrap_or(0));
        let spare = order as f64 - 2.0;

        let mut value = 0.0;
        let mut edge_costs: Vec<f64> = edges.iter().map(|edge| edge.1).collect();
        let mut leaf_costs = vec![0.0; order];
        for (vertex, (least, most)) in prices.least_degree.iter().zip(prices.most_degree).enumerate() {
            leaf_costs[vertex] = (1.0 - degree) * least + spare * most;
            value += degree * least - (spare + 1.0) * most;
        }
        for (index, (ends, _)) in edges.iter().enumerate() {
            value -= 2.0 * prices.leaf_edges[index];
            edge_costs[index] += prices.leaf_edges[index];
            for end in ends.map(|end| end as usize) {
                edge_costs[index] += prices.most_degree[end] - prices.least_degree[end];
                leaf_costs[end] += prices.leaf_edges[index];
            }
        }
        // For each root and vertex, the cheapest arc in, as twice its edge plus the side of its tail.
        let mut entries = vec![(f64::INFINITY, 0); order * order];
        for (root, entries) in entries.chunks_mut(order).enumerate() {
            let mut own = 0.0;
            for (index, (ends, _)) in edges.iter().enumerate() {
                let orientation = prices.orientation[root * count + index];
                edge_costs[index] += orientation;
                for side in 0..2 {
                    let arc = 2 * (root * count + index) + side;
                    own -= prices.leaf_arcs[arc];
                    leaf_costs[ends[side] as usize] += prices.leaf_arcs[arc];
                    let entry = &mut entries[ends[1 - side] as usize];
                    if prices.leaf_arcs[arc] - orientation < entry.0 {
                        *entry = (prices.leaf_arcs[arc] - orientation, 2 * index + side);
                    }
                }
            }
            entries[root].0 = 0.0;
            value += own + entries.iter().map(|entry| entry.0).sum::<f64>();
        }

        let in_tree = cheapest_tree(order, edges, &edge_costs);
        let is_leaf = cheapest_leaves(&leaf_costs, model.most_centrals());
        let terms = in_tree.iter().zip(&edge_costs).chain(is_leaf.iter().zip(&leaf_costs));
        value += terms.map(|(level, cost)| level * cost).sum::<f64>();

        // No sum above is longer than `4 n²` terms, and no multiplier counts more than `4 n + d` times in all.
        let sizes = multipliers.iter().map(|multiplier| multiplier.abs()).sum::<f64>();
        let magnitude = order as f64 * model.graph.largest_cost() + (4.0 * order as f64 + degree) * sizes;
        (self.in_tree, self.is_leaf) = (in_tree, is_leaf);
        self.measure_violations(&entries, degree, violations);
        (SafeSum::rounded(value, 4 * order * order, magnitude).lower(), 8 * violations.len())
    }

    fn gap(&self, _: &DegreeModel, reached: f64, target: f64) -> f64 {
        (target - reached).clamp(LEAST_GAP * reached.abs(), MOST_GAP * reached.abs())
    }

    /// The edges, and then the centrals.
    fn variables(&self, model: &DegreeModel) -> usize {
        self.edges.len() + model.graph.order()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        add_levels(self.in_tree.iter().copied().chain(self.is_leaf.iter().map(|leaf| 1.0 - leaf)), weight, average);
    }
}

impl Intersection {
    fn measure_violations(&self, entries: &[(f64, usize)], degree: f64, violations: &mut [f64]) {
        let Self { in_tree, is_leaf, .. } = self;
        let (order, count) = (is_leaf.len(), in_tree.len());
        let violations = rows(violations, order, count, <[f64]>::split_at_mut);
        for (vertex, &leaf) in is_leaf.iter().enumerate() {
            violations.least_degree[vertex] = degree + (1.0 - degree) * leaf;
            violations.most_degree[vertex] = (order as f64 - 2.0) * leaf - (order as f64 - 1.0);
        }
        for (index, (ends, _)) in self.edges.iter().enumerate() {
            violations.leaf_edges[index] = in_tree[index] - 2.0;
            for end in ends.map(|end| end as usize) {
                violations.leaf_edges[index] += is_leaf[end];
                violations.least_degree[end] -= in_tree[index];
                violations.most_degree[end] += in_tree[index];
            }
        }
        for (root, entries) in entries.chunks(order).enumerate() {
            let orientation = &mut violations.orientation[root * count..][..count];
            let leaf_arcs = &mut violations.leaf_arcs[2 * root * count..][..2 * count];
            orientation.copy_from_slice(in_tree);
            let tails = self.edges.iter().flat_map(|(ends, _)| ends.map(|end| end as usize));
            // The root may be a leaf and still have an arc. Its rows are slack for ever, so their multipliers stay 0.
            for (violation, tail) in leaf_arcs.iter_mut().zip(tails) {
                *violation = if tail == root { -1.0 } else { is_leaf[tail] - 1.0 };
            }
            for (_, &(_, arc)) in entries.iter().enumerate().filter(|&(head, _)| head != root) {
                orientation[arc / 2] -= 1.0;
                leaf_arcs[arc] += 1.0;
            }
        }
    }
}

/// Kruskal's algorithm. Gives 1 for each edge of the tree.
fn cheapest_tree(order: usize, edges: &[(Edge, f64)], costs: &[f64]) -> Vec<f64> {
    let mut ranking: Vec<usize> = (0..edges.len()).collect();
    ranking.sort_unstable_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    let mut parts = UnionFind::new(order);
    let mut levels = vec![0.0; edges.len()];
    for index in ranking {
        levels[index] = f64::from(parts.join(edges[index].0[0], edges[index].0[1]));
    }
    levels
}

/// Gives 1 for each leaf: every vertex but the few that cost most as leaves.
fn cheapest_leaves(costs: &[f64], most_centrals: usize) -> Vec<f64> {
    let mut dear: Vec<usize> = (0..costs.len()).filter(|&vertex| costs[vertex] > 0.0).collect();
    dear.sort_unstable_by(|&a, &b| costs[b].total_cmp(&costs[a]));
    let mut levels = vec![1.0; costs.len()];
    for &central in dear.iter().take(most_centrals) {
        levels[central] = 0.0;
    }
    levels
}

impl Climb<DegreeModel> for IntersectionClimb {
    fn begin(model: &DegreeModel, cx: &mut Context<DegreeModel>, _: &Params, _: History) -> Result<Self, Step> {
        let (graph, order) = (&model.graph, model.graph.order());
        let edge_count = graph.vertices().map(|vertex| graph.degree(vertex)).sum::<usize>() / 2;
        let count = (3 * order + 1) * edge_count + 2 * order;
        if count > MOST_MULTIPLIERS {
            return Err(cx.leave(format!("it would need more than {MOST_MULTIPLIERS} multipliers")));
        }
        let at = |from: u32| {
            graph.edges_at(from).filter(move |edge| from < edge.0).map(move |(to, cost)| ([from, to], cost))
        };
        let edges = graph.vertices().flat_map(at).collect();
        let oracle = Intersection { edges, in_tree: Vec::new(), is_leaf: Vec::new() };
        Ok(Self(Ascent::new(oracle, vec![0.0; count], order * edge_count, Pace::STEADY)))
    }

    fn iterate(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> usize {
        self.0.iterate(model, cx.incumbent())
    }

    fn is_over(&self, _: &DegreeModel, _: &Context<DegreeModel>) -> bool {
        self.0.has_converged()
    }

    fn write(&mut self, _: &DegreeModel, cx: &mut Context<DegreeModel>, _: bool) {
        let Ascent { oracle, average, .. } = &self.0;
        let (of_edges, of_centrals) = average.split_at(oracle.edges.len());
        let mut point = Fractional::default();
        point.vertices.extend((0..).zip(of_centrals.iter().copied()).filter(|entry| entry.1 > LEAST_SHARE));
        let shares = oracle.edges.iter().map(|edge| edge.0).zip(of_edges.iter().copied());
        point.edges.extend(shares.filter(|entry| entry.1 > LEAST_SHARE));
        cx.claim_bound(self.0.estimate());
        cx.write(point);
    }

    /// It converges slowly, and no other agent waits for it.
    fn outlook(&self, _: &DegreeModel, _: &mut Context<DegreeModel>, _: History) -> Outlook {
        Outlook::Fair
    }
}
