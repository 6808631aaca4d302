//! First choices of sites.

use ateam_binary::Program;
use ateam_binary::toolkit::{Cdcl, Verdict};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::{Aim, SitingModel};

/// The search for sites that keep to the limits gets about this much work: some tens of milliseconds.
const REPAIR_WORK: usize = 50_000_000;
/// Each round of seeding adds this share to the sites so far.
const GROWTH: f64 = 0.3;
/// With no limit on their number, the first choice has at most one site for this many places.
const PLACES_PER_SITE: usize = 20;

/// The required sites, and each of `wanted` in turn that the limits have room for; and then whatever
/// else the limits need. `None` if no choice that keeps to them is found.
pub(crate) fn within_limits(model: &SitingModel, wanted: &[u32], rng: &mut ateam::Rng) -> Option<Vec<u32>> {
    let statuses = &model.siting().statuses;
    let mut rooms = model.limits.clone();
    let mut is_open = vec![false; statuses.len()];
    let mut others = model.candidates.clone();
    others.shuffle(rng);
    let required = ateam_search::sparse::positions(statuses, |&status| status == Some(true));
    for (turn, &site) in required.iter().chain(wanted).chain(&others).enumerate() {
        let takings = || model.takings.line(site).iter();
        let fits = takings().all(|(limit, amount)| amount <= rooms[limit as usize].max(0.0));
        let is_wanted = turn < required.len() + wanted.len()
            || takings().any(|(limit, amount)| amount < 0.0 && rooms[limit as usize] < 0.0);
        if !is_open[site as usize] && statuses[site as usize].unwrap_or(fits && is_wanted) {
            is_open[site as usize] = true;
            takings().for_each(|(limit, amount)| rooms[limit as usize] -= amount);
        }
    }
    let open = ateam_search::sparse::positions(&is_open, |&is_open| is_open);
    if rooms.iter().all(|&room| room >= 0.0) { Some(open) } else { repaired(model, &open) }
}

fn repaired(model: &SitingModel, open: &[u32]) -> Option<Vec<u32>> {
    // Opposite costs keep presolve from deciding anything that the rows leave open.
    let mut costs = vec![1.0; model.rooms.len()];
    for &site in open {
        costs[site as usize] = -1.0;
    }
    let mut program = Program::new(costs, 0.0);
    for (row, &most) in model.takings.transposed(model.limits.len()).lines().zip(&model.limits) {
        program.add_row(row.iter(), None, Some(most));
    }
    for (site, &status) in (0..).zip(&model.siting().statuses) {
        if let Some(value) = status {
            program.fix(site, value);
        }
    }
    let rules = program.presolve().ok()?;
    let mut cdcl = Cdcl::new(rules.system());
    (cdcl.solve(&[], REPAIR_WORK) == Verdict::Assigned)
        .then(|| rules.expand(&ateam_binary::Assignment::new(cdcl.ones())))
}

/// Sites beside places that are drawn by how badly they are served so far (Arthur and Vassilvitskii).
/// Returns them with the work done.
pub(crate) fn spread_out(model: &SitingModel, rng: &mut ateam::Rng) -> (Option<Vec<u32>>, usize) {
    let siting = model.siting();
    let mean_cost = siting.costs.iter().sum::<f64>() / siting.costs.len() as f64;
    let affordable = siting.budget.filter(|_| mean_cost > 0.0).map(|budget| (budget / mean_cost).ceil() as usize);
    let count = siting
        .max_sets
        .into_iter()
        .chain(affordable)
        .min()
        .unwrap_or(model.place_count().div_ceil(PLACES_PER_SITE))
        .min(model.candidates.len());
    let candidates = siting.distances.among(&model.candidates);
    let mut wanted = ateam_search::sparse::positions(&siting.statuses, |&status| status == Some(true));
    let mut work = 200 * model.candidates.len();
    // Where sites are paid for out of the trips that they save, it stops once a round has cost more than it saved.
    let weighs_costs = siting.aim == Aim::Location && siting.radius.is_none() && !model.has_capacities();
    let mut least_total = f64::INFINITY;
    while wanted.len() < count {
        let finder = siting.distances.among(&wanted);
        let mut total: f64 = wanted.iter().map(|&site| siting.opening_cost(site)).sum();
        let mut need = |place: u32| {
            let distance = finder.nearest(place, 0).map_or(1.0 + 2.0 * model.longest, |near| near.1)
                - model.nearest[place as usize];
            total += if distance.is_finite() { distance * siting.rate(place) } else { 0.0 };
            if siting.aim == Aim::Center { distance.powi(4) } else { distance * siting.weights[place as usize] }
        };
        // The greatest keys are a weighted draw without replacement (Efraimidis and Spirakis).
        let mut keys: Vec<(f64, u32)> =
            siting.place_ids().map(|place| (need(place).max(0.0) / -rng.random::<f64>().ln(), place)).collect();
        if weighs_costs && wanted.len() > 1 && total > least_total {
            break;
        }
        least_total = total;
        let batch = ((GROWTH * wanted.len() as f64) as usize).clamp(1, count - wanted.len()).min(keys.len());
        keys.select_nth_unstable_by(batch - 1, |a, b| b.0.total_cmp(&a.0));
        let before = wanted.len();
        wanted.extend(
            keys[..batch]
                .iter()
                .filter_map(|key| candidates.nearest(key.1, 0))
                .map(|near| model.candidates[near.0 as usize]),
        );
        wanted.sort_unstable();
        wanted.dedup();
        if wanted.len() == before {
            wanted.extend(model.candidates.choose_multiple(rng, count));
            break;
        }
        work += 200 * model.place_count();
    }
    (within_limits(model, &wanted, rng), work)
}
