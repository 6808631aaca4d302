//! A cover's question with any demands that it has, and what an answer to it comes to.

use ateam::input::Source;
use ateam::{Description, Result, Sheet, Wording};
use ateam_cover_model::Kind;
use ateam_tables::{Answer, Roll, Side};

use super::coverage::Coverage;
use super::{Conditions, Facts, Service, Tally, number_of, served, telling, within};
use crate::CoverInstance;
use crate::instance::DemandInstance;

/// No plan has more copies of one set.
const MOST_COUNT: f64 = 1e7;

#[derive(Clone, Copy)]
pub(super) struct Asked<'a> {
    pub sets: &'a CoverInstance,
    pub demands: Option<&'a DemandInstance>,
}

enum Account<'a> {
    Service(Service<'a>),
    Coverage(Coverage<'a>),
}

impl<'a> Asked<'a> {
    fn verb(self) -> [&'static str; 2] {
        match self.sets.posed_as.as_deref() {
            _ if self.sets.radius().is_some() => ["reach", "reached"],
            Some("hitting-set") => ["meet", "met"],
            Some("dominating-set") => ["dominate", "dominated"],
            _ => ["cover", "covered"],
        }
    }

    fn weights(self) -> Option<&'a [f64]> {
        telling(&self.demands?.weights)
    }

    fn times(self) -> Option<&'a [u32]> {
        self.demands.map(|demands| &demands.times[..]).filter(|times| times.iter().any(|&times| times != 1))
    }

    fn cost_word(self) -> &'static str {
        if self.sets.maximise { "value" } else { "cost" }
    }

    /// How often each element is to be covered, as the end of a sentence.
    fn how_often(self) -> String {
        let bound = match self.sets.kind {
            Kind::Cover => "",
            Kind::Partition => " exactly",
            Kind::Packing => " at most",
        };
        match self.times() {
            None if self.sets.kind == Kind::Cover => String::new(),
            None => format!("{bound} once"),
            Some(times) if times.iter().all(|&own| own == times[0]) => format!("{bound} {} times", times[0]),
            Some(_) => format!("{bound} as often as it asks"),
        }
    }

    pub fn wording(self) -> Wording {
        let (sets, terms, verb) = (self.sets, self.sets.terms(), self.verb());
        let goal = self.demands.map(|demands| demands.goal.clone()).unwrap_or_default();
        let has_costs = telling(&sets.costs).is_some();
        let all = self.weights().map_or_else(|| terms.element.many.clone(), |_| terms.weights());
        let (best, whom) = match goal.coverage {
            _ if goal.max_cover => ("", format!("the most {all}")),
            share => (
                [["fewest ", "cheapest "], ["most ", "most valuable "]][usize::from(sets.maximise)]
                    [usize::from(has_costs)],
                share.map_or(format!("each {}", terms.element.one), |share| {
                    format!("{}% of the {all}", ateam::short(100.0 * share))
                }),
            ),
        };
        let question = format!(
            "The {best}{} that {} {whom}{}{}",
            terms.set.many,
            verb[0],
            self.how_often(),
            within(terms, sets.radius())
        );
        let objective = match terms.set.one.as_str() {
            _ if goal.max_cover => served(terms, self.weights().is_some(), verb),
            // The objective of a model or of a benchmark is its cost, whatever that is made of.
            one if has_costs || one == "set" || sets.offset != 0.0 => terms.costs(self.cost_word()),
            _ => number_of(terms),
        };
        let conditions = Conditions {
            max_sets: goal.max_sets,
            existing: sets.required.len(),
            budget: goal.budget,
            has_capacities: false,
            has_penalties: self.demands.is_some_and(|demands| demands.penalties.iter().any(Option::is_some)),
            has_rules: self.demands.is_some_and(|demands| !demands.rules.is_empty()),
        };
        conditions.wording(terms, &question, &objective)
    }

    fn account(self, answer: &Answer) -> Account<'a> {
        let sets = self.sets;
        let mut choice = answer.choice();
        choice.sort_unstable();
        let counts = sets.coverage(choice.iter().copied());
        let is_met = |row: u32| match self.demands {
            _ if sets.kind == Kind::Packing => true,
            Some(demands) => counts[row as usize] >= demands.times[row as usize],
            None => counts[row as usize] > 0,
        };
        let runs = || choice.chunk_by(u32::eq);
        let chosen: Vec<u32> = runs().map(|run| run[0]).collect();
        let [of_sets, of_elements] = sets.sides();
        let facts = Facts {
            terms: sets.terms(),
            sets: of_sets,
            elements: (of_elements, sets.row_count),
            costs: telling(&sets.costs),
            cost_word: self.cost_word(),
            weights: self.weights(),
            penalties: self.demands.map_or(&[], |demands| &demands.penalties),
            verb: self.verb(),
        };
        let tally = Tally {
            facts,
            counts: answer.counts.as_ref().map(|_| runs().map(|run| run.len() as u32).collect()),
            existing: sets.required.iter().copied().filter(|set| chosen.binary_search(set).is_ok()).collect(),
            left_out: (0..sets.row_count as u32).filter(|&row| !is_met(row)).collect(),
            chosen,
        };
        match sets.trips(&tally.chosen) {
            Some(trips) => {
                let ring = sets.radius().filter(|_| sets.surroundings.distances.is_none());
                Account::Service(Service { tally, trips, has_lengths: true, ring, capacities: None })
            }
            None => Account::Coverage(Coverage { sets, tally, counts, times: self.times() }),
        }
    }

    pub fn description(self, answer: &Answer) -> Description<'a> {
        let description = match self.account(answer) {
            Account::Service(service) => service.into_description(),
            Account::Coverage(coverage) => coverage.into_description(),
        };
        // By this a baseline is priced even if it breaks a rule.
        let is_counted = telling(&self.sets.costs).is_none() && self.wording().objective == self.cost_word();
        description.stated(self.cost_word(), is_counted.then(|| answer.choice().len() as f64 + self.sets.offset))
    }

    pub fn compare(self, before: &Answer, after: &Answer) -> Option<(String, Sheet)> {
        match (self.account(before), self.account(after)) {
            (Account::Service(before), Account::Service(after)) => Some(after.changes_from(&before)),
            (Account::Coverage(before), Account::Coverage(after)) if before.tally.left_out != after.tally.left_out => {
                Some(after.changes_from(&before))
            }
            _ => None,
        }
    }

    /// The sets that a table lists, each as often as it is chosen.
    pub fn read_choice(self, table: &Source) -> Result<Vec<u32>> {
        let sets = Side::listed(self.sets.costs.len(), self.sets.column_names.clone());
        let roll = Roll::read(table, &sets, &self.sets.terms().set.heading)?;
        if !self.demands.is_some_and(|demands| demands.repeats) {
            return Ok(roll.members());
        }
        let counts = roll.amounts("count")?;
        match counts.iter().find(|(_, count)| !(0.0..=MOST_COUNT).contains(count) || count.fract() != 0.0) {
            Some(&(set, count)) => Err(table.error(format!("`{}` cannot be chosen {count} times", sets.label(set)))),
            None => Ok(counts.into_iter().flat_map(|(set, count)| std::iter::repeat_n(set, count as usize)).collect()),
        }
    }
}
