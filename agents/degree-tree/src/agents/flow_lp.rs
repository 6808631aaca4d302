//! The LP of the single-commodity flow model (Dias, Campêlo, Souza and Andrade), which Oliveira rounds.

use std::collections::BTreeMap;

use ateam::{Agent, AgentKind, Context, Step};
use ateam_arborescence::Fractional;
use ateam_graph::Edge;
use ateam_highs::{Lp, LpStatus, Row};

use crate::DegreeModel;

/// HiGHS factorises afresh at each call, so a call should do at least a few milliseconds of pivots.
const ITERATIONS_PER_STEP: usize = 300;
/// Smaller values are the LP's noise.
const LEAST_VALUE: f64 = 1e-6;

pub(super) fn kind() -> AgentKind {
    let kind =
        AgentKind::define("flow-lp", "Solves the LP of the flow model, for rounding", |model, _| FlowLp::new(model));
    kind.only_for(&["mdf-mst"]).writes::<Fractional>().into()
}

/// Reads nothing, and writes one fractional point. A large graph has only its near edges here, so
/// the LP's value is not claimed as a bound.
struct FlowLp {
    /// The first variables: each from a central to any other vertex but the root.
    arcs: Vec<Edge>,
    lp: Lp,
}

impl FlowLp {
    fn new(model: &DegreeModel) -> Self {
        let graph = &model.graph;
        let is_central = |vertex: u32| !model.may_be_leaf(vertex);
        let root = graph.vertices().find(|&vertex| is_central(vertex)).unwrap_or(0);
        let near = |tail: u32| model.near.lists[tail as usize].iter().map(move |&(head, _)| [tail, head]);
        let arcs: Vec<Edge> =
            graph.vertices().filter(|&tail| is_central(tail)).flat_map(near).filter(|arc| arc[1] != root).collect();

        let between = |lower: f64, upper: f64| Row { entries: Vec::new(), lower, upper };
        let least = |vertex: u32| f64::from(model.least_degree(vertex).unwrap_or(0));
        let mut degrees: Vec<Row> = graph.vertices().map(|vertex| between(least(vertex), f64::INFINITY)).collect();
        let mut entering = vec![between(1.0, 1.0); graph.order()];
        // Flows are shares of what leaves the root, so that they too lie between 0 and 1.
        let unit = 1.0 / (model.most_centrals() as f64 - 1.0).max(1.0);
        let mut balances = vec![between(unit, unit); graph.order()];
        let mut rows = Vec::new();
        let mut costs: Vec<f64> = arcs.iter().map(|&[tail, head]| graph.cost(tail, head)).collect();
        for (arc, &[tail, head]) in (0..).zip(&arcs) {
            degrees[tail as usize].entries.push((arc, 1.0));
            degrees[head as usize].entries.push((arc, 1.0));
            entering[head as usize].entries.push((arc, 1.0));
            if is_central(head) {
                let flow = costs.len() as u32;
                costs.push(0.0);
                balances[head as usize].entries.push((flow, 1.0));
                balances[tail as usize].entries.push((flow, -1.0));
                rows.push(Row { entries: vec![(arc, 1.0), (flow, -1.0)], ..between(0.0, f64::INFINITY) });
                rows.push(Row { entries: vec![(flow, 1.0), (arc, -unit)], ..between(0.0, f64::INFINITY) });
            }
        }
        entering[root as usize].entries.clear();
        balances[root as usize].entries.clear();
        rows.extend([degrees, entering, balances].into_iter().flatten().filter(|row| !row.entries.is_empty()));
        let mut lp = Lp::new(costs);
        lp.add_rows(rows);
        Self { arcs, lp }
    }
}

impl Agent<DegreeModel> for FlowLp {
    fn step(&mut self, model: &DegreeModel, cx: &mut Context<DegreeModel>) -> Step {
        let status = self.lp.solve(ITERATIONS_PER_STEP);
        cx.spend(self.lp.work());
        if status == LpStatus::Optimal {
            let mut edges: BTreeMap<Edge, f64> = BTreeMap::new();
            for (&[tail, head], value) in self.arcs.iter().zip(self.lp.values()) {
                *edges.entry([tail.min(head), tail.max(head)]).or_default() += value;
            }
            let mut point = Fractional::default();
            point.vertices.extend(model.best_centrals(0, |_| 0.0).into_iter().map(|central| (central, 1.0)));
            point.edges.extend(edges.into_iter().filter(|edge| edge.1 > LEAST_VALUE));
            cx.write(point);
        }
        if status == LpStatus::Unfinished { Step::Continue } else { cx.leave("the LP has ended") }
    }
}
