//! The cells of one sheet. Only filled ones take room, however far apart they lie.

use std::collections::BTreeMap;

use calamine::{Data, ExcelDateTime};

use super::archive::too_large;
use crate::api::source::BadCell;
use crate::input::{Doubt, Source};
use crate::{Cell, Error};

/// What a cell takes, beside its text.
const CELL_BYTES: usize = 8;
/// Enough to get past the rows of a title, where a cell with no value does no harm.
const BAD_CELLS_PER_COLUMN: usize = 25;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

pub(super) struct Grid {
    rows: BTreeMap<u32, Vec<Cell>>,
    bad_cells: BTreeMap<u32, Vec<(u32, String)>>,
    /// From 1.
    pub hidden_rows: Vec<usize>,
    allowance: usize,
}

/// As a spreadsheet names it, such as `B2`.
fn reference((row, column): Place) -> String {
    let mut letters = Vec::new();
    let mut rest = u64::from(column) + 1;
    while rest > 0 {
        letters.push(char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

/// As ISO 8601 writes it. As a bare serial number, a date or a duration could pass for a cost.
fn date(date: ExcelDateTime) -> String {
    if date.is_duration() || date.as_f64() < 1.0 {
        let seconds = (date.as_f64() * 86_400.0).round() as i64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

fn is_blank(cell: &Cell) -> bool {
    matches!(cell, Cell::Text(text) if text.is_empty())
}

impl Grid {
    pub fn new(allowance: usize) -> Self {
        Self { rows: BTreeMap::new(), bad_cells: BTreeMap::new(), hidden_rows: Vec::new(), allowance }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn put_data(&mut self, place: Place, data: Data) -> Result<(), String> {
        match data {
            Data::Empty => Ok(()),
            Data::Int(whole) => self.put(place, Cell::Number(whole as f64)),
            Data::Float(number) => self.put(place, Cell::Number(number)),
            Data::DateTime(serial) => self.put(place, Cell::Text(date(serial))),
            Data::Error(error) => self.put_bad(place, &error.to_string(), &format!("holds the error {error}")),
            text => self.put(place, Cell::Text(text.to_string())),
        }
    }

    pub fn put_unsaved_formula(&mut self, place: Place) -> Result<(), String> {
        let cause = "has a formula with no saved value; open the workbook in a spreadsheet program, and save it";
        self.put_bad(place, "#FORMULA", cause)
    }

    fn put_bad(&mut self, place: Place, shown: &str, cause: &str) -> Result<(), String> {
        let in_column = self.bad_cells.entry(place.1).or_default();
        if in_column.len() < BAD_CELLS_PER_COLUMN {
            in_column.push((place.0, format!("the cell {} {cause}", reference(place))));
        }
        self.put(place, Cell::Text(shown.to_owned()))
    }

    fn put(&mut self, (row, column): Place, cell: Cell) -> Result<(), String> {
        if is_blank(&cell) {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        let width = cells.len().max(column as usize + 1);
        let text = if let Cell::Text(text) = &cell { text.len() } else { 0 };
        let size = text + CELL_BYTES * (width - cells.len()).max(1);
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
        cells.resize(width, Cell::Text(String::new()));
        cells[column as usize] = cell;
        Ok(())
    }

    /// A merged cell holds its value in all its places. A title, which has its row to itself, stays narrow.
    pub fn merge(&mut self, [(top, left), (bottom, right)]: [Place; 2]) -> Result<(), String> {
        let Some(cells) = self.rows.get(&top) else { return Ok(()) };
        let Some(value) = cells.get(left as usize).filter(|cell| !is_blank(cell)).cloned() else { return Ok(()) };
        if right > left && cells.iter().filter(|cell| !is_blank(cell)).count() == 1 {
            return Ok(());
        }
        let filled: Vec<u32> = self.rows.range(top..=bottom.max(top)).map(|(&row, _)| row).collect();
        for row in filled {
            for column in left..=right {
                self.put((row, column), value.clone())?;
            }
        }
        Ok(())
    }

    pub fn into_source(mut self, name: &str) -> Source {
        self.hidden_rows.retain(|&line| self.rows.contains_key(&(line.saturating_sub(1) as u32)));
        let mut source = Source::from_rows(name, self.rows.into_iter().map(|(row, cells)| (row as usize + 1, cells)));
        if let Some(&first) = self.hidden_rows.first() {
            let others = match self.hidden_rows.len() - 1 {
                0 => String::new(),
                more => format!(", as are {more} more"),
            };
            let doubt = Doubt::new(format!("this row is hidden or filtered out{others}"))
                .assuming("hidden rows are left out", "no-hidden-rows")
                .assuming("hidden rows count", "hidden-rows");
            source.ask(doubt.on_line(first));
            self.hidden_rows.sort_unstable();
            source.hidden_lines = self.hidden_rows.into();
        }
        for (column, cells) in self.bad_cells {
            let bad = |(row, cause)| BadCell {
                column: column as usize,
                error: Error::at_line(name, row as usize + 1, cause),
            };
            source.remarks.lock().bad_cells.extend(cells.into_iter().map(bad));
        }
        source
    }
}
