//! What siting agents see: the question, and its limits as rows over the sites.

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Granularity, Instance, Item, Model};
use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;
use rand::SeedableRng;

use crate::instance::Limit;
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
    pub(crate) fn new(siting: Arc<Siting>) -> Result<Self, String> {
        let candidates = ateam_search::sparse::positions(&siting.statuses, |&status| status != Some(false));
        let finder = siting.distances.among(&candidates);
        let nearest: Vec<f64> =
            siting.place_ids().map(|place| finder.nearest(place, 0).map_or(f64::INFINITY, |near| near.1)).collect();
        let must_be_served = |place: &u32| siting.forfeit(*place).nearest() == f64::INFINITY;
        let farthest = siting
            .place_ids()
            .filter(must_be_served)
            .max_by(|&a, &b| nearest[a as usize].total_cmp(&nearest[b as usize]));
        if let Some((place, needed)) = farthest
            .map(|place| (place, nearest[place as usize]))
            .filter(|far| far.1 > siting.reach() || far.1 == f64::INFINITY)
        {
            // Rounded up, so that the advice works as typed.
            let advice = if needed.is_finite() {
                format!("; --radius {} would reach all", (needed * 100.0).ceil() / 100.0)
            } else {
                String::new()
            };
            return Err(format!("no site can serve `{}`{advice}", excerpt(&siting.places.name(place))));
        }
        if let Some(shortfall) = siting.shortfall() {
            return Err(shortfall.reason);
        }
        let rooms = siting.rooms();
        let mut limits = siting.limits();
        let of_options = usize::from(siting.max_sets.is_some()) + usize::from(siting.budget.is_some());
        // The open sites must have room for all who must be served. This follows from the rest, and speeds the bound.
        let load = siting
            .place_ids()
            .filter(must_be_served)
            .map(|place| siting.loads[place as usize])
            .sum::<SafeSum>()
            .lower();
        let needs_room = siting.capacities.is_some() && load > 0.0;
        if needs_room {
            let amounts = (0..).zip(&rooms).map(|(site, room)| (site, -room.min(load))).collect();
            limits.insert(of_options, Limit { name: String::new(), amounts, most: -load });
        }
        let mut rows = Sparse::default();
        for limit in &limits {
            rows.push(limit.amounts.iter().copied());
        }
        Ok(Self {
            granularity: siting.granularity(),
            limits: limits.iter().map(|limit| limit.most).collect(),
            takings: rows.transposed(siting.costs.len()),
            has_main_limit: of_options > 0 || needs_room,
            longest: siting.distances.limit().min(siting.reach()),
            constant: siting.constant().nearest(),
            candidates,
            rooms,
            nearest,
            siting,
        })
    }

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

    /// The work of judging a plan.
    pub(crate) fn check_work(&self) -> usize {
        200 * self.place_count() + 10 * self.rooms.len() + self.takings.entries()
    }

    /// A plan, which keeps the assignment only where capacities make it matter.
    pub(crate) fn plan(&self, open: Vec<u32>, served_by: Vec<Option<u32>>) -> Plan {
        Plan::new(open, self.has_capacities().then_some(served_by))
    }

    /// A plan with as many of these sites as the limits allow, if one is easily had.
    pub(crate) fn repair(&self, wanted: &[u32]) -> Option<Plan> {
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
