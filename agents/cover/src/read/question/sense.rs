//! Checks a question for sense, whatever read it. Each oddity may be true, so it is an assumption.

use ateam::input::{Decision, Input};
use ateam_cover_model::Kind;
use ateam_tables::Attribute;

use super::Question;
use crate::read::Options;

/// Fewer weights than this count up by chance, in an example made by hand.
const LEAST_RUN_OF_IDS: usize = 6;

impl Question {
    pub(super) fn check_sense(&self, input: &Input, options: &Options) {
        let checks = [
            self.odd_radius().filter(|_| !options.minimises_distances),
            self.single_elements(input, options),
            self.ids_as_weights(input),
            self.lost_repeats(options),
        ];
        for decision in checks.into_iter().flatten() {
            input.source().decide(decision);
        }
    }

    fn odd_radius(&self) -> Option<Decision> {
        let (sets, elements, pairs) = (self.sets.count(), self.elements.count(), self.members.items().len());
        let finding = match self.radius.filter(|_| sets > 1 && elements > 1) {
            Some(radius) if pairs == sets * elements => {
                format!("a radius of {radius} is meant, though it spans all the places")
            }
            Some(radius)
                if radius > 0.0 && sets > 2 && pairs == sets && self.is_symmetric() && self.holds_only_itself() =>
            {
                format!("a radius of {radius} is meant, though no place reaches another")
            }
            _ => return None,
        };
        Some(Decision::assumed("radius", finding).otherwise("check the units of the radius and of the file"))
    }

    fn holds_only_itself(&self) -> bool {
        (0..)
            .zip(self.members.iter())
            .all(|(set, list)| list.iter().all(|&element| self.sets.name(set) == self.elements.name(element)))
    }

    /// Lists with a separator that was not known look like this.
    fn single_elements(&self, input: &Input, options: &Options) -> Option<Decision> {
        let is_told = input.option("format") == Some("csv-pairs") || input.option("separator").is_some();
        if is_told
            || self.has_whole_names
            || options.has_distances
            || self.sets.count() < 2
            || self.members.iter().any(|list| list.len() > 1)
        {
            return None;
        }
        let is_mark = |c: &char| !c.is_alphanumeric() && !"_.'".contains(*c);
        let marked = |element: u32| Some((element, self.elements.name(element).chars().find(is_mark)?));
        let (element, mark) = (0..self.elements.count() as u32).find_map(marked)?;
        let finding = format!("every set has just one element, so that `{}` is one name", self.elements.label(element));
        let separator = if mark.is_whitespace() { "space".to_owned() } else { mark.to_string() };
        Some(Decision::assumed("single-elements", finding).or("it is a list", "separator", separator))
    }

    fn ids_as_weights(&self, input: &Input) -> Option<Decision> {
        let weights: Vec<f64> = self.elements.values(Attribute::Weight).iter().copied().collect::<Option<_>>()?;
        if input.option("weight-column").is_some() || weights.len() < LEAST_RUN_OF_IDS || !self.elements.has_names() {
            return None;
        }
        let counts_up = weights.windows(2).all(|pair| pair[0] + 1.0 == pair[1]);
        let are_names =
            || (0..).zip(&weights).all(|(element, weight)| self.elements.name(element) == weight.to_string());
        let decision = Decision::assumed("weights", "the weights are meant, though they look like ids");
        (counts_up || are_names()).then(|| decision.otherwise("name the right column with --weight-column"))
    }

    /// A repeat means nothing in a plain cover, and may be a count in any other question.
    fn lost_repeats(&self, options: &Options) -> Option<Decision> {
        let (set, element) = self.first_repeat?;
        let needs_several = options.times.is_some_and(|times| times > 1)
            || self.elements.values(Attribute::Times).iter().flatten().any(|&times| times > 1.0);
        let counts = needs_several || self.kind.or(options.kind).is_some_and(|kind| kind != Kind::Cover);
        let finding = format!(
            "`{}` has `{}` once, though it lists it more often",
            self.sets.label(set),
            self.elements.label(element)
        );
        counts.then(|| Decision::assumed("repeats", finding).otherwise("write the question as a linear model"))
    }
}
