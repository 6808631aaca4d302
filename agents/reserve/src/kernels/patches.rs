//! Which units border which, and the patches that some of them form.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use ateam_search::SafeSum;

use crate::{Reserve, ReserveModel};

/// Each shared boundary is two arcs, one from each side.
pub(crate) struct Neighbours {
    starts: Vec<u32>,
    pub heads: Vec<u32>,
    /// The arc that runs the other way.
    pub twins: Vec<u32>,
    pub prices: Vec<f64>,
}

impl Neighbours {
    pub fn of(reserve: &Reserve, blm: f64) -> Self {
        let shared = || reserve.boundaries.iter().filter(|(a, b, length)| a != b && *length > 0.0);
        let mut starts = vec![0_u32; reserve.costs.len() + 2];
        for &(a, b, _) in shared() {
            starts[a as usize + 2] += 1;
            starts[b as usize + 2] += 1;
        }
        for unit in 2..starts.len() {
            starts[unit] += starts[unit - 1];
        }
        let count = starts[starts.len() - 1] as usize;
        let (mut heads, mut twins, mut prices) = (vec![0; count], vec![0; count], vec![0.0; count]);
        for &(a, b, length) in shared() {
            let arcs = [a, b].map(|unit| {
                starts[unit as usize + 1] += 1;
                starts[unit as usize + 1] as usize - 1
            });
            for (arc, head, twin) in [(arcs[0], b, arcs[1]), (arcs[1], a, arcs[0])] {
                (heads[arc], twins[arc], prices[arc]) =
                    (head, twin as u32, SafeSum::product(length, blm).lower().max(0.0));
            }
        }
        Self { starts, heads, twins, prices }
    }

    pub fn arc_count(&self) -> usize {
        self.heads.len()
    }

    #[inline]
    pub fn arcs(&self, unit: u32) -> Range<usize> {
        self.starts[unit as usize] as usize..self.starts[unit as usize + 1] as usize
    }

    #[inline]
    pub fn around(&self, unit: u32) -> &[u32] {
        &self.heads[self.arcs(unit)]
    }

    /// The connected parts of some units.
    pub fn patches(&self, is_member: &[bool]) -> Vec<Vec<u32>> {
        let mut is_left = is_member.to_vec();
        let mut patches = Vec::new();
        for first in 0..is_left.len() {
            let mut patch = Vec::from_iter(std::mem::take(&mut is_left[first]).then_some(first as u32));
            let mut next = 0;
            while let Some(&unit) = patch.get(next) {
                patch.extend(self.around(unit).iter().filter(|&&other| std::mem::take(&mut is_left[other as usize])));
                next += 1;
            }
            if !patch.is_empty() {
                patches.push(patch);
            }
        }
        patches
    }
}

/// Joins the patches of a choice to its largest by cheap corridors, and drops those that cannot be reached.
pub(crate) fn connect(model: &ReserveModel, is_chosen: &mut [bool]) {
    let Some(largest) = model.neighbours.patches(is_chosen).into_iter().max_by_key(Vec::len) else { return };
    let mut is_joined = vec![false; is_chosen.len()];
    let mut paths = vec![(f64::INFINITY, u32::MAX); is_chosen.len()];
    paths[largest[0] as usize].0 = 0.0;
    // Distances are never negative, so their bits sort as they do.
    let mut queue = BinaryHeap::from([Reverse((0_u64, largest[0]))]);
    while let Some(Reverse((bits, unit))) = queue.pop() {
        if f64::from_bits(bits) > paths[unit as usize].0 {
            continue;
        }
        // A chosen unit joins with its whole corridor, from which the search then starts afresh.
        let mut back = Some(unit).filter(|_| is_chosen[unit as usize]);
        while let Some(step) = back.filter(|&step| step != u32::MAX && !is_joined[step as usize]) {
            is_joined[step as usize] = true;
            paths[step as usize].0 = 0.0;
            if step != unit {
                queue.push(Reverse((0, step)));
            }
            back = Some(paths[step as usize].1);
        }
        for &next in model.neighbours.around(unit).iter().filter(|&&next| model.statuses[next as usize] != Some(false))
        {
            let sides: f64 = model.neighbours.prices[model.neighbours.arcs(next)].iter().sum();
            let price = if is_chosen[next as usize] {
                0.0
            } else {
                model.costs[next as usize].max(0.0) + 0.5 * sides + f64::MIN_POSITIVE
            };
            let distance = paths[unit as usize].0 + price;
            if distance < paths[next as usize].0 {
                paths[next as usize] = (distance, unit);
                queue.push(Reverse((distance.to_bits(), next)));
            }
        }
    }
    is_chosen.copy_from_slice(&is_joined);
}
