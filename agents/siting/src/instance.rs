//! A siting question as the user stated it, and the check of an answer against it.

mod alternatives;
mod rules;
mod shortfall;

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Alternatives, Annex, Granularity, Instance, Report};
use ateam_cover::Rule;
use ateam_cover::report::Members;
pub(crate) use ateam_cover::report::Trips;
use ateam_search::SafeSum;
use ateam_tables::{Answer, Distances, Terms};
pub(crate) use rules::Limit;
use serde::{Deserialize, Serialize};

use crate::{Plan, SitingModel};

/// What is to be least, or greatest.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Aim {
    /// The sum of weight times distance.
    Median,
    /// The same, and the sites' costs.
    Location,
    /// The greatest distance.
    Center,
    /// The sites' costs alone.
    Cover,
    /// The weight that is served, which is to be greatest.
    MaxCover,
}

/// Sites and places, numbered from 0. Each list has a value for every site, or for every place.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Siting {
    /// The objective.
    pub aim: Aim,
    /// The sites' names and coordinates.
    pub sites: Members,
    /// The places' names and coordinates.
    pub places: Members,
    /// How far apart they are.
    pub distances: Distances,
    /// False if the pairs say only who can serve whom.
    pub has_lengths: bool,
    /// The farthest that a place may be from its site.
    pub radius: Option<f64>,
    /// What each site costs.
    pub costs: Vec<f64>,
    /// Whether each site is required or forbidden.
    pub statuses: Vec<Option<bool>>,
    /// What each site can take, if any has a limit.
    pub capacities: Option<Vec<Option<f64>>>,
    /// What each place weighs.
    pub weights: Vec<f64>,
    /// What each takes of its site's capacity.
    pub loads: Vec<f64>,
    /// The price at which each may be left out.
    pub penalties: Vec<Option<f64>>,
    /// The most sites.
    pub max_sets: Option<usize>,
    /// The most that they may cost.
    pub budget: Option<f64>,
    /// Groups and conflicts.
    pub rules: Vec<Rule>,
    /// What reports call all this.
    #[serde(skip, default = "usual_terms")]
    pub terms: Terms,
}

fn usual_terms() -> Terms {
    Terms::of_nouns("site", "place")
}

impl Siting {
    pub(crate) fn place_ids(&self) -> std::ops::Range<u32> {
        0..self.weights.len() as u32
    }

    /// The radius, with room for the rounding of a change of unit.
    pub(crate) fn reach(&self) -> f64 {
        self.radius.map_or(f64::INFINITY, |radius| radius * (1.0 + 4.0 * f64::EPSILON))
    }

    /// What a site adds to the objective.
    pub(crate) fn opening_cost(&self, site: u32) -> f64 {
        if matches!(self.aim, Aim::Location | Aim::Cover) { self.costs[site as usize] } else { 0.0 }
    }

    /// What each unit of a place's distance adds.
    pub(crate) fn rate(&self, place: u32) -> f64 {
        if matches!(self.aim, Aim::Median | Aim::Location) { self.weights[place as usize] } else { 0.0 }
    }

    /// What leaving a place out adds; infinity if it must be served.
    pub(crate) fn forfeit(&self, place: u32) -> SafeSum {
        match (self.aim, self.penalties[place as usize]) {
            (Aim::MaxCover, penalty) => SafeSum::from(self.weights[place as usize]) + penalty.unwrap_or(0.0),
            (_, penalty) => penalty.unwrap_or(f64::INFINITY).into(),
        }
    }

    /// As a minimisation, `max-cover` earns all weight in advance, and forfeits what it leaves out.
    pub(crate) fn constant(&self) -> SafeSum {
        self.weights.iter().filter(|_| self.aim == Aim::MaxCover).map(|weight| -weight).sum()
    }

    pub(crate) fn capacity(&self, site: u32) -> f64 {
        self.capacities.as_ref().and_then(|capacities| capacities[site as usize]).unwrap_or(f64::INFINITY)
    }

    /// Each place at its nearest open site, unless that is out of reach or dearer than leaving it out.
    pub(crate) fn nearest_trips(&self, open: &[u32]) -> Trips {
        let finder = self.distances.among(open);
        let trip = |place: u32| {
            let is_worth = |&(_, distance): &(u32, f64)| {
                distance <= self.reach() && self.rate(place) * distance <= self.forfeit(place).nearest()
            };
            finder.nearest(place, 0).filter(is_worth).map(|(site, distance)| (open[site as usize], distance))
        };
        self.place_ids().map(trip).collect()
    }

    /// The trips to some distinct sites in rising order: as given, or else to the nearest.
    pub(crate) fn trips(&self, open: &[u32], given: Option<&[Option<u32>]>) -> Result<Trips, String> {
        let Some(given) = given else { return Ok(self.nearest_trips(open)) };
        let trip = |(place, site): (u32, &Option<u32>)| {
            let Some(site) = *site else { return Ok(None) };
            let distance = open.binary_search(&site).ok().and_then(|_| self.distances.between(place, site));
            let fault = || {
                format!(
                    "`{}` is sent to a site that is not chosen, or is out of its reach",
                    excerpt(&self.places.name(place))
                )
            };
            distance
                .filter(|&distance| distance <= self.reach())
                .map(|distance| Some((site, distance)))
                .ok_or_else(fault)
        };
        match given.len() == self.weights.len() {
            true => (0..).zip(given).map(trip).collect(),
            false => Err(format!("it assigns {} places of {}", given.len(), self.weights.len())),
        }
    }

    /// The objective as a minimisation, or the rule that is broken.
    pub(crate) fn judge(&self, open: &[u32], trips: &Trips) -> Result<f64, String> {
        self.check_rules(open, trips)?;
        let mut total = self.constant() + open.iter().map(|&site| self.opening_cost(site)).sum::<SafeSum>();
        for (place, trip) in (0..).zip(trips) {
            total += trip.map_or(self.forfeit(place), |(_, distance)| SafeSum::product(distance, self.rate(place)));
            if total.nearest() == f64::INFINITY {
                return Err(format!("`{}` is not served", excerpt(&self.places.name(place))));
            }
        }
        Ok(if self.aim == Aim::Center {
            trips.iter().flatten().map(|trip| trip.1).fold(0.0, f64::max)
        } else {
            total.nearest()
        })
    }

    /// An answer's sites and trips.
    pub(crate) fn read(&self, answer: &Answer) -> Result<(Vec<u32>, Trips), String> {
        let mut open = answer.checked(self.costs.len(), self.sites.names.as_deref())?;
        open.sort_unstable();
        let position = |&column: &usize| {
            (1..=self.costs.len())
                .contains(&column)
                .then(|| column as u32 - 1)
                .ok_or(format!("there is no column {column}"))
        };
        let sites = answer.assignment.as_ref().map(|sites| {
            sites.iter().map(|site| site.as_ref().map(position).transpose()).collect::<Result<Vec<_>, _>>()
        });
        let trips = self.trips(&open, sites.transpose()?.as_deref())?;
        Ok((open, trips))
    }

    pub(crate) fn answer_with(&self, open: &[u32], trips: &Trips) -> Answer {
        let mut answer = Answer::new(open.to_vec(), self.sites.names.as_deref());
        answer.assignment = Some(trips.iter().map(|trip| trip.map(|(site, _)| site as usize + 1)).collect());
        if self.place_ids().any(|place| self.forfeit(place).nearest().is_finite()) {
            let total = |values: Vec<f64>| {
                Granularity::of(values.iter().copied()).tidy(values.into_iter().sum::<SafeSum>().nearest())
            };
            let (served, left): (Vec<u32>, Vec<u32>) =
                self.place_ids().partition(|&place| trips[place as usize].is_some());
            answer.cost = Some(total(ateam_search::sparse::pick(&self.costs, open)));
            answer.covered_weight = Some(total(ateam_search::sparse::pick(&self.weights, &served)));
            answer.uncovered = Some(left.into_iter().map(|place| self.places.label(place)).collect());
        }
        answer
    }
}

impl Instance for Siting {
    type Model = SitingModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        match self.aim {
            Aim::Median => "p-median",
            Aim::Location => "facility-location",
            Aim::Center => "p-center",
            Aim::Cover => "cover",
            Aim::MaxCover => "max-cover",
        }
    }

    fn solved_as(&self) -> &str {
        if matches!(self.aim, Aim::Cover | Aim::MaxCover) { "capacitated-cover" } else { self.problem() }
    }

    fn describe(&self) -> String {
        let parts = [
            Some(format!("{} sites, {} places", self.costs.len(), self.weights.len())),
            self.capacities.as_ref().map(|_| "capacities".to_owned()),
            self.radius.map(|radius| format!("radius {radius}")),
            self.budget.map(|budget| format!("budget {budget}")),
            self.max_sets.map(|most| format!("at most {most} sites")),
            (!self.rules.is_empty()).then(|| format!("{} rules", self.rules.len())),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn maximises(&self) -> bool {
        self.aim == Aim::MaxCover
    }

    fn granularity(&self) -> Granularity {
        let lengths = self.distances.granularity();
        let rates = Granularity::of(self.place_ids().map(|place| self.rate(place)));
        let has_rates = self.place_ids().any(|place| self.rate(place) > 0.0);
        if self.aim == Aim::Center {
            return lengths;
        } else if has_rates && lengths.step() * rates.step() == 0.0 {
            return Granularity::NONE;
        }
        // Both steps have at most six decimals.
        let trip_step = has_rates.then(|| (lengths.step() * rates.step() * 1e12).round() / 1e12);
        let weights = self.weights.iter().copied().filter(|_| self.aim == Aim::MaxCover);
        let costs = (0..self.costs.len() as u32).map(|site| self.opening_cost(site));
        Granularity::of(costs.chain(weights).chain(self.penalties.iter().flatten().copied()).chain(trip_step))
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let (open, trips) = self.read(answer)?;
        let cost = self.judge(&open, &trips)?;
        let own = self.answer_with(&open, &trips);
        let is_off = |stated: Option<f64>, own: Option<f64>| stated.is_some() && stated != own;
        if is_off(answer.cost, own.cost)
            || is_off(answer.covered_weight, own.covered_weight)
            || answer.uncovered.is_some() && answer.uncovered != own.uncovered
        {
            return Err("its cost, covered weight or uncovered elements are not those of its sets".to_owned());
        }
        Ok(if self.maximises() { -cost } else { cost })
    }

    fn presolve(self: &Arc<Self>) -> Result<SitingModel, String> {
        crate::presolve::presolve(self.clone())
    }

    /// A site that serves nobody is left out, unless a rule or its cost wants it.
    fn answer(&self, _: &SitingModel, plan: &Plan) -> Answer {
        let trips = self.trips(plan.open(), plan.served_by()).unwrap_or_default();
        let mut is_needed: Vec<bool> =
            (0..self.costs.len()).map(|site| self.statuses[site] == Some(true) || self.costs[site] < 0.0).collect();
        let wanted = self.rules.iter().filter(|rule| rule.least > 0).flat_map(|rule| rule.sets.iter().copied());
        for site in trips.iter().flatten().map(|trip| trip.0).chain(wanted) {
            is_needed[site as usize] = true;
        }
        self.answer_with(
            &plan.open().iter().copied().filter(|&site| is_needed[site as usize]).collect::<Vec<_>>(),
            &trips,
        )
    }

    fn adopt(&self, model: &SitingModel, answer: &Answer) -> Option<Plan> {
        match self.read(answer).ok().filter(|(open, trips)| self.judge(open, trips).is_ok()) {
            Some((open, trips)) => Some(model.plan(open, trips.iter().map(|trip| trip.map(|trip| trip.0)).collect())),
            None => model.repair(&answer.recognised(self.costs.len(), self.sites.names.as_deref())),
        }
    }

    fn annex(&self) -> Annex {
        self.terms.to_annex()
    }

    fn set_annex(&mut self, annex: Annex) {
        self.terms.set_from(annex);
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }
}
