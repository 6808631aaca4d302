//! What a table's cells show about its columns, whatever their headings say.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use ateam::Error;
use ateam::input::{Input, Row, Setting, Table};
use ateam_tables::{Columns, Role};
use rustc_hash::{FxHashMap, FxHashSet};

use super::mentions::{Group, Mentions};
use crate::read::Options;
use crate::read::question::FACT_ROLES;

/// Shapes are judged on this many first rows, and as many more from all over. Building checks every row.
const SAMPLED_ROWS: usize = 1000;

/// What every shape is tried on.
pub(super) struct Survey<'a> {
    pub input: &'a Input,
    pub options: &'a Options,
    pub table: &'a Table<'a>,
    pub sample: Vec<&'a Row>,
    mentions: OnceCell<Mentions>,
}

/// A heading without the number at its end, if it has one.
pub(super) fn stem(heading: &str) -> Option<&str> {
    Some(heading.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < heading.len())
}

/// The one that there is, if there is just one.
pub(super) fn only(mut columns: impl Iterator<Item = usize>) -> Option<usize> {
    columns.next().filter(|_| columns.next().is_none())
}

/// `name` and `id` do not say what they name.
pub(super) fn is_vague(heading: &str) -> bool {
    ateam::input::heading_is(heading, &["name", "id"])
}

impl<'a> Survey<'a> {
    pub fn new(input: &'a Input, options: &'a Options, table: &'a Table<'a>) -> Self {
        let (first, rest) = table.rows().split_at(table.rows().len().min(SAMPLED_ROWS));
        // Odd, so that it keeps in step with no round number of rows for each key.
        let stride = (rest.len() / SAMPLED_ROWS) | 1;
        Self {
            input,
            options,
            table,
            sample: first.iter().chain(rest.iter().step_by(stride)).collect(),
            mentions: OnceCell::new(),
        }
    }

    pub fn columns(&self) -> Option<Columns<'a>> {
        self.table.header().map(|header| Columns::new(self.input, self.table, header))
    }

    pub fn has_distances(&self) -> bool {
        self.options.has_distances
    }

    /// The header, or else the first row.
    pub fn top(&self) -> &'a Row {
        self.table.header().unwrap_or(&self.table.rows()[0])
    }

    pub fn heading(&self, column: usize) -> &'a str {
        self.table.header().map_or("", |header| header.cell(column))
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.table.error(self.top(), cause)
    }

    /// A refusal with its likely meanings, each with the options that ask for it.
    pub fn unclear(
        &self,
        cause: impl std::fmt::Display,
        meanings: impl IntoIterator<Item = (String, Vec<Setting>)>,
    ) -> Error {
        meanings
            .into_iter()
            .fold(self.error(cause), |error, (meaning, options)| self.input.advise(error, meaning, options))
    }

    pub fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| Mentions::of(self.input, self.options))
    }

    /// All the names in a column.
    pub fn group(&self, column: usize) -> Group<'a> {
        Group { heading: self.heading(column), names: self.table.rows().iter().map(|row| row.cell(column)).collect() }
    }

    /// Whether an option or a known heading makes a column a fact, and so no name.
    pub fn is_fact(&self, column: usize) -> bool {
        self.table.header().is_some_and(|header| {
            FACT_ROLES
                .iter()
                .chain(&[Role::Distance, Role::Capacity, Role::Load])
                .any(|role| role.find(self.input, header) == Some(column))
        })
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.sample.iter().map(move |row| row.cell(column))
    }

    pub fn distinct(&self, column: usize) -> usize {
        self.cells(column).collect::<FxHashSet<_>>().len()
    }

    /// Whether any two rows of the whole table agree in these columns.
    pub fn repeats(&self, columns: &[usize]) -> bool {
        let mut seen = FxHashSet::default();
        let key = |row: &'a Row| columns.iter().map(|&column| row.cell(column)).collect::<Vec<_>>();
        !columns.is_empty() && self.table.rows().iter().any(|row| !seen.insert(key(row)))
    }

    /// Whether rows that agree in `owner` agree in `column` too, blanks apart.
    pub fn follows(&self, column: usize, owner: &[usize]) -> bool {
        let mut seen = FxHashMap::default();
        let key = |row: &'a Row| owner.iter().map(|&column| row.cell(column)).collect::<Vec<_>>();
        let mut filled = self.sample.iter().filter(|row| !row.cell(column).is_empty());
        owner.is_empty() || filled.all(|row| *seen.entry(key(row)).or_insert(row.cell(column)) == row.cell(column))
    }

    /// Whether a column's cells could all be names: text, or whole numbers from zero up.
    pub fn could_name(&self, column: usize) -> bool {
        let is_name = |row: &&Row| {
            let cell = row.cell(column);
            !cell.is_empty()
                && (!row.is_number(column) || cell.trim_end_matches(".0").bytes().all(|byte| byte.is_ascii_digit()))
        };
        self.sample.iter().all(is_name)
    }

    /// Whether a column's whole numbers rise by one, as ids do.
    pub fn counts_up(&self, column: usize) -> bool {
        let numbers: Option<Vec<i64>> = self.cells(column).take(SAMPLED_ROWS).map(|cell| cell.parse().ok()).collect();
        numbers.is_some_and(|numbers| {
            numbers.len() > 2 && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        })
    }

    /// Whether a column's distinct numbers lie at equal steps, as ids do and costs do not.
    pub fn is_evenly_spaced(&self, column: usize) -> bool {
        let numbers: BTreeSet<i64> = self.cells(column).filter_map(|cell| cell.parse().ok()).collect();
        let steps: BTreeSet<u64> = numbers.iter().zip(numbers.iter().skip(1)).map(|(a, b)| a.abs_diff(*b)).collect();
        steps.len() <= 1
    }

    /// Whether two columns look like the keys of a list of pairs: each repeats, no pair does, and they
    /// fill most of a grid or one of them comes in runs.
    pub fn repeat_like_keys(&self, a: usize, b: usize) -> bool {
        // In fewer rows, distances come in runs by chance.
        const LEAST_ROWS_FOR_RUNS: usize = 6;
        let rows = self.sample.len();
        let counts = [self.distinct(a), self.distinct(b)];
        let has_runs = |(column, count): (usize, usize)| {
            let changes = self.cells(column).zip(self.cells(column).skip(1)).filter(|(a, b)| a != b).count();
            rows >= LEAST_ROWS_FOR_RUNS && changes + 1 == count && 3 * count <= 2 * rows
        };
        counts.iter().all(|&count| 1 < count && count < rows)
            && self.could_name(a)
            && self.could_name(b)
            && self.are_unique_together(a, b)
            && (counts[0] * counts[1] <= 2 * rows || [a, b].into_iter().zip(counts).any(has_runs))
    }

    pub fn are_unique_together(&self, a: usize, b: usize) -> bool {
        self.cells(a).zip(self.cells(b)).collect::<FxHashSet<_>>().len() == self.sample.len()
    }
}
