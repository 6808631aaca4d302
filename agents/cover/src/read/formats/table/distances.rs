//! `--radius` over given distances: a set covers the elements that lie within it.

use ateam::Result;
use ateam::input::{Decision, Input, MOST_COST, Numbers, Row, Source};
use ateam_search::sparse::Lists;
use ateam_tables::{Pairs, Radius, Rounding, Side, Unit};
use rustc_hash::FxHashSet;

use crate::read::Options;
use crate::read::question::Question;

/// Beside a blank and a negative number.
const NO_ROUTE: [&str; 12] = ["na", "nan", "null", "none", "inf", "infinity", "+inf", "-inf", "n/a", "<na>", "-", "∞"];

fn is_no_route(cell: &str) -> bool {
    // Some writers put the greatest float.
    cell.is_empty()
        || NO_ROUTE.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || cell.len() > 3 && cell.parse().is_ok_and(|value: f64| value > MOST_COST)
}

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
pub(in crate::read::formats) struct Pair {
    pub set: u32,
    pub element: u32,
    pub distance: f64,
}

#[derive(Default)]
pub(in crate::read::formats) struct Distances {
    pub pairs: Vec<Pair>,
    pub unit: Option<Unit>,
}

impl Distances {
    /// Gives each set the elements within the radius.
    pub fn reach(mut self, input: &Input, options: &Options, source: &Source, question: &mut Question) -> Result<()> {
        let no_unit = "the distances have no unit; give a bare number, or head them as in `distance (km)`";
        let given =
            input.option("radius").map(|text| Radius::parse(text)?.measured_in(self.unit, no_unit)).transpose()?;
        let radius = given.unwrap_or(f64::MAX / 2.0);
        if input.option("network").is_some() {
            // Spacing may be wider than the radius.
            let limit = if input.option("min-spacing").is_some() { f64::MAX } else { radius * (1.0 + 1e-9) + 1.0 };
            self.pairs = super::network::shortest_paths(input, options, question, &self.pairs, limit)?;
        }
        let rounding = Rounding::of(input)?;
        for pair in self.pairs.iter_mut().filter(|pair| pair.distance.is_finite()) {
            pair.distance = rounding.apply(pair.distance);
        }
        if let Some(text) = input.option("min-spacing") {
            let spacing = Radius::parse(text).and_then(|spacing| spacing.measured_in(self.unit, no_unit));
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
        if self.has_suspect_zeros(question) {
            let decision =
                Decision::assumed("zeros", "the many zeros are distances, and do not mean that there is no route");
            source.decide(decision.otherwise("leave those cells blank"));
        }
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
    fn has_suspect_zeros(&self, question: &Question) -> bool {
        let zeros = self.pairs.iter().filter(|pair| pair.distance == 0.0).count();
        zeros > question.sets.count().max(question.elements.count()) && 10 * zeros > self.pairs.len()
    }

    /// Makes each place a set and an element that reaches itself. A distance that is given one way only
    /// holds both ways. Returns whether that added anything.
    pub fn join_places(&mut self, question: &mut Question) -> bool {
        let names = |side: &Side| -> Vec<String> { (0..side.count() as u32).map(|member| side.name(member)).collect() };
        let as_set: Vec<u32> = names(&question.elements).iter().map(|name| question.sets.add(name)).collect();
        let as_element: Vec<u32> = names(&question.sets).iter().map(|name| question.elements.add(name)).collect();
        let given: FxHashSet<(u32, u32)> = self.pairs.iter().map(|pair| (pair.set, pair.element)).collect();
        let back =
            |pair: &Pair| Pair { set: as_set[pair.element as usize], element: as_element[pair.set as usize], ..*pair };
        let own = (0..).zip(&as_element).map(|(set, &element)| Pair { set, element, distance: 0.0 });
        let implied = self.pairs.iter().map(back).chain(own).filter(|pair| !given.contains(&(pair.set, pair.element)));
        let implied: Vec<Pair> = implied.collect();
        self.pairs.extend(&implied);
        !implied.is_empty()
    }
}
