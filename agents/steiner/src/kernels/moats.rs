//! A dual with its moats, for a network with no prizes. Each terminal's moats lie one around the other.

use super::ascent::{Dual, ascend};
use super::heaps::Queue;
use super::network::{Cost, INFINITE, Network};

pub(crate) struct Moats {
    pub dual: Dual,
    /// The required vertices. The root comes last.
    pub terminals: Vec<u32>,
    /// By vertex and then by terminal, the width of the terminal's moats that lack the vertex.
    entries: Vec<Cost>,
}

impl Moats {
    /// Those of [dual ascent](ascend).
    pub fn ascend(network: &Network, root: u32, guide: &[u32], work: &mut usize) -> Self {
        let others = network.required().iter().copied().filter(|&vertex| vertex != root);
        let terminals: Vec<u32> = others.chain([root]).collect();
        let count = terminals.len();
        let (mut entries, mut grown) = (vec![INFINITE; network.order() * count], vec![0; count]);
        let dual = ascend(network, root, guide, INFINITE, work, |spell| {
            let terminal = terminals[..count - 1].binary_search(&spell.terminal).expect("only terminals have moats");
            for &member in spell.members {
                let entry = &mut entries[member as usize * count + terminal];
                *entry = (*entry).min(grown[terminal] + spell.times[member as usize]);
            }
            grown[terminal] += spell.width;
        });
        for (entry, &whole) in entries.iter_mut().zip(grown.iter().cycle()) {
            *entry = (*entry).min(whole);
        }
        *work += 2 * entries.len();
        Self { dual, terminals, entries }
    }

    /// `shares` has, by terminal and then by arc, parts of the arcs' costs. A terminal's moats are the balls around it
    /// under its shares, out to the root. They charge no arc more than that share.
    pub fn of_shares(network: &Network, terminals: Vec<u32>, shares: &[Cost], work: &mut usize) -> Self {
        let (count, root) = (terminals.len(), terminals[terminals.len() - 1]);
        let mut slacks: Vec<Cost> = network.wires().iter().flat_map(|wire| [wire.cost; 2]).collect();
        let (mut bound, mut entries) = (network.offset(), vec![0; network.order() * count]);
        let (mut distances, mut queue, mut inside) = (vec![INFINITE; network.order()], Queue::default(), Vec::new());
        for (place, shares) in shares.chunks(slacks.len()).enumerate() {
            distances[terminals[place] as usize] = 0;
            queue.push(0, terminals[place]);
            while let Some((distance, vertex)) = queue.pop().filter(|next| next.0 < distances[root as usize]) {
                if distance > distances[vertex as usize] {
                    continue;
                }
                inside.push(vertex);
                for link in network.links(vertex) {
                    let farther = distance + shares[link.arc as usize ^ 1];
                    if farther < distances[link.head as usize] {
                        distances[link.head as usize] = farther;
                        queue.push(farther, link.head);
                    }
                }
            }
            let width = distances[root as usize];
            for vertex in inside.drain(..) {
                for link in network.links(vertex) {
                    slacks[link.arc as usize ^ 1] -=
                        (distances[link.head as usize].min(width) - distances[vertex as usize]).max(0);
                }
            }
            for (entries, distance) in entries.chunks_mut(count).zip(&mut distances) {
                entries[place] = std::mem::replace(distance, INFINITE).min(width);
            }
            queue.clear();
            bound += width;
        }
        *work += count * network.search_work();
        debug_assert!(slacks.iter().all(|&slack| slack >= 0));
        let dual = Dual { bound, slacks, forfeits: network.prizes().to_vec(), roots: vec![(root, 0)] };
        Self { dual, terminals, entries }
    }

    /// For each terminal, the width of its moats that lack a vertex.
    #[inline]
    pub fn entries(&self, vertex: u32) -> &[Cost] {
        &self.entries[vertex as usize * self.terminals.len()..][..self.terminals.len()]
    }
}
