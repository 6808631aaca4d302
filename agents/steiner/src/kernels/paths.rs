//! The shortest-path heuristic of Takahashi and Matsuyama: a tree that takes the nearest terminal, again and again.

use super::heaps::Queue;
use super::network::{Cost, INFINITE, Link, NONE, Network, SCAN, SETTLE};
use super::subtree::Subtree;

/// A tree as it grows, with one search from it that goes on after each new path.
pub struct Growth<'a> {
    network: &'a Network,
    distances: Vec<Cost>,
    previous: Vec<u32>,
    queue: Queue,
    is_inside: Vec<bool>,
    joined: Vec<u32>,
    /// The work so far.
    pub work: usize,
}

impl<'a> Growth<'a> {
    /// A tree of one vertex.
    pub fn new(network: &'a Network, root: u32) -> Self {
        let order = network.order();
        let mut growth = Self {
            network,
            distances: vec![INFINITE; order],
            previous: vec![NONE; order],
            queue: Queue::default(),
            is_inside: vec![false; order],
            joined: Vec::new(),
            work: order,
        };
        growth.join(root);
        growth
    }

    /// The next nearest vertex outside the tree that `is_wanted`. `length` may give [`INFINITE`], to shut a link.
    #[inline]
    pub fn nearest(
        &mut self,
        length: impl Fn(u32, &Link) -> Cost,
        mut is_wanted: impl FnMut(u32) -> bool,
    ) -> Option<u32> {
        while let Some((distance, vertex)) = self.queue.pop() {
            if distance > self.distances[vertex as usize] {
                continue;
            } else if !self.is_inside[vertex as usize] && is_wanted(vertex) {
                return Some(vertex);
            }
            let links = self.network.links(vertex);
            self.work += SETTLE + SCAN * links.len();
            for link in links {
                let farther = distance + length(vertex, link);
                if farther < self.distances[link.head as usize] {
                    (self.distances[link.head as usize], self.previous[link.head as usize]) = (farther, vertex);
                    self.queue.push(farther, link.head);
                }
            }
        }
        None
    }

    /// Adds the path to the vertex that [`nearest`](Self::nearest) gave, and returns the new vertices.
    pub fn join(&mut self, mut vertex: u32) -> &[u32] {
        self.joined.clear();
        while vertex != NONE && !std::mem::replace(&mut self.is_inside[vertex as usize], true) {
            self.distances[vertex as usize] = 0;
            self.queue.push(0, vertex);
            self.joined.push(vertex);
            vertex = self.previous[vertex as usize];
        }
        &self.joined
    }

    /// A flag for each vertex, which is set for those of the tree.
    pub fn flags(&self) -> &[bool] {
        &self.is_inside
    }
}

/// Joins every terminal that `is_wanted` and can be reached from `root`, and prunes. `None` if a required one
/// cannot be.
pub fn shortest_paths(
    network: &Network,
    root: u32,
    length: impl Fn(u32, &Link) -> Cost,
    is_wanted: impl Fn(u32) -> bool,
    work: &mut usize,
) -> Option<Subtree> {
    let is_wanted = |vertex| network.is_required(vertex) || network.is_terminal(vertex) && is_wanted(vertex);
    let mut missing = network.vertices().filter(|&vertex| vertex != root && is_wanted(vertex)).count();
    let mut growth = Growth::new(network, root);
    while missing > 0
        && let Some(vertex) = growth.nearest(&length, is_wanted)
    {
        missing -= growth.join(vertex).iter().filter(|&&vertex| is_wanted(vertex)).count();
    }
    *work += growth.work;
    Subtree::spanning(network, growth.flags(), work)
}

/// A tree that keeps to the flagged vertices as far as it can.
pub fn along(network: &Network, is_marked: &[bool], work: &mut usize) -> Option<Subtree> {
    /// An edge between two of them costs this many times less.
    const PREFERENCE: Cost = 16;
    Subtree::spanning(network, is_marked, work).or_else(|| {
        let length = |tail: u32, link: &Link| match is_marked[tail as usize] && is_marked[link.head as usize] {
            true => link.cost / PREFERENCE,
            false => link.cost,
        };
        shortest_paths(network, network.richest(), length, |vertex| is_marked[vertex as usize], work)
    })
}

/// Costs that are shaken the same way each time that they are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    pub seed: u64,
    /// The most that a cost grows, as a share of itself.
    pub size: f64,
}

impl Noise {
    #[inline]
    pub fn shake(self, link: &Link, cost: Cost) -> Cost {
        let hash = (self.seed ^ u64::from(link.edge())).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let share = ((hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 48) as f64 / 65536.0;
        cost + (cost as f64 * self.size * share) as Cost
    }
}
