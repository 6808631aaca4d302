//! The plain sums that show too little capacity. Each place that must be served puts its whole load on one open
//! site, so the open sites need room for all that load, and one of them for the greatest.

use ateam::input::excerpt;
use ateam::{Conflict, Granularity, Restriction};
use ateam_binary::toolkit::fixing;
use ateam_search::SafeSum;

use super::Siting;

pub(crate) struct Shortfall {
    /// The sum, in words.
    pub reason: String,
    pub conflict: Conflict,
}

/// A sum for a message, without its float error.
fn total(values: impl Iterator<Item = f64> + Clone) -> f64 {
    Granularity::of(values.clone()).tidy(values.sum::<SafeSum>().nearest())
}

impl Siting {
    pub(crate) fn place_restriction(&self, place: u32) -> Restriction {
        Restriction::among("places", self.places.name(place))
    }

    pub(crate) fn capacity_restriction(&self, site: u32) -> Restriction {
        Restriction::among("limits on capacity", format!("capacity of {}", self.sites.name(site)))
    }

    pub(crate) fn shortfall(&self) -> Option<Shortfall> {
        self.capacities.as_ref()?;
        let all: Vec<u32> = (0..self.costs.len() as u32).collect();
        let (banned, allowed): (Vec<u32>, Vec<u32>) =
            all.iter().partition(|&&site| self.statuses[site as usize] == Some(false));
        // The bans are to blame only if there would be room without them.
        self.shortfall_of(&all).or_else(|| {
            let mut shortfall = self.shortfall_of(&allowed)?;
            shortfall.conflict.restrictions.extend(banned.iter().map(|&site| fixing(&self.sites.name(site), false)));
            Some(shortfall)
        })
    }

    fn shortfall_of(&self, candidates: &[u32]) -> Option<Shortfall> {
        let load_of = |place: &u32| self.loads[*place as usize];
        let mut places: Vec<u32> =
            self.place_ids().filter(|&place| self.forfeit(place).nearest().is_infinite()).collect();
        places.retain(|place| load_of(place) > 0.0);
        let rooms = self.rooms();
        let room_of = |site: &u32| rooms[*site as usize];
        if candidates.iter().any(|site| room_of(site).is_infinite()) {
            return None;
        }
        let mut sites = candidates.to_vec();
        sites.sort_by(|a, b| room_of(b).total_cmp(&room_of(a)));
        let load: SafeSum = places.iter().map(load_of).sum();
        let is_short = |sites: &[u32]| (load - sites.iter().map(room_of).sum::<SafeSum>()).exceeds(0.0);
        let capacity = |sites: &[u32]| total(sites.iter().map(|&site| self.capacity(site)));
        let of_all = format!("the places have a load of {}", total(places.iter().map(load_of)));

        let heaviest = places.iter().copied().max_by(|a, b| load_of(a).total_cmp(&load_of(b)))?;
        let largest = &sites[..self.max_sets.unwrap_or(usize::MAX).min(sites.len())];
        let (reason, option) = if is_short(&sites) {
            (format!("{of_all}, and the sites a capacity of only {}", capacity(&sites)), None)
        } else if load_of(&heaviest) > room_of(sites.first()?) {
            places = vec![heaviest];
            let (name, most) = (excerpt(&self.places.name(heaviest)), capacity(&sites[..1]));
            (format!("`{name}` has a load of {}, and no site a capacity above {most}", load_of(&heaviest)), None)
        } else if is_short(largest) {
            let counts: Vec<usize> = (0..=sites.len()).collect();
            let needed = counts.partition_point(|&count| is_short(&sites[..count]));
            let reason = format!(
                "{of_all}, and the {} largest sites a capacity of only {}, so at least {needed} are needed",
                largest.len(),
                capacity(largest)
            );
            (reason, Some(self.terms.limit_option()))
        } else {
            let budget =
                self.budget.filter(|&budget| self.least_cost_of_room(&sites, &rooms, load) > self.spendable(budget))?;
            (format!("{of_all}, and a budget of {budget} cannot buy that much capacity"), Some("--budget"))
        };
        let capacities = candidates.iter().map(|&site| self.capacity_restriction(site));
        let places = places.into_iter().map(|place| self.place_restriction(place));
        let restrictions = option.map(Restriction::named).into_iter().chain(capacities).chain(places).collect();
        Some(Shortfall { reason, conflict: Conflict::new(restrictions) })
    }

    /// No choice of these sites with room for the load costs less. For any price of room, a choice costs at least
    /// the price of the load and each site's loss at that price. The best price is that of the last site needed.
    fn least_cost_of_room(&self, sites: &[u32], rooms: &[f64], load: SafeSum) -> f64 {
        let rate = |site: &u32| self.costs[*site as usize] / rooms[*site as usize];
        let mut by_rate: Vec<u32> = sites.iter().copied().filter(|&site| rooms[site as usize] > 0.0).collect();
        by_rate.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
        let (mut left, mut price) = (load.lower(), 0.0);
        for site in &by_rate {
            if left > 0.0 {
                (left, price) = (left - rooms[*site as usize], rate(site).max(0.0));
            }
        }
        let loss = |&site: &u32| {
            (SafeSum::from(self.costs[site as usize]) - SafeSum::product(price, rooms[site as usize])).lower().min(0.0)
        };
        (SafeSum::product(price, load.lower()) + sites.iter().map(loss).sum::<SafeSum>()).lower()
    }
}
