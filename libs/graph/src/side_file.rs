//! Two-column CSV files that go with a graph: centrals, clusters, prizes and quotas.

use ateam::input::{Input, Names, Row, Source, Table, excerpt};
use ateam::{Result, unknown};
use ateam_tables::{Columns, without_totals};

use crate::Graph;

/// A table from a key to a value, with or without a header.
pub struct SideFile<'a> {
    table: Table<'a>,
    key: usize,
    value: usize,
    what: &'static str,
}

impl<'a> SideFile<'a> {
    /// The usual headings for a column of vertices.
    pub const VERTEX: &'static [&'static str] = &["vertex", "vertices", "node", "central", "point", "name", "id"];

    /// Finds the two columns by their headings. The first of `values` is what errors call the value.
    pub fn read(input: &Input, source: &'a Source, keys: &[&str], values: &'static [&'static str]) -> Result<Self> {
        let has_both = |row: &Row| row.find(keys).is_some_and(|key| row.find(values).is_some_and(|value| key != value));
        let mut table = Table::read(source, has_both)?;
        if table.header().is_none() {
            table = Table::read(source, |row| row.width() == 2 && row.find(keys).or(row.find(values)).is_some())?;
        }
        let table = without_totals(table);
        if table.rows().is_empty() {
            return Err(source.error(format!("the file gives no {}: it has no rows of data", values[0])));
        }
        let other = |column: usize| usize::from(column == 0);
        let (key, value) = match table.header().map_or((None, None), |header| (header.find(keys), header.find(values)))
        {
            (Some(key), Some(value)) if key != value => (key, value),
            (_, Some(value)) => (other(value), value),
            (key, None) => (key.unwrap_or(0), other(key.unwrap_or(0))),
        };
        table.expect_width(table.header().map_or(2, Row::width))?;
        if let Some(header) = table.header() {
            let mut columns = Columns::new(input, &table, header);
            // One table often serves as several side files, so its other amounts are no error.
            for column in columns.open() {
                if column == key || column == value {
                    columns.settle(column);
                } else if columns.holds_numbers(column) {
                    columns.skip(column);
                }
            }
            columns.finish(&[])?;
        }

        table.uses_only(&[key, value]);
        Ok(Self { table, key, value, what: values[0] })
    }

    /// Each row's key as a position among `names`. An unknown key, or one given twice, is an error.
    pub fn keys(&self, what: &str, names: &Names) -> Result<Vec<u32>> {
        let mut first_rows: Vec<Option<&Row>> = vec![None; names.list().len()];
        let mut keys = Vec::new();
        for row in self.table.rows() {
            let name = self.table.filled(row, self.key, what)?;
            // A spreadsheet may have turned 7 into 7.0.
            let key = names.find(name).or_else(|| names.find(&name.parse::<f64>().ok()?.to_string()));
            let key = key.ok_or_else(|| self.table.error(row, no_such(what, name, names)))?;
            match first_rows[key as usize].replace(row) {
                Some(first) if first.cell(self.value) != row.cell(self.value) => {
                    let [here, there] = [row, first].map(|row| excerpt(row.cell(self.value)));
                    let cause = format!(
                        "{what} `{}` has the {} `{here}` here, but `{there}` on line {}",
                        excerpt(name),
                        self.what,
                        first.line()
                    );
                    return Err(self.table.error(row, cause));
                }
                _ => keys.push(key),
            }
        }
        Ok(keys)
    }

    /// Each row's key as a vertex, by its name or, in a graph with no names, its number.
    pub fn vertices(&self, graph: &Graph) -> Result<Vec<u32>> {
        let mut names = Names::default();
        for vertex in graph.vertices() {
            names.add(&graph.name(vertex));
        }
        self.keys("vertex", &names)
    }

    /// Each row's value as text.
    pub fn texts(&self) -> Result<Vec<&str>> {
        self.table.rows().iter().map(|row| self.table.filled(row, self.value, self.what)).collect()
    }

    /// Each row's value as a number that passes a test, which `rule` puts in words.
    pub fn numbers(&self, rule: &str, test: impl Fn(f64) -> bool) -> Result<Vec<f64>> {
        let numbers = self.table.required_numbers(self.value, self.what)?;
        match numbers.iter().zip(self.table.rows()).find(|(number, _)| !test(**number)) {
            Some((number, row)) => {
                Err(self.table.error(row, format!("the {} must be {rule}, not {number}", self.what)))
            }
            None => Ok(numbers),
        }
    }
}

fn no_such(what: &str, name: &str, names: &Names) -> String {
    let suggestion = unknown(what, name, names.list().iter().map(String::as_str));
    match suggestion.contains("did you mean") && name.parse::<f64>().is_err() {
        true => suggestion,
        false => format!("unknown {what} `{}`; it is none of the instance's {}", excerpt(name), names.list().len()),
    }
}
