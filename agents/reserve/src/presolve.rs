//! Prices the outer edges, and rules out the units that no reserve can have.

use std::sync::Arc;

use ateam::Instance;
use ateam::input::excerpt;
use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;

use crate::kernels::patches::Neighbours;
use crate::{Reserve, ReserveModel};

pub(crate) fn presolve(reserve: Arc<Reserve>) -> Result<ReserveModel, String> {
    // Under a budget only the units' own costs count.
    let blm = if reserve.budget.is_some() { 0.0 } else { reserve.blm };
    let mut costs = reserve.costs.clone();
    for &(unit, _, length) in reserve.boundaries.iter().filter(|boundary| boundary.0 == boundary.1) {
        costs[unit as usize] = (SafeSum::product(length, blm) + costs[unit as usize]).lower();
    }
    let mut rows = Sparse::default();
    for target in &reserve.targets {
        rows.push(target.amounts.iter().copied());
    }
    let lengths = reserve.boundaries.iter().map(|boundary| SafeSum::product(boundary.2, blm).upper());
    let everything: SafeSum = reserve.costs.iter().map(|cost| cost.max(0.0)).chain(lengths).sum();
    let mut model = ReserveModel {
        ceiling: if reserve.budget.is_some() { 0.0 } else { everything.upper() },
        granularity: reserve.granularity(),
        statuses: reserve.statuses.clone(),
        neighbours: Neighbours::of(&reserve, blm),
        amounts: rows.transposed(costs.len()),
        demands: reserve.targets.iter().map(crate::Target::demand).collect(),
        allowance: reserve.allowance(),
        costs,
        reserve,
    };
    let allowed = ateam_search::sparse::positions(&model.statuses, |&status| status != Some(false));
    if let Some(target) = model.first_out_of_reach(&allowed) {
        return Err(format!(
            "the units that are allowed cannot meet the target of `{}`",
            excerpt(&model.reserve.targets[target].name)
        ));
    } else if model.reserve.connected {
        model.keep_viable_lands(&allowed)?;
    }
    Ok(model)
}

impl ReserveModel {
    /// A target that must be met, and that even the best choice among these units misses.
    fn first_out_of_reach(&self, units: &[u32]) -> Option<usize> {
        let mut most = vec![SafeSum::ZERO; self.demands.len()];
        for &unit in units {
            self.amounts.line(unit).visit(|target, amount| most[target] += amount.max(0.0));
        }
        self.demands
            .iter()
            .zip(most)
            .position(|(&demand, most)| SafeSum::from(demand).exceeds(most))
            .filter(|_| self.allowance.is_none())
    }

    /// A connected reserve lies in one patch of the allowed units, which has all that are locked in and enough of every feature.
    fn keep_viable_lands(&mut self, allowed: &[u32]) -> Result<(), String> {
        let locked =
            |units: &[u32]| units.iter().filter(|&&unit| self.reserve.statuses[unit as usize] == Some(true)).count();
        let all_locked = locked(allowed);
        let lands = self.neighbours.patches(&self.reserve.flags(allowed));
        let (viable, others): (Vec<_>, Vec<_>) =
            lands.into_iter().partition(|land| locked(land) == all_locked && self.first_out_of_reach(land).is_none());
        if viable.is_empty() && !allowed.is_empty() {
            return Err(
                "no connected stretch of allowed units has all the locked ones and can meet every target".to_owned()
            );
        }
        for unit in others.into_iter().flatten() {
            self.statuses[unit as usize] = Some(false);
        }
        Ok(())
    }
}
