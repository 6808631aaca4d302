//! Output that survives a closed pipe.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use comfy_table::{CellAlignment, ColumnConstraint, Table, Width, presets};

use crate::api::text::printable;
use crate::files::output::file;
use crate::{Error, Result};

/// A longer cell goes on in the next line, so that it does not widen every row.
const WIDEST: Width = Width::Fixed(200);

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
    let mut table = Table::new();
    table.load_style(presets::NOTHING).add_rows(rows.iter().map(|row| row.iter().map(|cell| printable(cell))));
    for column in table.column_iter_mut() {
        let alignment = if column.index < text_columns { CellAlignment::Left } else { CellAlignment::Right };
        column
            .set_padding((0, 2))
            .set_constraint(ColumnConstraint::UpperBoundary(WIDEST))
            .set_cell_alignment(alignment);
    }
    table.lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// A sheet as an aligned table, with a dash for each empty cell.
pub(super) fn aligned(sheet: &crate::Sheet, text_columns: usize) -> String {
    let text = |cell: &crate::Cell| Some(cell.to_string()).filter(|text| !text.is_empty()).unwrap_or("-".to_owned());
    let header = sheet.header.iter().map(|heading| heading.replace('_', " ")).collect();
    let rows = sheet.rows.iter().map(|row| row.iter().map(text).collect());
    table(&[header].into_iter().chain(rows).collect::<Vec<_>>(), text_columns)
}
