//! Columns of a matrix that are unlike the rest, and so may be no part of it.

use ateam::input::{Row, Table, heading_is};
use ateam_tables::{Role, flag};
use rustc_hash::FxHashMap;

use crate::read::Options;
use crate::read::formats::table::survey::{Survey, stem};

/// Headings that are more likely to say something about a row than to name a place.
const FIELD_WORDS: [&str; 15] = [
    "id", "no", "nr", "code", "number", "index", "total", "sum", "mean", "capacity", "rank", "count", "lat", "lon",
    "duration",
];
const FIELD_ROLES: [Role; 10] = [
    Role::Weight,
    Role::Demand,
    Role::Times,
    Role::Penalty,
    Role::Price,
    Role::Latitude,
    Role::Longitude,
    Role::Closed,
    Role::Available,
    Role::Needed,
];
/// A column whose least value is this many times the greatest of all others is on another scale.
const OTHER_SCALE: f64 = 2.0;

/// Whether the headings are one word with different numbers, as `ward1` and `ward2` are.
pub(super) fn are_one_family(survey: &Survey, columns: &[usize]) -> bool {
    let first = columns.first().and_then(|&column| stem(survey.heading(column)));
    columns.len() > 1 && first.is_some() && columns.iter().all(|&column| stem(survey.heading(column)) == first)
}

/// Whether most of them are, as a matrix's are beside a few columns about its rows.
pub(super) fn are_mostly_one_family(survey: &Survey, columns: &[usize]) -> bool {
    let middle = columns.get(columns.len() / 2).and_then(|&column| stem(survey.heading(column)));
    let members = columns.iter().filter(|&&column| stem(survey.heading(column)) == middle).count();
    middle.is_some() && members > 1 && 3 * members >= 2 * columns.len()
}

/// A heading without its digits, if it has any.
fn family_of(heading: &str) -> Option<String> {
    Some(heading.replace(|c: char| c.is_ascii_digit(), "")).filter(|family| family.len() < heading.len())
}

pub(super) fn is_odd(survey: &Survey, columns: &[usize], column: usize) -> bool {
    odd_columns(survey, columns).contains(&column)
}

/// Those of a matrix's columns that stand out, by their headings or by their values.
pub(super) fn odd_columns(survey: &Survey, columns: &[usize]) -> Vec<usize> {
    let mut families: FxHashMap<String, usize> = FxHashMap::default();
    for family in columns.iter().filter_map(|&column| family_of(survey.heading(column))) {
        *families.entry(family).or_default() += 1;
    }
    let is_most = |size: usize| size >= 2 && 2 * size >= columns.len();
    let family =
        families.into_iter().max_by_key(|(family, size)| (*size, family.clone())).filter(|&(_, size)| is_most(size));
    let ranges: Vec<(f64, f64)> = columns.iter().map(|&column| range(survey, column)).collect();
    let mut highs: Vec<f64> = ranges.iter().map(|range| range.1).collect();
    highs.sort_by(f64::total_cmp);
    let usual_high = highs.get(highs.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);

    let stands_out = |&(&column, &(low, _)): &(&usize, &(f64, f64))| {
        let heading = survey.heading(column);
        let last_word = heading.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or(heading);
        let is_field = heading_is(last_word, &FIELD_WORDS) || FIELD_ROLES.iter().any(|role| role.is_headed(heading));
        match &family {
            // Two families, such as `north1` and `south1`, are names all the same.
            Some((family, _)) => family_of(heading).is_none_or(|own| is_field && own != *family),
            None => {
                is_field
                    || survey.has_distances()
                        && (survey.counts_up(column) || low.is_finite() && low > OTHER_SCALE * usual_high)
            }
        }
    };
    columns.iter().zip(&ranges).filter(stands_out).map(|(&column, _)| column).collect()
}

/// Whether a row is unlike those above it: it has figures among rows of marks; or among distances, its name is
/// of another family, or all its figures are on another scale, or it is blank under a cost that all others have.
pub(super) fn is_odd_row(options: &Options, table: &Table, place: usize) -> bool {
    const LEAST_OTHERS: usize = 2;
    const COMPARED_ROWS: usize = 50;
    let (row, others) = (&table.rows()[place], &table.rows()[place.saturating_sub(COMPARED_ROWS)..place]);
    let width = table.header().map_or(0, Row::width);
    if others.len() < LEAST_OTHERS || row.is_number(0) || width < 3 {
        return false;
    } else if !options.has_distances {
        let is_figure = |column: &usize| row.is_number(*column) && flag(row, *column).is_none();
        return (1..width)
            .filter(is_figure)
            .filter(|&column| others.iter().all(|row| flag(row, column).is_some()))
            .count()
            > 1;
    }
    let family = family_of(others[0].cell(0));
    let is_stranger = family.is_some()
        && others.iter().all(|other| family_of(other.cell(0)) == family)
        && family_of(row.cell(0)).is_none();
    let figures = |row: &Row| {
        (1..width).filter_map(|column| row.likely_number(column)).filter(|own| *own > 0.0).collect::<Vec<_>>()
    };
    let highest = others.iter().flat_map(figures).fold(0.0, f64::max);
    let (own, costs) = (
        figures(row),
        table.header().and_then(|header| header.cells().position(|heading| Role::Price.is_headed(heading))),
    );
    let is_great = 2 * own.iter().filter(|&&figure| figure > OTHER_SCALE * highest).count() > own.len();
    is_stranger
        || is_great
        || costs
            .is_some_and(|column| row.cell(column).is_empty() && others.iter().all(|row| !row.cell(column).is_empty()))
}

fn range(survey: &Survey, column: usize) -> (f64, f64) {
    let values =
        survey.cells(column).take_while(|_| survey.has_distances()).filter_map(|cell| cell.parse::<f64>().ok());
    values
        .filter(|value| value.is_finite())
        .fold((f64::INFINITY, 0.0), |(low, high), value| (low.min(value), high.max(value)))
}
