//! What siting agents see: the question, and its limits as rows over the sites.

use std::sync::Arc;

use ateam::{Granularity, Item, Model};
use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;
use rand::SeedableRng;

use crate::kernels::ejection::Ejection;
use crate::kernels::start;
use crate::kernels::swaps::Swaps;
use crate::kernels::table::Table;
use crate::{Aim, Plan, Siting};

/// A siting question, with sites and places in the user's numbering from 0.
pub struct SitingModel {
    pub(crate) siting: Arc<Siting>,
    pub(crate) granularity: Granularity,
    /// The sites that are not forbidden.
    pub(crate) candidates: Vec<u32>,
    /// The most of each limit, and what each site takes of them.
    pub(crate) limits: Vec<f64>,
    pub(crate) takings: Sparse,
    /// Whether the first limit is on all sites, so that a bound should keep it whole.
    pub(crate) has_main_limit: bool,
    /// The most load of each site.
    pub(crate) rooms: Vec<f64>,
    /// For each place, the distance to its nearest candidate.
    pub(crate) nearest: Vec<f64>,
    /// What every plan costs beside its sites, trips and forfeits, to steer by.
    pub(crate) constant: f64,
    /// No trip is longer.
    pub(crate) longest: f64,
}

impl SitingModel {
    /// The question.
    pub fn siting(&self) -> &Siting {
        &self.siting
    }

    pub(crate) fn has_capacities(&self) -> bool {
        self.siting.capacities.is_some()
    }

    pub(crate) fn place_count(&self) -> usize {
        self.nearest.len()
    }

    /// The places, and then the limits.
    pub(crate) fn row_count(&self) -> usize {
        self.place_count() + self.limits.len()
    }

    /// The work of judging a plan.
    pub fn check_work(&self) -> usize {
        200 * self.place_count() + 10 * self.rooms.len() + self.takings.entries()
    }

    /// A plan, which keeps the assignment only where capacities make it matter.
    pub(crate) fn plan(&self, open: Vec<u32>, served_by: Vec<Option<u32>>) -> Plan {
        Plan::new(open, self.has_capacities().then_some(served_by))
    }

    /// A plan with as many of these sites as the limits allow, if one is easily had.
    pub fn repair(&self, wanted: &[u32]) -> Option<Plan> {
        let rng = &mut ateam::Rng::seed_from_u64(1);
        let open = start::within_limits(self, wanted, rng)?;
        let table = Table::around(self, &open, &[], rng);
        let plan = match self.has_capacities() {
            true => Ejection::new(self, table, &open, None, rng).plan(self),
            false => Plan::new(Swaps::new(self, table, &open).open_sites(), None),
        };
        plan.check(self).is_ok().then_some(plan)
    }
}

impl Model for SitingModel {
    type Solution = Plan;

    fn capacity(&self) -> usize {
        12
    }

    /// Every place at its nearest candidate, and every site that pays.
    fn floor(&self) -> f64 {
        let siting = &self.siting;
        if siting.aim == Aim::Center {
            return self.nearest.iter().copied().fold(0.0, f64::max);
        }
        let trip = |(place, &distance): (u32, &f64)| {
            let cost = if distance <= self.longest {
                SafeSum::product(distance, siting.rate(place)).lower()
            } else {
                f64::INFINITY
            };
            cost.min(siting.forfeit(place).lower())
        };
        let opening = |&site: &u32| {
            siting.opening_cost(site).min(if siting.statuses[site as usize].is_some() { f64::INFINITY } else { 0.0 })
        };
        (siting.constant()
            + (0..).zip(&self.nearest).map(trip).chain(self.candidates.iter().map(opening)).sum::<SafeSum>())
        .lower()
    }

    fn ceiling(&self) -> f64 {
        let siting = &self.siting;
        let trip = |place: u32| {
            let forfeit = Some(siting.forfeit(place).upper()).filter(|forfeit| forfeit.is_finite());
            SafeSum::product(self.longest, siting.rate(place)).upper().max(forfeit.unwrap_or(0.0))
        };
        let openings = self.candidates.iter().map(|&site| siting.opening_cost(site).max(0.0));
        if siting.aim == Aim::Center {
            self.longest
        } else {
            (siting.constant() + siting.place_ids().map(trip).chain(openings).sum::<SafeSum>()).upper()
        }
    }
}
