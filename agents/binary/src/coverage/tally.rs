//! A choice of sets that knows, as it changes, what each further set would be worth.

use std::collections::BinaryHeap;

use ateam_search::IndexSet;
use ateam_search::sparse::sum_at;

use super::{Coverage, Element};

/// An element that needs several sets earns this share of its worth on the way there. Without
/// that, no single move would lead toward it.
const ON_THE_WAY: f64 = 0.5;

impl Element {
    /// What one more set earns, with `count` so far.
    #[inline]
    pub fn marginal(&self, count: u32) -> f64 {
        match (count + 1).cmp(&self.times) {
            std::cmp::Ordering::Greater => 0.0,
            _ if self.times == 1 => self.worth,
            std::cmp::Ordering::Less => self.worth * ON_THE_WAY / f64::from(self.times - 1),
            std::cmp::Ordering::Equal => self.worth * (1.0 - ON_THE_WAY),
        }
    }
}

/// Some chosen sets, with counts that make adding or dropping one cheap.
#[derive(Clone)]
pub struct Tally {
    pub(crate) chosen: IndexSet,
    pub(crate) counts: Vec<u32>,
    /// Each element's marginal worth.
    pub(crate) open: Vec<f64>,
    /// What is left of each limit.
    pub(crate) rooms: Vec<f64>,
    /// Worth earned, less prices paid.
    pub value: f64,
}

impl Tally {
    /// The chosen sets, in no order.
    pub fn sets(&self) -> &[u32] {
        self.chosen.members()
    }

    /// Chooses these distinct sets.
    pub fn new(coverage: &Coverage, sets: &[u32]) -> Self {
        let mut tally = Self {
            chosen: IndexSet::new(coverage.set_count()),
            counts: vec![0; coverage.elements.len()],
            open: coverage.elements.iter().map(|element| element.marginal(0)).collect(),
            rooms: coverage.limits.clone(),
            value: 0.0,
        };
        for &set in sets {
            tally.add(coverage, set);
        }
        tally
    }

    /// The model's variables at 1: the sets, and the flags as they follow.
    pub fn ones(&self, coverage: &Coverage) -> Vec<u32> {
        let raised = |(element, &count): (&Element, &u32)| {
            element.flag.filter(|&(_, when_met)| when_met == (count >= element.times)).map(|(flag, _)| flag)
        };
        let flags = coverage.elements.iter().zip(&self.counts).filter_map(raised);
        self.chosen.members().iter().map(|&set| coverage.variables[set as usize]).chain(flags).collect()
    }

    /// What adding a set would earn.
    #[inline]
    pub fn gain(&self, coverage: &Coverage, set: u32) -> f64 {
        sum_at(&self.open, coverage.elements_of.line(set).ones) - coverage.prices[set as usize]
    }

    /// What dropping a chosen set would lose.
    pub fn loss(&self, coverage: &Coverage, set: u32) -> f64 {
        let lost = |&element: &u32| coverage.elements[element as usize].marginal(self.counts[element as usize] - 1);
        coverage.elements_of.line(set).ones.iter().map(lost).sum::<f64>() - coverage.prices[set as usize]
    }

    /// Whether the limits have room for a set.
    #[inline]
    pub fn fits(&self, coverage: &Coverage, set: u32) -> bool {
        coverage.takings.line(set).iter().all(|(limit, amount)| amount <= self.rooms[limit as usize])
    }

    /// Chooses a set that is not chosen.
    pub fn add(&mut self, coverage: &Coverage, set: u32) {
        self.value += self.gain(coverage, set);
        self.shift(coverage, set, 1);
    }

    /// Drops a set that is chosen.
    pub fn remove(&mut self, coverage: &Coverage, set: u32) {
        self.shift(coverage, set, -1);
        self.value -= self.gain(coverage, set);
    }

    #[inline]
    fn shift(&mut self, coverage: &Coverage, set: u32, change: i32) {
        self.chosen.set(set, change > 0);
        self.take_room(coverage, set, change.into());
        for &element in coverage.elements_of.line(set).ones {
            let count = &mut self.counts[element as usize];
            *count = count.wrapping_add_signed(change);
            self.open[element as usize] = coverage.elements[element as usize].marginal(*count);
        }
    }

    /// Takes the room that a set needs, or with `times` at -1 gives it back.
    #[inline]
    pub(crate) fn take_room(&mut self, coverage: &Coverage, set: u32, times: f64) {
        coverage.takings.line(set).visit(|limit, amount| self.rooms[limit] -= times * amount);
    }

    /// How much of the limits a set takes, as a sum of shares. It is never zero.
    pub(crate) fn burden(coverage: &Coverage, set: u32) -> f64 {
        let share = |(limit, amount): (u32, f64)| {
            let most = coverage.limits[limit as usize];
            amount / if most.is_finite() { most.max(1e-9) } else { 1.0 }
        };
        // A limit that a set uses up alone, such as a conflict, says nothing about its size.
        let shares =
            coverage.takings.line(set).iter().map(share).filter(|&share| share < 1.0 || coverage.limits.len() == 1);
        shares.sum::<f64>() + 1e-12
    }

    /// Drops the sets that earn least for their burden, until every limit holds.
    pub fn shed(&mut self, coverage: &Coverage) {
        while self.rooms.iter().any(|&room| room < 0.0) {
            let overfills =
                |&&set: &&u32| coverage.takings.line(set).iter().any(|(limit, _)| self.rooms[limit as usize] < 0.0);
            let rates = self
                .chosen
                .members()
                .iter()
                .filter(overfills)
                .map(|&set| (self.loss(coverage, set) / Self::burden(coverage, set), set));
            let Some((_, set)) = rates.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            self.remove(coverage, set);
        }
    }

    /// Adds the set of most gain for its burden, while one fits and gains. Gains only fall as sets
    /// are added, near enough, so the queue is mended lazily. Returns the work done.
    pub fn complete_greedily(&mut self, coverage: &Coverage) -> usize {
        self.shed(coverage);
        // The bits of a positive float sort as it does.
        let key = |tally: &Self, set: u32| {
            let gain = tally.gain(coverage, set);
            let price = coverage.prices[set as usize];
            let burden = if coverage.limits.is_empty() { price.max(1e-12) } else { Self::burden(coverage, set) };
            (gain > 0.0 && tally.fits(coverage, set)).then(|| ((gain / burden).to_bits(), set))
        };
        let free = (0..coverage.set_count() as u32).filter(|&set| !self.chosen.contains(set));
        let mut queue: BinaryHeap<(u64, u32)> = free.filter_map(|set| key(self, set)).collect();
        let mut work = coverage.elements_of.entries();
        while let Some((_, set)) = queue.pop().filter(|_| !self.meets_quota(coverage)) {
            work += 30 + coverage.elements_of.line(set).len();
            match key(self, set) {
                Some(now) if queue.peek().is_some_and(|next| now < *next) => queue.push(now),
                Some(_) => self.add(coverage, set),
                None => {}
            }
        }
        work
    }

    /// Whether the elements that are wholly met reach the quota, if there is one.
    pub fn meets_quota(&self, coverage: &Coverage) -> bool {
        let met = || coverage.elements.iter().zip(&self.counts).filter(|(element, count)| **count >= element.times);
        // The value counts part worths too, so it is a quick first test. It drifts a little.
        coverage.quota.is_some_and(|quota| {
            self.value >= quota * (1.0 - 1e-9) && met().map(|(element, _)| element.worth).sum::<f64>() >= quota
        })
    }
}
