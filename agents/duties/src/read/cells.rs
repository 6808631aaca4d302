//! Finds the columns of the tables of duties, and reads those of lengths of time.

use ateam::Result;
use ateam::input::{Decision, Doubt, Ground, Row, Table, excerpt, heading_is};
use ateam_tables::{Columns, Dimension, Unit, is_no_route};

use crate::clock::{self, Seconds};

pub(super) const FROM: &[&str] = &[
    "from",
    "from_stop",
    "origin",
    "start_stop",
    "start_location",
    "start_place",
    "first_stop",
    "from_station",
    "source",
    "start",
];
pub(super) const TO: &[&str] = &[
    "to",
    "to_stop",
    "destination",
    "end_stop",
    "end_location",
    "end_place",
    "last_stop",
    "to_station",
    "target",
    "end",
];

/// Gives the first open column with one of some headings its part, which is called `what`.
pub(super) fn take(table: &Table, columns: &mut Columns, what: &str, headings: &[&str]) -> Result<Option<usize>> {
    let (header, open) = (columns.header(), columns.open());
    let is_headed = |column: usize, heading: &str| {
        let own = header.cell(column);
        // A unit may follow with no brackets, as in `sign_on_min`.
        let without_unit =
            own.rsplit_once(['_', ' ']).filter(|_| Unit::of_heading(own).is_some()).map(|(rest, _)| rest);
        [Some(own), without_unit].into_iter().flatten().any(|own| heading_is(own, &[heading]))
    };
    let Some(column) =
        headings.iter().find_map(|heading| open.iter().copied().find(|&column| is_headed(column, heading)))
    else {
        return Ok(None);
    };
    if open.iter().any(|&twin| twin != column && header.cell(twin).eq_ignore_ascii_case(header.cell(column))) {
        return Err(table.error(header, format!("two columns are headed {}", columns.label(column))));
    }
    columns.settle(column);
    table.source().decide(
        Decision::new(Ground::Headed, format!("{} holds the {what}", columns.label(column))).on_line(header.line()),
    );
    Ok(Some(column))
}

/// Likewise for one that the table cannot do without.
pub(super) fn require(table: &Table, columns: &mut Columns, what: &str, headings: &[&str]) -> Result<usize> {
    let missing = table.error(columns.header(), format!("no column holds the {what}; head it `{}`", headings[0]));
    take(table, columns, what, headings)?.ok_or(missing)
}

/// The header, or an error that shows what one looks like.
pub(super) fn header<'a>(table: &'a Table, usual: &str) -> Result<&'a Row> {
    let header = table.header().ok_or_else(|| table.source().error(format!("there is no header such as `{usual}`")))?;
    table.expect_width(header.width()).map(|()| header)
}

/// The seconds in the unit that a heading names.
pub(super) fn unit_of(heading: &str) -> Option<f64> {
    Unit::of_heading(heading).filter(|unit| unit.dimension() == Dimension::Time).map(Unit::size)
}

/// A column of lengths of time, `None` for a blank. Bare numbers are in the heading's unit, or else in minutes if
/// `is_in_minutes`.
pub(super) fn lengths(
    table: &Table,
    columns: &Columns,
    column: usize,
    is_in_minutes: bool,
) -> Result<Vec<Option<Seconds>>> {
    let (source, label) = (table.source(), columns.label(column));
    let unit = unit_of(columns.header().cell(column)).or(is_in_minutes.then_some(60.0));
    let numbers = table.numbers_in(vec![column]);
    let length = |row: &Row| {
        let cell = row.cell(column);
        if is_no_route(cell) {
            return Ok(None);
        } else if let Some((None, length)) = clock::parse_dated(cell) {
            return Ok(Some(length));
        } else if unit.is_none() {
            let doubt = Doubt::new(format!("{label} has no unit"))
                .assuming("it is in minutes", "minutes")
                .assuming("it is in seconds", "seconds");
            source.ask(doubt.on_line(columns.header().line()));
        }
        let unit = unit.unwrap_or(if source.assumes("seconds") { 1.0 } else { 60.0 });
        let fault = || {
            table.error(row, format!("{label} is `{}`, and must be a length of time from 0 to a week", excerpt(cell)))
        };
        numbers.at(row, column)?.map(|number| clock::counted(number, unit).ok_or_else(fault)).transpose()
    };
    table.rows().iter().map(length).collect()
}
