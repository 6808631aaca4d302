//! A question and its answer in the user's words. The terminal, the page, the files and Python all render these.

use serde::Serialize;

use super::text::short;
use crate::{Drawing, Sheet};

/// What is asked.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Wording {
    /// As a title, such as "The fewest sites that reach every place within 450 m".
    pub question: String,
    /// What the objective is called.
    pub objective: String,
    /// The objective's unit.
    pub unit: Option<String>,
    /// What an answer chooses, one and many.
    pub choices: [String; 2],
    /// An option that prices one [figure](Description::figure) against another, and the names of the two. Its sweep
    /// plots the second against the first.
    pub trade_off: Option<(&'static str, [&'static str; 2])>,
}

impl Wording {
    /// With an objective that has no unit.
    pub fn new(question: impl Into<String>, objective: impl Into<String>, choices: [&str; 2]) -> Self {
        let (question, objective, choices) = (question.into(), objective.into(), choices.map(str::to_owned));
        Self { question, objective, unit: None, choices, trade_off: None }
    }

    /// The same with the objective in this unit.
    #[must_use]
    pub fn in_unit(self, unit: Option<&str>) -> Self {
        Self { unit: unit.map(str::to_owned), ..self }
    }
}

/// One number that is said of an answer, such as its mean distance.
#[derive(Debug, Clone)]
pub(crate) struct Figure {
    pub name: String,
    pub value: f64,
    pub unit: Option<String>,
    pub is_in_headline: bool,
}

pub(crate) fn with_unit(number: String, unit: Option<&str>) -> String {
    unit.map_or_else(|| number.clone(), |unit| format!("{number} {unit}"))
}

impl Figure {
    pub fn shown(&self) -> String {
        with_unit(short(self.value), self.unit.as_deref())
    }
}

/// Where a table is shown. Each is also in the workbook, in Python, and in a CSV file that ends in its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shown {
    /// On the terminal and on the page.
    Always,
    /// Likewise, where it has rows. It lists what is wanted and not had, and the terminal gives only the first names.
    LeftOut,
    /// On the page.
    OnPage,
    /// Nowhere else, as it is for another program.
    Never,
}

pub(crate) struct Listing<'a> {
    pub name: &'static str,
    pub title: String,
    pub shown: Shown,
    pub make: Box<dyn Fn() -> Sheet + 'a>,
}

/// What an answer comes to. Its tables and its drawing are made only for the outputs that show them.
///
/// ```
/// use ateam::{Description, Sheet, Shown};
///
/// let vans = ["red", "blue"];
/// Description::new("2 vans make 9 calls")
///     .figure("longest round", 41.5, Some("km"))
///     .table("solution", "vans", Shown::Always, || Sheet::default().with_column("van", vans));
/// ```
pub struct Description<'a> {
    pub(crate) headline: String,
    pub(crate) figures: Vec<Figure>,
    pub(crate) tables: Vec<Listing<'a>>,
    pub(crate) drawing: Option<Box<dyn Fn() -> Option<Drawing> + 'a>>,
}

impl<'a> Description<'a> {
    /// The answer in one sentence, such as "8 sites reach 91 of 160 places".
    pub fn new(headline: impl Into<String>) -> Self {
        Self { headline: headline.into(), figures: Vec::new(), tables: Vec::new(), drawing: None }
    }

    /// Adds a number, if there is one, by which answers are compared: in a sweep, among alternatives, and with a baseline.
    #[must_use]
    pub fn figure(mut self, name: &str, value: impl Into<Option<f64>>, unit: Option<&str>) -> Self {
        let (name, unit) = (name.to_owned(), unit.map(str::to_owned));
        self.figures.extend(value.into().map(|value| Figure { name, value: value + 0.0, unit, is_in_headline: false }));
        self
    }

    /// Likewise for one that the headline states, and that is not to be said twice.
    #[must_use]
    pub fn stated(mut self, name: &str, value: impl Into<Option<f64>>) -> Self {
        let name = name.to_owned();
        self.figures.extend(value.into().map(|value| Figure {
            name,
            value: value + 0.0,
            unit: None,
            is_in_headline: true,
        }));
        self
    }

    /// Adds a table. The first is named `solution`, and has a row for each choice.
    #[must_use]
    pub fn table(
        mut self,
        name: &'static str,
        title: impl Into<String>,
        shown: Shown,
        make: impl Fn() -> Sheet + 'a,
    ) -> Self {
        self.tables.push(Listing { name, title: title.into(), shown, make: Box::new(make) });
        self
    }

    /// Adds its picture, if it has one.
    #[must_use]
    pub fn drawing(self, draw: impl Fn() -> Option<Drawing> + 'a) -> Self {
        Self { drawing: Some(Box::new(draw)), ..self }
    }
}
