//! Local search by vertex exchange; where the rule allows, also by adding and dropping.

use std::collections::VecDeque;

use ateam::Context;
use ateam_search::SafeSum;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::spanning::{Spanning, Updater};
use crate::ClusterModel;

/// Vertices near a chosen one that are tried as additions.
const ADDITIONS: usize = 6;
/// Of a larger cluster, this many vertices are tried at a time.
const MOST_RIVALS: usize = 64;

/// The relative error of a tree's cost as the updates compute it, with room to spare.
const ROUNDING: f64 = 1e-13;

/// A local search that adds, drops and exchanges vertices.
pub struct Descent {
    /// Where it stands.
    pub tree: Spanning,
    rest: Spanning,
    updater: Updater,
    is_chosen: Vec<bool>,
    tally: Vec<(usize, SafeSum)>,
    /// Chosen vertices near a change, which may have a good move now.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Descent {
    /// Starts from a valid choice of vertices.
    pub fn new(model: &ClusterModel, vertices: &[u32]) -> Self {
        let flags = vec![false; model.graph().order()];
        let rest = Spanning::default();
        let updater = Updater::new(model);
        let queue = VecDeque::new();
        let mut descent = Self {
            tree: Spanning::default(),
            rest,
            updater,
            is_chosen: flags.clone(),
            tally: Vec::new(),
            queue,
            is_queued: flags,
        };
        descent.reset(model, &Spanning::of(model, vertices));
        descent.updater.work += 2 * vertices.len() * vertices.len().min(1000);
        descent
    }

    /// Goes back to another tree.
    pub fn reset(&mut self, model: &ClusterModel, tree: &Spanning) {
        for vertex in self.tree.vertices() {
            self.is_chosen[vertex as usize] = false;
        }
        self.tree.copy_from(tree);
        for vertex in self.tree.vertices() {
            self.is_chosen[vertex as usize] = true;
        }
        self.tally = model.instance.tally(&self.tree.vertices().collect::<Vec<_>>());
        self.updater.work += 8 * tree.nodes.len();
    }

    /// Has the next run look at a vertex again.
    pub fn wake(&mut self, vertex: u32) {
        if !self.is_queued[vertex as usize] {
            self.is_queued[vertex as usize] = true;
            self.queue.push_back(vertex);
        }
    }

    /// Descends until the step ends. Returns true at a local optimum.
    pub fn run(&mut self, model: &ClusterModel, cx: &mut Context<ClusterModel>) -> bool {
        while let Some(vertex) = self.queue.pop_front() {
            self.is_queued[vertex as usize] = false;
            if self.is_chosen[vertex as usize] {
                self.improve_around(model, vertex, cx.rng());
            }
            if !cx.spend(10 + std::mem::take(&mut self.updater.work)) {
                break;
            }
        }
        self.queue.is_empty()
    }

    fn improve_around(&mut self, model: &ClusterModel, vertex: u32, rng: &mut ateam::Rng) {
        // A gain within rounding error could be undone by the next move, for ever.
        let goal = self.tree.cost - ROUNDING * self.tree.magnitude();
        if !model.takes_one() {
            for &(other, _) in model.near.lists[vertex as usize].iter().take(ADDITIONS) {
                if !self.is_chosen[other as usize] && self.updater.cost_with(model, &self.tree, other) < goal {
                    self.add(model, other);
                    return self.wake(vertex);
                }
            }
        } else if model.clusters()[model.cluster_of(vertex)] == [vertex] {
            return;
        }
        self.updater.remove(model, &self.tree, vertex, &mut self.rest);
        let cluster = model.cluster_of(vertex);
        let count = self.tally[cluster].0 - 1;
        let prizes = self.tally[cluster].1 - model.prize(vertex);
        let is_spare = model.is_served(cluster, count, prizes.nearest());
        let mut best = if is_spare { (self.rest.cost, None) } else { (f64::INFINITY, None) };
        // A spare vertex may give way to one of any cluster.
        let strangers =
            model.near.lists[vertex as usize].iter().take(if is_spare { ADDITIONS } else { 0 }).map(|edge| edge.0);
        let members = &model.clusters()[cluster];
        let first = if members.len() > MOST_RIVALS { rng.random_range(0..members.len()) } else { 0 };
        for rival in members[first..].iter().chain(&members[..first]).take(MOST_RIVALS).copied().chain(strangers) {
            if !self.is_chosen[rival as usize]
                && model.is_served(cluster, count + 1, (prizes + model.prize(rival)).nearest())
            {
                let cost = self.updater.cost_with(model, &self.rest, rival);
                best = if cost < best.0 { (cost, Some(rival)) } else { best };
            }
        }
        if best.0 < goal {
            self.finish_removal(model, vertex);
            if let Some(rival) = best.1 {
                self.add(model, rival);
            }
        }
    }

    /// Adopts `rest`, which is the tree without this vertex.
    fn finish_removal(&mut self, model: &ClusterModel, vertex: u32) {
        self.wake_neighbours(vertex);
        std::mem::swap(&mut self.tree, &mut self.rest);
        self.count(model, vertex, false);
    }

    fn add(&mut self, model: &ClusterModel, vertex: u32) {
        self.updater.insert(model, &self.tree, vertex, &mut self.rest);
        std::mem::swap(&mut self.tree, &mut self.rest);
        self.count(model, vertex, true);
        self.wake_neighbours(vertex);
        if !model.takes_one() {
            // Its prize may have made another of its cluster spare.
            let fellows = self
                .tree
                .vertices()
                .filter(|&other| model.cluster_of(other) == model.cluster_of(vertex) && other != vertex);
            for other in fellows.take(MOST_RIVALS).collect::<Vec<_>>() {
                self.wake(other);
            }
        }
    }

    fn count(&mut self, model: &ClusterModel, vertex: u32, chosen: bool) {
        self.is_chosen[vertex as usize] = chosen;
        let (count, prizes) = &mut self.tally[model.cluster_of(vertex)];
        (*count, *prizes) = if chosen {
            (*count + 1, *prizes + model.prize(vertex))
        } else {
            (*count - 1, *prizes - model.prize(vertex))
        };
    }

    fn wake_neighbours(&mut self, vertex: u32) {
        for other in self.tree.neighbours(vertex) {
            if !self.is_queued[other as usize] {
                self.is_queued[other as usize] = true;
                self.queue.push_back(other);
            }
        }
    }

    /// Takes out `count` vertices near one another, and serves their clusters again: the first
    /// `random` with any other vertex, the rest with the best.
    pub fn kick(&mut self, model: &ClusterModel, count: usize, random: usize, rng: &mut ateam::Rng) {
        let mut victims = Vec::from_iter(self.tree.nodes.choose(rng).map(|node| node.vertex));
        for _ in 0..4 * count {
            let Some(&from) = victims.choose(rng).filter(|_| victims.len() < count) else { break };
            let nearby = model.near.lists[from as usize]
                .iter()
                .map(|edge| edge.0)
                .filter(|&other| self.is_chosen[other as usize]);
            let fresh: Vec<u32> = nearby.take(5).filter(|other| !victims.contains(other)).collect();
            victims.extend(fresh.choose(rng));
        }
        for &victim in &victims {
            self.updater.remove(model, &self.tree, victim, &mut self.rest);
            self.finish_removal(model, victim);
        }
        for (turn, &victim) in victims.iter().enumerate() {
            let cluster = model.cluster_of(victim);
            while !model.is_served(cluster, self.tally[cluster].0, self.tally[cluster].1.nearest()) {
                let free: Vec<u32> = model.clusters()[cluster]
                    .iter()
                    .copied()
                    .filter(|&other| !self.is_chosen[other as usize])
                    .collect();
                let drawn = free.choose_multiple(rng, if turn < random { 2 } else { MOST_RIVALS }).copied();
                let mut merit = |other: u32| {
                    if turn < random {
                        f64::from(other == victim)
                    } else {
                        self.updater.cost_with(model, &self.tree, other)
                    }
                };
                let Some((_, pick)) = drawn.map(|other| (merit(other), other)).min_by(|a, b| a.0.total_cmp(&b.0))
                else {
                    break;
                };
                self.add(model, pick);
                self.wake(pick);
            }
        }
    }
}
