//! The rows of a table. They share one store, as a table may have millions.

use std::sync::Arc;

use crate::input::{heading_is, number};

/// Marks the end of a cell that a workbook holds as a number. No file is long enough to need this bit.
const EXACT: u32 = 1 << 31;

/// Every cell of a table, end to end.
pub(super) struct Cells {
    text: String,
    /// Zero, and then where each cell ends.
    ends: Vec<u32>,
}

impl Cells {
    pub fn new() -> Self {
        Self { text: String::new(), ends: vec![0] }
    }

    pub fn count(&self) -> u32 {
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn push(&mut self, cell: &str, is_exact: bool) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32 | if is_exact { EXACT } else { 0 });
    }

    /// Drops the empty cells at the end, but none of the first `kept`.
    pub fn trim(&mut self, kept: u32) {
        while self.count() > kept && self.get(self.count() as usize - 1).is_empty() {
            self.ends.pop();
        }
    }

    #[inline]
    fn get(&self, cell: usize) -> &str {
        &self.text[(self.ends[cell] & !EXACT) as usize..(self.ends[cell + 1] & !EXACT) as usize]
    }
}

/// One row with something in it. Cells are trimmed, and empty ones at its end are dropped.
#[derive(Clone)]
pub struct Row {
    cells: Arc<Cells>,
    first: u32,
    width: u32,
    line: u32,
}

impl std::fmt::Debug for Row {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Row").field("line", &self.line).field("cells", &self.cells().collect::<Vec<_>>()).finish()
    }
}

impl Row {
    pub(super) fn new(cells: Arc<Cells>, [first, width, line]: [u32; 3]) -> Self {
        Self { cells, first, width, line }
    }

    /// The same row after an empty cell.
    pub(super) fn indented(&self) -> Self {
        let mut cells = Cells::new();
        for cell in [""].into_iter().chain(self.cells()) {
            cells.push(cell, false);
        }
        Self::new(Arc::new(cells), [0, self.width + 1, self.line])
    }

    pub(super) fn drop_first(&mut self, count: usize) {
        self.first += count as u32;
        self.width -= count as u32;
    }

    /// Its line in the file, from 1.
    pub fn line(&self) -> usize {
        self.line as usize
    }

    /// How many cells it has.
    #[inline]
    pub fn width(&self) -> usize {
        self.width as usize
    }

    /// A cell, which is empty beyond the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        if column < self.width() { self.cells.get(self.first as usize + column) } else { "" }
    }

    /// All cells.
    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// A cell's value, if a workbook holds it as a number.
    #[inline]
    pub(super) fn exact_number(&self, column: usize) -> Option<f64> {
        let is_exact = column < self.width() && self.cells.ends[self.first as usize + column + 1] & EXACT != 0;
        is_exact.then(|| self.cell(column).parse().ok())?
    }

    /// Whether a cell reads as a number, in any convention.
    pub fn is_number(&self, column: usize) -> bool {
        self.likely_number(column).is_some()
    }

    /// Such a cell's number, good enough to judge a column by. A [`Table`](super::Table) gives the sure one.
    pub fn likely_number(&self, column: usize) -> Option<f64> {
        let [point, comma] = number::readings(self.cell(column));
        point.or(comma)
    }

    /// The column whose heading is one of `names`, by [`heading_is`]. Earlier names win.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.cells().position(|cell| heading_is(cell, &[name])))
    }
}
