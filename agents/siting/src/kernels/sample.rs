//! Some of the places and sites, for a cover that would be too large with all of them (Chen and Chen).

use ateam::Rng;
use rand::seq::IndexedRandom;

use super::centres::Catchment;
use crate::SitingModel;

/// A cover with more entries than this takes about a second to state and to presolve, which a series of them cannot afford.
const MOST_ENTRIES: f64 = 3e6;
/// The size of a whole cover is judged by this many places.
const PROBES: usize = 50;
/// A cover of samples is to have about this many entries.
const SAMPLE_ENTRIES: f64 = 3e5;
/// Fewer places and sites than this for each open site would say too little about where it should be.
const LEAST_PER_SITE: usize = 8;
/// A first sample for a bound has this many places for each site. With one each, the bound is only half the radius.
const SCATTERED_PER_SITE: usize = 4;
/// Choosing them looks at no more distances than this: some tenths of a second.
const MOST_SCATTERING: usize = 40_000_000;

/// The rows and the columns of a cover, each in rising order.
pub(crate) struct Scope {
    pub places: Vec<u32>,
    pub sites: Vec<u32>,
}

fn distinct(mut members: Vec<u32>) -> Vec<u32> {
    members.sort_unstable();
    members.dedup();
    members
}

/// Whether a cover of all places by all sites is too large at this radius.
pub(crate) fn is_needed(model: &SitingModel, radius: f64) -> bool {
    let finder = model.siting().distances.among(&model.candidates);
    let stride = model.place_count().div_ceil(PROBES).max(1);
    let mut entries = 0;
    for place in model.siting().place_ids().step_by(stride) {
        finder.within(place, radius, |_, _| entries += stride);
    }
    entries as f64 > MOST_ENTRIES
}

/// Places that lie far apart, each the farthest from those before (Gonzalez). Few sites can cover them only at a wide
/// radius, so they are a good first sample for a bound. Also gives the work done.
pub(crate) fn scattered(model: &SitingModel) -> (Vec<u32>, usize) {
    let siting = model.siting();
    let count = (SCATTERED_PER_SITE * siting.max_sets.unwrap_or(1)).min(MOST_SCATTERING / model.place_count().max(1));
    let candidates = siting.distances.among(&model.candidates);
    let mut gaps = vec![f64::INFINITY; model.place_count()];
    let mut places = vec![0];
    while places.len() < count.min(gaps.len())
        && let Some((number, _)) = candidates.nearest(places[places.len() - 1], 0)
    {
        gaps[places[places.len() - 1] as usize] = f64::NEG_INFINITY;
        let mut farthest = (f64::NEG_INFINITY, 0);
        for (place, gap) in (0..).zip(&mut gaps) {
            *gap = siting.distances.between(place, model.candidates[number as usize]).map_or(*gap, |own| own.min(*gap));
            farthest = if *gap > farthest.0 { (*gap, place) } else { farthest };
        }
        places.push(farthest.1);
    }
    let work = 10 * places.len() * gaps.len();
    (places, work)
}

/// The places that a plan serves worst: the farthest of each catchment, if it lies beyond the radius.
pub(crate) fn witnesses(catchments: &[Catchment], radius: f64) -> impl Iterator<Item = u32> {
    catchments.iter().filter(move |catchment| catchment.radius() > radius).map(|catchment| catchment.places[0].0)
}

impl Scope {
    pub fn whole(model: &SitingModel) -> Self {
        Self::of_places(model, model.siting().place_ids().collect())
    }

    /// With every site. If these places have no cover, all have none.
    pub fn of_places(model: &SitingModel, places: Vec<u32>) -> Self {
        Self { places: distinct(places), sites: model.candidates.clone() }
    }

    /// For a plan near a known one: the rims of its catchments and some other places, the sites near its own and some
    /// others, and the places that earlier such plans have missed.
    pub fn around(model: &SitingModel, catchments: &[Catchment], missed: &[u32], rng: &mut Rng) -> Self {
        let siting = model.siting();
        let each = ((SAMPLE_ENTRIES / catchments.len().max(1) as f64).sqrt() as usize).max(LEAST_PER_SITE);
        let candidates = siting.distances.among(&model.candidates);
        let (mut places, mut sites) = (missed.to_vec(), Vec::new());
        for catchment in catchments {
            let mut own = catchment.places.clone();
            own.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
            places.extend(own.iter().take(each / 2).chain(own.choose_multiple(rng, each / 4)).map(|trip| trip.0));
            // The sites at its innermost places, more thinly the farther out they lie.
            let inner = (0..each).map(|rank| rank + own.len() * rank.pow(3) / (4 * each.pow(3)));
            let near = inner.filter_map(|rank| candidates.nearest(own.iter().rev().nth(rank)?.0, 0));
            sites.extend(near.map(|(number, _)| model.candidates[number as usize]).chain([catchment.site]));
        }
        Self { places: distinct(places), sites: distinct(sites) }
    }
}
