//! Rewrites the rows of whole numbers, and keeps exactly the same solutions.

use std::collections::hash_map::Entry;

use ateam_search::sparse::Sparse;
use rustc_hash::FxHashMap;

use super::cliques;
use crate::kernels::cdcl::{Knapsack, Literal, Term};
use crate::system::System;

/// Tightens coefficients, drops repeated rows, merges cliques, and joins opposite rows into equalities.
pub(super) fn simplified(system: &System) -> System {
    let (whole, real): (Vec<u32>, Vec<u32>) = system.row_ids().partition(|&row| system.is_whole(row));
    let mut knapsacks: Vec<Knapsack> = Vec::new();
    let mut places: FxHashMap<Vec<Term>, usize> = FxHashMap::default();
    let mut equalities = Vec::new();
    for row in whole {
        let entries = system.rows.line(row).iter().map(|(variable, value)| (variable, -value));
        let mut knapsack = Knapsack::of(entries, (-system.demands[row as usize]).into()).0;
        if system.is_equality(row) {
            equalities.push(row);
        } else if tighten(&mut knapsack) {
            knapsack.terms.sort_unstable_by_key(|term| term.literal);
            match places.entry(knapsack.terms.clone()) {
                Entry::Occupied(place) => {
                    knapsacks[*place.get()].capacity = knapsacks[*place.get()].capacity.min(knapsack.capacity)
                }
                Entry::Vacant(place) => {
                    place.insert(knapsacks.len());
                    knapsacks.push(knapsack);
                }
            }
        }
    }
    // The opposite literals weigh the total less these, so two capacities that add up to it leave no room.
    let opposite = |knapsack: &Knapsack| {
        let terms: Vec<Term> = knapsack.terms.iter().map(|&term| Term { literal: !term.literal, ..term }).collect();
        let other = *places.get(&terms)?;
        (knapsack.capacity + knapsacks[other].capacity == terms.iter().map(|term| term.weight).sum::<i64>())
            .then_some(other)
    };
    let opposites: Vec<Option<usize>> = knapsacks.iter().map(opposite).collect();

    let mut rows = Rows::default();
    let mut exactly_one = Vec::new();
    for row in equalities.into_iter().chain(real.iter().copied().filter(|&row| system.is_equality(row))) {
        rows.copy(system, row);
        exactly_one.extend(
            system
                .allows_one(row)
                .then(|| system.rows.line(row).iter().map(|entry| Literal::new(entry.0, true)).collect()),
        );
    }
    let mut limits = Vec::new();
    let mut at_most_one = Vec::new();
    for (place, (knapsack, opposite)) in knapsacks.into_iter().zip(opposites).enumerate() {
        match opposite {
            Some(other) if other > place => rows.push_equality(&knapsack),
            Some(_) => {}
            None if is_clique(&knapsack) => at_most_one.push(knapsack.terms.iter().map(|term| term.literal).collect()),
            None => limits.push(knapsack),
        }
    }
    let equality_count = rows.demands.len();
    for clique in cliques::merged(system.costs.len(), at_most_one, exactly_one) {
        rows.push(
            &Knapsack { terms: clique.into_iter().map(|literal| Term { literal, weight: 1 }).collect(), capacity: 1 },
            -1.0,
        );
    }
    for knapsack in &limits {
        rows.push(knapsack, -1.0);
    }
    for row in real.into_iter().filter(|&row| !system.is_equality(row)) {
        rows.copy(system, row);
    }
    System::new(system.costs.clone(), rows.lines, rows.demands, equality_count)
}

/// Returns false if the row always holds.
///
/// The false literals must weigh at least the excess of the total over the capacity. One that weighs
/// more than the excess does that alone, as it would if it weighed just the excess. A common divisor
/// can then go, and the capacity rounds down.
fn tighten(knapsack: &mut Knapsack) -> bool {
    let excess = knapsack.terms.iter().map(|term| term.weight).sum::<i64>() - knapsack.capacity;
    if excess <= 0 {
        return false;
    }
    let mut divisor = 0;
    for term in &mut knapsack.terms {
        knapsack.capacity -= (term.weight - excess).max(0);
        term.weight = term.weight.min(excess);
        let mut other = term.weight;
        while other != 0 && divisor != 1 {
            (divisor, other) = (other, divisor % other);
        }
    }
    for term in &mut knapsack.terms {
        term.weight /= divisor;
    }
    knapsack.capacity = knapsack.capacity.div_euclid(divisor.max(1));
    true
}

/// Whether any one literal fits, and no two do.
fn is_clique(knapsack: &Knapsack) -> bool {
    let mut weights: Vec<i64> = knapsack.terms.iter().map(|term| term.weight).collect();
    weights.sort_unstable();
    weights.len() > 1 && weights[0] + weights[1] > knapsack.capacity && weights[weights.len() - 1] <= knapsack.capacity
}

#[derive(Default)]
struct Rows {
    lines: Sparse,
    demands: Vec<f64>,
}

impl Rows {
    fn copy(&mut self, system: &System, row: u32) {
        self.lines.push(system.rows.line(row).iter());
        self.demands.push(system.demands[row as usize]);
    }

    /// The load of a knapsack against its capacity, both times `sign`.
    fn push(&mut self, knapsack: &Knapsack, sign: f64) {
        let signed = |term: &Term| if term.literal.value() { term.weight } else { -term.weight };
        self.lines.push(knapsack.terms.iter().map(|term| (term.literal.variable(), sign * signed(term) as f64)));
        let at_zero: i64 = knapsack.terms.iter().filter(|term| !term.literal.value()).map(|term| term.weight).sum();
        self.demands.push(sign * (knapsack.capacity - at_zero) as f64 + 0.0);
    }

    /// With its first entry positive, as entries of 1 are the cheapest to visit.
    fn push_equality(&mut self, knapsack: &Knapsack) {
        self.push(knapsack, if knapsack.terms[0].literal.value() { 1.0 } else { -1.0 });
    }
}
