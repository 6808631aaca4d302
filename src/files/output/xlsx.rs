//! Tables as workbooks. Text goes in as text, so nothing in it is ever run.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::{Cell, Sheet};

/// What a sheet holds below its header, less a row to say that there are more.
const MOST_ROWS: usize = 1_048_574;
/// In pixels. A list must not push the other columns out of sight.
const WIDEST_COLUMN: u32 = 500;

/// A workbook of these sheets, each with its title.
pub(crate) fn workbook(sheets: &[(&str, Sheet)]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    for (title, sheet) in sheets {
        fill(workbook.add_worksheet().set_name(*title)?, sheet)?;
    }
    workbook.save_to_buffer()
}

fn fill(page: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    page.write_row_with_format(0, 0, sheet.header(), &Format::new().set_bold())?;
    let format = |decimals: Option<usize>| {
        decimals.map_or_else(Format::new, |decimals| Format::new().set_num_format(format!("{:.decimals$}", 0.0)))
    };
    let formats: Vec<Format> = sheet.decimals().into_iter().map(format).collect();
    for (row, cells) in (1..).zip(sheet.rows.iter().take(MOST_ROWS)) {
        for ((column, cell), format) in (0..).zip(cells).zip(&formats) {
            match cell {
                Cell::Number(number) => page.write_number_with_format(row, column, *number, format)?,
                text => page.write_string(row, column, text.to_string())?,
            };
        }
    }
    if let Some(more) = sheet.rows.len().checked_sub(MOST_ROWS).filter(|&more| more > 0) {
        page.write_string(MOST_ROWS as u32 + 1, 0, format!("and {more} more, which a CSV file has"))?;
    }
    page.set_freeze_panes(1, 0)?.set_autofit_max_width(WIDEST_COLUMN).autofit();
    Ok(())
}
