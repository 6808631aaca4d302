//! Small text formats: Matrix Market, and matrices as `numpy.savetxt` writes them.

use ateam::Result;
use ateam::input::{Ground, Input, Source};
use ateam_graph::MatrixMarket;
use ateam_search::sparse::Lists;
use ateam_tables::Side;

use super::table::{Orientation, told_orientation};
use crate::read::Options;
use crate::read::question::Question;

/// Rows are elements and columns are sets, as in a constraint matrix.
pub(super) fn matrix_market(input: &Input) -> Result<Question> {
    let source = input.source();
    let MatrixMarket { shape, entries, .. } = MatrixMarket::read(source)?;
    let told = told_orientation(input, Orientation::Elements)?;
    let rows = told.unwrap_or(Orientation::Elements);
    let [element, set] = if rows == Orientation::Sets { [1, 0] } else { [0, 1] };
    let mut members = vec![Vec::new(); shape[set]];
    for (place, value, offset) in entries {
        if value != 1.0 {
            return Err(source.error_at(offset, format!("the entry {value} is not 0 or 1")));
        }
        members[place[set] as usize].push(place[element]);
    }
    source.note(if set == 1 { "sets: columns, elements: rows" } else { "sets: rows, elements: columns" });
    let [sets, elements] = [set, element].map(|axis| Side::listed(shape[axis], None));
    let question = Question { sets, elements, members: Lists::of_sets(members), ..Question::default() };
    source.decide(rows.decision(if told.is_some() { Ground::Told } else { Ground::Headed }));
    Ok(question)
}

pub(super) fn data_lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(source.text().lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Rows of equal length, apart by spaces, of zeros and ones or else of distances.
pub(super) fn is_dense(input: &Input, options: &Options) -> bool {
    let has_distances = options.has_distances;
    let is_entry = |word: &str| word.parse::<f64>().is_ok_and(|value| has_distances || value == 0.0 || value == 1.0);
    let mut lines = data_lines(input.source()).map(|(_, line)| line);
    let Some(first) = lines.next().filter(|line| line.split_whitespace().all(is_entry)) else { return false };
    let width = first.split_whitespace().count();
    // `1 1` could as well be the counts that start a numeric file.
    let is_telling = width > 2 || first.contains('.') || first.contains('0') || has_distances;
    is_telling && width > 1 && lines.take(50).all(|line| line.split_whitespace().count() == width)
}
