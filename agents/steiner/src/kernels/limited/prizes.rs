//! Which prizes a draft gives up to keep its budget, and which it goes out for.

use super::Draft;
use crate::kernels::network::{Cost, INFINITE, REQUIRED, SCAN, SETTLE};

/// One search serves all paths that yield at least this share of what the best does.
const YIELD_SHARE: f64 = 0.6;

impl Draft<'_> {
    /// Cuts off the branches that lose the least prize for what they save, until the tree is within the budget.
    pub(super) fn trim(&mut self, kept: Option<u32>) -> Option<()> {
        let network = self.network;
        let mut excess = self.edges.iter().map(|&edge| network.wire(edge).cost).sum::<Cost>() - self.limits.budget;
        if excess <= 0 {
            return Some(());
        }
        let tree = self.tree();
        let mut places = vec![0; network.order()];
        (0..).zip(&tree.vertices).for_each(|(place, &vertex)| places[vertex as usize] = place);
        let wires = || tree.edges.iter().map(|&edge| network.wire(edge));
        let parents = wires().zip(&tree.vertices[1..]).map(|(wire, &vertex)| places[wire.other(vertex) as usize]);
        let parents: Vec<usize> = [0].into_iter().chain(parents).collect();
        // For each branch, its prizes and its cost with the edge above it.
        let prize = |&vertex: &u32| if Some(vertex) == kept { REQUIRED } else { network.prize(vertex) };
        let mut branches: Vec<(Cost, Cost)> =
            tree.vertices.iter().map(prize).zip([0].into_iter().chain(wires().map(|wire| wire.cost))).collect();
        for place in (1..branches.len()).rev() {
            let (own, above) = (branches[place], branches[parents[place]]);
            branches[parents[place]] = ((above.0 + own.0).min(REQUIRED), above.1 + own.1);
        }
        let mut is_cut = vec![false; branches.len()];
        while excess > 0 {
            let mut best = None;
            for (place, &(prize, cost)) in branches.iter().enumerate().skip(1) {
                is_cut[place] |= is_cut[parents[place]];
                let loss = prize as f64 / cost.min(excess) as f64;
                if !is_cut[place] && prize < REQUIRED && cost > 0 && best.is_none_or(|(least, _)| loss < least) {
                    best = Some((loss, place));
                }
            }
            self.work += SCAN * branches.len();
            let (_, mut place) = best?;
            let (prize, cost) = branches[place];
            (is_cut[place], excess) = (true, excess - cost);
            while place > 0 {
                place = parents[place];
                branches[place].0 -= if branches[place].0 == REQUIRED { 0 } else { prize };
                branches[place].1 -= cost;
            }
        }
        (1..is_cut.len()).for_each(|place| is_cut[place] |= is_cut[parents[place]]);
        self.retain(|draft, edge| draft.ends(edge).iter().all(|&end| !is_cut[places[end as usize]]));
        self.drop_dead_ends();
        Some(())
    }

    /// Adds the paths that bring the most prize for their cost. Returns whether it added any.
    pub(super) fn extend(&mut self) -> bool {
        let network = self.network;
        if !network.has_prizes() {
            return false;
        }
        let mut left = self.limits.budget - self.edges.iter().map(|&edge| network.wire(edge).cost).sum::<Cost>();
        let roomy: Vec<_> = network
            .vertices()
            .filter(|&vertex| self.has(vertex) && self.has_room(vertex))
            .map(|vertex| (vertex, 0))
            .collect();
        self.search(roomy, left.saturating_add((left as f64 * self.noise.size) as Cost + 1).min(INFINITE), |_, _| {
            false
        });
        let (mut prizes, mut offers) = (vec![0; network.order()], Vec::new());
        for &vertex in self.settled.iter().filter(|&&vertex| !self.has(vertex)) {
            let before = network.wire(self.vias[vertex as usize]).other(vertex);
            prizes[vertex as usize] = prizes[before as usize] + network.prize(vertex);
            if network.prize(vertex) > 0 {
                offers.push((prizes[vertex as usize] as f64 / self.distances[vertex as usize].max(1) as f64, vertex));
            }
        }
        offers.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        self.work += network.order() + SETTLE * offers.len();
        let mut least_yield = None;
        for (worth, goal) in offers {
            if least_yield.is_some_and(|least| worth < least) {
                break;
            }
            // Earlier paths have changed what this one adds, and where it starts.
            let (mut vertex, mut cost, mut prize) = (goal, 0, 0);
            while !self.has(vertex) {
                let wire = network.wire(self.vias[vertex as usize]);
                (cost, prize, vertex) = (cost + wire.cost, prize + network.prize(vertex), wire.other(vertex));
                self.work += SCAN;
            }
            let pays = if self.limits.has_budget() { cost <= left } else { prize > cost };
            if vertex != goal && pays && self.has_room(vertex) {
                self.add_path(goal);
                left -= cost;
                least_yield.get_or_insert(YIELD_SHARE * worth);
            }
        }
        least_yield.is_some()
    }
}
