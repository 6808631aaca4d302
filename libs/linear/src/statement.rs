//! A model as its user wrote it, and the check of an answer against it.

use ateam::input::excerpt;
use ateam_search::SafeSum;
use ateam_search::sparse::positions;
use ateam_tables::Answer;
use serde::{Deserialize, Serialize};

use crate::{Linear, Literal, OrderedSet, Variable, tolerance};

/// The value of a continuous variable is the result of a few operations, each with its rounding.
const ROUNDINGS: f64 = 16.0;

/// A variable.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Column {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its least and its greatest value.
    pub bounds: [Option<f64>; 2],
    /// Whether it must be whole.
    pub is_integer: bool,
    /// Whether it may also be 0, whatever its bounds are.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_semi: bool,
}

/// A constraint.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Row {
    /// What the user calls it.
    pub name: String,
    /// Each variable with its coefficient.
    pub entries: Vec<(u32, f64)>,
    /// The least and the most that it may come to.
    pub limits: [Option<f64>; 2],
    /// The value of a 0-1 variable at which it must hold, if it need not always.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<Literal>,
}

/// The judge of every answer that gives values. Checkpoints are tied to its serde form.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Statement {
    /// The name of each variable.
    pub names: Vec<String>,
    /// The variables.
    pub columns: Vec<Column>,
    /// The constraints.
    pub rows: Vec<Row>,
    /// The objective's constant.
    pub offset: f64,
    /// The special ordered sets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sets: Vec<OrderedSet>,
}

fn is_within(value: SafeSum, [lower, upper]: [Option<f64>; 2], tolerance: f64) -> bool {
    let passes = |excess: SafeSum, limit: f64| {
        excess.exceeds(tolerance + f64::EPSILON * limit.fract().abs().ceil() * limit.abs())
    };
    !lower.is_some_and(|lower| passes(-value + lower, lower))
        && !upper.is_some_and(|upper| passes(value - upper, upper))
}

fn is_zero(value: f64) -> bool {
    value.abs() <= tolerance([1.0])
}

impl Row {
    /// By how much it may miss its limits.
    pub fn tolerance(&self) -> f64 {
        tolerance(self.entries.iter().map(|entry| entry.1).chain(self.limits.into_iter().flatten()))
    }
}

impl From<Linear> for Statement {
    fn from(model: Linear) -> Self {
        let column = |column: &Variable| Column {
            cost: column.cost,
            bounds: [column.lower, column.upper].map(|bound| Some(bound).filter(|bound| bound.is_finite())),
            is_integer: column.integer,
            is_semi: column.is_semi,
        };
        let named = model.row_names.into_list().into_iter().zip(model.rows);
        Self {
            columns: model.columns.iter().map(column).collect(),
            names: model.column_names.into_list(),
            rows: named
                .map(|(name, row)| Row { name, limits: row.limits(), entries: row.entries, condition: row.condition })
                .collect(),
            offset: model.offset,
            sets: model.sets,
        }
    }
}

impl Statement {
    /// Each variable's value in an answer, by its name.
    pub fn values_of(&self, answer: &Answer) -> Vec<f64> {
        let value = |name: &String| answer.values.as_ref().and_then(|values| values.get(name)).copied().unwrap_or(0.0);
        self.names.iter().map(value).collect()
    }

    /// The answer that gives these values.
    pub fn answer_with(&self, values: &[f64]) -> Answer {
        let columns = positions(values, |&value| value != 0.0);
        let named =
            columns.iter().map(|&column| (self.names[column as usize].clone(), values[column as usize])).collect();
        let mut answer = Answer::new(columns, Some(&self.names));
        answer.values = Some(named);
        answer
    }

    /// The values of an answer that is a solution.
    pub fn checked_values(&self, answer: &Answer) -> Result<Vec<f64>, String> {
        let mut listed = answer.checked(self.names.len(), Some(&self.names))?;
        listed.sort_unstable();
        let values = self.values_of(answer);
        let stated = answer.values.as_ref().map_or(0, |values| values.values().filter(|&&value| value != 0.0).count());
        if listed != positions(&values, |&value| value != 0.0) || stated != listed.len() {
            return Err("its values are not those of its columns".to_owned());
        }
        self.check(&values).map(|()| values)
    }

    /// Says which rule some values break, if any.
    pub fn check(&self, values: &[f64]) -> Result<(), String> {
        for ((column, name), &value) in self.columns.iter().zip(&self.names).zip(values) {
            let is_allowed =
                is_within(value.into(), column.bounds, tolerance([1.0])) || column.is_semi && is_zero(value);
            if !is_allowed || !value.is_finite() || column.is_integer && value.fract() != 0.0 {
                return Err(format!("`{}` cannot be {value}", excerpt(name)));
            }
        }
        let applies =
            |row: &&Row| row.condition.is_none_or(|(variable, on)| values[variable as usize] == f64::from(on));
        self.rows.iter().filter(applies).try_for_each(|row| self.check_row(row, values))?;
        self.sets.iter().try_for_each(|set| self.check_set(set, values))
    }

    /// The terms of the objective, without its constant.
    pub fn terms(&self, values: &[f64]) -> impl Iterator<Item = SafeSum> {
        self.columns.iter().zip(values).map(|(column, &value)| SafeSum::product(column.cost, value))
    }

    /// The objective of some values.
    pub fn objective(&self, values: &[f64]) -> f64 {
        (self.terms(values).sum::<SafeSum>() + self.offset).nearest()
    }

    fn check_row(&self, row: &Row, values: &[f64]) -> Result<(), String> {
        let (mut total, mut inexact) = (SafeSum::ZERO, 0.0);
        for &(column, entry) in &row.entries {
            let value = values[column as usize];
            if value != 0.0 {
                total += SafeSum::product(value, entry);
            }
            if !self.columns[column as usize].is_integer || entry.fract() != 0.0 {
                inexact += (entry * value).abs() + entry.abs();
            }
        }
        let is_met = is_within(total, row.limits, row.tolerance() + ROUNDINGS * f64::EPSILON * inexact);
        match is_met && total.nearest().is_finite() {
            true => Ok(()),
            false => Err(format!("row `{}` comes to {}, outside its limits", excerpt(&row.name), total.nearest())),
        }
    }

    fn check_set(&self, set: &OrderedSet, values: &[f64]) -> Result<(), String> {
        let mut used = set.members.iter().enumerate().filter(|&(_, &member)| !is_zero(values[member as usize]));
        match (used.next(), used.next_back()) {
            (Some((first, &a)), Some((last, &b))) if last - first >= set.width => {
                let [a, b] = [a, b].map(|member| excerpt(&self.names[member as usize]));
                Err(format!("the set `{}` does not let both `{a}` and `{b}` be other than 0", excerpt(&set.name)))
            }
            _ => Ok(()),
        }
    }
}
