//! Rewrites the rows of whole numbers, and keeps exactly the same solutions.

use ateam_search::sparse::Sparse;
use rustc_hash::FxHashMap;

use super::cliques;
use crate::kernels::cdcl::{Knapsack, Literal, Term};
use crate::system::System;

/// Tightens coefficients, drops repeated rows, merges cliques, and joins opposite rows into equalities.
pub(super) fn simplified(system: &System) -> System {
    let (whole, real): (Vec<u32>, Vec<u32>) = system.row_ids().partition(|&row| system.is_whole(row));
    let (equalities, whole): (Vec<u32>, Vec<u32>) = whole.into_iter().partition(|&row| system.is_equality(row));
    let tightened = |row: u32| {
        let entries = system.rows.line(row).iter().map(|(variable, value)| (variable, -value));
        let mut knapsack = Knapsack::of(entries, (-system.demands[row as usize]).into()).0;
        let can_break = tighten(&mut knapsack);
        knapsack.terms.sort_unstable_by_key(|term| term.literal);
        can_break.then_some(knapsack)
    };
    let mut knapsacks: Vec<Knapsack> = whole.into_iter().filter_map(tightened).collect();
    let fates = fates(&mut knapsacks);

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
    for (knapsack, fate) in knapsacks.into_iter().zip(fates) {
        match fate {
            Fate::Equality => rows.push_equality(&knapsack),
            Fate::Dropped => {}
            Fate::Kept if is_clique(&knapsack) => {
                at_most_one.push(knapsack.terms.iter().map(|term| term.literal).collect())
            }
            Fate::Kept => limits.push(knapsack),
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

#[derive(Clone, Copy)]
enum Fate {
    Kept,
    /// It is joined with a later one that is its opposite.
    Equality,
    /// An earlier one has its terms or their opposites, and stands for it.
    Dropped,
}

/// Of knapsacks with the same terms, the first gets the least capacity.
fn fates(knapsacks: &mut [Knapsack]) -> Vec<Fate> {
    let mut capacities: Vec<i64> = knapsacks.iter().map(|knapsack| knapsack.capacity).collect();
    let mut fates = vec![Fate::Dropped; knapsacks.len()];
    let mut firsts: FxHashMap<&[Term], usize> =
        FxHashMap::with_capacity_and_hasher(knapsacks.len(), Default::default());
    for (place, knapsack) in knapsacks.iter().enumerate() {
        let first = *firsts.entry(&knapsack.terms).or_insert(place);
        (capacities[first], fates[first]) = (capacities[first].min(knapsack.capacity), Fate::Kept);
    }
    // The opposite literals weigh the total less these, so two capacities that add up to it leave no room.
    let mut opposite = Vec::new();
    for (place, knapsack) in knapsacks.iter().enumerate() {
        opposite.clear();
        opposite.extend(knapsack.terms.iter().map(|&term| Term { literal: !term.literal, ..term }));
        if matches!(fates[place], Fate::Kept)
            && let Some(&other) = firsts.get(&opposite[..])
            && capacities[place] + capacities[other] == opposite.iter().map(|term| term.weight).sum::<i64>()
        {
            fates[place] = if other > place { Fate::Equality } else { Fate::Dropped };
        }
    }
    knapsacks.iter_mut().zip(capacities).for_each(|(knapsack, capacity)| knapsack.capacity = capacity);
    fates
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
    let weights = || knapsack.terms.iter().map(|term| term.weight);
    let two_least = |(least, second): (i64, i64), weight: i64| (least.min(weight), second.min(least.max(weight)));
    let (least, second) = weights().fold((i64::MAX, i64::MAX), two_least);
    weights().len() > 1 && least + second > knapsack.capacity && weights().all(|weight| weight <= knapsack.capacity)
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
