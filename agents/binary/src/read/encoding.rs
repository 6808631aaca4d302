//! Restates a model with general integers and continuous variables over 0-1 variables.
//!
//! A continuous variable must follow from the others: it is one-sided, or a slack, or whole at some
//! optimum. Each step keeps at least one optimum. A bounded whole number then becomes a sum of bits.

mod bounds;
mod slacks;
mod wholeness;

use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};
use slacks::Slack;

use crate::read::{Constraint, Linear, Variable};

/// A variable with more values than this would make rows too long to add up exactly.
const MOST_VALUES: f64 = (1_u64 << 31) as f64;
/// The teams for 0-1 models measure better only where a model is nearly one of theirs: no variable has more bits than
/// the first, and the bits outnumber the variables by at most the second. The suite `forms` shows it.
const FEW_BITS: usize = 8;
const MOST_GROWTH: f64 = 1.25;
/// A value this near a whole number, relative to its size, is taken for that number.
const ROUNDING: f64 = 1e-12;

/// A column as `(least + the weights of its bits that are 1) / divisor`.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Code {
    least: f64,
    divisor: f64,
    first_bit: u32,
    /// 1, 2, 4 and so on, and last whatever makes up the range.
    weights: Vec<f64>,
}

/// The way from the bits back to the model's own variables.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Encoding {
    codes: Vec<Code>,
    /// To be worked out last first.
    slacks: Vec<Slack>,
    /// For each column, the rows that gave it a bound.
    bounding_rows: Vec<Vec<u32>>,
}

/// The model as it changes. It minimises.
struct Draft {
    rows: Vec<Constraint>,
    columns: Vec<Variable>,
    /// For each column, its rows and its entries. That of a column which is gone is empty.
    entries: Vec<Vec<(u32, f64)>>,
    constant: SafeSum,
    bounding_rows: Vec<Vec<u32>>,
}

/// A result of arithmetic on decimals, as the decimal that it stands for. `size` is that of its terms.
fn tidy(value: f64, size: f64) -> f64 {
    let rounded = (value * 1e6).round() / 1e6;
    if value.fract() != 0.0 && (rounded - value).abs() <= 4.0 * f64::EPSILON * size.abs() {
        rounded + 0.0
    } else {
        value
    }
}

fn product(a: f64, b: f64) -> f64 {
    tidy(a * b, a * b)
}

impl Draft {
    fn new(model: &Linear) -> Self {
        let sign = if model.maximise { -1.0 } else { 1.0 };
        let mut columns = model.columns.clone();
        let mut entries = vec![Vec::new(); columns.len()];
        for column in &mut columns {
            column.cost *= sign;
            if column.integer {
                (column.lower, column.upper) = (column.lower.ceil(), column.upper.floor());
            }
        }
        for (number, row) in (0..).zip(&model.rows) {
            for &(column, value) in &row.entries {
                entries[column as usize].push((number, value));
            }
        }
        let bounding_rows = vec![Vec::new(); columns.len()];
        Self { rows: model.rows.clone(), columns, entries, constant: (sign * model.offset).into(), bounding_rows }
    }

    /// Takes a column out of the model, at a value.
    fn fix(&mut self, column: usize, value: f64) {
        for (row, entry) in std::mem::take(&mut self.entries[column]) {
            let row = &mut self.rows[row as usize];
            row.entries.retain(|other| other.0 as usize != column);
            for limit in [&mut row.lower, &mut row.upper] {
                *limit = tidy(*limit - entry * value, limit.abs() + (entry * value).abs());
            }
        }
        let own = &mut self.columns[column];
        self.constant += product(std::mem::take(&mut own.cost), value);
        (own.lower, own.upper) = (value, value);
    }

    /// The columns that are continuous, and still in some row.
    fn continuous(&self) -> Vec<usize> {
        (0..self.columns.len())
            .filter(|&column| !self.columns[column].integer && !self.entries[column].is_empty())
            .collect()
    }

    /// `None` if it has too many values.
    fn code(&self, column: usize, divisor: f64, first_bit: u32) -> Option<Code> {
        let own = &self.columns[column];
        if own.lower == own.upper && self.entries[column].is_empty() {
            return Some(Code { least: own.lower, divisor: 1.0, first_bit, weights: Vec::new() });
        } else if !own.lower.is_finite() || !own.upper.is_finite() {
            return None;
        }
        let least = (own.lower * divisor - ROUNDING * (own.lower * divisor).abs()).ceil() + 0.0;
        let mut range = (own.upper * divisor + ROUNDING * (own.upper * divisor).abs()).floor() - least;
        if range > MOST_VALUES || least.abs() > MOST_VALUES {
            return None;
        }
        let mut weights = Vec::new();
        while range > 0.0 {
            weights.push(range.min((weights.len() as f64).exp2()));
            range -= weights[weights.len() - 1];
        }
        Some(Code { least, divisor, first_bit, weights })
    }

    /// A row over bits. It is multiplied by the divisor of its one variable that has any.
    fn encoded_row(&self, row: &Constraint, codes: &[Code]) -> Constraint {
        let divisor = row.entries.iter().map(|entry| codes[entry.0 as usize].divisor).fold(1.0, f64::max);
        let mut entries = Vec::with_capacity(row.entries.len());
        let (mut at_least, mut size) = (SafeSum::ZERO, 0.0);
        for &(column, value) in &row.entries {
            let code = &codes[column as usize];
            let unit = product(value, divisor / code.divisor);
            entries.extend((code.first_bit..).zip(code.weights.iter().map(|&weight| product(unit, weight))));
            at_least += SafeSum::product(unit, code.least);
            size += (unit * code.least).abs();
        }
        let shifted =
            |limit: f64| tidy((SafeSum::product(limit, divisor) - at_least).nearest(), size + (limit * divisor).abs());
        Constraint { lower: shifted(row.lower), upper: shifted(row.upper), entries, ..*row }
    }
}

/// The same model over 0-1 variables, with the same rows first, and the way back. `None` if it has no such form.
pub fn encode(model: &Linear) -> Option<(Linear, Encoding)> {
    if model.has_disjunctions() {
        return None;
    }
    let mut draft = Draft::new(model);
    let is_empty = |column: &usize| draft.columns[*column].lower > draft.columns[*column].upper;
    let empty: Vec<usize> = (0..model.columns.len()).filter(is_empty).collect();
    for &column in &empty {
        draft.fix(column, 0.0);
    }
    draft.fix_one_sided()?;
    let slacks = draft.remove_slacks();
    draft.fix_one_sided()?;
    let divisors = draft.divisors()?;
    draft.imply_bounds(&divisors);

    let sign = if model.maximise { -1.0 } else { 1.0 };
    let mut bits = Linear { maximise: model.maximise, row_names: model.row_names.clone(), ..Linear::default() };
    let mut codes = Vec::new();
    for (column, own) in draft.columns.iter().enumerate() {
        let code = draft.code(column, divisors[column], bits.columns.len() as u32)?;
        let unit = tidy(own.cost / code.divisor, own.cost);
        draft.constant += product(unit, code.least);
        for &weight in &code.weights {
            let bit = bits.binary(&format!("b{}", bits.columns.len() + 1), own.line);
            bits.columns[bit as usize].cost = sign * product(unit, weight) + 0.0;
        }
        codes.push(code);
    }
    bits.offset = sign * tidy(draft.constant.nearest(), draft.constant.nearest()) + 0.0;
    bits.rows = draft.rows.iter().map(|row| draft.encoded_row(row, &codes)).collect();
    for column in empty {
        let name = format!("the bounds of {}", model.column_names.list()[column]);
        if bits.add_row(&name, model.columns[column].line).is_ok() {
            bits.rows.last_mut().expect("it was just added").lower = 1.0;
        }
    }
    Some((bits, Encoding { codes, slacks, bounding_rows: draft.bounding_rows }))
}

impl Encoding {
    /// Whether the model is better solved over its bits than as it stands.
    pub fn suits_bits(&self) -> bool {
        let lengths = || self.codes.iter().map(|code| code.weights.len()).filter(|&length| length > 0);
        lengths().all(|length| length <= FEW_BITS)
            && lengths().sum::<usize>() as f64 <= MOST_GROWTH * lengths().count() as f64
    }

    /// Each column's value, given the bits at 1 in rising order.
    pub fn values(&self, ones: &[u32]) -> Vec<f64> {
        let value = |code: &Code| {
            let set = (code.first_bit..).zip(&code.weights).filter(|(bit, _)| ones.binary_search(bit).is_ok());
            (code.least + set.map(|(_, weight)| weight).sum::<f64>()) / code.divisor + 0.0
        };
        let mut values: Vec<f64> = self.codes.iter().map(value).collect();
        for slack in self.slacks.iter().rev() {
            slack.take_up(&mut values);
        }
        values
    }

    /// The bits at 1 that come nearest to these values.
    pub fn ones(&self, values: &[f64]) -> Vec<u32> {
        let mut ones = Vec::new();
        for (code, value) in self.codes.iter().zip(values) {
            let mut left = (value * code.divisor).round() - code.least;
            for (place, &weight) in code.weights.iter().enumerate().rev() {
                // The bits below this one reach one less than its power of two.
                if left >= (place as f64).exp2() {
                    left -= weight;
                    ones.push(code.first_bit + place as u32);
                }
            }
        }
        ones.sort_unstable();
        ones
    }

    /// The rows that a column's bits rely on for their range.
    pub fn bounding_rows(&self, column: u32) -> &[u32] {
        &self.bounding_rows[column as usize]
    }
}
