//! A cut of an outside family, as something for the run to test.

use std::sync::Arc;

use ateam::rand::seq::SliceRandom;
use ateam::rand::{Rng as _, SeedableRng};
use ateam::{Premise, Rng};

use super::Inequality;
use crate::toolkit::{Greedy, ratio};
use crate::{CoverModel, Kind, Selection};

/// The higher a cut's demand, the luckier a solution must be to miss it. One try settles a demand of 1.
const WORK_PER_DEMAND: f64 = 20_000.0;
/// About as much as one step of an agent.
const MOST_WORK: f64 = 3_000_000.0;

pub(super) struct OutsideCut {
    pub family: String,
    pub inequality: Arc<Inequality>,
}

impl OutsideCut {
    /// A cover that takes few of the cut's columns, and of the others cheap ones.
    fn sparing_cover(&self, model: &CoverModel, greedy: &mut Greedy, rng: &mut Rng) -> Vec<u32> {
        /// Enough to break ties, and too little to outweigh a column of the cut.
        const SHARE_OF_COST: f64 = 1e-3;
        let dearest = model.matrix().costs().iter().copied().fold(0.0, f64::max);
        let noisy = |cost: &f64| SHARE_OF_COST * cost / dearest * rng.random_range(1.0..1.5);
        let mut prices: Vec<f64> = model.matrix().costs().iter().map(noisy).collect();
        for &column in &self.inequality.columns {
            prices[column as usize] += 1.0;
        }
        greedy.start(model.matrix(), &[]);
        greedy.complete(model.matrix(), None, |column, _, rows| ratio(prices[column as usize], rows));
        greedy.pruned(model.matrix())
    }

    /// As many of the cut's columns as fit together, in a random order.
    fn filling_packing(&self, model: &CoverModel, rng: &mut Rng) -> Vec<u32> {
        let mut columns = self.inequality.columns.clone();
        columns.shuffle(rng);
        ateam_search::sparse::keep_disjoint(&mut columns, model.row_count(), |column| model.rows_of(column));
        columns
    }
}

impl Premise<CoverModel> for OutsideCut {
    fn source(&self) -> String {
        format!("the family of cuts `{}`", self.family)
    }

    fn fingerprint(&self) -> u64 {
        let Inequality { columns, demand, ceiling } = &*self.inequality;
        ateam::fingerprint((&self.family, columns, demand.to_bits(), ceiling.to_bits()))
    }

    fn excludes(&self, model: &CoverModel, solution: &Selection, cost: f64) -> bool {
        self.inequality.excludes(model, solution, cost)
    }

    /// A partition is too hard to make at will, so there the run's own must do.
    fn challengers(&self, model: &CoverModel) -> Vec<Selection> {
        let rng = &mut Rng::seed_from_u64(self.fingerprint());
        let work = (WORK_PER_DEMAND * (self.inequality.demand - 1.0)).min(MOST_WORK);
        let tries = 1 + work as usize / (4 * model.matrix().size()).max(1);
        let mut greedy = Greedy::default();
        let attempt = |_| match model.kind() {
            Kind::Cover => Some(self.sparing_cover(model, &mut greedy, rng)),
            Kind::Packing => Some(self.filling_packing(model, rng)),
            Kind::Partition => None,
        };
        let mut solutions = (0..tries).map_while(attempt).map(Selection::new);
        Vec::from_iter(
            solutions.find(|solution| self.excludes(model, solution, model.total(solution.columns()).nearest())),
        )
    }
}
