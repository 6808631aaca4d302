//! Spreadsheets: a line for each pair, a line for each set, a matrix, or a list of places.

mod cells;
mod lists;
mod matrix;
mod reach;

use ateam::Result;
use ateam::input::{Columns, Input, Role, Row, Source, Table};
pub(super) use reach::places_within_radius;

use crate::question::{Options, Question};

const NAMED_ROLES: [Role; 7] =
    [Role::Set, Role::Element, Role::Cost, Role::Weight, Role::Times, Role::Distance, Role::Penalty];

/// What every shape's reader works from.
#[derive(Clone, Copy)]
struct Reader<'a> {
    input: &'a Input,
    options: &'a Options,
    table: &'a Table<'a>,
    format: &'a str,
}

/// Two known headings make a header.
fn is_header(input: &Input, row: &Row) -> bool {
    let groups: [&[Role]; 4] = [&[Role::Set], &[Role::Element, Role::Elements], &[Role::Cost], &[Role::Distance]];
    let mut found: Vec<usize> =
        groups.iter().filter_map(|roles| roles.iter().find_map(|role| role.find(input, row))).collect();
    found.dedup();
    found.len() >= 2
}

pub(super) fn read(input: &Input, format: &str, options: &Options) -> Result<(Question, &'static str)> {
    let source = input.source();
    if let Some(question) = places_within_radius(input, options)? {
        return Ok((question, "CSV places"));
    }
    let mut table = Table::read(source, |row| is_header(input, row))?;
    let is_positional = table.header().is_none() && (format == "csv-pairs" || format == "csv-sets");
    if table.header().is_none() && !is_positional {
        if table.rows().iter().find(|row| !row.cell(0).starts_with('#')).is_some_and(|row| matrix::is_bare(input, row))
        {
            return headless_matrix(input, source, options);
        }
        // With no heading to go by, a title is told from the header by being narrower.
        let widest = table.rows().iter().map(Row::width).max().unwrap_or(0);
        table = Table::read(source, |row| row.width() >= widest.max(2) && !matrix::is_data(row))?;
    }
    Reader { input, options, table: &table, format }.read(is_positional)
}

pub(super) fn headless_matrix(input: &Input, source: &Source, options: &Options) -> Result<(Question, &'static str)> {
    // `numpy.savetxt` writes any header as a comment, which is no row of the matrix.
    let lines: Vec<&str> = source.text().lines().map(|line| if line.starts_with('#') { "" } else { line }).collect();
    let source = input.adopt(Source::from_text(source.name(), lines.join("\n")));
    let table = Table::read(&source, |_| false)?;
    Reader { input, options, table: &table, format: "csv-matrix" }.read(false)
}

impl<'a> Reader<'a> {
    fn columns(&self) -> Option<Columns<'a>> {
        self.table.header().map(|header| Columns::new(self.input, self.table, header))
    }

    fn read(self, is_positional: bool) -> Result<(Question, &'static str)> {
        let source = self.input.source();
        let first = self.table.rows().first().ok_or_else(|| source.error("there are no sets below the header"))?;
        let is_forced = self.format == "csv-matrix" || self.input.option("transpose").is_some();
        let may_be_matrix = self.format == "csv" && self.input.option("element-column").is_none();
        let (question, shape) = if is_forced || may_be_matrix && self.fits_matrix()? {
            self.read_matrix()?
        } else {
            self.read_lists(is_positional)?
        };
        if question.elements.count() == 0 || question.sets.count() == 0 {
            return Err(self.table.error(
                first,
                "no line pairs a set with an element; are the columns apart by commas, semicolons or tabs?",
            ));
        }
        question.sets.warn_of_lookalikes(source, "sets");
        question.elements.warn_of_lookalikes(source, "elements");
        Ok((question, shape))
    }

    /// A column that the user named may be in a side file instead.
    fn check_named(&self, columns: &Columns) -> Result<()> {
        let has_side_file = self.input.option("sets").or(self.input.option("elements")).is_some();
        columns.check_named(if has_side_file { &[Role::Distance] } else { &NAMED_ROLES })
    }
}
