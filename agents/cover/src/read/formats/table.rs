//! Tables: a line for each pair, a line for each set, a matrix, or a list of places.
//!
//! The reading comes first, as a value: every shape is tried, and has to explain the whole table.
//! There is no shape to fall back on. Only then is the question built.

mod distance_column;
mod distances;
mod header;
mod keys;
mod lists;
mod matrix;
mod network;
mod places;
mod survey;
mod writers;

use ateam::input::{Input, Setting, Source, Table};
use ateam::{Error, Result};
pub(super) use distances::{Distances, Pair};
use lists::ListReading;
use matrix::MatrixReading;
pub(super) use matrix::{Orientation, told_orientation};
pub(super) use places::places_within_radius;
use survey::Survey;

use crate::read::Options;
use crate::read::question::Question;

/// A refusal lists no more commands than this.
const MOST_MEANINGS: usize = 12;
/// The shape, the keys, the distances and the form of the lists may each be unclear in turn.
const MOST_UNCLEAR_STEPS: usize = 4;

enum TableReading<'a> {
    Lists(ListReading<'a>),
    Matrix(MatrixReading<'a>),
}

/// Why a table has no reading, and its likely meanings, each with the options that ask for it.
struct Misfit {
    error: Error,
    meanings: Vec<(String, Vec<Setting>)>,
}

impl From<Error> for Misfit {
    fn from(error: Error) -> Self {
        Self { error, meanings: Vec::new() }
    }
}

fn setting(option: &str, value: impl Into<String>) -> Setting {
    (option.to_owned(), value.into())
}

pub(super) fn read(input: &Input, source: &Source, options: &Options) -> Result<(Question, &'static str)> {
    if let Some(question) = places_within_radius(input, source, options)? {
        return Ok((question, "CSV places"));
    }
    let source = header::without_comments(input, source);
    let table = header::read(input, options, &source)?;
    let first = table.rows().first().ok_or_else(|| source.error("there are no sets below the header"))?;
    let survey = Survey::new(input, options, &table);
    let (question, shape) = match survey.reading() {
        Ok(TableReading::Lists(reading)) => reading.question(&survey)?,
        Ok(TableReading::Matrix(reading)) => reading.question(&survey)?,
        Err(misfit) => return Err(refusal(input, options, &table, misfit)),
    };
    if question.elements.count() == 0 || question.sets.count() == 0 {
        let cause = "no line pairs a set with an element; are the columns apart by commas, semicolons or tabs?";
        return Err(table.error(first, cause));
    }
    question.sets.warn_of_lookalikes(&source, "sets");
    question.elements.warn_of_lookalikes(&source, "elements");
    Ok((question, shape))
}

impl<'a> Survey<'a> {
    fn reading(&self) -> Result<TableReading<'a>, Misfit> {
        let is_given = |option: &&str| self.input.option(option).is_some();
        let format = self.input.option("format");
        if format == Some("csv-matrix") || ["rows", "transpose"].iter().any(is_given) {
            return Ok(TableReading::Matrix(MatrixReading::of(self)?));
        }
        let lists = ListReading::of(self);
        let list_options = ["element-column", "distance-column", "presence-column", "separator"];
        let has_ends = self.columns().is_some_and(|columns| self.ends(&columns).is_some());
        if has_ends || matches!(format, Some("csv-pairs" | "csv-sets")) || list_options.iter().any(is_given) {
            return lists.map(TableReading::Lists);
        }
        let Some(matrix) = MatrixReading::of(self).ok().filter(|matrix| matrix.explains(self)) else {
            return lists.map(TableReading::Lists);
        };
        match lists {
            // A matrix has one line for each name, so as pairs it would give each set one element.
            Ok(lists) if lists.is_headed() && matrix.yields_to(self, &lists) => Ok(TableReading::Lists(lists)),
            _ if matrix.has_keys(self) => Err(self.matrix_or_pairs()),
            _ => Ok(TableReading::Matrix(matrix)),
        }
    }

    fn matrix_or_pairs(&self) -> Misfit {
        let cause = "two columns repeat like the keys of a list of pairs, but the table could be a matrix too";
        let as_matrix = |side: &str| (format!("it is a matrix whose rows are the {side}"), vec![setting("rows", side)]);
        let as_pairs = ("each line is a pair".to_owned(), vec![setting("format", "csv-pairs")]);
        Misfit { error: self.error(cause), meanings: vec![as_pairs, as_matrix("sets"), as_matrix("elements")] }
    }
}

/// One refusal is enough: each meaning is followed through whatever would be unclear next.
fn refusal(input: &Input, options: &Options, table: &Table, misfit: Misfit) -> Error {
    let mut meanings = complete_meanings(input, options, table, misfit.meanings, MOST_UNCLEAR_STEPS);
    meanings.truncate(MOST_MEANINGS);
    meanings.into_iter().fold(misfit.error, |error, (meaning, settings)| input.advise(error, meaning, settings))
}

fn complete_meanings(
    input: &Input,
    options: &Options,
    table: &Table,
    meanings: Vec<(String, Vec<Setting>)>,
    steps: usize,
) -> Vec<(String, Vec<Setting>)> {
    let mut branches = Vec::new();
    for (meaning, settings) in meanings.into_iter().filter(|_| steps > 0) {
        let told = settings.iter().fold(input.clone(), |input, (name, value)| {
            let values = input.values(name).iter().chain([value]).cloned().collect();
            input.with_all(name, values)
        });
        let survey = Survey::new(&told, options, table);
        let further = match survey.reading() {
            Err(misfit) => complete_meanings(&told, options, table, misfit.meanings, steps - 1),
            Ok(TableReading::Lists(lists)) => match lists.check(&survey) {
                Ok(()) => vec![Default::default()],
                Err(unclear) => {
                    unclear.advice().iter().map(|advice| (advice.meaning.clone(), advice.options.clone())).collect()
                }
            },
            Ok(TableReading::Matrix(_)) => vec![Default::default()],
        };
        let joined = |(rest, more): (String, Vec<Setting>)| {
            (
                if rest.is_empty() { meaning.clone() } else { format!("{meaning}, and {rest}") },
                [settings.clone(), more].concat(),
            )
        };
        branches.push(further.into_iter().map(joined).collect::<Vec<_>>());
    }
    // The likeliest of every branch first, so that a cut list still has each of them.
    let longest = branches.iter().map(Vec::len).max().unwrap_or(0);
    (0..longest).flat_map(|rank| branches.iter().filter_map(move |branch| branch.get(rank).cloned())).collect()
}
