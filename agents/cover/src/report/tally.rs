//! What any choice of sets or sites comes to, with or without distances.

use ateam::{Column, Description, Granularity, Sheet};
use ateam_search::SafeSum;
use ateam_tables::Terms;

use super::Members;

/// A sum without its float error.
pub(super) fn total(values: impl Iterator<Item = f64> + Clone) -> f64 {
    Granularity::of(values.clone()).tidy(values.sum::<SafeSum>().nearest())
}

/// The same values, unless all are 1 and so say nothing.
pub fn telling(values: &[f64]) -> Option<&[f64]> {
    values.iter().any(|&value| value != 1.0).then_some(values)
}

/// What a question says of its sets and its elements.
#[derive(Clone)]
pub struct Facts<'a> {
    /// The user's words.
    pub terms: &'a Terms,
    /// The sets.
    pub sets: Members,
    /// The elements, and how many there are.
    pub elements: (Members, usize),
    /// What each set costs, if that is [telling].
    pub costs: Option<&'a [f64]>,
    /// What a heading calls that, unless the user has a word.
    pub cost_word: &'static str,
    /// What each element weighs, likewise.
    pub weights: Option<&'a [f64]>,
    /// The price at which each may be left out.
    pub penalties: &'a [Option<f64>],
    /// What a set does to an element, and what that element then is, such as `reach` and `reached`.
    pub verb: [&'static str; 2],
}

/// Some chosen sets, and the elements that they leave out.
#[derive(Clone)]
pub struct Tally<'a> {
    /// The question.
    pub facts: Facts<'a>,
    /// The sets, in rising order.
    pub chosen: Vec<u32>,
    /// How often each of those is chosen, where that may be more than once.
    pub counts: Option<Vec<u32>>,
    /// Those of them that the user required, in rising order.
    pub existing: Vec<u32>,
    /// The elements that are not served as they ask, in rising order.
    pub left_out: Vec<u32>,
}

/// What the number of chosen sets is called as a figure.
pub fn number_of(terms: &Terms) -> String {
    format!("number of {}", terms.set.many)
}

/// What the weight of the served elements is called as a figure, or their number if they have no weights.
pub fn served(terms: &Terms, has_weights: bool, verb: [&str; 2]) -> String {
    format!("{} {}", if has_weights { terms.weights() } else { terms.element.many.clone() }, verb[1])
}

impl Facts<'_> {
    pub(super) fn weight(&self, element: u32) -> f64 {
        self.weights.map_or(1.0, |weights| weights[element as usize])
    }

    pub(super) fn all_elements(&self) -> Vec<u32> {
        (0..self.elements.1 as u32).collect()
    }

    /// Adds the weights and the user's own columns to a table with a row for each of these elements.
    pub(super) fn with_element_columns(&self, sheet: Sheet, elements: &[u32]) -> Sheet {
        let weights = self.weights.map(|_| elements.iter().map(|&element| self.weight(element)));
        self.elements.0.with_own_columns(sheet.with_any(self.terms.weight_column(), weights), elements)
    }
}

impl Tally<'_> {
    fn times(&self, place: usize) -> usize {
        self.counts.as_ref().map_or(1, |counts| counts[place] as usize)
    }

    pub(super) fn is_existing(&self, set: u32) -> bool {
        self.existing.binary_search(&set).is_ok()
    }

    /// The chosen sets' cost, which is their number if none is given.
    pub fn cost(&self) -> f64 {
        let cost = |(place, &set): (usize, &u32)| {
            std::iter::repeat_n(self.facts.costs.map_or(1.0, |costs| costs[set as usize]), self.times(place))
        };
        total(self.chosen.iter().enumerate().flat_map(cost))
    }

    /// The headline, and the figures that need no distances. `served_count` elements are served.
    pub(super) fn description<'a>(&self, served_count: usize) -> Description<'a> {
        let Facts { terms, weights, verb, .. } = self.facts;
        let count: usize = (0..self.chosen.len()).map(|place| self.times(place)).sum();
        let all = self.facts.all_elements();
        let weight = |is_counted: &dyn Fn(u32) -> bool| {
            total(all.iter().filter(|&&element| is_counted(element)).map(|&element| self.facts.weight(element)))
        };
        let met = weights.map(|_| weight(&|element| self.left_out.binary_search(&element).is_err()));
        let mut headline =
            format!("{} {}", terms.set.doing(count, verb[0]), terms.element.some_of(served_count, all.len()));
        if let Some(met) = met.filter(|_| !self.left_out.is_empty()) {
            headline += &format!(", and {}", terms.share_of_weight(met, weight(&|_| true)));
        }
        let new = (!self.existing.is_empty()).then(|| (count - self.existing.len()) as f64);
        Description::new(headline)
            .stated(&number_of(terms), count as f64)
            .figure(&format!("new {}", terms.set.many), new, None)
            .figure(&terms.costs(self.facts.cost_word), self.facts.costs.map(|_| self.cost()), None)
            .stated(&served(terms, false, verb), served_count as f64)
            .stated(&served(terms, true, verb), met)
    }

    /// A row for each chosen set, with what the question says of it.
    pub(super) fn list_sets(&self) -> Sheet {
        let (Facts { terms, costs, cost_word, .. }, sets) = (&self.facts, self.chosen.iter());
        let status = |&set: &u32| if self.is_existing(set) { "existing" } else { "new" };
        self.facts
            .sets
            .listed(terms.set_column(), &self.chosen)
            .with_any("status", (!self.existing.is_empty()).then(|| sets.clone().map(status)))
            .with_any("count", self.counts.as_ref().map(|counts| counts.iter().map(|&count| count as usize)))
            .with_any(
                terms.cost.as_deref().unwrap_or(cost_word),
                costs.map(|costs| sets.map(|&set| costs[set as usize])),
            )
    }

    pub(super) fn left_out_title(&self) -> String {
        format!("{} not {}", self.facts.terms.element.many, self.facts.verb[1])
    }

    /// A row for each element that is left out, the heaviest first.
    pub(super) fn list_left_out(&self) -> Sheet {
        let (facts, mut elements) = (&self.facts, self.left_out.clone());
        elements.sort_by(|&a, &b| facts.weight(b).total_cmp(&facts.weight(a)));
        let has_penalties = facts.penalties.iter().any(Option::is_some);
        let penalties = has_penalties.then(|| elements.iter().map(|&element| facts.penalties[element as usize]));
        let sheet = facts
            .elements
            .0
            .listed(facts.terms.element_column(), &elements)
            .with_any(Column::from("penalty"), penalties);
        facts.with_element_columns(sheet, &elements)
    }

    /// Who is better and worse off, given a row for each such element with any further columns, and whether it gains.
    pub(super) fn changes(&self, changed: &[(u32, bool)], add: impl FnOnce(Sheet) -> Sheet) -> (String, Sheet) {
        let (facts, terms) = (&self.facts, self.facts.terms);
        let in_words = |gains: bool| {
            let own = || changed.iter().filter(move |change| change.1 == gains);
            let weight = ateam::short(total(own().map(|change| facts.weight(change.0))));
            let weight = facts.weights.map_or(String::new(), |_| format!(" ({weight} {})", terms.weights()));
            terms.element.counted(own().count()) + &weight
        };
        let elements: Vec<u32> = changed.iter().map(|change| change.0).collect();
        let sheet = facts.elements.0.listed(terms.element_column(), &elements);
        let sheet = sheet.with_column("change", changed.iter().map(|change| if change.1 { "better" } else { "worse" }));
        let sentence =
            format!("better off than under the baseline: {}; worse off: {}", in_words(true), in_words(false));
        (sentence, facts.with_element_columns(add(sheet), &elements))
    }
}
