//! The Dijkstra-Steiner programme of Hougardy, Silvanus and Vygen, led by a dual as in Fichte, Hecher and Schidler.
//!
//! A *label* is the cheapest tree that joins a vertex and a set of terminals. It grows along an edge, or merges with
//! another at its vertex. The rest of a whole tree must still enter each moat that holds that vertex or a terminal
//! outside the set, and pay the slack of a path from the root. Labels are taken in the order of their cost with that.

use rustc_hash::FxHashMap;

use super::heaps::Queue;
use super::moats::Moats;
use super::network::{Cost, INFINITE, NONE, Network, SCAN, SETTLE};
use super::reduce::from_root;
use super::subtree::Subtree;
use super::voronoi::nearest;

/// The terminals but the root, a bit for each.
type Mask = u64;

/// The most required vertices.
pub(crate) const MOST_TERMINALS: usize = Mask::BITS as usize;

struct Label {
    cost: Cost,
    set: u32,
    vertex: u32,
    /// The labels that it was made from. One that has grown has only the first.
    parents: [u32; 2],
    is_settled: bool,
}

struct Set {
    mask: Mask,
    /// The cost of some paths that join each member to one of the terminals `anchors`, which lie outside the set. A
    /// label that costs more is in no best tree, as those paths could take its place.
    ceiling: Cost,
    anchors: Mask,
    /// Where its entries in `widths` start.
    first_width: usize,
}

pub(crate) struct Programme {
    /// The root comes last.
    terminals: Vec<u32>,
    /// By vertex and then by terminal, the distance.
    distances: Vec<Cost>,
    moats: Moats,
    /// For each vertex, the dual's bound and the slack of a path to it.
    floors: Vec<Cost>,
    sets: Vec<Set>,
    set_numbers: FxHashMap<Mask, u32>,
    /// For each member of each set, the width of its moats that hold no terminal from outside the set.
    widths: Vec<Cost>,
    labels: Vec<Label>,
    label_numbers: FxHashMap<[u32; 2], u32>,
    /// At each vertex, the masks of the settled labels, and their numbers.
    settled: Vec<(Vec<Mask>, Vec<u32>)>,
    queue: Queue,
    /// No tree within the limit has a lower value.
    pub bound: Cost,
}

fn members(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(member)
    })
}

impl Programme {
    /// For a connected network with no prizes, and from two to [`MOST_TERMINALS`] required vertices.
    pub fn new(network: &Network, moats: Moats, work: &mut usize) -> Self {
        let (terminals, dual) = (moats.terminals.clone(), &moats.dual);
        let count = terminals.len();
        let mut distances = vec![0; network.order() * count];
        for (place, &terminal) in terminals.iter().enumerate() {
            for (vertex, label) in nearest::<1>(network, [terminal], |link| link.cost, work).iter().enumerate() {
                distances[vertex * count + place] = label[0].distance;
            }
        }
        let mut programme = Self {
            terminals,
            distances,
            floors: from_root(network, dual, work).into_iter().map(|slack| dual.bound + slack).collect(),
            sets: Vec::new(),
            set_numbers: FxHashMap::default(),
            widths: Vec::new(),
            labels: Vec::new(),
            label_numbers: FxHashMap::default(),
            settled: vec![Default::default(); network.order()],
            queue: Queue::default(),
            bound: dual.bound,
            moats,
        };
        for place in 0..count - 1 {
            let set = programme.set(1 << place);
            programme.offer(programme.terminals[place], set, 0, [NONE; 2], INFINITE);
        }
        programme
    }

    /// About how many bytes it holds.
    pub fn bytes(&self) -> usize {
        /// With their entries in the tables and the queue, and the room that those keep to grow.
        const PER_ENTRY: usize = 100;
        PER_ENTRY * (self.labels.len() + self.sets.len()) + 2 * size_of::<Cost>() * self.widths.len()
    }

    /// The root is among them.
    fn outsiders(&self, mask: Mask) -> impl Iterator<Item = usize> + use<> {
        members(!mask & Mask::MAX >> (MOST_TERMINALS - self.terminals.len()))
    }

    fn set(&mut self, mask: Mask) -> u32 {
        if let Some(&number) = self.set_numbers.get(&mask) {
            return number;
        }
        let first_width = self.widths.len();
        for member in members(mask) {
            let entries = self.outsiders(mask).map(|other| self.moats.entries(self.terminals[other])[member]);
            self.widths.push(entries.min().expect("the root is outside"));
        }
        self.sets.push(Set { mask, ceiling: INFINITE, anchors: 0, first_width });
        self.set_numbers.insert(mask, self.sets.len() as u32 - 1);
        self.sets.len() as u32 - 1
    }

    /// The least value of a tree that has a label of this cost.
    #[inline]
    fn estimate(&self, vertex: u32, set: u32, cost: Cost) -> Cost {
        let Set { mask, first_width, .. } = self.sets[set as usize];
        let entries = self.moats.entries(vertex);
        let paid = members(mask).zip(&self.widths[first_width..]).map(|(member, &width)| entries[member].min(width));
        self.floors[vertex as usize] + cost - paid.sum::<Cost>()
    }

    fn offer(&mut self, vertex: u32, set: u32, cost: Cost, parents: [u32; 2], limit: Cost) {
        if cost > self.sets[set as usize].ceiling {
            return;
        }
        let estimate = self.estimate(vertex, set, cost);
        if estimate > limit {
            return;
        }
        let label = Label { cost, set, vertex, parents, is_settled: false };
        let number = *self.label_numbers.entry([set, vertex]).or_insert(self.labels.len() as u32);
        match self.labels.get_mut(number as usize) {
            Some(known) if known.cost <= cost => return,
            Some(known) => *known = label,
            None => self.labels.push(label),
        }
        self.queue.push(estimate, number);
    }

    /// Settles one label. `Some` ends the programme: with a best tree, or with none if none is within the limit.
    pub fn step(&mut self, network: &Network, limit: Cost, work: &mut usize) -> Option<Option<Subtree>> {
        let Some((estimate, number)) = self.queue.pop().filter(|next| next.0 <= limit) else { return Some(None) };
        let Label { cost, set, vertex, is_settled, .. } = self.labels[number as usize];
        *work += 3 * SETTLE;
        if is_settled || cost > self.sets[set as usize].ceiling {
            return None;
        }
        self.labels[number as usize].is_settled = true;
        self.bound = self.bound.max(estimate);
        let (mask, count) = (self.sets[set as usize].mask, self.terminals.len());
        if mask.count_ones() as usize == count - 1 && vertex == self.terminals[count - 1] {
            return Some(self.tree(network, number, work));
        }
        self.lower_ceiling(number);
        *work += (2 * SETTLE + count) * network.links(vertex).len();
        for link in network.links(vertex) {
            self.offer(link.head, set, cost + link.cost, [number, NONE], limit);
        }
        let (mut masks, mut numbers) = std::mem::take(&mut self.settled[vertex as usize]);
        *work += masks.len();
        for (&other_mask, &other) in masks.iter().zip(&numbers).filter(|(other, _)| **other & mask == 0) {
            let Label { cost: other_cost, set: other_set, .. } = self.labels[other as usize];
            *work += 3 * SCAN;
            if other_cost <= self.sets[other_set as usize].ceiling {
                let union = self.set(mask | other_mask);
                self.join_ceilings(union, [set, other_set]);
                self.offer(vertex, union, cost + other_cost, [number, other], limit);
                *work += 3 * SETTLE + count;
            }
        }
        masks.push(mask);
        numbers.push(number);
        self.settled[vertex as usize] = (masks, numbers);
        None
    }

    /// A label's tree, with a path from its vertex or from one of its terminals to one outside.
    fn lower_ceiling(&mut self, label: u32) {
        let Label { cost, set, vertex, .. } = self.labels[label as usize];
        let Set { mask, ceiling, .. } = self.sets[set as usize];
        let is_first = ceiling == INFINITE || self.labels[label as usize].parents[1] != NONE;
        let starts = members(if is_first { mask } else { 0 }).map(|member| self.terminals[member]).chain([vertex]);
        let row = |start: u32| &self.distances[start as usize * self.terminals.len()..];
        let paths = starts.flat_map(|start| self.outsiders(mask).map(move |other| (row(start)[other], other)));
        if let Some((distance, anchor)) = paths.min().filter(|path| cost + path.0 < ceiling) {
            (self.sets[set as usize].ceiling, self.sets[set as usize].anchors) = (cost + distance, 1 << anchor);
        }
    }

    /// The paths of two sets serve their union, unless each leans on the other.
    fn join_ceilings(&mut self, union: u32, parts: [u32; 2]) {
        let [a, b] = parts.map(|part| &self.sets[part as usize]);
        let (ceiling, anchors) = (a.ceiling + b.ceiling, (a.anchors | b.anchors) & !(a.mask | b.mask));
        if (a.anchors & b.mask == 0 || b.anchors & a.mask == 0) && ceiling < self.sets[union as usize].ceiling {
            (self.sets[union as usize].ceiling, self.sets[union as usize].anchors) = (ceiling, anchors);
        }
    }

    fn tree(&self, network: &Network, last: u32, work: &mut usize) -> Option<Subtree> {
        let (mut is_inside, mut stack) = (vec![false; network.order()], vec![last]);
        while let Some(number) = stack.pop() {
            let label = &self.labels[number as usize];
            is_inside[label.vertex as usize] = true;
            stack.extend(label.parents.into_iter().filter(|&parent| parent != NONE));
        }
        Subtree::spanning(network, &is_inside, work)
    }
}
