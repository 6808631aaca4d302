//! Tables of names and numbers.

use std::fmt::Display;

use serde::Serialize;

use super::text::{SHORT_DIGITS, decimals, figure, short};

/// A list in one cell stops at about this many characters, which is what a spreadsheet holds.
const LONGEST_LIST: usize = 30_000;

/// One value in a [`Sheet`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell {
    /// A user's text, which stays text wherever it is shown.
    Text(String),
    /// A number.
    Number(f64),
    /// Some names, in order.
    List(Vec<Cell>),
}

impl Cell {
    /// One with nothing in it.
    pub const BLANK: Self = Self::Text(String::new());

    /// What parts the names of a list, in text.
    pub const SEPARATOR: &str = "; ";
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        // An empty sum is minus zero.
        Self::Number(number + 0.0)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::BLANK, Into::into)
    }
}

impl<T: Into<Self>> FromIterator<T> for Cell {
    fn from_iter<I: IntoIterator<Item = T>>(names: I) -> Self {
        Self::List(names.into_iter().map(Into::into).collect())
    }
}

impl Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::Number(number) => write!(out, "{number}"),
            Self::List(names) => out.write_str(&abridged(names, LONGEST_LIST)),
        }
    }
}

/// As many names as fit in about this length, and the number of the others.
pub(crate) fn abridged(names: &[Cell], length: usize) -> String {
    let mut text = String::new();
    for (place, name) in names.iter().enumerate() {
        let (separator, name) = (if place == 0 { "" } else { Cell::SEPARATOR }, name.to_string());
        if place > 0 && text.len() + name.len() > length {
            return format!("{text} and {} more", names.len() - place);
        }
        text.extend([separator, &name]);
    }
    text
}

/// What a name is the name of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Naming {
    /// What an answer picks from, such as sets, sites or vertices.
    #[default]
    Choices,
    /// What it is for, such as elements, places or features.
    Elements,
}

/// How a column's numbers are shown to people. Files hold them as they are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Digits {
    /// As they are, for names and the user's own cells.
    All,
    /// Like an objective.
    Many,
    /// Few, and the same number of decimals in every row.
    Aligned,
    /// Few, for rows of very different sizes.
    Few,
}

/// What a column of a [`Sheet`] holds. A plain heading stands for one of amounts or of words.
#[derive(Debug, Clone, Serialize)]
pub struct Column {
    pub(crate) heading: String,
    pub(crate) unit: Option<String>,
    pub(crate) naming: Option<Naming>,
    pub(crate) is_own: bool,
    #[serde(skip)]
    pub(crate) digits: Digits,
    #[serde(skip)]
    pub(crate) is_detail: bool,
}

impl From<&str> for Column {
    fn from(heading: &str) -> Self {
        Self {
            heading: heading.to_owned(),
            unit: None,
            naming: None,
            is_own: false,
            digits: Digits::Many,
            is_detail: false,
        }
    }
}

impl Column {
    /// Names, or lists of them. Python turns them into the user's own keys.
    pub fn names(heading: &str, naming: Naming) -> Self {
        Self { naming: Some(naming), digits: Digits::All, ..heading.into() }
    }

    /// Measurements, of which people want only the first few digits.
    pub fn measured(heading: &str, unit: Option<&str>) -> Self {
        Self { unit: unit.map(str::to_owned), digits: Digits::Aligned, ..heading.into() }
    }

    /// One of the user's own, which is given back as it came.
    pub fn own(heading: &str) -> Self {
        Self { is_own: true, digits: Digits::All, ..Self::from(heading).detail() }
    }

    /// The same, but left out on a terminal.
    #[must_use]
    pub fn detail(self) -> Self {
        Self { is_detail: true, ..self }
    }

    /// The heading with its unit.
    pub(crate) fn title(&self) -> String {
        titled(&self.heading, self.unit.as_deref())
    }
}

pub(crate) fn titled(name: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| name.to_owned(), |unit| format!("{name} ({unit})"))
}

/// A table with a header.
///
/// ```
/// use ateam::{Column, Naming, Sheet};
///
/// let sheet = Sheet::default()
///     .with_column(Column::names("site", Naming::Choices), ["=1+1", "007"])
///     .with_column(Column::measured("distance", Some("m")), [2.5, 40.0]);
/// assert_eq!(sheet.to_csv(), "site,distance (m)\n'=1+1,2.5\n007,40\n");
/// ```
#[derive(Debug, Clone, Default, Serialize)]
pub struct Sheet {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Sheet {
    /// A table of these rows.
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { columns: header.iter().map(|&heading| heading.into()).collect(), rows: rows.into_iter().collect() }
    }

    /// The same with one more column. The first gives it its rows. A heading that it already has gets a number.
    #[must_use]
    pub fn with_column(mut self, column: impl Into<Column>, cells: impl IntoIterator<Item: Into<Cell>>) -> Self {
        let mut column: Column = column.into();
        let heading = column.heading.clone();
        for number in 2.. {
            if self.columns.iter().all(|other| other.heading != column.heading) {
                break;
            }
            column.heading = format!("{heading} {number}");
        }
        if self.columns.is_empty() {
            self.rows = cells.into_iter().map(|cell| vec![cell.into()]).collect();
        } else {
            for (row, cell) in self.rows.iter_mut().zip(cells) {
                row.push(cell.into());
            }
        }
        self.columns.push(column);
        self
    }

    /// Like [`with_column`](Self::with_column), if there are any cells.
    #[must_use]
    pub fn with_any(self, column: impl Into<Column>, cells: Option<impl IntoIterator<Item: Into<Cell>>>) -> Self {
        match cells {
            Some(cells) => self.with_column(column, cells),
            None => self,
        }
    }

    pub(crate) fn header(&self) -> Vec<String> {
        self.columns.iter().map(Column::title).collect()
    }

    fn numbers(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.rows.iter().filter_map(move |row| if let Cell::Number(number) = row[column] { Some(number) } else { None })
    }

    /// For each column whose decimals are aligned, how many it shows.
    pub(crate) fn decimals(&self) -> Vec<Option<usize>> {
        let of = |(place, column): (usize, &Column)| {
            (column.digits == Digits::Aligned).then(|| decimals(self.numbers(place), SHORT_DIGITS))
        };
        self.columns.iter().enumerate().map(of).collect()
    }

    /// For each column, whether it holds amounts, which stand to the right.
    pub(crate) fn amounts(&self) -> Vec<bool> {
        let holds = |(place, column): (usize, &Column)| column.naming.is_none() && self.numbers(place).next().is_some();
        self.columns.iter().enumerate().map(holds).collect()
    }

    /// The rows as people are shown them, with lists of about this length at most.
    pub(crate) fn shown(&self, longest_list: usize) -> impl Iterator<Item = Vec<String>> {
        let decimals = self.decimals();
        let text = move |(place, cell): (usize, &Cell)| match (cell, self.columns[place].digits, decimals[place]) {
            (Cell::Number(number), _, Some(decimals)) => format!("{number:.decimals$}"),
            (&Cell::Number(number), Digits::Many, _) => figure(Some(number)),
            (&Cell::Number(number), Digits::Few, _) => short(number),
            (Cell::List(names), ..) => abridged(names, longest_list),
            _ => cell.to_string(),
        };
        self.rows.iter().map(move |row| row.iter().enumerate().map(&text).collect())
    }
}
