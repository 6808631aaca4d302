//! `--radius`: a set covers the elements that lie within some distance of it.

use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Input, Table};
use ateam_graph::Places;
use ateam_sparse::Lists;

use super::Reader;
use crate::question::{Options, Question, Side, SideTable, places_table};

/// The question that a table of places poses, if there is a radius and the file is one.
pub(in crate::formats) fn places_within_radius(input: &Input, options: &Options) -> Result<Option<Question>> {
    let source = input.source();
    let Some(text) = input.option("radius") else { return Ok(None) };
    let table = Table::read(source, |row| Places::is_header(input, row))?;
    let Some(header) = table.header() else { return Ok(None) };

    let mut question = Question::default();
    match (input.option("sets"), input.option("elements")) {
        (None, None) => question = places_table(input, &table, header, options)?,
        (Some(_), Some(_)) => {
            return Err(source.error("with a table of places, give either --sets or --elements for the other side"));
        }
        (sets, _) => {
            let (option, own, other) = match sets {
                Some(_) => ("sets", SideTable::Elements, SideTable::Sets),
                None => ("elements", SideTable::Sets, SideTable::Elements),
            };
            let side_file = input.side_file(option)?;
            // A side file with no coordinates only says more about the same places.
            if Table::read(&side_file, |row| Places::is_header(input, row))?.header().is_some() {
                question.read_side_table(input, source, options, own)?;
            } else {
                question = places_table(input, &table, header, options)?;
            }
            question.read_side_table(input, &side_file, options, other)?;
        }
    }
    let (Some(sets), Some(elements)) = (question.sets.places(), question.elements.places()) else {
        return Err(source.error("with --radius, there must be sets and elements, and each needs its coordinates"));
    };
    if sets.geographic != elements.geographic {
        return Err(source.error(
            "one table has latitudes and longitudes, and the other x and y; if those are degrees, pass --geographic",
        ));
    }
    let radius = Places::parse_radius(text, sets.geographic)?;
    elements.each_within(&sets, radius, |found| _ = question.members.push_set(found));
    question.radius = Some(radius);
    if question.members.first_missing(elements.points.len()).is_some() {
        question.radius_needed = sets.nearest_distances(elements.points.iter().copied()).into_iter().reduce(f64::max);
    }
    Ok(Some(question))
}

impl Reader<'_> {
    /// Keeps the pairs of a set and an element that are within the radius.
    pub(super) fn reach_by_pairs(
        &self,
        question: &mut Question,
        mut pairs: Vec<(u32, u32, f64)>,
        has_ends: bool,
    ) -> Result<()> {
        let radius = Places::parse_radius(self.input.required("radius")?, false)?;
        if has_ends {
            self.join_ends(question, &mut pairs)?;
        }
        let mut members = vec![Vec::new(); question.sets.count()];
        let mut nearest = vec![f64::INFINITY; question.elements.count()];
        for (set, element, distance) in pairs {
            nearest[element as usize] = nearest[element as usize].min(distance);
            if distance <= radius {
                members[set as usize].push(element);
            }
        }
        question.members = Lists::of_sets(members);
        question.radius = Some(radius);
        question.radius_needed =
            nearest.into_iter().reduce(f64::max).filter(|&needed| needed > radius && needed.is_finite());
        Ok(())
    }

    /// `from` and `to` over the same places: each is a set and an element, and reaches itself.
    /// A distance that is given one way only holds both ways.
    fn join_ends(&self, question: &mut Question, pairs: &mut Vec<(u32, u32, f64)>) -> Result<()> {
        let names = |side: &Side| -> Vec<String> { (0..side.count() as u32).map(|member| side.name(member)).collect() };
        let starts = names(&question.sets);
        let ends = names(&question.elements);
        let overlaps = ends.iter().any(|name| question.sets.find(name).is_some());
        // Origins and destinations that are both numbered from 0 overlap only by chance.
        let is_square =
            starts.len().abs_diff(ends.len()) <= 1 || starts.iter().any(|name| name.parse::<f64>().is_err());
        if !overlaps || !is_square {
            let cause = "the two ends are different places, and either could be the sets; name them with --set-column and --element-column";
            return Err(self.table.error(self.table.header().unwrap_or(&self.table.rows()[0]), cause));
        }
        let as_set: Vec<u32> = ends.iter().map(|name| question.sets.add(name)).collect();
        let as_element: Vec<u32> = names(&question.sets).iter().map(|name| question.elements.add(name)).collect();
        let given: HashSet<(u32, u32)> = pairs.iter().map(|&(set, element, _)| (set, element)).collect();
        let back = pairs
            .iter()
            .map(|&(set, element, distance)| (as_set[element as usize], as_element[set as usize], distance));
        let implied: Vec<_> = back.chain((0..).zip(&as_element).map(|(set, &own)| (set, own, 0.0))).collect();
        pairs.extend(implied.into_iter().filter(|&(set, element, _)| !given.contains(&(set, element))));
        self.input.source().note("each place is a set and an element");
        Ok(())
    }
}
