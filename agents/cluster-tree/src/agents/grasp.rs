//! Randomised Prim and Kruskal constructions, each followed by descent (GRASP).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam::{AgentKind, Context, Param, Params, Role};
use ateam_graph::UnionFind;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::descending::define;
use crate::ClusterModel;
use crate::model::Choice;

const FORM: Param<&str> = Param::choice("form", &["mixed", "prim", "kruskal"], "whether one tree grows, or many merge");
const NOISE: Param<f64> = Param::real("noise", 0.3, 0.0..=100.0, "how far edge costs are shaken");

pub(super) fn kind() -> AgentKind {
    define("grasp", "Builds trees by randomised Prim or Kruskal", choose)
        .param(&FORM)
        .param(&NOISE)
        .role(Role::Start)
        .into()
}

/// Reads nothing.
fn choose(model: &ClusterModel, cx: &mut Context<ClusterModel>, params: &Params) -> Option<Vec<u32>> {
    cx.spend(40 * model.near.lists.iter().map(Vec::len).sum::<usize>());
    let noise = params.get(&NOISE);
    let rng = cx.rng();
    let by_prim = params.get(&FORM) == "prim" || params.get(&FORM) == "mixed" && rng.random();
    Some(if by_prim { prim(model, noise, rng) } else { kruskal(model, noise, rng) }.completed(model))
}

/// An edge's shaken cost with the prize of the vertex that it brings, as a number that sorts.
fn key(model: &ClusterModel, cost: f64, vertex: u32, noise: f64, rng: &mut ateam::Rng) -> i64 {
    let quota = model.instance.least_prizes(model.cluster_of(vertex));
    let worth = if quota > 0.0 { (model.prize(vertex) / quota).clamp(0.01, 1.0) } else { 1.0 };
    let key = (cost * (1.0 + noise * rng.random::<f64>()) + model.instance.vertex_cost(vertex)) / worth;
    (1e15 * key / model.costs.missing()) as i64
}

/// Where several vertices of a cluster are allowed, a needless one may serve as a bridge, but only
/// when nothing else is in reach.
fn prim(model: &ClusterModel, noise: f64, rng: &mut ateam::Rng) -> Choice {
    let mut choice = Choice::new(model);
    let mut wanting = model.clusters().len();
    let start = model.clusters().choose(rng).and_then(|members| members.choose(rng));
    let mut fringe = BinaryHeap::from_iter(start.map(|&start| Reverse((false, 0, start))));
    while let Some(Reverse((is_bridge, cost, vertex))) = fringe.pop().filter(|_| wanting > 0) {
        let cluster = model.cluster_of(vertex);
        let is_new = !choice.has(vertex);
        let was_wanting = choice.is_wanting(model, cluster);
        if is_new && (was_wanting || is_bridge) {
            choice.take(model, vertex);
            wanting -= usize::from(was_wanting && !choice.is_wanting(model, cluster));
            let onward = model.near.lists[vertex as usize].iter().filter(|edge| !choice.has(edge.0));
            fringe.extend(onward.map(|&(next, cost)| Reverse((false, key(model, cost, next, noise, rng), next))));
        } else if is_new && !model.takes_one() {
            fringe.push(Reverse((true, cost, vertex)));
        }
    }
    choice
}

fn kruskal(model: &ClusterModel, noise: f64, rng: &mut ateam::Rng) -> Choice {
    let mut edges = Vec::new();
    for (from, near) in (0..).zip(&model.near.lists) {
        edges.extend(
            near.iter()
                .take(12)
                .map(|&(to, cost)| (key(model, cost, from, noise, rng) + key(model, cost, to, noise, rng), [from, to])),
        );
    }
    edges.sort_unstable();
    let mut choice = Choice::new(model);
    let mut parts = UnionFind::new(model.graph().order());
    for (_, edge) in edges {
        let is_usable = |&end: &u32| choice.has(end) || choice.is_wanting(model, model.cluster_of(end));
        let crosses = model.cluster_of(edge[0]) != model.cluster_of(edge[1]) || edge.iter().any(|&end| choice.has(end));
        if crosses && edge.iter().all(is_usable) && parts.join(edge[0], edge[1]) {
            for &end in &edge {
                choice.take(model, end);
            }
        }
    }
    choice
}
