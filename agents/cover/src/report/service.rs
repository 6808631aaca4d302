//! Who serves whom and how far, as people are shown it. The siting problems use this too.

use ateam::{Cell, Drawing, Emphasis, Sheet};
use ateam_tables::{Distances, Label, Places};
use serde::{Deserialize, Serialize};

/// A list in one cell stops at about this many characters, which is what a spreadsheet holds.
const LONGEST_LIST: usize = 30_000;

/// What is known of the sites, or of the places, that does not bear on the answer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Members {
    /// Their names.
    pub names: Option<Vec<String>>,
    /// Where they lie.
    pub points: Option<Places>,
    /// The user's other columns, each with its heading.
    pub columns: Vec<(String, Vec<String>)>,
}

impl Members {
    /// A member's name, or its position.
    pub fn label(&self, member: u32) -> Label {
        Label::of(self.names.as_deref(), member)
    }

    /// The same as text.
    pub fn name(&self, member: u32) -> String {
        self.label(member).to_string()
    }

    fn own_cells(&self, member: u32) -> impl Iterator<Item = (&str, Cell)> {
        self.columns.iter().map(move |(heading, cells)| {
            let text = cells.get(member as usize).cloned().unwrap_or_default();
            // Only what would be written the same again is a number, so that a postcode keeps its zeros.
            let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && number.to_string() == text);
            (&**heading, number.map_or(Cell::Text(text), Cell::Number))
        })
    }

    /// Adds the user's columns to a table with a row for each of these members.
    pub fn with_own_columns(&self, mut sheet: Sheet, members: &[u32]) -> Sheet {
        for (place, (heading, _)) in self.columns.iter().enumerate() {
            sheet = sheet.with_column(
                heading,
                members.iter().filter_map(|&member| self.own_cells(member).nth(place)).map(|cell| cell.1),
            );
        }
        sheet
    }

    /// Some words as one cell, or as many of them as a cell holds.
    pub fn list(words: impl ExactSizeIterator<Item = String>) -> Cell {
        let (total, mut length) = (words.len(), 0);
        let fits = |word: &String| {
            length += word.len() + 2;
            length < LONGEST_LIST
        };
        let mut shown: Vec<String> = words.take_while(fits).collect();
        if shown.len() < total {
            shown.push(format!("and {} more", total - shown.len()));
        }
        Cell::Text(shown.join("; "))
    }
}

/// Some open sites, and each place's trip.
pub struct Service<'a> {
    /// The sites.
    pub sites: &'a Members,
    /// The places.
    pub places: &'a Members,
    /// The open sites, in rising order.
    pub open: Vec<u32>,
    /// Those that the user required.
    pub existing: Vec<u32>,
    /// For each place, its site and their distance.
    pub trips: Vec<Option<(u32, f64)>>,
    /// False if the distances mean nothing.
    pub has_lengths: bool,
    /// Whether they come from the coordinates, so that a radius is a circle on the map.
    pub has_straight_lines: bool,
    /// What each place weighs, if not 1.
    pub weights: Option<&'a [f64]>,
    /// What each adds to its site's load, if not 1.
    pub loads: Option<&'a [f64]>,
    /// How far a site reaches.
    pub radius: Option<f64>,
}

/// To seven digits, which is finer than any map.
fn rounded(value: f64) -> f64 {
    if value.abs() >= 1e6 { (value * 10.0).round() / 10.0 } else { format!("{value:.6e}").parse().unwrap_or(value) }
}

impl<'a> Service<'a> {
    /// Each of `places` many at its nearest open site, with weights of 1.
    pub fn nearest(
        sites: &'a Members,
        places: (&'a Members, usize),
        distances: &Distances,
        open: Vec<u32>,
        radius: f64,
    ) -> Self {
        let finder = distances.among(&open);
        let trip = |place| finder.nearest(place, 0).map(|(site, distance)| (open[site as usize], distance));
        let trips = (0..places.1 as u32).map(trip).collect();
        Self {
            sites,
            places: places.0,
            open,
            existing: Vec::new(),
            trips,
            has_lengths: true,
            has_straight_lines: matches!(distances, Distances::Points { .. }),
            weights: None,
            loads: None,
            radius: Some(radius),
        }
    }

    fn weight(&self, place: u32) -> f64 {
        self.weights.map_or(1.0, |weights| weights[place as usize])
    }

    fn load(&self, members: &[(u32, f64)]) -> f64 {
        rounded(
            members.iter().map(|member| self.loads.map_or(1.0, |loads| loads[member.0 as usize])).sum::<f64>() + 0.0,
        )
    }

    /// For each open site, its places and their distances.
    fn members(&self) -> Vec<Vec<(u32, f64)>> {
        let mut members = vec![Vec::new(); self.open.len()];
        for (place, (site, distance)) in (0..).zip(&self.trips).filter_map(|(place, trip)| Some((place, (*trip)?))) {
            members[self.open.partition_point(|&other| other < site)].push((place, distance));
        }
        members
    }

    fn mean(&self, trips: &[(u32, f64)]) -> f64 {
        let weight: f64 = trips.iter().map(|trip| self.weight(trip.0)).sum();
        rounded(
            trips.iter().map(|trip| self.weight(trip.0) * trip.1).sum::<f64>() / weight.max(f64::MIN_POSITIVE) + 0.0,
        )
    }

    /// How many sites serve how many places.
    pub fn headline(&self) -> String {
        format!(
            "{} sites serve {} of {} places",
            self.open.len(),
            self.trips.iter().flatten().count(),
            self.trips.len()
        )
    }

    /// The mean, the 90th percentile and the greatest distance, in words. The first two go by weight.
    pub fn spread(&self) -> Option<String> {
        let mut trips = self.members().concat();
        trips.sort_by(|a, b| a.1.total_cmp(&b.1));
        let greatest = trips.last().filter(|_| self.has_lengths)?.1;
        let mut left = 0.9 * (1.0 - 1e-12) * trips.iter().map(|trip| self.weight(trip.0)).sum::<f64>();
        let reaches = |trip: &&(u32, f64)| {
            left -= self.weight(trip.0);
            left <= 0.0
        };
        let ninetieth = trips.iter().find(reaches).map_or(greatest, |trip| trip.1);
        let unit = if self.sites.points.as_ref().is_some_and(|points| points.geographic) && self.has_straight_lines {
            " in metres"
        } else {
            ""
        };
        Some(format!(
            "distance{unit}: mean {}, 90th percentile {}, greatest {}",
            self.mean(&trips),
            rounded(ninetieth),
            rounded(greatest)
        ))
    }

    /// A row for each open site, with its cost and any capacity.
    pub fn list_sites(&self, costs: &[f64], capacities: Option<&[Option<f64>]>) -> Sheet {
        let row = |&site: &u32| {
            vec![self.sites.label(site).cell(), Cell::Number(costs[site as usize]), Cell::Number(f64::from(site + 1))]
        };
        let sheet = Sheet::new(&["set", "cost", "position"], self.open.iter().map(row));
        let Some(capacities) = capacities else { return sheet };
        sheet.with_column(
            "capacity",
            self.open.iter().map(|&site| capacities[site as usize].map_or(Cell::Text(String::new()), Cell::Number)),
        )
    }

    /// Adds each site's load and distances to a table with a row for each open site; and in `full`, its places and the user's columns.
    pub fn describe_sites(&self, mut sheet: Sheet, full: bool) -> Sheet {
        let members = self.members();
        sheet = sheet.with_column("load", members.iter().map(|members| Cell::Number(self.load(members))));
        if self.has_lengths {
            let greatest =
                |members: &Vec<(u32, f64)>| rounded(members.iter().map(|member| member.1).fold(0.0, f64::max));
            sheet = sheet.with_column("mean distance", members.iter().map(|members| Cell::Number(self.mean(members))));
            sheet = sheet.with_column("greatest distance", members.iter().map(greatest).map(Cell::Number));
        }
        if !full {
            return sheet;
        }
        let word = |&(place, distance): &(u32, f64)| match self.has_lengths {
            true => format!("{} ({})", self.places.name(place), rounded(distance)),
            false => self.places.name(place),
        };
        self.sites.with_own_columns(
            sheet.with_column("serves", members.iter().map(|members| Members::list(members.iter().map(word)))),
            &self.open,
        )
    }

    /// A row for each place.
    pub fn assignment(&self) -> Sheet {
        let places: Vec<u32> = (0..self.trips.len() as u32).collect();
        let blank = || Cell::Text(String::new());
        let row = |&place: &u32| {
            let trip = self.trips[place as usize];
            let distance = trip.filter(|_| self.has_lengths).map_or_else(blank, |trip| Cell::Number(rounded(trip.1)));
            vec![
                self.places.label(place).cell(),
                trip.map_or_else(blank, |trip| self.sites.label(trip.0).cell()),
                distance,
                Cell::Number(self.weight(place)),
            ]
        };
        self.places
            .with_own_columns(Sheet::new(&["element", "set", "distance", "weight"], places.iter().map(row)), &places)
    }

    /// The places, the open sites, and a line for each trip.
    pub fn drawing(&self, problem: &str) -> Option<Drawing> {
        let mut drawing = self.sites.points.as_ref().or(self.places.points.as_ref())?.canvas();
        drawing.set_title(format!("{problem}: {}", self.headline()));
        let places = self.places.points.as_ref().map_or(&[][..], |places| &places.points);
        for ((place, &point), trip) in (0..).zip(places).zip(&self.trips) {
            drawing.point(
                point,
                self.places.name(place),
                None,
                if trip.is_some() { Emphasis::Used } else { Emphasis::Uncovered },
            );
            if let Some((site, distance)) = *trip {
                drawing.note("site", Cell::Text(self.sites.name(site)));
                if self.has_lengths {
                    drawing.note("distance", Cell::Number(rounded(distance)));
                }
            }
            self.places.own_cells(place).for_each(|(heading, cell)| drawing.note(heading, cell));
        }
        let Some(sites) = &self.sites.points else { return Some(drawing) };
        for (number, (&site, members)) in (places.len()..).zip(self.open.iter().zip(self.members())) {
            drawing.site(
                sites.points[site as usize],
                self.sites.name(site),
                self.radius.filter(|_| self.has_straight_lines).unwrap_or(0.0),
            );
            if self.existing.contains(&site) {
                drawing.mark_existing();
            }
            drawing.note("load", Cell::Number(self.load(&members)));
            self.sites.own_cells(site).for_each(|(heading, cell)| drawing.note(heading, cell));
            if !places.is_empty() {
                for (place, _) in members {
                    drawing.trip(place as usize, number);
                }
            }
        }
        Some(drawing)
    }
}
