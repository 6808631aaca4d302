//! Finds what plainly has no solution, and states the limits as rows.

use std::sync::Arc;

use ateam::Instance;
use ateam::input::excerpt;
use ateam_search::SafeSum;
use ateam_search::sparse::Sparse;

use crate::instance::Limit;
use crate::{Siting, SitingModel};

pub(crate) fn presolve(siting: Arc<Siting>) -> Result<SitingModel, String> {
    let candidates = ateam_search::sparse::positions(&siting.statuses, |&status| status != Some(false));
    let finder = siting.distances.among(&candidates);
    let nearest: Vec<f64> =
        siting.place_ids().map(|place| finder.nearest(place, 0).map_or(f64::INFINITY, |near| near.1)).collect();
    let must_be_served = |place: &u32| siting.forfeit(*place).nearest() == f64::INFINITY;
    let farthest =
        siting.place_ids().filter(must_be_served).max_by(|&a, &b| nearest[a as usize].total_cmp(&nearest[b as usize]));
    if let Some((place, needed)) = farthest
        .map(|place| (place, nearest[place as usize]))
        .filter(|far| far.1 > siting.reach() || far.1 == f64::INFINITY)
    {
        // Rounded up, so that the advice works as typed.
        let advice = if needed.is_finite() {
            format!("; --radius {} would reach all", (needed * 100.0).ceil() / 100.0)
        } else {
            String::new()
        };
        return Err(format!("no site can serve `{}`{advice}", excerpt(&siting.places.name(place))));
    }
    if let Some(shortfall) = siting.shortfall() {
        return Err(shortfall.reason);
    }
    let rooms = siting.rooms();
    let mut limits = siting.limits();
    let of_options = usize::from(siting.max_sets.is_some()) + usize::from(siting.budget.is_some());
    // The open sites must have room for all who must be served. This follows from the rest, and speeds the bound.
    let load =
        siting.place_ids().filter(must_be_served).map(|place| siting.loads[place as usize]).sum::<SafeSum>().lower();
    let needs_room = siting.capacities.is_some() && load > 0.0;
    if needs_room {
        let amounts = (0..).zip(&rooms).map(|(site, room)| (site, -room.min(load))).collect();
        limits.insert(of_options, Limit { name: String::new(), amounts, most: -load });
    }
    let mut rows = Sparse::default();
    for limit in &limits {
        rows.push(limit.amounts.iter().copied());
    }
    Ok(SitingModel {
        granularity: siting.granularity(),
        limits: limits.iter().map(|limit| limit.most).collect(),
        takings: rows.transposed(siting.costs.len()),
        has_main_limit: of_options > 0 || needs_room,
        longest: siting.distances.limit().min(siting.reach()),
        constant: siting.constant().nearest(),
        candidates,
        rooms,
        nearest,
        siting,
    })
}
