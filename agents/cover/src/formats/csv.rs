//! Spreadsheets, in three shapes: a line for each pair, a line for each set, and a 0/1 matrix.

mod collector;
mod headings;
mod lists;
mod matrix;

use ateam::Result;
use ateam::input::{Input, Row, Table};

use crate::{CoverInstance, Kind};
use collector::Collector;
use headings::{Columns, Headings};

pub(super) const OPTIONS: [&str; 4] = ["set-column", "element-column", "cost-column", "transpose"];

pub(super) fn read(input: &Input, format: &str, kind: Kind) -> Result<(CoverInstance, &'static str)> {
    let (source, headings) = (input.source(), Headings::new(input));
    let mut table = Table::read(source, |row| headings.is_header(row))?;
    let widest = table.rows().iter().map(Row::width).max().unwrap_or(0);
    let positional = table.header().is_none() && (format == "csv-pairs" || format == "csv-sets");
    if table.header().is_none() && !positional {
        // With no heading to go by, a title is told from the header by being narrower.
        table = Table::read(source, |row| row.width() >= widest.max(2) && !matrix::is_data(row))?;
    }
    if table.rows().is_empty() {
        return Err(source.error("there are no sets below the header"));
    }

    let mut sets = Collector::default();
    let forced_matrix = format == "csv-matrix" || input.option("transpose").is_some();
    let may_be_matrix = format == "csv" && input.option("element-column").is_none();
    let shape = if forced_matrix || may_be_matrix && matrix::fits(&table, &headings) {
        matrix::read(&table, &headings, input.option("transpose").is_some(), &mut sets)?
    } else {
        let columns =
            if positional { Columns::by_position(format == "csv-sets") } else { headings.columns(source, &table)? };
        lists::read(&table, &columns, format, &mut sets)?
    };
    Ok((sets.finish(source, kind), shape))
}
