//! The LP reduction of Nemhauser and Trotter, as a crown, for equal gains.
//!
//! Match each pure vertex to a neighbour where possible, with each vertex used once on either side.
//! Once the matching is largest, the vertices that alternating paths reach from the unmatched ones
//! are independent, and each of their neighbours is matched to one of them. So they can stand in
//! for any of those neighbours.

use super::Graph;

const NONE: u32 = u32::MAX;

pub(super) fn exclude(graph: &mut Graph) {
    if graph.gains.windows(2).any(|pair| pair[0] != pair[1]) {
        return;
    }
    let count = graph.gains.len();
    let mut matching = Matching { mates: vec![NONE; count], owners: vec![NONE; count] };
    // The matching gets half of the allowance, and leaves the rest to the other rules.
    while 2 * graph.work < graph.allowance {
        if let Some(crown_neighbours) = matching.augment(graph) {
            for vertex in crown_neighbours {
                graph.strike(vertex);
            }
            return;
        }
    }
}

struct Matching {
    /// The neighbour that each vertex has chosen, and the vertex that has chosen each.
    mates: Vec<u32>,
    owners: Vec<u32>,
}

impl Matching {
    /// Grows a tree of alternating paths from every unmatched vertex at once, and augments one path
    /// in each. If none can be, returns the neighbours that the trees reached.
    fn augment(&mut self, graph: &mut Graph) -> Option<Vec<u32>> {
        let is_root = |&vertex: &u32| graph.is_pure[vertex as usize] && self.mates[vertex as usize] == NONE;
        let mut queue: Vec<(u32, u32)> = graph.vertices().filter(is_root).map(|root| (root, root)).collect();
        let mut reached_from = vec![NONE; self.mates.len()];
        let mut has_grown = false;
        let mut next = 0;
        while let Some(&(vertex, root)) = queue.get(next) {
            next += 1;
            graph.work += 1 + graph.neighbours.get(vertex).len();
            for &neighbour in graph.neighbours.get(vertex) {
                if self.mates[root as usize] != NONE {
                    break;
                } else if reached_from[neighbour as usize] == NONE {
                    reached_from[neighbour as usize] = vertex;
                    match self.owners[neighbour as usize] {
                        NONE => {
                            self.flip_path(neighbour, &reached_from);
                            has_grown = true;
                        }
                        owner => queue.push((owner, root)),
                    }
                }
            }
        }
        graph.work += self.mates.len() / 4;
        (!has_grown).then(|| graph.vertices().filter(|&vertex| reached_from[vertex as usize] != NONE).collect())
    }

    fn flip_path(&mut self, mut end: u32, reached_from: &[u32]) {
        while end != NONE {
            let vertex = reached_from[end as usize];
            self.owners[end as usize] = vertex;
            end = std::mem::replace(&mut self.mates[vertex as usize], end);
        }
    }
}
