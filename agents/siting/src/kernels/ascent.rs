//! The Lagrangian subproblem of some sites. The main limit stays in it,
//! so it is a continuous knapsack, and gets its best price outright.

use std::sync::Arc;

use ateam_search::ascent::{Ascent, Oracle, Pace, add_levels};

use super::pricing;
use super::table::Table;
use crate::SitingModel;

/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 1e-3;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;

pub(crate) struct SiteOracle {
    pub table: Arc<Table>,
    /// Whether each site of the table is fixed open or closed.
    statuses: Vec<Option<bool>>,
    gains: Vec<f64>,
    members: Vec<Vec<u32>>,
    reduced_costs: Vec<f64>,
    /// The subproblem's solution.
    pub levels: Vec<f64>,
}

impl SiteOracle {
    pub fn new(model: &SitingModel, table: Arc<Table>, statuses: Vec<Option<bool>>) -> Self {
        let zeros = vec![0.0; table.sites.len()];
        let members = vec![Vec::new(); if model.has_capacities() { zeros.len() } else { 0 }];
        Self { table, statuses, gains: zeros.clone(), members, reduced_costs: zeros.clone(), levels: zeros }
    }

    /// A remote place moves by longer steps than a central one. Its bounds are without the model's constant.
    pub fn ascent(self, model: &SitingModel, multipliers: Vec<f64>, pace: Pace) -> Ascent<Self> {
        let table = &self.table;
        let offers = &multipliers[..model.place_count()];
        let mean = (offers.iter().sum::<f64>() / offers.len() as f64).max(f64::MIN_POSITIVE);
        let mut largest = vec![f64::MIN_POSITIVE; model.limits.len()];
        for &site in &table.sites {
            model.takings.line(site).visit(|limit, amount| largest[limit] = largest[limit].max(amount.abs()));
        }
        // A limit's price acts on a whole site, as the offers of all its places do.
        let per_site =
            (offers.len() as f64 / model.siting().max_sets.unwrap_or(table.sites.len()).max(1) as f64).max(1.0).sqrt();
        let of_limits =
            largest.into_iter().map(|amount| if amount > f64::MIN_POSITIVE { per_site / amount } else { 1.0 });
        let scales: Vec<f64> = offers.iter().map(|offer| (0.1 + offer / mean).sqrt()).chain(of_limits).collect();
        Ascent::scaled(self, multipliers, scales, 0, pace)
    }

    /// Makes the cheapest changes that meet the main limit, and returns the price of the last.
    fn keep_main_limit(&mut self, model: &SitingModel) -> f64 {
        let amount =
            |site: u32| model.takings.line(site).iter().find(|taking| taking.0 == 0).map_or(0.0, |taking| taking.1);
        let mut excess = -model.limits[0];
        let mut changes: Vec<(f64, f64, usize)> = Vec::new();
        for (number, &site) in self.table.sites.iter().enumerate() {
            let amount = amount(site);
            excess += amount * self.levels[number];
            if self.statuses[number].is_none() && amount != 0.0 && (amount > 0.0) == (self.levels[number] > 0.0) {
                changes.push(((self.reduced_costs[number] / amount).abs(), amount.abs(), number));
            }
        }
        let by_price = |a: &(f64, f64, usize), b: &(f64, f64, usize)| a.0.total_cmp(&b.0);
        match excess as usize {
            // A count needs no order among the changes, only the last.
            count if model.siting().max_sets.is_some() && (1..=changes.len()).contains(&count) => {
                _ = changes.select_nth_unstable_by(count - 1, by_price)
            }
            _ => changes.sort_unstable_by(by_price),
        }
        let mut last_price = 0.0;
        for (price, amount, number) in changes {
            if excess <= 0.0 {
                break;
            }
            self.levels[number] = (self.levels[number] - (excess / amount).min(1.0)).abs();
            (excess, last_price) = (excess - amount, price);
        }
        last_price
    }

    fn find_subgradient(&self, model: &SitingModel, multipliers: &[f64], subgradient: &mut [f64]) {
        let (of_places, of_limits) = subgradient.split_at_mut(model.place_count());
        of_places.fill(1.0);
        of_limits.iter_mut().zip(&model.limits).for_each(|(slope, most)| *slope = -most);
        for (number, &level) in self.levels.iter().enumerate().filter(|(_, level)| **level > 0.0) {
            model.takings.line(self.table.sites[number]).visit(|limit, amount| of_limits[limit] += level * amount);
            self.members.get(number).into_iter().flatten().for_each(|&place| of_places[place as usize] -= level);
        }
        for (place, (slope, &offer)) in (0..).zip(of_places.iter_mut().zip(multipliers)) {
            if !model.has_capacities() {
                let cheaper = self.table.rows.of(place).iter().take_while(|link| link.cost < offer);
                *slope -= cheaper.map(|link| self.levels[link.to as usize]).sum::<f64>();
            }
            if offer >= self.table.horizons[place as usize] {
                *slope = slope.min(0.0);
            }
        }
        if model.has_main_limit {
            of_limits[0] = 0.0;
        }
    }
}

impl Oracle for SiteOracle {
    type Problem = SitingModel;

    fn solve(&mut self, model: &SitingModel, multipliers: &mut [f64], subgradient: &mut [f64]) -> (f64, usize) {
        let (offers, prices) = multipliers.split_at_mut(model.place_count());
        for (offer, &horizon) in offers.iter_mut().zip(&self.table.horizons) {
            *offer = offer.min(horizon);
        }
        if model.has_main_limit {
            prices[0] = 0.0;
        }
        let work = pricing::gains(model, &self.table, offers, &mut self.gains, &mut self.members);
        for (number, &site) in self.table.sites.iter().enumerate() {
            let reduced_cost =
                model.siting().opening_cost(site) + model.takings.line(site).dot(prices) - self.gains[number];
            self.reduced_costs[number] = reduced_cost;
            self.levels[number] = f64::from(self.statuses[number].unwrap_or(reduced_cost < 0.0));
        }
        let income = offers.iter().sum::<f64>() - dot(prices, &model.limits);
        if model.has_main_limit {
            prices[0] = self.keep_main_limit(model);
        }
        self.find_subgradient(model, multipliers, subgradient);
        (income + dot(&self.reduced_costs, &self.levels), 2 * work + 30 * self.levels.len() + 10 * multipliers.len())
    }

    fn gap(&self, _: &SitingModel, reached: f64, target: f64) -> f64 {
        match target.is_finite() {
            true => (target - reached).max(LEAST_GAP * target.abs()),
            false => BLIND_GAP * reached.abs().max(1.0),
        }
    }

    fn variables(&self, _: &SitingModel) -> usize {
        self.levels.len()
    }

    fn add_solution(&self, weight: f64, average: &mut [f64]) {
        add_levels(self.levels.iter().copied(), weight, average);
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
