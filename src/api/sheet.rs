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
    pub(crate) header: Vec<&'static str>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Sheet {
    /// A table of these rows.
    pub fn new(header: &[&'static str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { header: header.to_vec(), rows: rows.into_iter().collect() }
    }
}
