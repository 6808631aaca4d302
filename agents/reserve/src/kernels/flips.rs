//! Annealing by flips of single units and of whole blobs, with incremental gains.
//!
//! A shortfall is allowed at a price for each target, which rises while the target is missed and falls
//! while it is met. So the search keeps near the edge of what is feasible, and crosses it freely.
//! While it is hot the price sets in gradually around the target. A sharp corner would make every
//! exchange of two units climb over a whole unit's worth.

use rand::Rng;

use super::patches::connect;
use crate::{ReserveModel, Selection};

/// After each stretch of this many flips, or of a sweep if that is shorter, the prices change by these factors.
const STRETCH: usize = 4000;
const PRICE_GROWTH: f64 = 1.03;
const PRICE_FADING: f64 = 0.99;
/// While it quenches, the price of a missed target grows by this factor for each sweep, up to this many times.
const QUENCH_GROWTH: f64 = 1.35;
const MOST_QUENCHES: usize = 120;
/// The width of a corner that is not rounded. It is not 0, as it divides.
const SHARP: f64 = 1e-100;
/// One move in this many is a blob, of at most this many units.
const BLOB_EVERY: u32 = 40;
const LARGEST_BLOB: f64 = 120.0;
/// A unit may leave a connected reserve if its neighbours meet again within this many units.
const LONGEST_DETOUR: usize = 150;

pub(crate) struct Flips {
    is_chosen: Vec<bool>,
    /// What choosing each unit would add to the cost, with its neighbours as they are.
    rises: Vec<f64>,
    /// For each target: what is missing, which is below zero once it is met, and the price of that. One that is not wanted has none.
    deficits: Vec<f64>,
    prices: Vec<f64>,
    /// For each target: the mean amount in a unit, and how far on either side of the target its price sets in.
    mean_amounts: Vec<f64>,
    widths: Vec<f64>,
    missed: usize,
    cost: f64,
    count: usize,
    free: Vec<u32>,
    /// The next of the free units to try, and how many tries until the prices change.
    cursor: usize,
    quenches: usize,
    blob: Vec<u32>,
    stamps: Vec<u32>,
    stamp: u32,
    /// The cheapest choice so far that meets every wanted target.
    pub best: Option<(f64, Selection)>,
    pub work: usize,
}

/// The deficit where that is above 0, with the corner rounded by a parabola.
#[inline]
fn shortfall(deficit: f64, width: f64) -> f64 {
    let inside = (deficit + width).clamp(0.0, 2.0 * width);
    inside * inside / (4.0 * width) + (deficit - width).max(0.0)
}

impl Flips {
    /// Starts near these units. `multipliers` are the first prices.
    pub fn new(model: &ReserveModel, units: &[u32], is_wanted: Vec<bool>, multipliers: Option<&[f64]>) -> Self {
        let mut is_chosen = model.reserve.flags(units);
        is_chosen
            .iter_mut()
            .zip(&model.statuses)
            .for_each(|(is_chosen, status)| *is_chosen = status.unwrap_or(*is_chosen));
        if model.reserve.connected {
            connect(model, &mut is_chosen);
        }
        let sides = |unit: u32| model.neighbours.prices[model.neighbours.arcs(unit)].iter().sum::<f64>();
        let rises: Vec<f64> = model.unit_ids().map(|unit| model.costs[unit as usize] + sides(unit)).collect();
        let typical = (rises.iter().map(|rise| rise.abs()).sum::<f64>() / rises.len() as f64).max(f64::MIN_POSITIVE);
        let mean_amount = |target: &crate::Target| {
            let total: f64 = target.amounts.iter().map(|entry| entry.1.abs()).sum();
            (total / target.amounts.len().max(1) as f64).max(1e-100)
        };
        let mean_amounts: Vec<f64> = model.reserve.targets.iter().map(mean_amount).collect();
        let price = |(target, mean): (usize, &f64)| {
            let guess = typical / mean / (1.0 + model.amounts.entries() as f64 / rises.len() as f64);
            // At the target itself half the price applies.
            f64::from(is_wanted[target])
                * multipliers.map_or(0.1 * guess, |multipliers| (2.0 * multipliers[target]).max(0.02 * guess))
        };
        let prices: Vec<f64> = mean_amounts.iter().enumerate().map(price).collect();
        let mut search = Self {
            is_chosen: vec![false; rises.len()],
            stamps: vec![0; rises.len()],
            rises,
            missed: model.demands.iter().zip(&prices).filter(|(demand, price)| **demand > 0.0 && **price > 0.0).count(),
            deficits: model.demands.clone(),
            widths: vec![SHARP; prices.len()],
            prices,
            mean_amounts,
            cost: 0.0,
            count: 0,
            free: ateam_search::sparse::positions(&model.statuses, Option::is_none),
            cursor: 0,
            quenches: 0,
            blob: Vec::new(),
            stamp: 0,
            best: None,
            work: 8 * model.size(),
        };
        for unit in model.unit_ids().filter(|&unit| is_chosen[unit as usize]) {
            search.flip(model, unit);
        }
        search.record();
        search
    }

    /// What a unit costs with half its boundary, as a scale for temperatures.
    pub fn typical_cost(model: &ReserveModel) -> f64 {
        let mut sizes: Vec<f64> =
            model.costs.iter().step_by(1 + model.costs.len() / 1000).map(|cost| cost.abs()).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let median = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
        0.5 * median + 0.5 * model.neighbours.prices.iter().sum::<f64>() / model.costs.len() as f64
    }

    /// Rounds each target's corner over this many of its mean amounts.
    pub fn soften(&mut self, softness: f64) {
        self.widths.iter_mut().zip(&self.mean_amounts).for_each(|(width, mean)| *width = (softness * mean).max(SHARP));
    }

    pub fn free_count(&self) -> usize {
        self.free.len()
    }

    /// What a flip would add to the cost and to the price of the shortfalls.
    #[inline]
    fn change(&self, model: &ReserveModel, unit: u32) -> f64 {
        let sign = if self.is_chosen[unit as usize] { -1.0 } else { 1.0 };
        let mut change = sign * self.rises[unit as usize];
        model.amounts.line(unit).visit(|target, amount| {
            let (deficit, width) = (self.deficits[target], self.widths[target]);
            change += self.prices[target] * (shortfall(deficit - sign * amount, width) - shortfall(deficit, width));
        });
        change
    }

    #[inline]
    fn flip(&mut self, model: &ReserveModel, unit: u32) {
        let is_chosen = &mut self.is_chosen[unit as usize];
        *is_chosen = !*is_chosen;
        let sign = if *is_chosen { 1.0 } else { -1.0 };
        self.count = self.count.wrapping_add_signed(sign as isize);
        self.cost += sign * self.rises[unit as usize];
        for arc in model.neighbours.arcs(unit) {
            self.rises[model.neighbours.heads[arc] as usize] -= 2.0 * sign * model.neighbours.prices[arc];
        }
        model.amounts.line(unit).visit(|target, amount| {
            let was_missed = self.deficits[target] > 0.0;
            self.deficits[target] -= sign * amount;
            if self.prices[target] > 0.0 {
                self.missed = self.missed + usize::from(self.deficits[target] > 0.0) - usize::from(was_missed);
            }
        });
        self.work += 60;
    }

    fn record(&mut self) {
        if self.missed == 0 && self.best.as_ref().is_none_or(|best| self.cost < best.0 - 1e-12 * best.0.abs()) {
            self.best = Some((self.cost, Selection::of(&self.is_chosen)));
            self.work += self.is_chosen.len();
        }
    }

    /// Whether a connected reserve stays so, as far as a short search can tell.
    fn may_flip(&mut self, model: &ReserveModel, unit: u32) -> bool {
        let chosen_around =
            || model.neighbours.around(unit).iter().copied().filter(|&other| self.is_chosen[other as usize]);
        let Some(first) = chosen_around().next().filter(|_| self.is_chosen[unit as usize]) else {
            return self.is_chosen[unit as usize] || self.count == 0 || chosen_around().next().is_some();
        };
        self.stamp += 1;
        (self.stamps[unit as usize], self.stamps[first as usize]) = (self.stamp, self.stamp);
        let mut reached = vec![first];
        for next in 0..LONGEST_DETOUR {
            let Some(&from) = reached.get(next) else { break };
            let is_new = |&&other: &&u32| {
                self.is_chosen[other as usize]
                    && std::mem::replace(&mut self.stamps[other as usize], self.stamp) != self.stamp
            };
            reached.extend(model.neighbours.around(from).iter().filter(is_new));
            self.work += 30;
            if chosen_around().all(|other| self.stamps[other as usize] == self.stamp) {
                return true;
            }
        }
        false
    }

    /// Flips a unit and others like it around it, and takes that back unless it costs less than `allowance`.
    fn try_blob(&mut self, model: &ReserveModel, seed: u32, allowance: f64, rng: &mut ateam::Rng) {
        let was_chosen = self.is_chosen[seed as usize];
        let size = LARGEST_BLOB.powf(rng.random::<f64>().powi(2)) as usize + 1;
        let mut blob = std::mem::take(&mut self.blob);
        blob.clear();
        let mut change = 0.0;
        let mut next = Some(seed);
        let mut best = (allowance, 0);
        let mut rim: Vec<u32> = Vec::new();
        while let Some(unit) =
            next.filter(|&unit| blob.len() < size && (!model.reserve.connected || self.may_flip(model, unit)))
        {
            change += self.change(model, unit);
            self.flip(model, unit);
            blob.push(unit);
            best = if change < best.0 { (change, blob.len()) } else { best };
            rim.extend(model.neighbours.around(unit).iter().filter(|&&other| model.statuses[other as usize].is_none()));
            rim.retain(|&other| self.is_chosen[other as usize] == was_chosen);
            // It grows where that costs least, among the latest on its rim.
            let recent = &rim[rim.len().saturating_sub(12)..];
            next = recent
                .iter()
                .map(|&other| (self.change(model, other), other))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|least| least.1);
            self.work += 25 * recent.len() + rim.len();
        }
        for &unit in blob[best.1..].iter().rev() {
            self.flip(model, unit);
        }
        self.blob = blob;
    }

    fn try_unit(&mut self, model: &ReserveModel, allowance: impl FnOnce() -> f64) {
        let unit = self.free[self.cursor];
        self.cursor = if self.cursor + 1 < self.free.len() { self.cursor + 1 } else { 0 };
        self.work += 25;
        if self.change(model, unit) < allowance() && (!model.reserve.connected || self.may_flip(model, unit)) {
            self.flip(model, unit);
            // On a large landscape a copy at every gain would take all the time.
            if self.free.len() <= STRETCH {
                self.record();
            }
        }
    }

    /// One stretch of flips at a temperature. Returns how many were tried.
    pub fn anneal(&mut self, model: &ReserveModel, temperature: f64, rng: &mut ateam::Rng) -> usize {
        let tries = STRETCH.min(self.free.len());
        let allowance = |rng: &mut ateam::Rng| -temperature * f64::from(rng.random::<f32>().max(1e-9).ln());
        for _ in 0..tries {
            self.try_unit(model, || allowance(rng));
        }
        for _ in 0..(tries as u32).div_ceil(BLOB_EVERY) * u32::from(model.neighbours.arc_count() > 0) {
            self.try_blob(model, self.free[rng.random_range(0..self.free.len())], allowance(rng), rng);
        }
        let pace = tries as f64 / self.free.len().max(1) as f64;
        let (growth, fading) = (PRICE_GROWTH.powf(pace), PRICE_FADING.powf(pace));
        for (price, &deficit) in self.prices.iter_mut().zip(&self.deficits).filter(|(price, _)| **price > 0.0) {
            *price = (*price * if deficit > 0.0 { growth } else { fading }).clamp(1e-100, 1e100);
        }
        if self.free.len() <= 10 * STRETCH {
            self.record();
        }
        tries.max(1)
    }

    /// One sweep with no heat, after which each missed target gets dearer. Returns false once it is at rest on a solution, or gives up.
    pub fn quench(&mut self, model: &ReserveModel, rng: &mut ateam::Rng) -> bool {
        let before = (self.cost, self.missed);
        self.soften(0.0);
        self.cursor = rng.random_range(0..self.free.len().max(1));
        for _ in 0..self.free.len() {
            self.try_unit(model, || 0.0);
        }
        self.record();
        self.quenches += 1;
        for (price, _) in self.prices.iter_mut().zip(&self.deficits).filter(|(_, deficit)| **deficit > 0.0) {
            *price *= QUENCH_GROWTH;
        }
        // A connected reserve may have to cross barren land, which no price makes worth a single step.
        if model.reserve.connected && self.missed > 0 && before == (self.cost, self.missed) {
            self.reach_out(model);
        }
        (self.missed > 0 || self.cost < before.0 - 1e-4 * before.0.abs()) && self.quenches < MOST_QUENCHES
    }

    /// Takes in the unit that gains most, with a corridor to it.
    fn reach_out(&mut self, model: &ReserveModel) {
        let gains = self
            .free
            .iter()
            .filter(|&&unit| !self.is_chosen[unit as usize])
            .map(|&unit| (self.change(model, unit), unit));
        let Some((_, wanted)) = gains.filter(|gain| gain.0 < 0.0).min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let mut is_chosen = self.is_chosen.clone();
        is_chosen[wanted as usize] = true;
        connect(model, &mut is_chosen);
        for unit in model.unit_ids() {
            if is_chosen[unit as usize] != self.is_chosen[unit as usize] {
                self.flip(model, unit);
            }
        }
        self.work += 20 * model.size();
    }
}
