//! A reserve, or a part of it, as a 0-1 program.

use ateam_binary::Program;
use ateam_search::SafeSum;

use super::relaxation::Relaxation;
use crate::ReserveModel;

/// The program of some free units, and the variables at 1 in the reserve as it is.
///
/// A boundary between two free units is paid for by each that is chosen, and a variable earns both back if both are.
/// Costs and demands are rounded down, so that a bound of the program holds for the region.
pub(crate) fn region_program(model: &ReserveModel, is_chosen: &[bool], free: &[u32]) -> (Program, Vec<u32>) {
    let graph = &model.neighbours;
    let variable = |unit: u32| free.binary_search(&unit).ok().map(|variable| variable as u32);
    let side = |arc: usize| {
        if is_chosen[graph.heads[arc] as usize] && variable(graph.heads[arc]).is_none() {
            -graph.prices[arc]
        } else {
            graph.prices[arc]
        }
    };
    let mut program = Program::new(
        free.iter()
            .map(|&unit| (graph.arcs(unit).map(side).sum::<SafeSum>() + model.costs[unit as usize]).lower())
            .collect(),
        0.0,
    );
    let mut start: Vec<u32> =
        (0..).zip(free).filter(|(_, unit)| is_chosen[**unit as usize]).map(|(own, _)| own).collect();
    let mut rows = vec![Vec::new(); model.demands.len()];
    let mut demands: Vec<SafeSum> = model
        .reserve
        .targets
        .iter()
        .zip(&model.demands)
        .map(|(target, &demand)| SafeSum::from(demand) - target.held(is_chosen))
        .collect();
    for (own, &unit) in (0..).zip(free) {
        model.amounts.line(unit).visit(|target, amount| {
            rows[target].push((own, amount));
            demands[target] += f64::from(is_chosen[unit as usize]) * amount;
        });
        for arc in graph.arcs(unit).filter(|&arc| graph.heads[arc] > unit && graph.prices[arc] > 0.0) {
            let Some(other) = variable(graph.heads[arc]) else { continue };
            let both = program.add_variable(-2.0 * graph.prices[arc]);
            for end in [own, other] {
                program.add_row([(end, 1.0), (both, -1.0)], Some(0.0), None);
            }
            if is_chosen[unit as usize] && is_chosen[graph.heads[arc] as usize] {
                start.push(both);
            }
        }
    }
    for (row, demand) in rows.into_iter().zip(demands).filter(|(row, _)| !row.is_empty()) {
        program.add_row(row, Some(demand.lower()), None);
    }
    (program, start)
}

/// A variable for each unit, and one for each feature that says that its targets are met.
pub(crate) fn budget_program(model: &ReserveModel) -> Program {
    let reserve = model.reserve();
    let units = reserve.costs.len();
    let mut program = Program::new([vec![0.0; units], vec![-1.0; reserve.feature_count()]].concat(), 0.0);
    program.add_row((0..).zip(reserve.costs.iter().copied()), None, reserve.budget);
    for target in &reserve.targets {
        program.add_row(
            target.amounts.iter().copied().chain([((units + target.feature) as u32, -target.least)]),
            Some(0.0),
            None,
        );
    }
    for (unit, &status) in (0..).zip(&model.statuses) {
        if let Some(value) = status {
            program.fix(unit, value);
        }
    }
    program
}

/// What some units cost with their boundary, at the model's prices.
pub(crate) fn cost_of(model: &ReserveModel, is_chosen: &[bool]) -> SafeSum {
    let graph = &model.neighbours;
    let terms = |unit: u32| {
        let exposed = graph.arcs(unit).filter(|&arc| !is_chosen[graph.heads[arc] as usize]);
        exposed.map(|arc| graph.prices[arc]).chain([model.costs[unit as usize]])
    };
    model.unit_ids().filter(|&unit| is_chosen[unit as usize]).flat_map(terms).sum()
}

/// The free units that a best reserve may need, if there are at most so many; and the most that it loses by keeping to them.
///
/// Let U be the cheapest choice that has every unit with any amount. A reserve X meets its targets with those of its units
/// that are in U. Boundaries are submodular, so these cost at most X and U together less their union; and that union is one
/// of the choices of which U is the cheapest.
pub(crate) fn needed_units(model: &ReserveModel, most: usize) -> Option<(Vec<u32>, SafeSum)> {
    let is_free = |unit: &u32| model.statuses[*unit as usize].is_none();
    let has_amount = |unit: &u32| !model.amounts.line(*unit).is_empty();
    if model.unit_ids().filter(is_free).filter(has_amount).count() > most {
        return None;
    }
    let statuses: Vec<Option<bool>> =
        model.unit_ids().map(|unit| model.statuses[unit as usize].or(has_amount(&unit).then_some(true))).collect();
    let mut relaxation = Relaxation::new(model);
    let least = relaxation.solve(model, &statuses, &vec![0.0; model.demands.len()]);
    let free: Vec<u32> =
        model.unit_ids().filter(|&unit| is_free(&unit) && relaxation.is_chosen[unit as usize]).collect();
    (free.len() <= most).then(|| (free, cost_of(model, &relaxation.is_chosen) - least))
}
