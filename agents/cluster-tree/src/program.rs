//! The directed formulation: a tree that grows from one cluster and sends a unit to each other.

use ateam_arborescence::{Meaning, Program, RowId};
use ateam_search::SafeSum;

use crate::ClusterModel;

/// The quota rows are loosened by this share, which covers the rounding of their scaled coefficients.
const SCALING_ERROR: f64 = 1e-12;
/// A cluster's knapsack counts its quota in at most this many units, as its time grows with them.
const MOST_UNITS: f64 = 400.0;

pub(crate) fn build(model: &ClusterModel) -> Program {
    let clusters = model.clusters();
    let order = model.graph().order();
    // With several vertices to a cluster, each vertex is a commodity too, or it could be left apart.
    let mut program = Program::new(order, clusters.len() + if model.takes_one() { 0 } else { order });
    let root = (0..clusters.len()).min_by_key(|&cluster| clusters[cluster].len()).unwrap_or(0);
    let sinks: Vec<Option<RowId>> =
        clusters.iter().map(|_| (!model.takes_one()).then(|| program.equality(1.0, 0.0))).collect();
    for (cluster, sink) in sinks.into_iter().enumerate() {
        if cluster != root {
            program.terminal(cluster, sink);
        }
        match sink {
            None => exactly_one(model, &mut program, cluster, cluster == root),
            Some(sink) => at_least_one(model, &mut program, cluster, cluster == root, sink),
        }
    }
    program
}

fn exactly_one(model: &ClusterModel, program: &mut Program, cluster: usize, is_root: bool) {
    program.group(1, 1);
    for &vertex in &model.clusters()[cluster] {
        let chosen = program.star(usize::from(!is_root), model.instance.vertex_cost(vertex), Meaning::Vertex(vertex));
        if is_root {
            program.arc(chosen, None, vertex);
        } else {
            program.demand(cluster, vertex, chosen);
            arcs_into(model, program, vertex);
        }
    }
}

/// One chosen vertex stands for the cluster, as the row `sink` says: it takes the cluster's unit,
/// or in the root cluster is the top of the tree.
fn at_least_one(model: &ClusterModel, program: &mut Program, cluster: usize, is_root: bool, sink: RowId) {
    let members = &model.clusters()[cluster];
    let quota = model.instance.least_prizes(cluster);
    let mut prizes: Vec<f64> = members.iter().map(|&vertex| model.prize(vertex)).collect();
    prizes.sort_by(|a, b| b.total_cmp(a));
    // Even the richest vertices must be this many to reach the quota.
    let sums = prizes.iter().scan(SafeSum::ZERO, |sum, &prize| Some(std::mem::replace(sum, *sum + prize)));
    program.group(sums.take_while(|sum| sum.upper() < quota).count().max(1), usize::MAX);
    // Scaled so that the richest vertex counts as 1, like every other coefficient.
    let unit = prizes[0].min(quota);
    let quota_row = (quota > 0.0).then(|| program.at_least(quota * (1.0 - SCALING_ERROR) / unit));

    let is_whole = quota <= MOST_UNITS && prizes.iter().all(|prize| prize.fract() == 0.0);
    let units = if is_whole { quota.ceil() } else { MOST_UNITS };
    // Sizes are rounded up, so that vertices whose prizes reach the quota reach these units too.
    let size = |prize: f64| if is_whole { prize } else { (prize / quota * units * (1.0 + SCALING_ERROR)).ceil() };
    program.quota(if quota > 0.0 { units as usize } else { 0 });

    for &vertex in members {
        let chosen = program.star(1, 0.0, Meaning::Vertex(vertex));
        program.size(size(model.prize(vertex)).min(units) as usize);
        program.demand(model.clusters().len() + vertex as usize, vertex, chosen);
        if let Some(row) = quota_row {
            program.coefficient(row, chosen, model.prize(vertex).min(quota) / unit);
        }
        arcs_into(model, program, vertex);
        if !is_root {
            program.slot(false);
        }
        let stands_for_cluster = program.option(0.0, Meaning::Auxiliary);
        program.coefficient(sink, stands_for_cluster, 1.0);
        match is_root {
            true => program.arc(stands_for_cluster, None, vertex),
            false => program.demand(cluster, vertex, stands_for_cluster),
        }
    }
}

fn arcs_into(model: &ClusterModel, program: &mut Program, head: u32) {
    program.slot(true);
    for &(tail, cost) in &model.near.lists[head as usize] {
        let arc = program.option(cost, Meaning::Edge([tail, head]));
        program.arc(arc, Some(tail), head);
    }
    let beyond = model.near.beyond[head as usize];
    if beyond.is_finite() {
        let arc = program.option(beyond, Meaning::FarEdge);
        program.arc(arc, None, head);
    }
}
