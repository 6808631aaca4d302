//! The Lagrangian bound of some multipliers, computed so that it holds.
//!
//! Each place offers an amount for being served, and each limit has a price. A solution then costs at
//! least all the offers, less the limits at their prices, plus a *reduced cost* for each open site: its
//! cost, plus what it takes of the limits, less its *gain*. The gain is the most that it can make of the
//! offers beyond the costs of their trips, within its capacity.

use ateam_search::{Pricing, SafeSum};

use super::knapsack::{Knapsack, Offer};
use super::table::Table;
use crate::SitingModel;

/// Adds up each site's gain, and returns the work done. `members` gets the places that a site would take, if capacities decide that.
pub(crate) fn gains(
    model: &SitingModel,
    table: &Table,
    offers: &[f64],
    gains: &mut [f64],
    members: &mut [Vec<u32>],
) -> usize {
    let mut work = 0;
    if !model.has_capacities() {
        gains.fill(0.0);
        for (place, &offer) in model.siting().place_ids().zip(offers) {
            let links = table.rows.of(place);
            let cheaper = links
                .iter()
                .take_while(|link| link.cost < offer)
                .map(|link| gains[link.to as usize] += offer - link.cost);
            work += 10 + 2 * cheaper.count();
        }
        return work;
    }
    let mut knapsack = Knapsack::default();
    for site in table.site_ids() {
        let column = table.columns().of(site);
        let offer = |link: &super::table::Link| Offer {
            profit: offers[link.to as usize] - link.cost,
            load: model.siting().loads[link.to as usize],
            place: link.to,
        };
        knapsack.offers.clear();
        knapsack.offers.extend(column.iter().map(offer).filter(|offer| offer.profit > 0.0));
        let (gain, solving) = knapsack.solve(model.rooms[table.sites[site as usize] as usize]);
        gains[site as usize] = gain;
        std::mem::swap(&mut members[site as usize], &mut knapsack.chosen);
        work += 2 * column.len() + solving;
    }
    work
}

/// The bound over some sites with these gains, of which some are fixed. `horizon` is the least that a place can
/// cost if none of them serves it. A fixed site is in the bound, and its reduced cost is given as zero.
pub(crate) fn price(
    model: &SitingModel,
    multipliers: &[f64],
    horizon: impl Fn(u32) -> f64,
    sites: impl Iterator<Item = (u32, Option<bool>, f64)>,
) -> Pricing {
    let (offers, prices) = multipliers.split_at(model.place_count());
    let offered: SafeSum = (0..).zip(offers).map(|(place, offer)| offer.min(horizon(place))).sum();
    let charged: SafeSum = prices.iter().zip(&model.limits).map(|(&price, &most)| SafeSum::product(price, most)).sum();
    let mut income = model.siting().constant() + offered - charged;
    // Each trip's cost and each difference is rounded once, and each is at most its offer.
    let rounding = 4.0 * f64::EPSILON * offers.iter().sum::<f64>();
    let mut reduced_costs = Vec::new();
    for (site, status, gain) in sites {
        let taken: SafeSum = model
            .takings
            .line(site)
            .iter()
            .map(|(limit, amount)| SafeSum::product(prices[limit as usize], amount))
            .sum();
        let reduced_cost =
            taken + model.siting().opening_cost(site) - SafeSum::rounded(gain, 2 * offers.len() + 4, gain) - rounding;
        if status == Some(true) {
            income += reduced_cost;
        }
        reduced_costs.push(if status.is_none() { reduced_cost.lower() } else { 0.0 });
    }
    Pricing::new(income, reduced_costs)
}

/// The bound of the whole model, with a reduced cost for each candidate. It lists no more pairs than it must.
pub(crate) fn price_all(model: &SitingModel, multipliers: &[f64]) -> Pricing {
    let siting = model.siting();
    let radius = |place: u32| {
        if multipliers[place as usize] > 0.0 {
            multipliers[place as usize] / siting.rate(place) * (1.0 + 1e-9)
        } else {
            -1.0
        }
    };
    let mut site_gains = vec![0.0; model.candidates.len()];
    if model.has_capacities() {
        let table = Table::new(model, model.candidates.clone(), radius);
        gains(model, &table, multipliers, &mut site_gains, &mut vec![Vec::new(); table.sites.len()]);
    } else {
        let finder = siting.distances.among(&model.candidates);
        for place in siting.place_ids().filter(|&place| radius(place) >= 0.0) {
            let (offer, rate) = (multipliers[place as usize], siting.rate(place));
            finder.within(place, radius(place).min(model.longest), |site, distance| {
                site_gains[site as usize] += (offer - rate * distance).max(0.0)
            });
        }
    }
    let sites =
        model.candidates.iter().zip(site_gains).map(|(&site, gain)| (site, siting.statuses[site as usize], gain));
    price(model, multipliers, |place| siting.forfeit(place).lower(), sites)
}
