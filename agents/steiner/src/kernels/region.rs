//! Parts of a network that are small enough to solve: the union of some trees, or a ball in which one may change.

use ateam::Rng;

use super::network::{Cost, NONE, Network, REQUIRED, SCAN, SETTLE, Wire};
use super::paths::Growth;
use super::reducer::{Incumbent, Means};
use super::search::Search;
use super::subtree::Subtree;

/// A search for a better tree than a given one, in a part of a network.
pub struct Region {
    part: Network,
    /// The part's number for each vertex of the whole. Several share one where a piece of the tree is held fixed.
    numbers: Vec<u32>,
    search: Search,
    incumbent: Incumbent,
    /// The work so far.
    pub work: usize,
}

/// A part is small, so its root gets no more ascents than its other nodes but one.
const PATIENCE: usize = 2;

impl Region {
    /// All edges between the flagged vertices, among which are the tree's.
    pub fn among(network: &Network, is_free: &[bool], tree: &Subtree) -> Self {
        let free: Vec<u32> = network.vertices().filter(|&vertex| is_free[vertex as usize]).collect();
        Self::new(network, &free, tree)
    }

    /// The `size` vertices that are nearest to one. The tree stays as it is outside them.
    pub fn around(network: &Network, centre: u32, size: usize, tree: &Subtree) -> Self {
        let (mut growth, mut free) = (Growth::new(network, centre), vec![centre]);
        let is_last = |vertex| {
            free.push(vertex);
            free.len() >= size
        };
        growth.nearest(|_, link| link.cost, is_last);
        let mut region = Self::new(network, &free, tree);
        region.work += growth.work;
        region
    }

    fn new(network: &Network, free: &[u32], tree: &Subtree) -> Self {
        let mut numbers = vec![NONE; network.order()];
        for (number, &vertex) in (0..).zip(free) {
            numbers[vertex as usize] = number;
        }
        let mut prizes: Vec<Cost> = free.iter().map(|&vertex| network.prize(vertex)).collect();
        let is_fixed = |number: u32| number as usize >= free.len();
        // What the tree pays in the part. Each fixed piece is one required vertex there.
        let mut value: Cost = prizes.iter().filter(|&&prize| prize != REQUIRED).sum();
        for (place, &vertex) in tree.vertices.iter().enumerate() {
            let wire = place.checked_sub(1).map(|place| network.wire(tree.edges[place]));
            let above = wire.map(|wire| numbers[wire.other(vertex) as usize]).filter(|&number| is_fixed(number));
            match (numbers[vertex as usize], above) {
                (NONE, Some(piece)) => {
                    numbers[vertex as usize] = piece;
                    continue;
                }
                (NONE, None) => {
                    numbers[vertex as usize] = prizes.len() as u32;
                    prizes.push(REQUIRED);
                }
                _ => value -= if network.is_required(vertex) { 0 } else { network.prize(vertex) },
            }
            value += wire.map_or(0, |wire| wire.cost);
        }
        let (mut wires, mut to_pieces) = (Vec::new(), Vec::new());
        for (number, &vertex) in (0..).zip(free) {
            for link in network.links(vertex) {
                match numbers[link.head as usize] {
                    NONE => {}
                    piece if is_fixed(piece) => to_pieces.push((piece, link.cost)),
                    other if other > number => wires.push(Wire { ends: [number, other], cost: link.cost }),
                    _ => {}
                }
            }
            to_pieces.sort_unstable();
            to_pieces.dedup_by_key(|own| own.0);
            wires.extend(to_pieces.drain(..).map(|(piece, cost)| Wire { ends: [number, piece], cost }));
        }
        let part = Network::new(prizes, wires, 0).in_steps_of(network.step());
        let mut work = network.order() / 4 + SCAN * tree.vertices.len() + SETTLE * part.size();
        let guide = part.flags(tree.vertices.iter().map(|&vertex| numbers[vertex as usize]));
        let search = Search::new(&part, guide, PATIENCE, &mut work);
        Self { part, numbers, search, incumbent: Incumbent::within(value - network.step()), work }
    }

    /// Takes one step, and returns whether there is more to do.
    pub fn step(&mut self, rng: &mut Rng) -> bool {
        self.search.step(&mut Means { base: &self.part, incumbent: &mut self.incumbent, rng, work: &mut self.work })
    }

    /// The best tree of the whole network that it has found, if that is better than the one that it was given.
    pub fn found(&self, network: &Network, given: &Subtree, work: &mut usize) -> Option<Subtree> {
        let tree = self.incumbent.tree.as_ref()?;
        let is_used = tree.flags(&self.part);
        let is_inside: Vec<bool> =
            self.numbers.iter().map(|&number| number != NONE && is_used[number as usize]).collect();
        Subtree::spanning(network, &is_inside, work).filter(|tree| tree.value < given.value)
    }
}
