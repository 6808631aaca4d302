//! Output that survives a closed pipe.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::api::text::printable;
use crate::files::output::file;
use crate::{Error, Result};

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
    let _ = std::io::stderr().write_all((printable(&line.to_string()) + "\n").as_bytes());
}

/// Aligns rows: the first `text_columns` to the left, and the rest to the right.
pub(super) fn table(rows: &[Vec<String>], text_columns: usize) -> String {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0).min(200)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let align = |(column, (cell, &width)): (usize, (&String, &usize))| match column < text_columns {
        true => format!("{cell:<width$}"),
        false => format!("{cell:>width$}"),
    };
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).enumerate().map(align).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A sheet as an aligned table, with a dash for each empty cell.
pub(super) fn aligned(sheet: &crate::Sheet, text_columns: usize) -> String {
    let text = |cell: &crate::Cell| Some(cell.to_string()).filter(|text| !text.is_empty()).unwrap_or("-".to_owned());
    let header = sheet.header.iter().map(|heading| heading.replace('_', " ")).collect();
    let rows = sheet.rows.iter().map(|row| row.iter().map(text).collect());
    table(&[header].into_iter().chain(rows).collect::<Vec<_>>(), text_columns)
}
