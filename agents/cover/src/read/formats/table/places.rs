//! `--radius` over coordinates: a set covers the elements that lie within it.

use ateam::Result;
use ateam::input::{Input, Source, Table};
use ateam_tables::{Located, without_totals};

use crate::read::Options;
use crate::read::question::{Question, Scale, SideTable, places_table, side_file};

/// A run holds some 40 bytes for each pair of a set and an element.
const MOST_PAIRS: usize = 100_000_000;

/// The question that a table of places poses, if there is a radius and the file is one.
pub(in crate::read::formats) fn places_within_radius(
    input: &Input,
    source: &Source,
    options: &Options,
) -> Result<Option<Question>> {
    let is_header = |row: &_| Located::is_header(input, row);
    let has_distances = ["distance-column", "rows", "transpose"].iter().any(|option| input.option(option).is_some());
    if !options.has_distances || has_distances || !Table::has_header(source, is_header) {
        return Ok(None);
    }
    let table = without_totals(Table::read(source, is_header)?);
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
            let side_file = side_file(input, option)?;
            // A side file with no coordinates only says more about the same places.
            if Table::has_header(&side_file, is_header) {
                question.read_side_table(input, source, options, own)?;
            } else {
                question = places_table(input, &table, header, options)?;
            }
            question.read_side_table(input, &side_file, options, other)?;
        }
    }
    let (Some(mut sets), Some(mut elements)) = (question.sets.located(), question.elements.located()) else {
        return Err(source.error("there must be sets and elements, and each needs its coordinates"));
    };
    Located::align(source, [&mut sets, &mut elements])?;
    question.sets.locate_all(&sets);
    question.elements.locate_all(&elements);
    question.radius = input.option("radius").map(|text| sets.distance(text)).transpose()?;
    question.scale = sets.unit().map(|unit| Scale { unit, distances: 0.0..elements.places.span() });
    let (sets, elements) = (sets.places, elements.places);
    question.is_on_points = true;
    let (Some(radius), Some(text), false) = (question.radius, input.option("radius"), options.minimises_distances)
    else {
        return Ok(Some(question));
    };
    let too_many = |pairs: f64| {
        let (pairs, most) = ((pairs / 1e6).round(), MOST_PAIRS / 1_000_000);
        source.error(format!(
            "--radius {text} puts about {pairs} million pairs of a site and a place within reach, and the limit is {most} million; \
             use a smaller radius, list fewer sites in --sets, or merge places that lie close together"
        ))
    };
    input.expect_work(sets.points.len().saturating_mul(elements.points.len()))?;
    if sets.points.len().saturating_mul(elements.points.len()) > MOST_PAIRS {
        let pairs = elements.estimate_pairs(&sets, radius);
        if pairs > MOST_PAIRS as f64 {
            return Err(too_many(pairs));
        }
    }
    elements.try_each_within(&sets, radius, |found| {
        question.members.push_set(found);
        // The estimate is from a sample, which may miss a dense patch.
        match question.members.items().len() {
            pairs if pairs > 2 * MOST_PAIRS => Err(too_many(pairs as f64)),
            _ => source.check_stop(),
        }
    })?;
    if question.members.first_missing(elements.points.len()).is_some() {
        question.radius_needed =
            sets.nearest(elements.points.iter().copied()).into_iter().map(|own| own.1).reduce(f64::max);
    }
    Ok(Some(question))
}
