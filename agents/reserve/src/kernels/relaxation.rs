//! The Lagrangian relaxation of the targets. What remains is a term for each unit and a price for each
//! boundary, and the least of those is a minimum cut (Picard and Ratliff). Its best bound is the LP's.
//!
//! Every term is rounded down to a whole number of small steps, so the cut is exact and its value a true bound.
//! Under a budget the objective is minus the features that are met, and the budget is relaxed as well.

use ateam_search::{Pricing, SafeSum};

use super::flow::Flow;
use crate::ReserveModel;

/// All costs and prices add up to about this many steps, which floats hold exactly.
const STEPS: f64 = (1_u64 << 50) as f64;

#[derive(Clone)]
pub(crate) struct Relaxation {
    flow: Flow,
    /// Steps for each unit of cost: a power of two.
    scale: f64,
    /// For each unit: a term that outweighs all its boundaries, and the term that the flow has.
    decisive: Vec<i64>,
    terms: Vec<i64>,
    /// The units, and the features, of the last solution.
    pub is_chosen: Vec<bool>,
    pub is_counted: Vec<bool>,
}

impl Relaxation {
    pub fn new(model: &ReserveModel) -> Self {
        let graph = &model.neighbours;
        let total: f64 = if model.allowance.is_some() {
            1.0 + model.demands.len() as f64
        } else {
            graph.prices.iter().chain(&model.costs).map(|cost| cost.abs()).sum()
        };
        let scale = (STEPS / total.max(1e-100)).log2().floor().exp2();
        let capacities: Vec<i64> = graph.prices.iter().map(|price| (price * scale) as i64).collect();
        let decisive: Vec<i64> =
            model.unit_ids().map(|unit| 1 + capacities[graph.arcs(unit)].iter().sum::<i64>()).collect();
        let units = decisive.len();
        Self {
            flow: Flow::new(units, capacities),
            scale,
            decisive,
            terms: vec![0; units],
            is_chosen: vec![false; units],
            is_counted: Vec::new(),
        }
    }

    pub fn take_work(&mut self, model: &ReserveModel) -> usize {
        std::mem::take(&mut self.flow.work) + 4 * model.size()
    }

    /// At most what a unit costs, less what the targets pay for it.
    fn own_term(model: &ReserveModel, multipliers: &[f64], unit: u32) -> f64 {
        let cost = model.costs[unit as usize] * multipliers.get(model.demands.len()).unwrap_or(&1.0);
        let (mut paid, mut size) = (0.0, cost.abs());
        let amounts = model.amounts.line(unit);
        amounts.visit(|target, amount| {
            paid += multipliers[target] * amount;
            size += (multipliers[target] * amount).abs();
        });
        SafeSum::rounded(cost - paid, 2 * amounts.len() + 2, size).lower()
    }

    /// The bound of some multipliers, for the solutions with these units fixed.
    pub fn solve(&mut self, model: &ReserveModel, statuses: &[Option<bool>], multipliers: &[f64]) -> SafeSum {
        let mut bound = self.income(model, multipliers);
        for unit in model.unit_ids() {
            let (own, number) = (Self::own_term(model, multipliers, unit), unit as usize);
            let decisive = self.decisive[number];
            let steps = (own * self.scale).floor().clamp(-decisive as f64, decisive as f64) as i64;
            let term = statuses[number].map_or(steps, |is_in| if is_in { -decisive } else { decisive });
            // A unit with such a term is in every least cut, so its true term can take that one's place.
            if term == -decisive {
                bound += SafeSum::from(own) + decisive as f64 / self.scale;
            }
            self.flow.add_pull(number, std::mem::replace(&mut self.terms[number], term) - term);
        }
        let graph = &model.neighbours;
        self.flow.solve(graph);
        self.is_chosen.iter_mut().enumerate().for_each(|(unit, is_chosen)| *is_chosen = self.flow.is_chosen(unit));
        let mut steps = 0;
        for unit in model.unit_ids().filter(|&unit| self.is_chosen[unit as usize]) {
            let cut = graph.arcs(unit).filter(|&arc| !self.is_chosen[graph.heads[arc] as usize]);
            steps += self.terms[unit as usize] + cut.map(|arc| (graph.prices[arc] * self.scale) as i64).sum::<i64>();
        }
        bound + steps as f64 / self.scale
    }

    fn income(&mut self, model: &ReserveModel, multipliers: &[f64]) -> SafeSum {
        let offers =
            model.demands.iter().zip(multipliers).map(|(&demand, &multiplier)| SafeSum::product(demand, multiplier));
        let Some(allowance) = model.allowance else { return offers.sum() };
        // A feature is counted, and its targets demanded, only where that lowers the bound.
        let mut features = vec![SafeSum::from(-1.0); model.reserve.feature_count()];
        for (offer, target) in offers.zip(&model.reserve.targets) {
            features[target.feature] += offer;
        }
        self.is_counted = features.iter().map(|feature| feature.lower() < 0.0).collect();
        features.iter().map(|feature| feature.lower().min(0.0)).sum::<SafeSum>()
            - SafeSum::product(allowance, multipliers[model.demands.len()])
    }

    /// The last bound, with what the flow has left of each free unit's term as its reduced cost.
    pub fn pricing(&self, bound: SafeSum, free: &[u32]) -> Pricing {
        let reduced_costs: Vec<f64> =
            free.iter().map(|&unit| -self.flow.pull(unit as usize) as f64 / self.scale).collect();
        Pricing::new(bound - reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<SafeSum>(), reduced_costs)
    }
}
