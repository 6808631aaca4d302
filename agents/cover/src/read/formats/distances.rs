//! `--radius` over given distances: a set covers the elements that lie within it.

mod same_places;

use ateam::Result;
use ateam::input::{Doubt, Input, Numbers, Row, Source};
use ateam_search::sparse::Lists;
use ateam_tables::{Pairs, Radius, Rounding, Unit, is_no_route};

use crate::read::Options;
use crate::read::question::{Question, Scale};

const NO_UNIT: &str = "the distances have no unit; give a bare number, or head them as in `distance (km)`";

/// Whether a cell is a number, or a mark for no route.
pub(super) fn is_distance(row: &Row, column: usize) -> bool {
    row.is_number(column) || is_no_route(row.cell(column))
}

/// A cell's distance, which is infinite where there is no route.
#[inline]
pub(super) fn distance(numbers: &Numbers, row: &Row, column: usize) -> Result<f64> {
    match numbers.at(row, column) {
        Ok(distance) => Ok(distance.filter(|&distance| distance >= 0.0).unwrap_or(f64::INFINITY)),
        Err(_) if is_no_route(row.cell(column)) => Ok(f64::INFINITY),
        Err(error) => Err(error),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub set: u32,
    pub element: u32,
    pub distance: f64,
}

#[derive(Default)]
pub(super) struct Distances {
    pub pairs: Vec<Pair>,
    pub unit: Option<Unit>,
    /// Whether they were worked out from roads, and not given.
    pub are_paths: bool,
}

impl Distances {
    /// That of the options, in their unit.
    pub fn radius(&self, input: &Input) -> Result<Option<f64>> {
        input.option("radius").map(|text| Radius::parse(text)?.measured_in(self.unit, NO_UNIT)).transpose()
    }

    /// Gives each set the elements within the radius.
    pub fn reach(mut self, input: &Input, options: &Options, source: &Source, question: &mut Question) -> Result<()> {
        let given = self.radius(input)?;
        let radius = given.unwrap_or(f64::MAX / 2.0);
        if !self.are_paths {
            self.ask_of_zeros(source, question);
        }
        question.has_unequal_ways = options.minimises_distances && !self.are_paths && self.has_unequal_ways(question);
        let rounding = Rounding::of(input)?;
        for pair in self.pairs.iter_mut().filter(|pair| pair.distance.is_finite()) {
            pair.distance = rounding.apply(pair.distance);
        }
        if let Some(text) = input.option("min-spacing") {
            let spacing = Radius::parse(text).and_then(|spacing| spacing.measured_in(self.unit, NO_UNIT));
            question.too_close = self.too_close(question, spacing.map_err(crate::read::question::as_spacing)?);
        }
        // A change of unit rounds, and 1100 m must still be within 1.1 km.
        let reach = radius * (1.0 + 4.0 * f64::EPSILON);
        let mut members = vec![Vec::new(); question.sets.count()];
        let mut nearest = vec![f64::INFINITY; question.elements.count()];
        for &Pair { set, element, distance } in &self.pairs {
            nearest[element as usize] = nearest[element as usize].min(distance);
            if distance <= reach {
                members[set as usize].push(element);
            }
        }
        let lengths =
            || self.pairs.iter().map(|pair| pair.distance).filter(|distance| *distance > 0.0 && distance.is_finite());
        // Paths are not followed beyond the radius.
        let longest = if self.are_paths { 0.0 } else { lengths().fold(0.0, f64::max) };
        question.scale =
            self.unit.map(|unit| Scale { unit, distances: lengths().fold(f64::INFINITY, f64::min)..longest });
        question.members = Lists::of_sets(members);
        let within = self.pairs.iter().filter(|pair| pair.distance <= reach);
        question.pairs = Some(Pairs::new(
            question.elements.count(),
            within.map(|pair| (pair.element, pair.set, pair.distance)).collect(),
        ));
        question.radius = given;
        question.radius_needed =
            nearest.into_iter().reduce(f64::max).filter(|&needed| needed > reach && needed.is_finite());
        Ok(())
    }

    /// The pairs of sets that lie nearer than `spacing`, if every set is also an element, so that this is known.
    fn too_close(&self, question: &Question, spacing: f64) -> Option<Vec<[u32; 2]>> {
        let mut as_set = vec![None; question.elements.count()];
        for set in 0..question.sets.count() as u32 {
            as_set[question.elements.find(&question.sets.name(set))? as usize] = Some(set);
        }
        let close = self.pairs.iter().filter(|pair| pair.distance < spacing * (1.0 - 4.0 * f64::EPSILON));
        Some(close.filter_map(|pair| Some([pair.set, as_set[pair.element as usize]?])).collect())
    }

    /// An element may lie at one site. At no distance from several, it is more likely out of their reach.
    fn ask_of_zeros(&mut self, source: &Source, question: &Question) {
        let zeros = self.pairs.iter().filter(|pair| pair.distance == 0.0).count();
        let Question { sets, elements, .. } = question;
        let is_own = |pair: &Pair| sets.name(pair.set) == elements.name(pair.element);
        let has_others = || self.pairs.iter().any(|pair| pair.distance == 0.0 && !is_own(pair));
        if zeros > sets.count().min(elements.count()) && 10 * zeros > self.pairs.len() && has_others() {
            let doubt = Doubt::new("many of the distances are 0").assuming("0 means no route", "zero-no-route");
            source.ask(doubt.assuming("the zeros are distances", "zeros"));
            let is_square = sets.count() == elements.count();
            for pair in self.pairs.iter_mut().filter(|pair| pair.distance == 0.0 && !source.assumes("zeros")) {
                pair.distance = if is_square && is_own(pair) { 0.0 } else { f64::INFINITY };
            }
        }
    }
}
