//! The directed formulation, with arcs to leaves apart from arcs to centrals.
//!
//! Martinez's intersection formulation asks for one orientation of the tree from every root.
//! Here its n orientations are replaced by the cuts that they imply, in a stronger form: every
//! set of centrals must be entered by as much as it serves of any one vertex.
//!
//! A large graph has variables only for each vertex's near edges. Any other edge is *far*: it is
//! in the list of neither end, so it costs at least the `beyond` of both, and so at least any
//! blend of the two. The program lets the head of a far edge arrive from nowhere, at its share of
//! its own `beyond`, and lets a central count a departure to nowhere as a child, at the other
//! share of its own. The balance row allows no more departures than arrivals. So every tree maps
//! to a solution that costs no more, and a bound on the program holds for the whole graph.

use ateam_arborescence::{Meaning, Program, RowId, Variable};
use ateam_search::SafeSum;

use crate::DegreeModel;
use crate::instance::Rule;

/// The part of a far edge's cost that its tail pays.
const TAIL_SHARE: f64 = 0.25;
/// The row that pairs the ends of far edges sums many variables, so it is scaled down.
const BALANCE_SCALE: f64 = 0.2;

struct Builder<'a> {
    model: &'a DegreeModel,
    program: Program,
    root: u32,
    /// For each vertex: it is a central or hangs on one; and if it is a central, one arc enters it.
    served: Vec<RowId>,
    entered: Vec<RowId>,
    balance: RowId,
    tail_share: f64,
}

pub(crate) fn build(model: &DegreeModel) -> Program {
    let graph = &model.graph;
    let mut program = Program::new(graph.order(), graph.order());
    let cost_at = |vertex: u32, rank: f64| {
        let near = &model.near.lists[vertex as usize];
        let rank = if let Rule::Free(degree) = model.rule { (rank * f64::from(degree)) as usize } else { 0 };
        near.get(rank).or(near.last()).map_or(0.0, |edge| edge.1)
    };
    let served = graph.vertices().map(|vertex| program.equality(1.0, cost_at(vertex, 0.2))).collect();
    let entered = graph.vertices().map(|vertex| program.equality(0.0, cost_at(vertex, 0.0))).collect();
    let balance = program.at_least(0.0);
    let candidates = graph.vertices().filter(|&vertex| model.least_degree(vertex).is_some());
    let root = candidates.min_by(|&a, &b| cost_at(a, 1.0).total_cmp(&cost_at(b, 1.0))).unwrap_or(0);
    // A given central's list holds no promise about leaves, and a negative share could not be left unpaid.
    let shared = matches!(model.rule, Rule::Free(_)) && model.near.beyond.iter().all(|&beyond| beyond >= 0.0);
    let mut builder =
        Builder { model, program, root, served, entered, balance, tail_share: if shared { TAIL_SHARE } else { 0.0 } };

    let fewest = if let Rule::Fixed(_) = model.rule { model.most_centrals() } else { 1 };
    builder.program.group(fewest, model.most_centrals());
    let has_far_edges = model.near.beyond.iter().any(|beyond| beyond.is_finite());
    for vertex in graph.vertices() {
        builder.add_star(vertex, has_far_edges);
    }
    builder.program.group(0, usize::MAX);
    for vertex in graph.vertices().filter(|&vertex| vertex != root) {
        builder.add_far_arrivals(vertex);
    }
    builder.program
}

impl Builder<'_> {
    fn add_star(&mut self, tail: u32, has_far_edges: bool) {
        let model = self.model;
        let root = self.root;
        let Some(degree) = model.least_degree(tail) else { return };
        let children = if tail == root { degree } else { degree.saturating_sub(1) } as usize;
        let hub = self.program.star(children, 0.0, Meaning::Vertex(tail));
        self.program.coefficient(self.served[tail as usize], hub, 1.0);
        self.program.demand(tail as usize, tail, hub);
        match tail == root {
            true => self.program.arc(hub, None, root),
            false => self.program.coefficient(self.entered[tail as usize], hub, -1.0),
        }

        // The root has all its edges, so that the tree's top is never a far edge.
        let heads: Vec<(u32, f64)> =
            if tail == root { model.graph.edges_at(root).collect() } else { model.near.lists[tail as usize].clone() };
        for (head, cost) in heads.into_iter().filter(|&(head, _)| head != root) {
            self.program.slot(true);
            if model.may_be_leaf(head) {
                let to_leaf = self.program.option(cost, Meaning::Edge([tail, head]));
                self.program.coefficient(self.served[head as usize], to_leaf, 1.0);
                self.program.demand(head as usize, tail, to_leaf);
            }
            if model.least_degree(head).is_some() {
                let to_central = self.program.option(cost, Meaning::Edge([tail, head]));
                self.enter(to_central, Some(tail), head);
            }
        }
        if tail != root && model.may_be_leaf(root) && model.graph.cost(tail, root).is_finite() {
            // When the root is a leaf, its central is the top of the tree.
            self.program.slot(false);
            let to_root = self.program.option(model.graph.cost(tail, root), Meaning::Edge([tail, root]));
            self.program.coefficient(self.served[root as usize], to_root, 1.0);
            self.enter(to_root, None, tail);
        }

        let beyond = model.near.beyond[tail as usize];
        let far_cost = if self.tail_share > 0.0 { self.tail_share * beyond } else { 0.0 };
        for _ in 0..if has_far_edges && far_cost.is_finite() && tail != root { children } else { 0 } {
            self.program.slot(true);
            let departure = self.program.option(far_cost, Meaning::FarEdge);
            self.program.coefficient(self.balance, departure, -BALANCE_SCALE);
        }
    }

    fn enter(&mut self, variable: Variable, tail: Option<u32>, head: u32) {
        self.program.coefficient(self.entered[head as usize], variable, 1.0);
        self.program.arc(variable, tail, head);
    }

    fn add_far_arrivals(&mut self, head: u32) {
        let cost = SafeSum::product(self.model.near.beyond[head as usize], 1.0 - self.tail_share).lower();
        for (possible, as_leaf) in
            [(self.model.may_be_leaf(head), true), (self.model.least_degree(head).is_some(), false)]
        {
            if possible && cost.is_finite() {
                let arrival = self.program.star(0, cost, Meaning::FarEdge);
                self.program.coefficient(self.balance, arrival, BALANCE_SCALE);
                match as_leaf {
                    true => self.program.coefficient(self.served[head as usize], arrival, 1.0),
                    false => self.enter(arrival, None, head),
                }
            }
        }
    }
}
