//! What people are shown of a siting question and of its answers.

use ateam::input::{Source, excerpt};
use ateam::{Allowance, Cell, Conflict, Description, Report, Sheet, Wording};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_cover::Rule;
use ateam_cover::report::{
    Conditions, Facts, SERVES, Service, Tally, greatest_distance, number_of, served, telling, total_distance, within,
};
use ateam_search::sparse::positions;
use ateam_tables::{Answer, Distances, Roll};

use crate::kernels::program::Formulation;
use crate::{Aim, Siting};

const VERB: [&str; 2] = ["serve", "served"];
/// What facility location adds up.
const TOTAL_COST: &str = "total cost";

impl Siting {
    fn required(&self) -> Vec<u32> {
        positions(&self.statuses, |&status| status == Some(true))
    }

    /// That of weight times distance, where it has a name.
    fn unit_of_sum(&self) -> Option<String> {
        let unit = self.terms.unit.clone()?;
        match telling(&self.weights) {
            None => Some(unit),
            Some(_) => (self.terms.weights() == "people").then(|| format!("person-{unit}")),
        }
    }

    fn service(&self, answer: &Answer) -> Option<Service<'_>> {
        let (open, trips) = self.read(answer).ok()?;
        let facts = Facts {
            terms: &self.terms,
            sets: self.sites.clone(),
            elements: (self.places.clone(), self.weights.len()),
            costs: telling(&self.costs),
            cost_word: "cost",
            weights: telling(&self.weights),
            penalties: &self.penalties,
            verb: VERB,
        };
        let existing = open.iter().copied().filter(|&site| self.statuses[site as usize] == Some(true)).collect();
        Some(Service {
            tally: Tally { facts, chosen: open, counts: None, existing, left_out: positions(&trips, Option::is_none) },
            trips,
            has_lengths: self.has_lengths,
            ring: self.radius.filter(|_| matches!(self.distances, Distances::Points { .. })),
            capacities: self.capacities.as_deref().map(|capacities| (capacities, &self.loads[..])),
        })
    }

    /// Each place's site, if a table gives them: with a row for each place, or with a list for each site.
    fn assignment_in(&self, roll: &Roll) -> Option<Vec<Option<u32>>> {
        let (places, mut sites) = (self.places.side(self.weights.len()), vec![None; self.weights.len()]);
        let pairs: Vec<(u32, &str)> = match roll.cells(&[&self.terms.element.heading, "element"]) {
            Some(pairs) => pairs.collect(),
            None => {
                let lists = roll.cells(&[SERVES])?.filter(|(_, list)| !list.is_empty());
                lists.flat_map(|(site, list)| list.split(Cell::SEPARATOR).map(move |place| (site, place))).collect()
            }
        };
        for (site, place) in pairs {
            sites[places.find(place)? as usize] = Some(site);
        }
        Some(sites)
    }
}

impl Report<Answer> for Siting {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let site = |site: u32| {
            let capacity = Some(self.capacity(site)).filter(|capacity| capacity.is_finite());
            let capacity = capacity.map_or(String::new(), |capacity| format!(" and takes a load of {capacity}"));
            format!("site `{}` costs {}{capacity}", excerpt(&self.sites.name(site)), self.costs[site as usize])
        };
        let place = |place: u32| {
            let distance =
                self.distances.between(place, 0).map_or("has no route".to_owned(), |distance| format!("is {distance}"));
            format!(
                "place `{}` weighs {}, and {distance} from the first site",
                excerpt(&self.places.name(place)),
                self.weights[place as usize]
            )
        };
        (0..self.costs.len() as u32).take(SHOWN).map(site).chain(self.place_ids().take(SHOWN).map(place)).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        if let Some(shortfall) = self.shortfall() {
            return Some(shortfall.conflict);
        }
        let mut own = self.clone();
        if let Some(most) = own.max_sets.take_if(|_| self.terms.counts_new) {
            own.rules.push(Rule::on_new(self.costs.len(), &self.required(), most));
        }
        let Formulation { program, restrictions, .. } = Formulation::of_rules(&own)?;
        let subsystem =
            InfeasibleSubsystem::new(&program, |row| restrictions[row].clone(), |site| self.sites.name(site));
        Some(subsystem.conflict(allowance))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.sites.points.is_some() || self.places.points.is_some() { &["csv", "svg", "geojson"] } else { &["csv"] }
    }

    fn wording(&self) -> Option<Wording> {
        let (terms, has_weights) = (&self.terms, telling(&self.weights).is_some());
        let (sites, measure) = (&terms.set.many, terms.measure());
        let all = if has_weights { terms.weights() } else { terms.element.many.clone() };

        let (question, objective) = match self.aim {
            Aim::Median => {
                (format!("The {sites} that are nearest to the {all} on average"), total_distance(terms, has_weights))
            }
            Aim::Center => {
                (format!("The {sites} that bring the farthest {} nearest", terms.element.one), greatest_distance(terms))
            }
            Aim::Location => {
                (format!("The {sites} whose costs and {measure}s add up to the least"), TOTAL_COST.to_owned())
            }
            Aim::MaxCover => (format!("The {sites} that serve the most {all}"), served(terms, has_weights, VERB)),
            Aim::Cover if telling(&self.costs).is_some() => {
                (format!("The cheapest {sites} that serve each {}", terms.element.one), terms.costs("cost"))
            }
            Aim::Cover => (format!("The fewest {sites} that serve each {}", terms.element.one), number_of(terms)),
        };
        let conditions = Conditions {
            max_sets: self.max_sets,
            existing: self.required().len(),
            budget: self.budget,
            has_capacities: self.capacities.is_some(),
            has_penalties: self.penalties.iter().any(Option::is_some),
            has_rules: !self.rules.is_empty(),
        };
        let unit = match self.aim {
            Aim::Median if !conditions.has_penalties => self.unit_of_sum(),
            Aim::Center => terms.unit.clone(),
            _ => None,
        };
        Some(conditions.wording(terms, &(question + &within(terms, self.radius)), &objective).in_unit(unit.as_deref()))
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        let service = self.service(&answer)?;
        let (distance, cost) = (service.total_distance(), service.tally.cost());
        let name = total_distance(&self.terms, telling(&self.weights).is_some());
        let (is_summed, is_location) = (matches!(self.aim, Aim::Median | Aim::Location), self.aim == Aim::Location);
        let description =
            service.into_description().figure(&name, is_summed.then_some(distance), self.unit_of_sum().as_deref());
        Some(description.figure(TOTAL_COST, is_location.then_some(cost + distance), None))
    }

    fn compare(&self, before: &Answer, after: &Answer) -> Option<(String, Sheet)> {
        Some(self.service(after)?.changes_from(&self.service(before)?))
    }

    /// Where the table's own assignment no longer fits, each place goes to its nearest site.
    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        let roll = Roll::read(table, &self.sites.side(self.costs.len()), &self.terms.set.heading)?;
        let open = roll.members();
        let given = self.assignment_in(&roll).and_then(|sites| self.trips(&open, Some(&sites)).ok());
        Ok(self.answer_with(&open, &given.unwrap_or_else(|| self.nearest_trips(&open))))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }
}
