//! Maximises the Lagrangian bound by the volume algorithm. The main limit stays in the subproblem,
//! which is then a continuous knapsack, and gets its best price outright.

use std::sync::Arc;

use ateam_search::Pricing;
use ateam_search::ascent::{Pace, Volume};

use super::pricing;
use super::table::Table;
use crate::SitingModel;

/// Steps are sized as if at least this share of the target were still to gain, or they would vanish.
const LEAST_GAP: f64 = 1e-3;
/// With no solution known, the bound is guessed to be able to rise by this share.
const BLIND_GAP: f64 = 0.1;

pub(crate) struct Ascent {
    pub table: Arc<Table>,
    /// Whether each site of the table is fixed open or closed.
    pub statuses: Vec<Option<bool>>,
    volume: Volume,
    /// The volume algorithm sees each multiplier over this, so that a remote place moves by longer steps than a central one.
    scales: Vec<f64>,
    trial: Vec<f64>,
    pub best: Vec<f64>,
    /// The estimate of the LP's solution.
    pub average: Vec<f64>,
    gains: Vec<f64>,
    members: Vec<Vec<u32>>,
    reduced_costs: Vec<f64>,
    /// The subproblem's solution.
    pub levels: Vec<f64>,
    subgradient: Vec<f64>,
    pub iterations: usize,
}

impl Ascent {
    pub fn new(
        model: &SitingModel,
        table: Arc<Table>,
        statuses: Vec<Option<bool>>,
        multipliers: Vec<f64>,
        pace: Pace,
    ) -> Self {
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
        let mut volume =
            Volume::new(multipliers.iter().zip(&scales).map(|(multiplier, scale)| multiplier / scale).collect(), 0);
        volume.set_pace(pace);
        let zeros = vec![0.0; table.sites.len()];
        Self {
            members: vec![Vec::new(); if model.has_capacities() { zeros.len() } else { 0 }],
            table,
            statuses,
            volume,
            scales,
            trial: multipliers.clone(),
            subgradient: multipliers.clone(),
            best: multipliers,
            average: zeros.clone(),
            gains: zeros.clone(),
            reduced_costs: zeros.clone(),
            levels: zeros,
            iterations: 0,
        }
    }

    /// The best bound so far as a plain float sum, without the model's constant: good to steer by, and no proof.
    pub fn estimate(&self) -> f64 {
        self.volume.best()
    }

    pub fn step_size(&self) -> f64 {
        self.volume.pace().step
    }

    /// Goes on with other sites, from the same multipliers and in the same direction.
    pub fn change_table(&mut self, model: &SitingModel, table: Table) {
        self.average = table
            .sites
            .iter()
            .map(|&site| self.table.number(site).map_or(0.0, |old| self.average[old as usize]))
            .collect();
        self.statuses = ateam_search::sparse::pick(&model.siting().statuses, &table.sites);
        for values in [&mut self.gains, &mut self.reduced_costs, &mut self.levels] {
            values.resize(table.sites.len(), 0.0);
        }
        self.members.resize(if model.has_capacities() { table.sites.len() } else { 0 }, Vec::new());
        self.table = Arc::new(table);
        self.volume.revalue();
    }

    /// What the best multipliers prove of the table's sites, as they are fixed.
    pub fn price(&mut self, model: &SitingModel) -> Pricing {
        pricing::gains(model, &self.table, &self.best, &mut self.gains, &mut self.members);
        let sites = self
            .table
            .sites
            .iter()
            .zip(&self.statuses)
            .zip(&self.gains)
            .map(|((&site, &status), &gain)| (site, status, gain));
        pricing::price(model, &self.best, |place| self.table.horizons[place as usize], sites)
    }

    /// One step toward `target`, which is without the model's constant too. Returns the work done.
    pub fn iterate(&mut self, model: &SitingModel, target: f64) -> usize {
        let places = model.place_count();
        for (multiplier, (scaled, scale)) in self.trial.iter_mut().zip(self.volume.trial().iter().zip(&self.scales)) {
            *multiplier = scaled * scale;
        }
        for (offer, &horizon) in self.trial.iter_mut().zip(&self.table.horizons) {
            *offer = offer.min(horizon);
        }
        if model.has_main_limit {
            self.trial[places] = 0.0;
        }
        let work = pricing::gains(model, &self.table, &self.trial, &mut self.gains, &mut self.members);
        for (number, &site) in self.table.sites.iter().enumerate() {
            let reduced_cost = model.siting().opening_cost(site) + model.takings.line(site).dot(&self.trial[places..])
                - self.gains[number];
            self.reduced_costs[number] = reduced_cost;
            self.levels[number] = f64::from(self.statuses[number].unwrap_or(reduced_cost < 0.0));
        }
        let mut value = self.trial[..places].iter().sum::<f64>() - dot(&self.trial[places..], &model.limits);
        if model.has_main_limit {
            self.trial[places] = self.keep_main_limit(model);
        }
        value += dot(&self.reduced_costs, &self.levels);
        if value > self.estimate() {
            self.best.copy_from_slice(&self.trial);
        }
        self.find_subgradient(model);
        let reached = value.max(self.estimate());
        let gap = match target.is_finite() {
            true => (target - reached).max(LEAST_GAP * target.abs()),
            false => BLIND_GAP * reached.abs().max(1.0),
        };
        let blend = self.volume.advance(value, &self.subgradient, gap);
        for (share, level) in self.average.iter_mut().zip(&self.levels) {
            // Flushed to zero, as denormal numbers are slow.
            *share = if *share < 1e-9 { 0.0 } else { *share * (1.0 - blend) } + blend * level;
        }
        self.iterations += 1;
        2 * work + 30 * self.levels.len() + 10 * self.trial.len()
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

    fn find_subgradient(&mut self, model: &SitingModel) {
        let (of_places, of_limits) = self.subgradient.split_at_mut(model.place_count());
        of_places.fill(1.0);
        of_limits.iter_mut().zip(&model.limits).for_each(|(slope, most)| *slope = -most);
        for (number, &level) in self.levels.iter().enumerate().filter(|(_, level)| **level > 0.0) {
            model.takings.line(self.table.sites[number]).visit(|limit, amount| of_limits[limit] += level * amount);
            self.members.get(number).into_iter().flatten().for_each(|&place| of_places[place as usize] -= level);
        }
        for (place, (slope, &offer)) in (0..).zip(of_places.iter_mut().zip(&self.trial)) {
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
        for (slope, scale) in self.subgradient.iter_mut().zip(&self.scales) {
            *slope *= scale;
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
