//! What people are shown of a linear model and its answers.

use ateam::input::{Source, excerpt};
use ateam::{Column, Description, Naming, Sheet, Shown, Wording};
use ateam_tables::{Answer, Noun, Roll, Side};

use crate::Statement;

/// A sample has this many rows, and this many terms of each.
pub const SAMPLE: usize = 4;

/// What a model chooses.
pub fn variables() -> Noun {
    Noun::new("variable")
}

/// That of a model, given what is to be found.
pub fn wording(maximises: bool, values: &str) -> Wording {
    let (best, objective) = if maximises { ("greatest", "value") } else { ("least", "cost") };
    Wording::new(format!("The {values} with the {best} {objective}"), objective, variables().forms())
}

/// A table with a row for each of some variables.
pub fn list_variables(names: &[String], listed: &[u32]) -> Sheet {
    Sheet::default()
        .with_column(Column::names("variable", Naming::Choices), listed.iter().map(|&one| &*names[one as usize]))
}

/// The variables that such a table lists.
pub fn roll<'a>(table: &'a Source, names: &[String]) -> ateam::Result<Roll<'a>> {
    Roll::read(table, &Side::listed(names.len(), Some(names.to_vec())), "variable")
}

/// The start of a row in words, given the names of all variables.
pub fn row_in_words(
    name: &str,
    entries: impl Iterator<Item = (u32, f64)>,
    limits: [Option<f64>; 2],
    names: &[String],
) -> String {
    let term = |(variable, value): (u32, f64)| format!("{value} `{}`", excerpt(&names[variable as usize]));
    let mut terms: Vec<String> = entries.take(SAMPLE + 1).map(term).collect();
    if let Some(last) = terms.get_mut(SAMPLE) {
        "…".clone_into(last);
    }
    let limits = ["at least", "at most"]
        .into_iter()
        .zip(limits)
        .filter_map(|(words, limit)| Some(format!("{words} {}", limit?)));
    format!("row `{}`: {} is {}", excerpt(name), terms.join(" + "), limits.collect::<Vec<_>>().join(" and "))
}

impl Statement {
    /// Its size in a few words.
    pub fn describe(&self) -> String {
        let continuous = self.columns.iter().filter(|column| !column.is_integer).count();
        let [variables, rows] = [("variable", self.columns.len()), ("row", self.rows.len())]
            .map(|(noun, count)| Noun::new(noun).counted(count));
        let mut words = format!("{variables} ({continuous} continuous), {rows}");
        for (count, noun) in [
            (self.rows.iter().filter(|row| row.condition.is_some()).count(), "indicator"),
            (self.columns.iter().filter(|column| column.is_semi).count(), "semi-continuous variable"),
            (self.sets.len(), "special ordered set"),
        ] {
            if count > 0 {
                words = format!("{words}, {}", Noun::new(noun).counted(count));
            }
        }
        words
    }

    /// Its first rows in words.
    pub fn sample(&self) -> Vec<String> {
        let in_words = |row: &crate::Row| {
            let words = row_in_words(&row.name, row.entries.iter().copied(), row.limits, &self.names);
            match row.condition {
                Some((variable, on)) => {
                    format!("{words}, if `{}` is {}", excerpt(&self.names[variable as usize]), u8::from(on))
                }
                None => words,
            }
        };
        self.rows.iter().take(SAMPLE).map(in_words).collect()
    }

    /// What it asks.
    pub fn wording(&self, maximises: bool) -> Wording {
        wording(maximises, &format!("values of {}", variables().counted(self.names.len())))
    }

    /// What an answer comes to.
    pub fn description(&self, answer: Answer) -> Description<'_> {
        let headline = format!("{} other than 0", variables().some_of(answer.columns.len(), self.names.len()));
        Description::new(headline).table("solution", "variables that are not 0", Shown::Always, move || {
            let (values, listed) = (self.values_of(&answer), answer.indices());
            list_variables(&self.names, &listed)
                .with_column("value", listed.iter().map(|&column| values[column as usize]))
                .with_column("coefficient", listed.iter().map(|&column| self.columns[column as usize].cost))
        })
    }

    /// The answer in such a table.
    pub fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        let mut values = vec![0.0; self.names.len()];
        for (column, value) in roll(table, &self.names)?.amounts("value")? {
            values[column as usize] = value;
        }
        Ok(self.answer_with(&values))
    }
}
