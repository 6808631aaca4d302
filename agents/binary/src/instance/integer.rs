//! A model with general integers, or with continuous variables that follow from the others.

use std::collections::BTreeSet;
use std::sync::Arc;

use ateam::input::{Source, excerpt};
use ateam::{
    Allowance, Alternatives, Conflict, Description, Former, Granularity, Instance, Model, Report, Restriction, Shown,
    Wording,
};
use ateam_search::SafeSum;
use ateam_tables::Answer;
use serde::{Deserialize, Serialize};

use super::zero_one::{ZeroOne, before_tolerance};
use crate::read::encoding::Encoding;
use crate::read::{Linear, tolerance};
use crate::report::{list_variables, roll, variables, wording};

/// The value of a continuous variable is the result of a few operations, each with its rounding.
const ROUNDINGS: f64 = 16.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Column {
    cost: f64,
    bounds: [Option<f64>; 2],
    is_integer: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Row {
    name: String,
    entries: Vec<(u32, f64)>,
    limits: [Option<f64>; 2],
}

/// The model as the user stated it, which judges answers; and `Bits`, the same over 0-1 variables, which is solved.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct IntegerInstance<Bits> {
    names: Vec<String>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    offset: f64,
    encoding: Encoding,
    bits: Arc<Bits>,
}

fn is_within(value: SafeSum, [lower, upper]: [Option<f64>; 2], tolerance: f64) -> bool {
    let passes = |excess: SafeSum, limit: f64| {
        excess.exceeds(tolerance + f64::EPSILON * limit.fract().abs().ceil() * limit.abs())
    };
    !lower.is_some_and(|lower| passes(-value + lower, lower))
        && !upper.is_some_and(|upper| passes(value - upper, upper))
}

impl<Bits: ZeroOne> IntegerInstance<Bits> {
    pub(crate) fn new(model: Linear, encoding: Encoding, bits: Bits) -> Self {
        let column = |column: &crate::read::Variable| Column {
            cost: column.cost,
            bounds: [column.lower, column.upper].map(|bound| Some(bound).filter(|bound| bound.is_finite())),
            is_integer: column.integer,
        };
        let named = model.row_names.into_list().into_iter().zip(model.rows);
        Self {
            columns: model.columns.iter().map(column).collect(),
            names: model.column_names.into_list(),
            rows: named.map(|(name, row)| Row { name, limits: row.limits(), entries: row.entries }).collect(),
            offset: model.offset,
            encoding,
            bits: Arc::new(bits),
        }
    }

    fn values_of(&self, answer: &Answer) -> Vec<f64> {
        let value = |name: &String| answer.values.as_ref().and_then(|values| values.get(name)).copied().unwrap_or(0.0);
        self.names.iter().map(value).collect()
    }

    fn decoded(&self, bits: &Answer) -> Answer {
        self.answer_with(&self.encoding.values(&bits.indices()))
    }

    fn answer_with(&self, values: &[f64]) -> Answer {
        let columns = ateam_search::sparse::positions(values, |&value| value != 0.0);
        let named =
            columns.iter().map(|&column| (self.names[column as usize].clone(), values[column as usize])).collect();
        let mut answer = Answer::new(columns, Some(&self.names));
        answer.values = Some(named);
        answer
    }

    fn encoded(&self, answer: &Answer) -> Answer {
        Answer::new(self.encoding.ones(&self.values_of(answer)), None)
    }

    fn check_row(&self, row: &Row, values: &[f64]) -> Result<(), String> {
        let terms = || {
            row.entries.iter().map(|&(column, value)| (value, values[column as usize], &self.columns[column as usize]))
        };
        let total: SafeSum = terms().map(|(entry, value, _)| SafeSum::product(entry, value)).sum();
        let is_exact = |&(entry, _, column): &(f64, f64, &Column)| column.is_integer && entry.fract() == 0.0;
        let inexact: f64 =
            terms().filter(|term| !is_exact(term)).map(|term| (term.0 * term.1).abs() + term.0.abs()).sum();
        let numbers = row.entries.iter().map(|entry| entry.1).chain(row.limits.into_iter().flatten());
        match is_within(total, row.limits, tolerance(numbers) + ROUNDINGS * f64::EPSILON * inexact) {
            true => Ok(()),
            false => Err(format!("row `{}` comes to {}, outside its limits", excerpt(&row.name), total.nearest())),
        }
    }
}

impl<Bits: ZeroOne> Instance for IntegerInstance<Bits> {
    type Model = Bits::Model;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "integer"
    }

    fn solved_as(&self) -> &str {
        if self.bits.solved_as() == "cover" { "integer-cover" } else { "integer" }
    }

    fn describe(&self) -> String {
        let continuous = self.columns.iter().filter(|column| !column.is_integer).count();
        format!("{} variables ({continuous} continuous), {} rows", self.columns.len(), self.rows.len())
    }

    fn maximises(&self) -> bool {
        self.bits.maximises()
    }

    fn granularity(&self) -> Granularity {
        self.bits.granularity()
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let mut listed = answer.checked(self.names.len(), Some(&self.names))?;
        listed.sort_unstable();
        let values = self.values_of(answer);
        let stated = answer.values.as_ref().map_or(0, |values| values.values().filter(|&&value| value != 0.0).count());
        if listed != ateam_search::sparse::positions(&values, |&value| value != 0.0) || stated != listed.len() {
            return Err("its values are not those of its columns".to_owned());
        }
        for ((column, name), &value) in self.columns.iter().zip(&self.names).zip(&values) {
            if column.is_integer && value.fract() != 0.0 || !is_within(value.into(), column.bounds, tolerance([1.0])) {
                return Err(format!("`{}` cannot be {value}", excerpt(name)));
            }
        }
        self.rows.iter().try_for_each(|row| self.check_row(row, &values))?;
        let terms = || self.columns.iter().zip(&values).map(|(column, &value)| SafeSum::product(column.cost, value));
        let objective = (terms().sum::<SafeSum>() + self.offset).nearest();
        // The bound is in the bits' arithmetic, which may differ by a rounding.
        let size = 1.0 + terms().map(|term| term.nearest().abs()).sum::<f64>();
        let is_same = |other: &f64| (other - objective).abs() <= 1e-12 * size;
        Ok(self.bits.check(&self.encoded(answer)).ok().filter(is_same).unwrap_or(objective))
    }

    fn presolve(self: &Arc<Self>) -> Result<Self::Model, String> {
        self.bits.presolve()
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<Self::Model, String> {
        self.bits.presolve_as_of(checkpoint_version)
    }

    fn former(&self) -> Option<Former> {
        Some(before_tolerance(&Self { bits: Arc::new(self.bits.without_tolerance()?), ..self.clone() }))
    }

    fn answer(&self, model: &Self::Model, solution: &<Self::Model as Model>::Solution) -> Answer {
        self.decoded(&self.bits.answer(model, solution))
    }

    fn adopt(&self, model: &Self::Model, answer: &Answer) -> Option<<Self::Model as Model>::Solution> {
        self.bits.adopt(model, &self.encoded(answer))
    }

    fn first_answer(&self) -> Option<Answer> {
        self.bits.first_answer().map(|bits| self.decoded(&bits))
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }
}

impl<Bits: ZeroOne> Alternatives<Answer> for IntegerInstance<Bits> {
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        self.bits
            .alternatives()
            .variations(&self.encoded(answer), count)
            .iter()
            .map(|bits| self.decoded(bits))
            .collect()
    }
}

impl<Bits: ZeroOne> Report<Answer> for IntegerInstance<Bits> {
    /// The bits have taken in the bounds that some rows imply, so those rows are part of it.
    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let mut conflict = self.bits.report().conflict(allowance)?;
        let names: BTreeSet<String> = conflict.restrictions.iter().map(|each| each.name.clone()).collect();
        let mut open: Vec<usize> = (0..self.rows.len()).filter(|&row| names.contains(&self.rows[row].name)).collect();
        let mut seen: BTreeSet<usize> = open.iter().copied().collect();
        while let Some(row) = open.pop() {
            for &bounding in self.rows[row].entries.iter().flat_map(|entry| self.encoding.bounding_rows(entry.0)) {
                if seen.insert(bounding as usize) {
                    open.push(bounding as usize);
                    conflict.restrictions.push(Restriction::named(&self.rows[bounding as usize].name));
                }
            }
        }
        // The value that it gives is that of a row over bits.
        conflict.remedy = None;
        Some(conflict)
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn wording(&self) -> Option<Wording> {
        Some(wording(self.maximises(), &format!("values of {}", variables().counted(self.names.len()))))
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        let headline = format!("{} other than 0", variables().some_of(answer.columns.len(), self.names.len()));
        Some(Description::new(headline).table("solution", "variables that are not 0", Shown::Always, move || {
            let (values, listed) = (self.values_of(&answer), answer.indices());
            list_variables(&self.names, &listed)
                .with_column("value", listed.iter().map(|&column| values[column as usize]))
                .with_column("coefficient", listed.iter().map(|&column| self.columns[column as usize].cost))
        }))
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        let mut values = vec![0.0; self.names.len()];
        for (column, value) in roll(table, &self.names)?.amounts("value")? {
            values[column as usize] = value;
        }
        Ok(self.answer_with(&values))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }
}
