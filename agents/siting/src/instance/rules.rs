//! What the open sites must keep to: limits, groups, conflicts and capacities.

use ateam::input::excerpt;
use ateam_search::SafeSum;

use super::{Siting, Trips};

/// The open sites' amounts add up to at most `most`.
pub(crate) struct Limit {
    pub name: String,
    pub amounts: Vec<(u32, f64)>,
    pub most: f64,
}

/// A limit, with the room by which decimals as floats can seem to pass it.
fn with_noise(most: f64, amounts: &[f64]) -> f64 {
    let inexact = amounts.iter().chain([&most]).filter(|amount| amount.fract() != 0.0);
    (SafeSum::from(most) + f64::EPSILON * inexact.map(|amount| amount.abs()).sum::<f64>()).upper()
}

impl Siting {
    /// Every limit on the sites alone. Those of options come first.
    pub(crate) fn limits(&self) -> Vec<Limit> {
        let sites = || 0..self.costs.len() as u32;
        let limit = |name: &str, amounts: Vec<(u32, f64)>, most: f64| Limit { name: name.to_owned(), amounts, most };
        let mut limits = Vec::new();
        limits.extend(
            self.max_sets.map(|most| limit("--max-sets", sites().map(|site| (site, 1.0)).collect(), most as f64)),
        );
        limits
            .extend(self.budget.map(|most| {
                limit("--budget", sites().zip(self.costs.iter().copied()).collect(), self.spendable(most))
            }));
        for rule in &self.rules {
            let counted = |sign: f64| rule.sets.iter().map(|&site| (site, sign)).collect();
            limits.extend(rule.most.map(|most| limit(&rule.name, counted(1.0), most as f64)));
            if rule.least > 0 {
                limits.push(limit(&rule.name, counted(-1.0), -(rule.least as f64)));
            }
        }
        limits
    }

    /// The most that the check lets the sites cost under a budget.
    pub(super) fn spendable(&self, budget: f64) -> f64 {
        with_noise(budget, &self.costs)
    }

    /// For each site, the most load that the check lets it have.
    pub(crate) fn rooms(&self) -> Vec<f64> {
        let noise = with_noise(0.0, &self.loads);
        let room = |capacity: f64| {
            if capacity.is_finite() { (SafeSum::from(with_noise(capacity, &[])) + noise).upper() } else { capacity }
        };
        (0..self.costs.len() as u32).map(|site| room(self.capacity(site))).collect()
    }

    pub(super) fn check_rules(&self, open: &[u32], trips: &Trips) -> Result<(), String> {
        let mut is_open = vec![false; self.costs.len()];
        for &site in open {
            is_open[site as usize] = true;
        }
        let label = |site: usize| excerpt(&self.sites.name(site as u32));
        let cost: SafeSum = open.iter().map(|&site| self.costs[site as usize]).sum();
        if let Some(site) = (0..is_open.len()).find(|&site| self.statuses[site] == Some(!is_open[site])) {
            return Err(format!("`{}` is {}", label(site), if is_open[site] { "forbidden" } else { "required" }));
        } else if let Some(most) = self.max_sets.filter(|&most| open.len() > most) {
            return Err(format!("{} sites are chosen, above the limit of {most}", open.len()));
        } else if let Some(budget) = self.budget.filter(|&budget| cost.exceeds(self.spendable(budget))) {
            return Err(format!("the sites cost {}, above the budget of {budget}", cost.nearest()));
        }
        self.rules.iter().try_for_each(|rule| rule.check(|site| is_open[site as usize].into()))?;
        if self.capacities.is_some() {
            let mut loads = vec![SafeSum::ZERO; is_open.len()];
            for (trip, &load) in trips.iter().zip(&self.loads) {
                if let Some(trip) = trip {
                    loads[trip.0 as usize] += load;
                }
            }
            if let Some(site) = self.rooms().into_iter().zip(&loads).position(|(room, load)| load.exceeds(room)) {
                return Err(format!("`{}` has a load of {}, above its capacity", label(site), loads[site].nearest()));
            }
        }
        Ok(())
    }
}
