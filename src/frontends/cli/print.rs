//! Output that survives a closed pipe.

use super::logging;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use comfy_table::{CellAlignment, Table, presets};

use crate::api::text::printable;
use crate::files::output::file;
use crate::{Error, Result, Sheet};

/// A longer text is cut, so that it neither wraps nor widens every row. Files have it whole.
const WIDEST: usize = 72;
/// A list is cut sooner, as it says how many more it has.
const LONGEST_LIST: usize = 44;

/// Writes to standard output. A reader that has gone is no error.
pub(super) fn result(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::in_file("standard output", error).of_kind(crate::ErrorKind::Io))
        }
        _ => Ok(()),
    }
}

/// Writes to a file, or to standard output if there is none.
pub(super) fn result_to(path: Option<&Path>, text: &str) -> Result<()> {
    match path.filter(|path| *path != Path::new("-")) {
        Some(path) => file::replace(path, text.as_bytes()),
        None => result(text),
    }
}

/// Writes a line to standard error.
pub(super) fn aside(line: impl Display) {
    let line = printable(&line.to_string());
    if logging::is_json() {
        logging::note(&line);
    } else {
        let _ = std::io::stderr().write_all((line + "\n").as_bytes());
    }
}

/// Writes an error. It has escaped the text that it quotes, so its line breaks are its own.
pub(super) fn error(text: &str) {
    if logging::is_json() { logging::note(text) } else { text.lines().for_each(aside) }
}

/// Aligns rows: amounts to the right, and the rest to the left.
pub(super) fn table(rows: &[Vec<String>], is_amount: impl Fn(usize) -> bool) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).add_rows(rows.iter().map(|row| row.iter().map(|cell| printable(cell))));
    for column in table.column_iter_mut() {
        let alignment = if is_amount(column.index) { CellAlignment::Right } else { CellAlignment::Left };
        column.set_padding((0, 2)).set_cell_alignment(alignment);
    }
    table.lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// The first rows of a sheet, without its details, and with a dash for each empty cell.
pub(super) fn sheet(sheet: &Sheet, most_rows: usize) -> String {
    let kept: Vec<usize> = (0..sheet.columns.len()).filter(|&column| !sheet.columns[column].is_detail).collect();
    let cell = |text: &str| match text.char_indices().nth(WIDEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None if text.is_empty() => "-".to_owned(),
        None => text.to_owned(),
    };
    let rows = [sheet.header()].into_iter().chain(sheet.shown(LONGEST_LIST).take(most_rows));
    let rows: Vec<Vec<String>> = rows.map(|row| kept.iter().map(|&column| cell(&row[column])).collect()).collect();
    let amounts = sheet.amounts();
    table(&rows, |column| amounts[kept[column]])
}
