//! Checks a question for sense, whatever read it. Each oddity may be true, so it is asked about.

use std::ops::Range;

use ateam::input::{Doubt, Input};
use ateam_cover_model::Kind;
use ateam_tables::{Attribute, Radius, Unit};
use rustc_hash::FxHashSet;

use super::Question;
use crate::read::Options;

/// The units in which people think of a radius.
const USUAL_UNITS: [&str; 5] = ["km", "mi", "m", "min", "h"];

/// The unit of a question's distances, and the radii that would reach some places and not all.
pub(crate) struct Scale {
    pub unit: Unit,
    pub distances: Range<f64>,
}

impl Question {
    pub(super) fn check_sense(&self, input: &Input, options: &Options) {
        let source = input.source();
        if self.is_typed {
            self.sets.ask_of_lookalikes(source, "sets");
            self.elements.ask_of_lookalikes(source, "elements");
        }
        if !options.minimises_distances {
            self.check_radius(input);
        }
        for doubt in [self.single_elements(input), self.lost_repeats(options)].into_iter().flatten() {
            source.ask(doubt);
        }
    }

    /// A bare radius that reaches everything, or nothing, may be in another unit than the file.
    fn check_radius(&self, input: &Input) {
        let bare =
            input.option("radius").and_then(|text| Radius::parse(text).ok()).filter(|radius| radius.unit.is_none());
        let Some(Radius { amount, .. }) = bare.filter(|_| self.radius.is_some()) else { return };
        let (sets, elements, pairs) = (self.sets.count(), self.elements.count(), self.members.items().len());
        let cause = if sets > 1 && elements > 1 && pairs == sets * elements {
            format!("a radius of {amount} spans all the places")
        } else if amount > 0.0 && (pairs == 0 || sets > 2 && pairs == sets && self.holds_only_itself()) {
            format!("at a radius of {amount}, no place reaches another")
        } else {
            return;
        };
        let fits = |text: &String| {
            let measured = |scale: &Scale| Radius::parse(text)?.measured_in(Some(scale.unit), "");
            self.scale
                .as_ref()
                .is_some_and(|scale| measured(scale).is_ok_and(|own| own != amount && scale.distances.contains(&own)))
        };
        let others: Vec<String> = USUAL_UNITS.iter().map(|unit| format!("{amount}{unit}")).filter(fits).collect();
        if others.is_empty() && !input.assumes("radius") {
            input.source().warn(&input.source().error(cause + "; check the units of the radius and of the file"));
        } else {
            let doubt = others
                .iter()
                .fold(Doubt::new(cause), |doubt, text| doubt.or(format!("the radius is {text}"), "radius", text));
            input.source().ask(doubt.assuming("the radius is in the file's unit", "radius"));
        }
    }

    fn holds_only_itself(&self) -> bool {
        let is_own = |set: u32, element: u32| self.sets.name(set) == self.elements.name(element);
        (0..).zip(self.members.iter()).all(|(set, list)| list.iter().all(|&element| is_own(set, element)))
    }

    /// Lists with a separator that is not known look like one name each, whose parts recur in the others.
    fn single_elements(&self, input: &Input) -> Option<Doubt> {
        if !self.may_have_lists || input.option("separator").is_some() || self.members.iter().any(|list| list.len() > 1)
        {
            return None;
        }
        let names = || (0..self.elements.count() as u32).map(|element| self.elements.name(element));
        let is_mark = |c: &char| !c.is_alphanumeric() && !"_.'".contains(*c);
        let (name, mark) = names().find_map(|name| name.chars().find(is_mark).map(|mark| (name, mark)))?;
        let mut parts = FxHashSet::default();
        let recurs = names().any(|name| name.split(mark).any(|part| !parts.insert(part.trim().to_owned())));
        let separator = if mark.is_whitespace() { "space".to_owned() } else { mark.to_string() };
        let doubt = Doubt::new(format!("every set has just one element, such as `{}`", ateam::input::excerpt(&name)));
        recurs.then(|| {
            doubt.or("each such name is a list", "separator", separator).assuming("each is one name", "single-elements")
        })
    }

    /// A repeat means nothing in a plain cover, and may be a count in any other question.
    fn lost_repeats(&self, options: &Options) -> Option<Doubt> {
        let (set, element) = self.first_repeat?;
        let needs_several = options.times.is_some_and(|times| times > 1)
            || self.elements.values(Attribute::Times).iter().flatten().any(|&times| times > 1.0);
        let counts = needs_several || self.kind.or(options.kind).is_some_and(|kind| kind != Kind::Cover);
        let doubt =
            Doubt::new(format!("`{}` lists `{}` more than once", self.sets.label(set), self.elements.label(element)));
        counts.then(|| {
            doubt
                .assuming("an element that a set repeats counts once", "repeats")
                .otherwise("write the question as a linear model")
        })
    }
}
