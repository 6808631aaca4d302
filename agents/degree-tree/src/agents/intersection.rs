//! Martinez's Lagrangian relaxation of the intersection formulation.
//!
//! A tree `z` can be directed away from each root r, as `x^r`, and a vertex that is a leaf (`y`)
//! has no arc out of it but as the root. The rows that tie `z`, `y` and the `x^r` together go
//! into the costs. What is left falls apart into a spanning tree, a choice of centrals, and for
//! each root the cheapest arc into each vertex. Every valid tree solves all three and keeps the
//! moved rows, so their sum is a lower bound.

use ateam::{Agent, AgentKind, Context, Step};
use ateam_arborescence::Fractional;
use ateam_graph::{Edge, UnionFind};
use ateam_search::SafeSum;
use ateam_search::ascent::Volume;

use crate::DegreeModel;

/// It has three multipliers for each root and edge. This many take about 400 MB: 200 vertices in full.
const MOST_MULTIPLIERS: usize = 12_000_000;
/// The ascent has converged once its step is this small.
const LEAST_STEP: f64 = 1e-5;
/// Steps are sized by the gap, held within these shares of the bound.
const LEAST_GAP: f64 = 0.002;
const MOST_GAP: f64 = 0.2;
/// Smaller shares of the averaged tree say nothing to a heuristic.
const LEAST_SHARE: f64 = 0.01;

pub(super) fn kind() -> AgentKind {
    let summary = "Martinez's Lagrangian bound, with one orientation of the tree for each root";
    let kind = AgentKind::define("intersection", summary, |model, _| Intersection::new(model));
    // Its multipliers are too many to keep in a memory, so its bound is a claim.
    kind.only_for(&["md-mst"]).writes::<Fractional>().exact().into()
}

/// Reads nothing. Claims bounds, and writes its averaged solution.
struct Intersection {
    edges: Vec<(Edge, f64)>,
    order: usize,
    /// `None` if the graph is too large.
    volume: Option<Volume>,
    subgradient: Vec<f64>,
    edge_shares: Vec<f64>,
    central_shares: Vec<f64>,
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

/// The solution of the relaxed problem, but for its arcs.
struct Relaxed {
    bound: f64,
    in_tree: Vec<f64>,
    is_leaf: Vec<f64>,
}

impl Intersection {
    fn new(model: &DegreeModel) -> Self {
        let graph = &model.graph;
        let order = graph.order();
        let edge_count = graph.vertices().map(|vertex| graph.degree(vertex)).sum::<usize>() / 2;
        let count = (3 * order + 1) * edge_count + 2 * order;
        let fits = count <= MOST_MULTIPLIERS;
        let at = |from: u32| {
            graph.edges_at(from).filter(move |edge| from < edge.0).map(move |(to, cost)| ([from, to], cost))
        };
        let edges: Vec<_> = graph.vertices().filter(|_| fits).flat_map(at).collect();
        let subgradient = vec![0.0; if fits { count } else { 0 }];
        Self {
            volume: fits.then(|| Volume::new(subgradient.clone(), order * edge_count)),
            edge_shares: vec![0.0; edges.len()],
            central_shares: vec![0.0; order],
            edges,
            order,
            subgradient,
        }
    }

    /// Solves the relaxed problem, and leaves the rows' violations in `subgradient`.
    fn relax(&mut self, model: &DegreeModel, multipliers: &[f64]) -> Relaxed {
        let Self { edges, order, .. } = self;
        let (order, count) = (*order, edges.len());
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
        let relaxed =
            Relaxed { bound: SafeSum::rounded(value, 4 * order * order, magnitude).lower(), in_tree, is_leaf };
        self.measure_violations(&relaxed, &entries, degree);
        relaxed
    }

    fn measure_violations(&mut self, relaxed: &Relaxed, entries: &[(f64, usize)], degree: f64) {
        let Relaxed { in_tree, is_leaf, .. } = relaxed;
        let (order, count) = (self.order, self.edges.len());
        let violations = rows(&mut self.subgradient[..], order, count, <[f64]>::split_at_mut);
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

    fn point(&self) -> Fractional {
        let mut point = Fractional::default();
        point.vertices.extend((0..).zip(self.central_shares.iter().copied()).filter(|entry| entry.1 > LEAST_SHARE));
        let shares = self.edges.iter().map(|edge| edge.0).zip(self.edge_shares.iter().copied());
        point.edges.extend(shares.filter(|entry| entry.1 > LEAST_SHARE));
        point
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

impl Agent<DegreeModel> for Intersection {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let Some(mut volume) = self.volume.take() else {
            return cx.leave("its bound has converged, or the graph does not suit it");
        };
        loop {
            let relaxed = self.relax(model, volume.trial());
            let reached = relaxed.bound.max(volume.best());
            let gap = (cx.incumbent() - reached).clamp(LEAST_GAP * reached.abs(), MOST_GAP * reached.abs());
            let blend = volume.advance(relaxed.bound, &self.subgradient, gap);
            let edges = self.edge_shares.iter_mut().zip(relaxed.in_tree);
            let centrals = self.central_shares.iter_mut().zip(relaxed.is_leaf.into_iter().map(|leaf| 1.0 - leaf));
            for (share, level) in edges.chain(centrals) {
                *share += blend * (level - *share);
            }
            if !cx.spend(8 * self.subgradient.len()) {
                break;
            }
        }
        cx.claim_bound(volume.best());
        cx.write(self.point());
        self.volume = Some(volume).filter(|volume| volume.pace().step >= LEAST_STEP);
        Step::Continue
    }
}
