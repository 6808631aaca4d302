//! The best solution that the searchers of one tree have found.

use ateam::Granularity;
use ateam_search::SafeSum;
use ateam_search::sparse::are_below;
use parking_lot::Mutex;

use crate::CoverModel;

/// The best solution that the searchers of one tree have found.
pub struct Record {
    granularity: Granularity,
    best: Mutex<Option<(SafeSum, Vec<u32>)>>,
}

impl Record {
    /// No solution yet.
    pub fn new(granularity: Granularity) -> Self {
        Self { granularity, best: Mutex::new(None) }
    }

    /// The record whose [columns](Self::columns) were saved, unless the model lacks one of them.
    pub fn resume(model: &CoverModel, columns: Option<Vec<u32>>) -> Option<Self> {
        let fits = columns.as_ref().is_none_or(|columns| are_below(columns, model.column_count()));
        fits.then(|| {
            let best = columns.map(|columns| (model.matrix().exact_cost(&columns), columns));
            Self { granularity: model.granularity(), best: Mutex::new(best) }
        })
    }

    /// Keeps a solution if it is the cheapest so far, and says whether it was.
    pub fn offer(&self, cost: SafeSum, columns: &[u32]) -> bool {
        let mut best = self.best.lock();
        let is_better = best.as_ref().is_none_or(|(known, _)| known.exceeds(cost));
        if is_better {
            *best = Some((cost, columns.to_vec()));
        }
        is_better
    }

    /// Its cost, or infinity.
    pub fn cost(&self) -> SafeSum {
        self.best.lock().as_ref().map_or(f64::INFINITY.into(), |(cost, _)| *cost)
    }

    /// Its columns.
    pub fn columns(&self) -> Option<Vec<u32>> {
        self.best.lock().as_ref().map(|(_, columns)| columns.clone())
    }

    /// `cutoff`, or less if only that would improve on the record.
    pub fn tighten(&self, cutoff: SafeSum) -> SafeSum {
        let cost = self.cost();
        if cost.nearest().is_infinite() {
            return cutoff;
        }
        let own = cost - self.granularity.least_gain(cost.nearest());
        if cutoff.exceeds(own) { own } else { cutoff }
    }
}
