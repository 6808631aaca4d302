//! A linear model that a program already holds as arrays.

use ateam::input::{MOST_COST, excerpt};

use crate::{Linear, Literal};

/// The name of a special ordered set, how many neighbours may be other than 0, and its members with their weights.
pub type WeightedSet = (String, usize, Vec<(u32, f64)>);

/// Rows and variables, numbered from 0. A limit or a bound may be infinite.
#[derive(Debug, Clone, Copy)]
pub struct LinearInput<'a> {
    /// Whether more is better.
    pub maximise: bool,
    /// The objective's constant.
    pub offset: f64,
    /// The name of each variable.
    pub names: &'a [String],
    /// For each variable: its cost, its lower and upper bound, and its kind as scipy numbers them: 1 if it must be
    /// whole, 2 if it may also be 0 outside its bounds, and 3 for both.
    pub variables: &'a [[f64; 4]],
    /// The name of each row.
    pub row_names: &'a [String],
    /// For each row, its lower and upper limit.
    pub limits: &'a [[f64; 2]],
    /// Where each row starts in `columns` and `values`, and then where the last ends.
    pub starts: &'a [u32],
    /// The variables of each row, ascending.
    pub columns: &'a [u32],
    /// Their coefficients.
    pub values: &'a [f64],
    /// The rows that hold only at one value of a 0-1 variable.
    pub conditions: &'a [(usize, Literal)],
    /// The special ordered sets.
    pub sets: &'a [WeightedSet],
}

impl LinearInput<'_> {
    /// The model, or what is wrong with the arrays.
    pub fn model(&self) -> Result<Linear, String> {
        let Self { names, variables, row_names, limits, starts, columns, values, .. } = *self;
        let is_shaped =
            names.len() == variables.len() && row_names.len() == limits.len() && starts.len() == limits.len() + 1;
        if !is_shaped || !starts.is_sorted() || starts[limits.len()] as usize > columns.len().min(values.len()) {
            return Err("the arrays do not fit one another".to_owned());
        }
        let is_number = |value: f64| value.abs() <= MOST_COST;
        let mut model = Linear { maximise: self.maximise, offset: self.offset, ..Linear::default() };
        for (position, (name, &[cost, lower, upper, kind])) in names.iter().zip(variables).enumerate() {
            let variable = model.variable(name, position + 1);
            (variable.cost, variable.lower, variable.upper) = (cost, lower, upper);
            (variable.integer, variable.is_semi) = (kind == 1.0 || kind == 3.0, kind >= 2.0);
            if model.columns.len() <= position {
                return Err(format!("two variables are named `{}`", excerpt(name)));
            } else if !(is_number(cost) && is_number(self.offset) && lower < f64::INFINITY && upper > f64::NEG_INFINITY)
            {
                return Err(format!("`{}` has a cost or a bound that is no usable number", excerpt(name)));
            }
        }
        for (row, name) in row_names.iter().enumerate() {
            let places = starts[row] as usize..starts[row + 1] as usize;
            let (columns, values) = (&columns[places.clone()], &values[places]);
            let is_in_order =
                columns.is_sorted_by(|a, b| a < b) && columns.last().is_none_or(|&last| (last as usize) < names.len());
            if !is_in_order || !values.iter().copied().all(is_number) {
                return Err(format!(
                    "the row `{}` has an entry that is no usable number, or is out of order",
                    excerpt(name)
                ));
            }
            model.add_row(name, row + 1)?;
            model.limit_row(row, limits[row])?;
            model.rows[row].entries =
                columns.iter().copied().zip(values.iter().copied()).filter(|entry| entry.1 != 0.0).collect();
        }
        let is_known = |variable: u32| (variable as usize) < names.len();
        for &(row, condition) in self.conditions {
            let row = model.rows.get_mut(row).filter(|_| is_known(condition.0));
            row.ok_or("an indicator has no such row or variable")?.condition = Some(condition);
        }
        for (name, width, members) in self.sets {
            if !(1..=2).contains(width) || !members.iter().all(|member| is_known(member.0)) {
                return Err(format!("the set `{}` must be of type 1 or 2, over the model's variables", excerpt(name)));
            }
            model.add_set(name.clone(), *width, members.clone())?;
        }
        Ok(model)
    }
}
