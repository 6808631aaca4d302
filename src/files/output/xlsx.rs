//! Tables as workbooks. Text goes in as text, so nothing in it is ever run.

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::{Cell, Sheet};

/// A workbook of these sheets, each with its title.
pub(crate) fn workbook(sheets: &[(&str, &Sheet)]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let bold = Format::new().set_bold();
    for (title, sheet) in sheets {
        let page = workbook.add_worksheet().set_name(*title)?;
        for (column, heading) in (0..).zip(&sheet.header) {
            page.write_string_with_format(0, column, heading, &bold)?;
        }
        for (row, cells) in (1..).zip(&sheet.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Text(text) => page.write_string(row, column, text)?,
                    Cell::Number(number) => page.write_number(row, column, *number)?,
                };
            }
        }
        page.set_freeze_panes(1, 0)?.autofit();
    }
    workbook.save_to_buffer()
}
