//! Branch-and-bound with Lagrangian bounds. Each node has its own compacted system.

use std::sync::Arc;

use ateam::Granularity;
use ateam_search::{Frontier, Lease, Node, Order};
use ateam_sparse::pick;
use ateam_sum::SafeSum;
use ateam_volume::Pace;

use super::ascent::Ascent;
use super::pricing::Pricing;
use crate::system::{Fixing, Part, System};

/// A searcher gives up when the systems on its path hold this many entries: about 200 MB.
const MOST_ENTRIES: usize = 15_000_000;
const ROOT_ITERATIONS: usize = 150;
const NODE_ITERATIONS: usize = 50;
/// Equalities converge more slowly, and get this many times the iterations.
const EQUALITY_EFFORT: usize = 4;
/// A node starts from its parent's multipliers, so its steps shrink after few failures.
const PACE: Pace = Pace { step: 0.15, blend: 0.15, patience: 4 };
/// The ascent aims at least this share of the cutoff beyond it, or its steps would vanish just short.
const LEAST_OVERSHOOT: f64 = 0.002;
/// Keeps a variable that the averaged solution has at 0 or 1 from having no merit at all.
const LEAST_DOUBT: f64 = 1e-3;

struct Parent {
    part: Part,
    multipliers: Vec<f64>,
    path_entries: usize,
}

/// An open node: its parent, and what to fix in it.
pub(crate) struct Branch {
    parent: Arc<Parent>,
    fixings: Vec<Fixing>,
    is_root: bool,
}

/// A tree over a part of the model. `multipliers` are the model's.
pub(crate) fn plant(part: Part, multipliers: &[f64], order: Order) -> Frontier<Branch> {
    let parent = Arc::new(Parent { multipliers: pick(multipliers, &part.rows), part, path_entries: 0 });
    Frontier::new(Branch { parent, fixings: Vec::new(), is_root: true }, order)
}

struct Active {
    lease: Lease<Branch>,
    part: Part,
    ascent: Ascent,
    iterations: usize,
    path_entries: usize,
}

/// One worker on a tree.
pub(crate) struct Searcher {
    pub frontier: Frontier<Branch>,
    /// Branch on the variable nearest 1, to reach solutions soon, and not on the one that splits best.
    greedy: bool,
    next: Option<Lease<Branch>>,
    active: Option<Active>,
    /// A solution within the cutoff, and its node. That stays open until the caller has had it.
    found: Option<(Vec<u32>, Lease<Branch>)>,
    pub overflowed: bool,
    pub nodes: usize,
}

impl Searcher {
    pub fn new(frontier: Frontier<Branch>, greedy: bool) -> Self {
        Self { frontier, greedy, next: None, active: None, found: None, overflowed: false, nodes: 0 }
    }

    /// Does a little of the search for solutions of `model` that cost at most `cutoff`, and hands
    /// any to `report`. Returns the work done, or `None` if no node is to be had.
    pub fn advance(
        &mut self,
        model: &System,
        granularity: Granularity,
        cutoff: SafeSum,
        report: impl FnOnce(Vec<u32>),
    ) -> Option<usize> {
        let work = match self.active.take() {
            Some(active) => self.raise_bound(active, granularity, cutoff),
            None => {
                let lease = self.next.take().or_else(|| self.frontier.take(cutoff.upper()))?;
                self.enter(lease, cutoff)
            }
        };
        if let Some((ones, lease)) = self.found.take() {
            // A row of real numbers is relaxed by its rounding error on the way down.
            if model.broken_row(&ones).is_none() {
                report(ones);
            }
            lease.close();
        }
        Some(work)
    }

    fn enter(&mut self, lease: Lease<Branch>, cutoff: SafeSum) -> usize {
        let parent = &*lease.parent;
        let work = 500 + 8 * parent.part.system.size();
        let Ok(part) = parent.part.fixing(&lease.fixings) else {
            lease.close();
            return work;
        };
        if part.variables.is_empty() {
            if part.cost.exceeds(cutoff) {
                lease.close();
            } else {
                self.found = Some((part.ones, lease));
            }
            return work;
        }
        let place = |row: &u32| parent.multipliers[parent.part.rows.partition_point(|other| other < row)];
        let ascent = Ascent::new(&part.system, part.rows.iter().map(place).collect(), PACE);
        let effort = if part.system.equalities > 1 { EQUALITY_EFFORT } else { 1 };
        let iterations = effort * if lease.is_root { ROOT_ITERATIONS } else { NODE_ITERATIONS };
        let freed = if Arc::strong_count(&lease.parent) == 1 { parent.part.system.size() } else { 0 };
        let path_entries = parent.path_entries.saturating_sub(freed) + part.system.size();
        self.overflowed = path_entries > MOST_ENTRIES;
        self.nodes += 1;
        self.active = Some(Active { lease, part, ascent, iterations, path_entries });
        work
    }

    fn raise_bound(&mut self, mut active: Active, granularity: Granularity, cutoff: SafeSum) -> usize {
        let system = &active.part.system;
        let room = cutoff - active.part.cost;
        let rough_room = room.nearest();
        let target = rough_room + 0.5 * granularity.step().max(LEAST_OVERSHOOT * rough_room.abs());
        let work = active.ascent.iterate(system, target);
        if active.ascent.iterations < active.iterations && active.ascent.estimate() <= rough_room {
            self.active = Some(active);
            return work;
        }
        let pricing = Pricing::of(system, &active.ascent.best);
        // With no solution known, a bound above the cost of everything shows that there is none.
        let dearest: SafeSum = system.costs.iter().map(|cost| cost.max(0.0)).sum();
        if pricing.bound.exceeds(room) || pricing.bound.exceeds(dearest) {
            active.lease.close();
        } else {
            self.split(active, &pricing, room);
        }
        3 * work
    }

    fn split(&mut self, active: Active, pricing: &Pricing, room: SafeSum) {
        let Active { mut lease, part, ascent, path_entries, .. } = active;
        lease.raise((part.cost + pricing.bound).lower());
        let fixings = pricing.fixings(room);
        let is_open = |variable: &u32| fixings.binary_search_by_key(variable, |fixing| fixing.variable).is_err();
        // A variable matters by what it costs, and by what its rows pay for it.
        let merit = |variable: u32| {
            let estimate = ascent.average[variable as usize];
            let column = part.system.columns.line(variable);
            let paid: f64 = column.iter().map(|(row, value)| (value * ascent.best[row as usize]).abs()).sum();
            let stake = paid + part.system.costs[variable as usize].abs() + f64::MIN_POSITIVE;
            match self.greedy {
                true => (LEAST_DOUBT + estimate.powi(6)) * stake,
                false => (LEAST_DOUBT + estimate * estimate * (1.0 - estimate)) * stake,
            }
        };
        let merits = part.system.variables().filter(is_open).map(|variable| (merit(variable), variable));
        let choice = merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, variable)| variable);

        let size = part.system.size();
        let parent = Arc::new(Parent { part, multipliers: ascent.best, path_entries });
        let child = |fixing: Option<Fixing>| {
            let bound = fixing.map_or(pricing.bound, |fixing| pricing.bound_if(fixing.variable, fixing.value));
            let fixings = fixings.iter().copied().chain(fixing).collect();
            Node::new((parent.part.cost + bound).lower(), Branch { parent: parent.clone(), fixings, is_root: false })
                .holding(size)
        };
        self.next = match choice {
            Some(variable) => lease.plunge([false, true].map(|value| child(Some(Fixing { variable, value })))),
            None => lease.plunge([child(None)]),
        };
    }
}
