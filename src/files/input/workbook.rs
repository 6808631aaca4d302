//! One sheet of a workbook as CSV text, so that it goes through the same reader as any table.

use super::Source;
use crate::{Error, Result};

/// Zip archives (.xlsx, .ods), and the compound files of older Excel.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

#[cfg(not(feature = "xlsx"))]
pub(super) fn read(name: &str, _: &[u8], _: Option<&str>) -> Result<Source> {
    Err(Error::in_file(name, "this is a workbook, and this build of ateam lacks the feature `xlsx`; save it as CSV"))
}

#[cfg(feature = "xlsx")]
pub(super) fn read(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Source> {
    use calamine::Reader;

    let damaged = |error| {
        Error::in_file(
            name,
            format!("this is a zip archive or a damaged workbook ({error}); unpack it, or save it as CSV"),
        )
    };
    let mut workbook = calamine::open_workbook_auto_from_rs(std::io::Cursor::new(bytes)).map_err(damaged)?;
    let mut titles = workbook.sheet_names();
    if let Some(wanted) = wanted {
        let by_name = titles.iter().find(|title| title.to_lowercase() == wanted.to_lowercase());
        let by_number = || titles.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let unknown = || Error::in_file(name, crate::unknown("sheet", wanted, titles.iter().map(String::as_str)));
        titles = vec![by_name.or_else(by_number).ok_or_else(unknown)?.clone()];
    }
    let mut filled = Vec::new();
    for title in titles {
        let cells = workbook.worksheet_range(&title).map_err(damaged)?;
        if !cells.is_empty() {
            filled.push((title, cells));
        }
    }
    let ((title, cells), others) = filled.split_first().ok_or_else(|| Error::in_file(name, "the sheet is empty"))?;

    // Empty lines keep each row on the line that has its number.
    let first_row = cells.start().map_or(0, |(row, _)| row as usize);
    let mut text = "\n".repeat(first_row);
    for (line, row) in (first_row + 1..).zip(cells.rows()) {
        let fields: Result<Vec<String>, String> = row.iter().map(field).collect();
        text += &fields.map_err(|cause| Error::at_line(name, line, cause))?.join(",");
        text.push('\n');
    }
    let source = Source::from_text(name, text);
    source.note(format_args!("sheet `{title}`"));
    if !others.is_empty() {
        let others: Vec<&str> = others.iter().map(|(title, _)| title.as_str()).collect();
        let cause = format!("only the sheet `{title}` is read, not `{}`; choose with --sheet", others.join("`, `"));
        source.warn(&source.error(cause));
    }
    Ok(source)
}

#[cfg(feature = "xlsx")]
fn field(cell: &calamine::Data) -> Result<String, String> {
    use calamine::Data;

    match cell {
        Data::Error(error) => Err(format!("a cell holds the error {error}")),
        Data::Empty | Data::Int(_) | Data::Float(_) | Data::Bool(_) => Ok(cell.to_string()),
        // As a bare serial number, a date or a duration could pass for a cost.
        Data::DateTime(date) => Ok(format!("date {date}")),
        _ => Ok(format!("\"{}\"", cell.to_string().replace('"', "\"\"").replace('\r', ""))),
    }
}
