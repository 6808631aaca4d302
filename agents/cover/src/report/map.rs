//! The map of some sites and of the places that they serve.

use ateam::{Drawing, Emphasis, Mark, Naming};

use super::service::rounded;
use super::{Service, Tally};

impl Service<'_> {
    pub(super) fn drawing(&self) -> Option<Drawing> {
        let Tally { facts, chosen, left_out, .. } = &self.tally;
        let (sites, places, terms) = (&facts.sets, &facts.elements.0, facts.terms);
        let mut drawing = terms.canvas(sites.points.as_ref().or(places.points.as_ref())?);
        let (site, place, served) = (&terms.set.one, &terms.element.one, facts.verb[1]);
        let meanings = [
            (Emphasis::Site, format!("{} {site}", if self.tally.existing.is_empty() { "chosen" } else { "new" })),
            (Emphasis::Existing, format!("existing {site}")),
            (Emphasis::Used, format!("{place} that is {served}")),
            (Emphasis::Uncovered, format!("{place} that is not {served}")),
            (Emphasis::Unused, format!("{place} that needs no {site}")),
        ];
        for (emphasis, meaning) in meanings {
            drawing.set_meaning(emphasis, meaning);
        }
        let points = places.points.as_ref().map_or(&[][..], |places| &places.points);
        for ((place, &point), trip) in (0..).zip(points).zip(&self.trips) {
            let is_missed = left_out.binary_search(&place).is_ok();
            let usual = if trip.is_some() { Emphasis::Used } else { Emphasis::Unused };
            let mut mark = Mark::new(point, places.label(place), if is_missed { Emphasis::Uncovered } else { usual });
            mark.naming = Naming::Elements;
            if let Some((site, distance)) = trip.filter(|_| !is_missed) {
                mark.served_by = Some(sites.label(site).into());
                mark.site = sites.points.as_ref().map(|_| points.len() + chosen.partition_point(|&other| other < site));
                mark.notes.extend(self.has_lengths.then(|| ("distance".to_owned(), rounded(distance).into())));
            }
            mark.notes.extend(places.notes(place));
            drawing.add(mark);
        }
        let Some(points) = &sites.points else { return Some(drawing) };
        for (&site, catchment) in chosen.iter().zip(self.catchments()) {
            let emphasis = if self.tally.is_existing(site) { Emphasis::Existing } else { Emphasis::Site };
            let mut mark = Mark::new(points.points[site as usize], sites.label(site), emphasis);
            mark.reach = self.ring.unwrap_or(0.0);
            mark.notes.push(("load".to_owned(), self.load(&catchment).into()));
            mark.notes.extend(sites.notes(site));
            drawing.add(mark);
        }
        Some(drawing)
    }
}
