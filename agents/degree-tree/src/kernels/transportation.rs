//! Hangs the leaves on the centrals so that each gets what it lacks: successive shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ateam_graph::Edge;

use crate::DegreeModel;

const NONE: u32 = u32::MAX;

struct Assignment<'a> {
    model: &'a DegreeModel,
    /// Each leaf's central.
    owners: Vec<u32>,
    /// Each central's leaves, less those it needs.
    surplus: Vec<i64>,
    potentials: Vec<f64>,
    /// For the search: each central's distance, and the central and leaf by which it was reached.
    labels: Vec<(f64, u32, u32)>,
    work: usize,
}

/// `needs` is `None` for leaves. Adds an edge for each, and returns the work done.
pub(super) fn assign_leaves(
    model: &DegreeModel,
    centrals: &[u32],
    needs: &[Option<u32>],
    edges: &mut Vec<Edge>,
) -> usize {
    let nearest = |leaf: u32| {
        let listed =
            model.near.lists[leaf as usize].iter().map(|edge| edge.0).find(|&other| needs[other as usize].is_some());
        listed.or_else(|| {
            centrals.iter().copied().min_by(|&a, &b| model.costs.get(leaf, a).total_cmp(&model.costs.get(leaf, b)))
        })
    };
    let owners: Vec<u32> = (0..)
        .zip(needs)
        .map(|(vertex, need)| if need.is_none() { nearest(vertex).unwrap_or(NONE) } else { NONE })
        .collect();
    let mut surplus: Vec<i64> = needs.iter().map(|need| -i64::from(need.unwrap_or(0))).collect();
    for &owner in owners.iter().filter(|&&owner| owner != NONE) {
        surplus[owner as usize] += 1;
    }
    let potentials = vec![0.0; needs.len()];
    let labels = vec![(f64::INFINITY, NONE, NONE); needs.len()];
    let mut assignment = Assignment { model, owners, surplus, potentials, labels, work: 30 * needs.len() };
    for &central in centrals {
        while assignment.surplus[central as usize] < 0
            && (assignment.pass_along(central) || assignment.fetch_from_afar(central))
        {}
    }
    edges
        .extend((0..).zip(&assignment.owners).filter(|(_, owner)| **owner != NONE).map(|(leaf, &owner)| [owner, leaf]));
    assignment.work
}

impl Assignment<'_> {
    /// Brings `needy` one leaf by the cheapest chain of neighbours, each taking one from the next.
    fn pass_along(&mut self, needy: u32) -> bool {
        let mut queue = BinaryHeap::from([(Reverse(0), needy)]);
        let mut touched = vec![needy];
        let mut donor = None;
        self.labels[needy as usize].0 = 0.0;
        while let Some((Reverse(bits), taker)) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.labels[taker as usize].0 {
                continue;
            } else if self.surplus[taker as usize] > 0 {
                donor = Some((taker, distance));
                break;
            }
            self.work += 50 + 10 * self.model.near.lists[taker as usize].len();
            for &(leaf, cost) in &self.model.near.lists[taker as usize] {
                let giver = self.owners[leaf as usize];
                let Some(label) = self.labels.get_mut(giver as usize) else { continue };
                let change = cost - self.potentials[taker as usize] - self.model.costs.get(leaf, giver)
                    + self.potentials[giver as usize];
                let through = distance + change.max(0.0);
                if through < label.0 {
                    if label.0.is_infinite() {
                        touched.push(giver);
                    }
                    *label = (through, taker, leaf);
                    queue.push((Reverse(through.to_bits()), giver));
                }
            }
        }
        if let Some((mut giver, _)) = donor {
            while giver != needy {
                let (_, taker, leaf) = self.labels[giver as usize];
                self.give(leaf, taker);
                giver = taker;
            }
        }
        for central in touched {
            let distance = std::mem::replace(&mut self.labels[central as usize].0, f64::INFINITY);
            self.potentials[central as usize] += donor.map_or(0.0, |(_, length)| (length - distance).max(0.0));
        }
        donor.is_some()
    }

    /// For when no chain of neighbours reaches a central with a leaf to spare.
    fn fetch_from_afar(&mut self, needy: u32) -> bool {
        self.work += 5 * self.owners.len();
        let spare = (0..)
            .zip(&self.owners)
            .filter(|(_, owner)| self.surplus.get(**owner as usize).is_some_and(|&surplus| surplus > 0));
        let changes =
            spare.map(|(leaf, &owner)| (self.model.costs.get(leaf, needy) - self.model.costs.get(leaf, owner), leaf));
        changes.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, leaf)| self.give(leaf, needy)).is_some()
    }

    fn give(&mut self, leaf: u32, taker: u32) {
        self.surplus[std::mem::replace(&mut self.owners[leaf as usize], taker) as usize] -= 1;
        self.surplus[taker as usize] += 1;
    }
}
