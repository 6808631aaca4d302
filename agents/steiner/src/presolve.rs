//! Finds plain infeasibility and a first tree, and reduces the network.

use std::sync::{Arc, OnceLock};

use ateam::{Item, Rng};
use ateam_graph::{Tree, UnionFind};
use rand::SeedableRng;

use crate::kernels::limited::Limits;
use crate::kernels::network::{Cost, INFINITE, Network, Wire};
use crate::kernels::reduce::Reduced;
use crate::kernels::reducer::{Incumbent, Means, Progress, Reducer};
use crate::kernels::starts;
use crate::kernels::subtree::Subtree;
use crate::kernels::voronoi::nearest;
use crate::model::Whole;
use crate::scale::Scale;
use crate::{SteinerInstance, SteinerModel};

/// Under a second. The agents go on from there, on all threads.
const MOST_WORK: usize = 600_000_000;
/// Ascents from other roots find more to take out, for a few rounds.
const PATIENCE: usize = 3;
/// Up to this many vertices and edges, an ascent is cheap enough to come before the other tests.
const SMALL_SIZE: usize = 30_000;
/// The weight of the prizes moves by this factor until it has passed the budget, for at most so many steps. The bracket
/// is then halved so many times, which leaves it 2% wide.
const WEIGHT_FACTOR: f64 = 4.0;
const WEIGHT_STEPS: usize = 12;
const WEIGHT_HALVINGS: usize = 6;

/// The same on every call, as workers and resumed runs must arrive at the same model.
fn fixed_rng() -> Rng {
    Rng::seed_from_u64(0)
}

pub(crate) fn first_tree(instance: &SteinerInstance) -> Option<Tree> {
    let (whole, tree) = relax(instance, 0)?;
    whole.within_limits(&tree, &mut fixed_rng(), &mut 0)
}

pub(crate) fn presolve(instance: &Arc<SteinerInstance>) -> Result<SteinerModel, String> {
    check_reach(instance)?;
    let apart = || "two required vertices are further apart than the budget".to_owned();
    let (whole, first) = relax(instance, WEIGHT_STEPS).ok_or_else(apart)?;
    let (rng, work) = (&mut fixed_rng(), &mut 0);
    let reducer = Reducer::new(Reduced::new(whole.network.clone()), PATIENCE, work).ok_or_else(apart)?;
    let mut reducer = reducer.leading_with_ascent(whole.network.size() <= SMALL_SIZE);
    // Ties are kept, so that what is left has the optimum itself, and its bounds hold for the whole.
    let mut incumbent = Incumbent { tree: None, limit: INFINITE, keeps_ties: true };
    incumbent.offer(&whole.network, first.clone());
    let mut progress = Progress::Going;
    while progress == Progress::Going && *work < MOST_WORK {
        progress = reducer.step(&mut Means { base: &whole.network, incumbent: &mut incumbent, rng, work });
    }
    let best = incumbent.tree.unwrap_or(first);
    let value = if progress == Progress::Closed { best.value } else { reducer.bound };
    let known = whole.within_limits(&best, rng, work);
    let reduced = reducer.reduced;
    // Twice the sum of everything is above any tree's objective, however that sum is rounded.
    let all = instance.graph.edges().map(|edge| edge.2).chain(instance.prizes.iter().copied());
    let ceiling = if instance.budget.is_some() { 0.0 } else { 2.0 * all.sum::<f64>() };
    let mut model = SteinerModel {
        instance: instance.clone(),
        whole,
        reduced,
        least_value: value,
        ceiling,
        known: None,
        program: OnceLock::new(),
    };
    model.known = known.filter(|tree| Item::check(tree, &model).is_ok());
    Ok(model)
}

fn check_reach(instance: &SteinerInstance) -> Result<(), String> {
    let (graph, required) = (&instance.graph, &instance.required);
    let mut parts = UnionFind::new(graph.order());
    for (from, to, _) in graph.edges() {
        parts.join(from, to);
    }
    if let Some(&apart) = required.iter().find(|&&vertex| parts.find(vertex) != parts.find(required[0])) {
        return Err(format!(
            "no path joins {} and {}, and both are required",
            graph.label(required[0]),
            graph.label(apart)
        ));
    }
    match required.iter().find(|&&vertex| required.len() > 1 && instance.max_degrees.get(vertex as usize) == Some(&0)) {
        Some(&vertex) => Err(format!("{} is required, and may have no edge", graph.label(vertex))),
        None => Ok(()),
    }
}

/// The instance as a network, and a first tree of that. With a budget, the weight of the prizes moves `steps` times.
fn relax(instance: &SteinerInstance, steps: usize) -> Option<(Whole, Subtree)> {
    let start = |scale: Scale| {
        let network = within_reach(scale.network(instance), scale.budget());
        let tree = starts::first_tree(&network, &mut 0)?;
        Some((whole(instance, scale, network), tree))
    };
    if let Some(most_cost) = instance.most_cost() {
        return weigh(instance, steps, |weight| start(Scale::weighing(instance, most_cost, weight)));
    }
    let (whole, tree) = start(Scale::new(instance, f64::INFINITY))?;
    if whole.scale.is_exact() || whole.limits.is_some() {
        return Some((whole, tree));
    }
    // No better tree has an edge, or lacks a prize, that is worth more than this one. Lowered, those take no digits
    // from the rest.
    let cap = 2.0 * instance.check_tree(&whole.to_tree(&tree)).ok()?;
    let largest = instance.prizes.iter().fold(instance.graph.largest_cost(), |largest, &prize| largest.max(prize));
    if 0.0 < cap && cap < largest { start(Scale::new(instance, cap)) } else { Some((whole, tree)) }
}

/// Leaves out the edges that cost more than the budget, together with a path from a required vertex. The prizes beyond
/// them would weigh on the bound.
fn within_reach(network: Network, budget: Cost) -> Network {
    if budget == INFINITE {
        return network;
    }
    let root = network.required().first().copied();
    let labels = nearest::<1>(&network, root, |link| link.cost, &mut 0);
    let distance = |vertex: u32| root.map_or(0, |_| labels[vertex as usize][0].distance);
    let is_within = |wire: &&Wire| distance(wire.ends[0]).min(distance(wire.ends[1])) + wire.cost <= budget;
    let (mut prizes, mut offset) = (network.prizes().to_vec(), 0);
    for vertex in network.vertices().filter(|&vertex| distance(vertex) > budget && !network.is_required(vertex)) {
        offset += std::mem::take(&mut prizes[vertex as usize]);
    }
    Network::new(prizes, network.wires().iter().filter(is_within).copied().collect(), offset)
}

fn whole(instance: &SteinerInstance, scale: Scale, network: Network) -> Whole {
    let binds = |(vertex, &limit): (u32, &u32)| (limit as usize) < network.links(vertex).len();
    let degrees = if (0..).zip(&instance.max_degrees).any(binds) { instance.max_degrees.clone() } else { Vec::new() };
    let limits = Some(Limits { degrees, budget: scale.budget() });
    Whole { limits: limits.filter(|limits| limits.has_budget() || !limits.degrees.is_empty()), scale, network }
}

/// Seeks the weight at which the relaxation's tree just meets the budget, as that gives the best bound.
fn weigh(
    instance: &SteinerInstance,
    steps: usize,
    start: impl Fn(f64) -> Option<(Whole, Subtree)>,
) -> Option<(Whole, Subtree)> {
    let costs: f64 = instance.graph.edges().map(|edge| edge.2).sum();
    let even = Some(costs / instance.prizes.iter().sum::<f64>()).filter(|even| even.is_normal());
    let mut weight = even.unwrap_or(1.0).clamp(1e-100, 1e100);
    let (mut within, mut beyond) = (None, None);
    let (mut steps, mut halvings) = (steps, WEIGHT_HALVINGS);
    loop {
        let (whole, tree) = start(weight)?;
        *if tree.cost(&whole.network) <= whole.scale.budget() { &mut within } else { &mut beyond } = Some(weight);
        let (next, left) = match (within, beyond) {
            (Some(low), Some(high)) => (f64::sqrt(low * high), &mut halvings),
            (Some(_), None) => (weight * WEIGHT_FACTOR, &mut steps),
            _ => (weight / WEIGHT_FACTOR, &mut steps),
        };
        if *left == 0 {
            return Some((whole, tree));
        }
        (weight, *left) = (next, *left - 1);
    }
}
