//! The rows of a matrix that say something of its columns, as the textbook's row of demands does.

use ateam::input::{Decision, Doubt, Ground, Input, Row, Source, Table, excerpt, heading_is};
use ateam::{Cell, Result};
use ateam_tables::{ALL_ROWS, Role, flag, is_no_route};

use super::{Orientation, oddities};
use crate::read::Options;
use crate::read::formats::table::survey::Survey;

/// A margin is among the first or the last so many rows of a long table.
pub(in crate::read) const MARGIN_ROWS: usize = 20;
const OF_SETS: [Role; 6] = [Role::Cost, Role::Capacity, Role::Status, Role::Required, Role::Forbidden, Role::Group];
const OF_ELEMENTS: [Role; 6] = [Role::Weight, Role::Demand, Role::Times, Role::Needed, Role::Penalty, Role::Load];
const IS_MEMBER: &str = "every row is a set or an element";

#[derive(Default)]
pub(in crate::read::formats::table) struct Margins {
    rows: Vec<Row>,
    /// The last row, if only its figures or its name set it apart.
    odd: Option<Row>,
}

/// A row's name, which is its first cell of words.
fn label(row: &Row) -> &str {
    let is_words = |&column: &usize| !row.is_number(column) && !is_no_route(row.cell(column));
    (0..row.width()).find(is_words).map_or("", |column| row.cell(column))
}

fn is_of(roles: &[Role], input: &Input, label: &str) -> bool {
    label.starts_with(char::is_alphabetic) && roles.iter().any(|role| role.is_named(input, label))
}

impl Margins {
    /// A table without the rows that would be margins if it is a matrix, and those; if it has any.
    pub fn split<'a>(input: &Input, options: &Options, table: &Table<'a>) -> Option<(Table<'a>, Self)> {
        let (rows, header) = (table.rows(), table.header()?);
        let is_told = |label: &str| {
            let mut wishes =
                input.given().filter(|option| option.ends_with("-column")).flat_map(|option| input.values(option));
            wishes.any(|name| heading_is(label, &[name])) && header.find(&[label]).is_none()
        };
        let is_worded = |label: &str| is_of(&OF_SETS, input, label) || is_of(&OF_ELEMENTS, input, label);
        let has_figures = |row: &Row| (1..row.width()).filter(|&column| flag(row, column).is_none()).count() > 1;
        let keeps_all = input.assumes(ALL_ROWS);
        let is_margin = |&place: &usize| {
            let (row, label) = (&rows[place], label(&rows[place]));
            // A row of marks may well be that of an element called `weight`.
            !label.is_empty() && is_told(label)
                || !keeps_all
                    && (is_of(&[Role::Price], input, label)
                        || is_worded(label) && (options.has_distances || has_figures(row)))
        };
        let near_edge = (0..rows.len()).filter(|&place| place < MARGIN_ROWS || place + MARGIN_ROWS >= rows.len());
        let mut places: Vec<usize> = near_edge.filter(is_margin).collect();
        let last = rows.len() - 1;
        let is_odd = || is_worded(label(&rows[last])) || oddities::is_odd_row(options, table, last);
        let has_odd = !keeps_all && !places.contains(&last) && !label(&rows[last]).is_empty() && is_odd();
        places.extend(has_odd.then_some(last));
        if places.is_empty() || places.len() == rows.len() {
            return None;
        }
        let (body, mut rows) = table.clone().without_rows(&places);
        Some((body, Self { odd: rows.pop_if(|_| has_odd), rows }))
    }

    /// The side that the columns are, if the margins speak of just one.
    pub fn side(&self, input: &Input) -> Option<Orientation> {
        // `weight` and `required` are said of either.
        let has = |roles: &[Role], others: &[Role]| {
            self.rows.iter().any(|row| is_of(roles, input, label(row)) && !is_of(others, input, label(row)))
        };
        match (has(&OF_SETS, &OF_ELEMENTS), has(&OF_ELEMENTS, &OF_SETS)) {
            (true, false) => Some(Orientation::Sets),
            (false, true) => Some(Orientation::Elements),
            _ => None,
        }
    }

    /// Asks what the odd row holds, if there is one, given the likely roles for it and the others.
    pub fn ask_of_odd_row(&self, source: &Source, [likely, unlikely]: &[Vec<Role>; 2]) {
        let Some(row) = &self.odd else { return };
        let name = label(row);
        let holds = |doubt: Doubt, role: &Role| {
            doubt.or(format!("the row `{name}` holds the {}", role.title()), role.option().unwrap_or_default(), name)
        };
        let doubt = Doubt::new(format!("the row `{}` is unlike the others", excerpt(name))).on_line(row.line());
        let doubt = likely.iter().fold(doubt, holds).assuming(IS_MEMBER, ALL_ROWS);
        source.ask(
            unlikely.iter().fold(doubt.or(format!("the row `{name}` does not matter"), "ignore-column", name), holds),
        );
    }

    /// The others, as a table with a line for each of some columns.
    pub fn turned(&self, survey: &Survey, entries: &[usize]) -> Result<Option<Source>> {
        let source = survey.table.source();
        let Some(line) = self.rows.first().map(Row::line) else { return Ok(None) };
        let mut lines = vec![vec![Cell::Text("(column)".to_owned())]];
        lines.extend(entries.iter().map(|&column| vec![Cell::Text(survey.heading(column).to_owned())]));
        for row in &self.rows {
            let decision =
                Decision::new(Ground::Headed, format!("the row `{}` describes the columns", excerpt(label(row))));
            source.decide(decision.or(IS_MEMBER, "assume", ALL_ROWS).on_line(row.line()));
            let figures: Vec<usize> = entries.iter().copied().filter(|&column| row.is_number(column)).collect();
            let mut numbers = survey.table.numbers_across(row, &figures)?.into_iter().flatten();
            lines[0].push(Cell::Text(label(row).to_owned()));
            for (cells, &column) in lines[1..].iter_mut().zip(entries) {
                let number = if row.is_number(column) { numbers.next() } else { None };
                cells.push(number.map_or_else(|| Cell::Text(row.cell(column).to_owned()), Cell::Number));
            }
        }
        Ok(Some(survey.input.adopt(Source::from_rows(source.name(), lines.into_iter().map(|cells| (line, cells))))))
    }
}
