//! Finds a table's header, or that it has none.

use std::collections::HashSet;

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Input, Row, Source, Table};
use ateam_tables::Role;

use super::writers::Writer;
use crate::read::Options;
use crate::read::formats::distances::is_distance;

/// Two known headings make a header.
fn is_known(input: &Input, row: &Row) -> bool {
    let groups: [&[Role]; 6] =
        [&[Role::Set], &[Role::Element, Role::Elements], &[Role::Cost], &[Role::Distance], &[Role::From], &[Role::To]];
    let find = |roles: &&[Role]| roles.iter().find_map(|role| role.find(input, row));
    let found: HashSet<usize> = groups[..4].iter().filter_map(find).collect();
    // `u` or `end` may be a name in a row of data, but then the row has a number too.
    let has_ends =
        groups[4..].iter().all(|roles| find(roles).is_some()) && !(0..row.width()).any(|column| row.is_number(column));
    found.len() >= 2 || has_ends || Writer::of(row).is_some()
}

fn is_entry(options: &Options, row: &Row, column: usize) -> bool {
    match options.has_distances {
        true => is_distance(row, column),
        false => row.is_number(column) && ateam_tables::flag(row, column).is_some(),
    }
}

/// Whether a row is entries from its first cell on. A data frame's header starts with an empty cell.
fn is_bare(options: &Options, row: &Row) -> bool {
    row.width() > 1 && !row.cell(0).is_empty() && (0..row.width()).all(|column| is_entry(options, row, column))
}

/// Whether a row is a name and then what cannot be headings: marks, or numbers that repeat or have fractions.
fn is_named_data(input: &Input, options: &Options, row: &Row) -> bool {
    let mut seen = HashSet::new();
    let mut could_be_ids = || row.cells().skip(1).all(|cell| cell.parse::<u64>().is_ok() && seen.insert(cell));
    let has_entries =
        row.width() > 1 && !row.cell(0).is_empty() && (1..row.width()).all(|column| is_entry(options, row, column));
    has_entries && (!options.has_distances || !has_known_corner(input, row) && !could_be_ids())
}

fn has_known_corner(input: &Input, row: &Row) -> bool {
    [Role::Set, Role::Element, Role::Place].iter().any(|role| role.find(input, row) == Some(0))
        || [Role::Set, Role::Element].iter().any(|role| role.is_hinted(row.cell(0)))
}

/// Whether a row of a word and then numbers is surely a header: as the rows below are named by numbers, or as its
/// own go up in equal steps for longer than distances would.
fn heads_ids(table: &Table, header: &Row) -> bool {
    const LEAST_RUN: usize = 5;
    let ids: Vec<f64> = (1..header.width()).filter_map(|column| header.likely_number(column)).collect();
    let has_steps =
        ids.len() >= LEAST_RUN && ids[0] > 0.0 && ids.windows(2).all(|pair| pair[1] - pair[0] == ids[1] - ids[0]);
    has_steps || !header.is_number(0) && table.rows().iter().all(|row| row.is_number(0))
}

/// Whether a row is 0, 1, 2 or 1, 2, 3 and so on, as a data frame's own headings are.
fn counts_up(row: &Row) -> bool {
    let from = |first: usize| row.cells().zip(first..).all(|(cell, number)| cell == number.to_string());
    row.width() > 2 && (from(0) || from(1))
}

/// `numpy.savetxt` writes any header as a comment, which is no row of the matrix.
pub(super) fn without_comments(input: &Input, source: &Source) -> Source {
    let first_data = source.text().lines().find(|line| !line.starts_with('#') && !line.trim().is_empty());
    let is_matrix = |line: &str| line.split([',', ';', '\t']).all(|cell| cell.trim().parse::<f64>().is_ok());
    if !source.text().trim_start().starts_with('#') || !first_data.is_some_and(is_matrix) {
        return source.clone();
    }
    let lines: Vec<&str> = source.text().lines().map(|line| if line.starts_with('#') { "" } else { line }).collect();
    input.adopt(Source::from_text(source.name(), lines.join("\n")))
}

pub(super) fn read<'a>(input: &Input, options: &Options, source: &'a Source) -> Result<Table<'a>> {
    if input.option("no-header").is_some() {
        source.decide(Decision::new(Ground::Told, "there is no header"));
        return Table::read(source, |_| false);
    }
    let table = Table::read(source, |row| is_known(input, row))?;
    let Some(first) = table.rows().first().filter(|_| table.header().is_none()).cloned() else { return Ok(table) };
    if input.option("header").is_some() {
        return Ok(table.headed_by(|_| true));
    }
    let doubt = |line: usize, is_likely: bool| {
        let mut meanings = [("the first line is a header", "header"), ("the first line is data", "no-header")];
        meanings.rotate_left(usize::from(!is_likely));
        let doubt = Doubt::new("this line may be a header, or data").on_line(line);
        source.ask(meanings.into_iter().fold(doubt, |doubt, (meaning, option)| doubt.or(meaning, option, "")));
    };

    if matches!(input.option("format"), Some("csv-pairs" | "csv-sets")) {
        let recurs = |column: usize| table.rows()[1..].iter().any(|row| row.cell(column) == first.cell(column));
        let has_number = (0..first.width()).any(|column| first.is_number(column));
        let is_over_numbers = |column: usize| table.rows().get(1).is_some_and(|row| row.is_number(column));
        let has_known_heading =
            [Role::Set, Role::Element, Role::Elements].iter().any(|role| role.find(input, &first).is_some())
                || Role::Set.is_hinted(first.cell(0)) && Role::Element.is_hinted(first.cell(1));
        if has_number || recurs(0) || recurs(1) {
            return Ok(table);
        } else if !has_known_heading && !(0..first.width()).any(is_over_numbers) {
            doubt(first.line(), false);
            return Ok(table);
        }
        source.decide(Decision::new(Ground::Headed, "the first line is a header").or(
            "the first line is data",
            "no-header",
            "",
        ));
    } else if is_bare(options, &first) {
        // A square of distances along a line starts so too.
        if !counts_up(&first) || table.rows().len() == first.width() && first.cell(0) == "0" {
            return Ok(table);
        }
        // Whole numbers above decimals are no more of the same.
        if !table.rows()[1..].iter().all(|row| row.cells().all(|cell| cell.contains('.'))) {
            doubt(first.line(), true);
        }
        return Ok(table.headed_by(|_| true));
    }
    // With no heading to go by, a title is told from the header by being narrower.
    let widest = table.rows().iter().map(Row::width).max().unwrap_or(0).max(2);
    let top = table.rows().iter().find(|row| row.width() >= widest || is_named_data(input, options, row));
    let Some(line) = top.filter(|row| !is_named_data(input, options, row)).map(Row::line) else { return Ok(table) };
    // Rows of a matrix may end in blanks, so a wide one far down is no header.
    let is_title = |row: &Row| 2 * row.width() <= widest || row.width() == 1;
    let line = table.rows().iter().find(|row| row.line() == line || !is_title(row)).map_or(line, Row::line);
    let table = table.headed_by(|row| row.line() == line);
    if let Some(header) = table.header().filter(|header| !header.cell(0).is_empty() && !has_known_corner(input, header))
        && (1..header.width()).all(|column| header.is_number(column))
        && !heads_ids(&table, header)
    {
        doubt(line, true);
    }
    Ok(table)
}
