//! Tables of names and numbers, and their CSV form.

use serde::Serialize;

/// One value in a [`Sheet`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// A user's text, which stays text wherever it is shown.
    Text(String),
    /// A number.
    Number(f64),
}

impl std::fmt::Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::Number(number) => write!(out, "{number}"),
        }
    }
}

/// A table with a header.
///
/// ```
/// use ateam::{Cell, Sheet};
///
/// let sheet = Sheet::new(&["set", "cost"], [vec![Cell::Text("=1+1".into()), Cell::Number(-2.5)]]);
/// assert_eq!(sheet.to_csv(), "set,cost\n'=1+1,-2.5\n");
/// ```
#[derive(Debug, Clone, Serialize)]
pub struct Sheet {
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Sheet {
    /// A table of these rows.
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { header: header.iter().map(|&heading| heading.to_owned()).collect(), rows: rows.into_iter().collect() }
    }

    /// The same with one more column. A heading that it already has gets a number.
    #[must_use]
    pub fn with_column(mut self, heading: &str, cells: impl IntoIterator<Item = Cell>) -> Self {
        let numbered = (2..).map(|number| format!("{heading} {number}"));
        self.header
            .extend([heading.to_owned()].into_iter().chain(numbered).find(|heading| !self.header.contains(heading)));
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.push(cell);
        }
        self
    }
}
