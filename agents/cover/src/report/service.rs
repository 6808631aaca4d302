//! Who serves whom and how far, as people are shown it. The siting problems use this too.

use std::rc::Rc;

use ateam::{Cell, Column, Description, Naming, Sheet, Shown};
use ateam_tables::Terms;

use super::Tally;
use super::tally::total;

/// For each place, its site and their distance.
pub type Trips = Vec<Option<(u32, f64)>>;

/// Some open sites, and each place's trip.
pub struct Service<'a> {
    /// The sites, and the places that they leave out.
    pub tally: Tally<'a>,
    /// The trips.
    pub trips: Trips,
    /// False if the distances mean nothing.
    pub has_lengths: bool,
    /// How far a site reaches, if that is a circle on the map.
    pub ring: Option<f64>,
    /// What each site can take, and what each place takes of that.
    pub capacities: Option<(&'a [Option<f64>], &'a [f64])>,
}

/// To seven digits, which is finer than any map.
pub(super) fn rounded(value: f64) -> f64 {
    if value.abs() >= 1e6 { (value * 10.0).round() / 10.0 } else { format!("{value:.6e}").parse().unwrap_or(value) }
}

/// What the sum of the distances is called as a figure.
pub fn total_distance(terms: &Terms, has_weights: bool) -> String {
    format!("{} {}", if has_weights { "weighted" } else { "total" }, terms.measure())
}

/// Likewise for the greatest.
pub fn greatest_distance(terms: &Terms) -> String {
    format!("greatest {}", terms.measure())
}

/// The heading of the list of each site's places.
pub const SERVES: &str = "serves";

/// Some places, each with its distance.
type Catchment = Vec<(u32, f64)>;

impl<'a> Service<'a> {
    fn terms(&self) -> &'a Terms {
        self.tally.facts.terms
    }

    /// That of each open site.
    pub(super) fn catchments(&self) -> Vec<Catchment> {
        let mut catchments = vec![Vec::new(); self.tally.chosen.len()];
        for (place, (site, distance)) in (0..).zip(&self.trips).filter_map(|(place, trip)| Some((place, (*trip)?))) {
            catchments[self.tally.chosen.partition_point(|&other| other < site)].push((place, distance));
        }
        catchments
    }

    fn weight(&self, trips: &Catchment) -> f64 {
        total(trips.iter().map(|trip| self.tally.facts.weight(trip.0)))
    }

    /// What a site's places take of its capacity, or else their weight.
    pub(super) fn load(&self, trips: &Catchment) -> f64 {
        match self.capacities {
            Some((_, loads)) => total(trips.iter().map(|trip| loads[trip.0 as usize])),
            None => self.weight(trips),
        }
    }

    fn sum(&self, trips: &Catchment) -> f64 {
        trips.iter().map(|trip| self.tally.facts.weight(trip.0) * trip.1).sum()
    }

    /// The sum of weight times distance.
    pub fn total_distance(&self) -> f64 {
        self.sum(&self.catchments().concat())
    }

    fn mean(&self, trips: &Catchment) -> Option<f64> {
        Some(self.weight(trips)).filter(|&weight| weight > 0.0).map(|weight| rounded(self.sum(trips) / weight))
    }

    /// The distance within which this share of the weight is served.
    fn percentile(&self, trips: &Catchment, share: f64) -> Option<f64> {
        let mut sorted = trips.clone();
        sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut left = share * (1.0 - 1e-12) * self.weight(trips);
        let reaches = |trip: &&(u32, f64)| {
            left -= self.tally.facts.weight(trip.0);
            left <= 0.0
        };
        sorted.iter().find(reaches).map(|trip| rounded(trip.1))
    }

    fn distance_column(&self, heading: &str) -> Column {
        Column::measured(heading, self.terms().unit.as_deref())
    }

    /// The headline, the figures, the tables and the map.
    pub fn into_description(self) -> Description<'a> {
        let (terms, trips) = (self.terms(), self.catchments().concat());
        let mut description = self.tally.description(self.trips.len() - self.tally.left_out.len());
        if self.has_lengths {
            let unit = terms.unit.as_deref();
            description = description
                .figure(&format!("mean {}", terms.measure()), self.mean(&trips), unit)
                .figure("90th percentile", self.percentile(&trips, 0.9), unit)
                .figure(&greatest_distance(terms), greatest(&trips), unit);
        }
        let left_out = self.tally.left_out_title();
        let own = Rc::new(self);
        let [sites, missed, places, map] = [(); 4].map(|()| own.clone());
        description
            .table("solution", format!("chosen {}", terms.set.many), Shown::Always, move || sites.list_sites())
            .table("uncovered", left_out, Shown::LeftOut, move || missed.tally.list_left_out())
            .table(
                "assignment",
                format!("each {} and its {}", terms.element.one, terms.set.one),
                Shown::OnPage,
                move || places.assignment(),
            )
            .drawing(move || map.drawing())
    }

    fn list_sites(&self) -> Sheet {
        let (Tally { facts, chosen, .. }, terms) = (&self.tally, self.terms());
        let catchments = self.catchments();
        let each = || catchments.iter();
        let lengths = || self.has_lengths.then(each);
        let places = |trips: &Catchment| trips.iter().map(|trip| facts.elements.0.label(trip.0)).collect::<Cell>();
        let capacities = self.capacities.map(|(capacities, _)| chosen.iter().map(|&site| capacities[site as usize]));
        let sheet = self
            .tally
            .list_sets()
            .with_column(&*format!("{} served", terms.element.many), each().map(Vec::len))
            .with_any(
                &*format!("{} served", terms.weights()),
                facts.weights.map(|_| each().map(|trips| self.weight(trips))),
            )
            .with_any("load", self.capacities.map(|_| each().map(|trips| self.load(trips))))
            .with_any("capacity", capacities)
            .with_any(
                self.distance_column(&format!("mean {}", terms.measure())),
                lengths().map(|each| each.map(|trips| self.mean(trips))),
            )
            .with_any(self.distance_column(&greatest_distance(terms)), lengths().map(|each| each.map(greatest)))
            .with_column(Column::names(SERVES, Naming::Elements).detail(), each().map(places));
        facts.sets.with_own_columns(sheet, chosen)
    }

    /// Adds the site and the distance of each of some places. The headings end in `when`.
    fn with_trips(&self, sheet: Sheet, places: &[u32], when: &str) -> Sheet {
        let (terms, trips) = (self.terms(), places.iter().map(|&place| self.trips[place as usize]));
        let sites = trips.clone().map(|trip| trip.map(|trip| self.tally.facts.sets.label(trip.0)));
        let distances = self.has_lengths.then(|| trips.map(|trip| trip.map(|trip| rounded(trip.1))));
        sheet
            .with_column(Column::names(&format!("{}{when}", terms.set.heading), Naming::Choices), sites)
            .with_any(self.distance_column(&format!("{}{when}", terms.measure())), distances)
    }

    fn assignment(&self) -> Sheet {
        let (facts, places) = (&self.tally.facts, self.tally.facts.all_elements());
        let sheet = facts.elements.0.listed(self.terms().element_column(), &places);
        facts.with_element_columns(self.with_trips(sheet, &places, ""), &places)
    }

    /// Who is better and worse off than under an earlier plan, the greatest loss first. To be left out is worse than any trip.
    pub fn changes_from(&self, before: &Self) -> (String, Sheet) {
        let length = |own: &Self, place: u32| match own.trips[place as usize] {
            _ if own.tally.left_out.binary_search(&place).is_ok() => f64::MAX,
            trip => trip.map_or(0.0, |trip| trip.1),
        };
        let gain = |place: u32| length(before, place) - length(self, place);
        let mut places = self.tally.facts.all_elements();
        places.retain(|&place| gain(place) != 0.0);
        places.sort_by(|&a, &b| gain(a).total_cmp(&gain(b)));
        let changed: Vec<(u32, bool)> = places.iter().map(|&place| (place, gain(place) > 0.0)).collect();
        self.tally
            .changes(&changed, |sheet| self.with_trips(before.with_trips(sheet, &places, " before"), &places, " now"))
    }
}

fn greatest(trips: &Catchment) -> Option<f64> {
    trips.iter().map(|trip| rounded(trip.1)).reduce(f64::max)
}
