//! For the least greatest distance: each site moves to the middle of the places that it serves.

use ateam_tables::Finder;

use crate::SitingModel;

/// The middle of points on a plane is fixed by three of them, and a few more rounds find those.
const MOST_ROUNDS: usize = 8;

/// The places that are nearest to one open site.
pub(crate) struct Catchment {
    pub site: u32,
    /// Each with its distance, in no order but that the farthest comes first.
    pub places: Vec<(u32, f64)>,
}

impl Catchment {
    pub fn radius(&self) -> f64 {
        self.places.first().map_or(0.0, |farthest| farthest.1)
    }
}

/// One for each open site. A place with no route to any is in none.
pub(crate) fn catchments(model: &SitingModel, open: &[u32]) -> Vec<Catchment> {
    let finder = model.siting().distances.among(open);
    let mut catchments: Vec<Catchment> = open.iter().map(|&site| Catchment { site, places: Vec::new() }).collect();
    for place in model.siting().place_ids() {
        let Some((site, distance)) = finder.nearest(place, 0) else { continue };
        let places = &mut catchments[site as usize].places;
        places.push((place, distance));
        let last = places.len() - 1;
        if distance > places[0].1 {
            places.swap(0, last);
        }
    }
    catchments
}

/// The candidate whose farthest place in a catchment is nearest, and the work of finding it. `candidates` is a finder among the model's.
///
/// Each round takes the best candidate for the places that have been the farthest so far (Elzinga and Hearn). Those are
/// a few of all, so once it has no farther one, it is the best for all.
pub(crate) fn middle(model: &SitingModel, candidates: &Finder, catchment: &Catchment) -> (u32, usize) {
    let distance = |place: u32, site: u32| model.siting().distances.between(place, site).unwrap_or(f64::INFINITY);
    let (mut best, mut radius) = (catchment.site, catchment.radius());
    let mut rivals: Vec<(u32, f64)> = Vec::new();
    if let Some(&(farthest, _)) = catchment.places.first() {
        candidates
            .within(farthest, radius, |number, distance| rivals.push((model.candidates[number as usize], distance)));
    }
    let mut work = 10 * rivals.len();
    let mut next = Some(catchment.site);
    for _ in 0..MOST_ROUNDS {
        let Some(site) = next else { break };
        let trips = catchment.places.iter().map(|&(place, _)| (place, distance(place, site)));
        let Some((farthest, reach)) = trips.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        if reach < radius {
            (best, radius) = (site, reach);
        }
        work += 5 * (catchment.places.len() + rivals.len());
        rivals.retain_mut(|(rival, least)| {
            *least = least.max(distance(farthest, *rival));
            *least < radius
        });
        next = rivals.iter().min_by(|a, b| a.1.total_cmp(&b.1)).map(|rival| rival.0);
    }
    (best, work)
}
