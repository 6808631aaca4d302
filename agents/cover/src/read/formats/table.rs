//! Tables: a line for each pair, a line for each set, a matrix, or a list of places.
//!
//! The reading comes first, as a value: every shape is tried, and has to explain the whole table.
//! There is no shape to fall back on. Only then is the question built.

mod distance_column;
mod header;
mod keys;
mod lists;
mod matrix;
mod mentions;
mod places;
mod survey;
mod writers;

use ateam::input::{Input, Setting, Source};
use ateam::{Error, Result};
use ateam_tables::without_totals;
use lists::ListReading;
pub(in crate::read) use matrix::MARGIN_ROWS;
use matrix::{Margins, MatrixReading};
pub(super) use matrix::{Orientation, told_orientation};
pub(super) use places::places_within_radius;
use survey::Survey;

use crate::read::Options;
use crate::read::question::Question;

/// In fewer lines, two columns of a matrix may repeat like keys by chance.
const LEAST_SURE_PAIRS: usize = 16;

enum TableReading<'a> {
    Lists(ListReading<'a>),
    Matrix(MatrixReading<'a>),
}

fn setting(option: &str, value: impl Into<String>) -> Setting {
    (option.to_owned(), value.into())
}

pub(super) fn read(input: &Input, source: &Source, options: &Options) -> Result<(Question, &'static str)> {
    if let Some(question) = places_within_radius(input, source, options)? {
        return Ok((question, "CSV places"));
    }
    let source = header::without_comments(input, source);
    let table = without_totals(header::read(input, options, &source)?);
    let first = table.rows().first().ok_or_else(|| source.error("there are no sets below the header"))?;
    // Only a matrix has margins, so in any other table they are rows like the rest.
    if let Some((body, margins)) = Margins::split(input, options, &table) {
        let survey = Survey::new(input, options, &body);
        if let Ok(TableReading::Matrix(reading)) = survey.reading(&margins) {
            return reading.question(&survey, &margins);
        }
    }
    let (survey, margins) = (Survey::new(input, options, &table), Margins::default());
    let (question, shape) = match survey.reading(&margins)? {
        TableReading::Lists(reading) => reading.question(&survey)?,
        TableReading::Matrix(reading) => reading.question(&survey, &margins)?,
    };
    if question.elements.count() == 0 || question.sets.count() == 0 {
        let cause = "no line pairs a set with an element; are the columns apart by commas, semicolons or tabs?";
        return Err(table.error(first, cause));
    }
    Ok((question, shape))
}

impl<'a> Survey<'a> {
    fn reading(&self, margins: &Margins) -> Result<TableReading<'a>> {
        let is_given = |option: &&str| self.input.option(option).is_some();
        let format = self.input.option("format");
        if format == Some("csv-matrix") || ["rows", "transpose"].iter().any(is_given) {
            return Ok(TableReading::Matrix(MatrixReading::of(self, margins)?));
        }
        let lists = ListReading::of(self);
        let list_options = ["element-column", "distance-column", "presence-column", "separator"];
        let has_ends = self.columns().is_some_and(|columns| self.ends(&columns).is_some());
        if has_ends || matches!(format, Some("csv-pairs" | "csv-sets")) || list_options.iter().any(is_given) {
            return lists.map(TableReading::Lists);
        }
        let Some(matrix) = MatrixReading::of(self, margins).ok().filter(|matrix| matrix.explains(self)) else {
            return lists.map(TableReading::Lists);
        };
        match lists {
            // A matrix has one line for each name, so as pairs it would give each set one element.
            Ok(lists) if lists.is_headed() && matrix.yields_to(self, &lists) => Ok(TableReading::Lists(lists)),
            lists if matrix.has_keys(self) && self.sample.len() >= LEAST_SURE_PAIRS => lists.map(TableReading::Lists),
            _ if matrix.has_keys(self) => Err(self.matrix_or_pairs()),
            _ => Ok(TableReading::Matrix(matrix)),
        }
    }

    fn matrix_or_pairs(&self) -> Error {
        let cause = "two columns repeat like the keys of a list of pairs, but the table could be a matrix too";
        let meanings = [("each line is a pair", "csv-pairs"), ("the table is a matrix", "csv-matrix")];
        self.unclear(cause, meanings.map(|(meaning, format)| (meaning.to_owned(), vec![setting("format", format)])))
    }
}
