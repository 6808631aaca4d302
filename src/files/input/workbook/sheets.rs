//! Picks a workbook's sheet, and loads that one alone.

use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Sheets, Xlsx};

use super::archive::Archive;
use super::grid::Grid;
use crate::api::source::OpenedSheet;
use crate::files::input::decompress::allowance;
use crate::input::{Source, heading_is};
use crate::{Error, Result, unknown};

/// What people call a sheet that tells of the others.
const REMARKS: &[&str] =
    &["notes", "readme", "about", "info", "instructions", "legend", "metadata", "contents", "help"];

type Bytes<'a> = Cursor<&'a [u8]>;

struct Workbook<'a> {
    sheets: Sheets<Bytes<'a>>,
    archive: Option<Archive<'a>>,
    allowance: usize,
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("this is a zip archive or a damaged workbook ({error}); unpack it, or save it as CSV")
}

pub(in crate::files::input) fn read(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Source> {
    let in_file = |cause: String| Error::in_file(name, cause);
    let archive = Archive::open(bytes).map_err(in_file)?;
    let sheets = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged).map_err(in_file)?;
    let mut workbook = Workbook { sheets, archive, allowance: allowance(bytes) };
    let mut titles = workbook.candidates(wanted).map_err(in_file)?;
    titles.sort_by_key(|title| heading_is(title, REMARKS));
    for (place, title) in titles.iter().enumerate() {
        let grid = workbook.load(title).map_err(in_file)?;
        if grid.is_empty() {
            continue;
        }
        let source = grid.into_source(&if wanted.is_some() { format!("{name}#{title}") } else { name.to_owned() });
        source.note(format_args!("sheet `{title}`"));
        let mut rivals = titles[place + 1..].to_vec();
        rivals.retain(|other| !heading_is(other, REMARKS) && workbook.may_have_table(other));
        source.remarks.lock().sheets.push(OpenedSheet { file: name.to_owned(), title: title.clone(), rivals });
        return Ok(source);
    }
    Err(in_file("the sheet is empty".to_owned()))
}

impl Workbook<'_> {
    /// The sheet that is asked for, hidden or not; or else all that a user would see.
    fn candidates(&self, wanted: Option<&str>) -> Result<Vec<String>, String> {
        let all = self.sheets.sheets_metadata();
        let Some(wanted) = wanted else {
            let shown =
                all.iter().filter(|sheet| sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet);
            return Ok(shown.map(|sheet| sheet.name.clone()).collect());
        };
        let by_name = all.iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = by_name.or_else(by_number).map(|sheet| vec![sheet.name.clone()]);
        found.ok_or_else(|| unknown("sheet", wanted, all.iter().map(|sheet| sheet.name.as_str())))
    }

    /// Whether it has two rows of two cells, as lines of text have not. It loads no large sheet to find out.
    fn may_have_table(&mut self, title: &str) -> bool {
        let Sheets::Xlsx(workbook) = &mut self.sheets else {
            return self.sheets.worksheet_range(title).is_ok_and(|cells| cells.height() > 1 && cells.width() > 1);
        };
        if self.archive.as_mut().is_some_and(|archive| archive.is_large(title)) {
            return true;
        }
        let Ok(mut reader) = workbook.worksheet_cells_reader(title) else { return false };
        let cells = std::iter::from_fn(|| reader.next_cell().ok().flatten());
        let rows: Vec<u32> =
            cells.filter(|cell| *cell.get_value() != DataRef::Empty).map(|cell| cell.get_position().0).collect();
        rows.chunk_by(u32::eq).filter(|row| row.len() > 1).count() > 1
    }

    fn load(&mut self, title: &str) -> Result<Grid, String> {
        let mut grid = Grid::new(self.allowance);
        let corners = |regions: Vec<Dimensions>| regions.into_iter().map(|region| [region.start, region.end]).collect();
        let merged: Vec<_> = match (&mut self.sheets, &mut self.archive) {
            (Sheets::Xlsx(workbook), Some(archive)) => {
                grid.hidden_rows = archive.check_sheet(title)?;
                stream(workbook, title, archive.awaits_calculation(), &mut grid)?;
                corners(workbook.merge_cells_by_sheet_name(title).map_err(damaged)?)
            }
            (sheets, archive) => {
                let range = sheets.worksheet_range(title).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    grid.put_data((top + row as u32, left + column as u32), data.clone())?;
                }
                match (sheets, archive) {
                    (Sheets::Xls(workbook), _) => corners(workbook.merge_cells_by_sheet_name(title).map_err(damaged)?),
                    (Sheets::Ods(_), Some(archive)) => {
                        let layout = archive.open_document_layout(title);
                        grid.hidden_rows = layout.hidden_rows;
                        layout.unsaved_formulas.into_iter().try_for_each(|place| grid.put_unsaved_formula(place))?;
                        layout.merged
                    }
                    _ => Vec::new(),
                }
            }
        };
        merged.into_iter().try_for_each(|region| grid.merge(region))?;
        Ok(grid)
    }
}

/// Takes the cells one by one, where the usual way would fill the whole rectangle around them.
fn stream(workbook: &mut Xlsx<Bytes>, title: &str, awaits_calculation: bool, grid: &mut Grid) -> Result<(), String> {
    let mut reader = workbook.worksheet_cells_reader(title).map_err(damaged)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        // openpyxl saves no value for a formula, and XlsxWriter saves a zero.
        let is_unsaved = cell.value == DataRef::Empty || awaits_calculation && cell.value == DataRef::Float(0.0);
        if cell.formula.is_some() && is_unsaved {
            grid.put_unsaved_formula(cell.pos)?;
        } else {
            grid.put_data(cell.pos, cell.value.into())?;
        }
    }
    Ok(())
}
