//! Rows and variables, with their names and the lines that gave them.

use ateam::Error;
use ateam::input::{MOST_COST, Names, Source, excerpt};
use ateam_search::SafeSum;
use serde::{Deserialize, Serialize};

/// Writers put this, or more, for a side that has no limit.
const INFINITE: f64 = 1e20;

/// A limit, which is infinite if its writer meant that.
pub fn limit(value: f64) -> f64 {
    if value.abs() >= INFINITE { value * f64::INFINITY } else { value }
}

/// A 0-1 variable, and one of its values.
pub type Literal = (u32, bool);

/// How a row stands to its right-hand side.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Relation {
    /// `>=`
    AtLeast,
    /// `=`
    Exactly,
    /// `<=`
    AtMost,
}

/// A row.
#[derive(Debug, Clone)]
pub struct Constraint {
    /// The least that it may come to, or minus infinity.
    pub lower: f64,
    /// The most, or infinity.
    pub upper: f64,
    /// By how much it may miss those, once the model has [its tolerance](Linear::apply_tolerance).
    pub tolerance: f64,
    /// Where it is defined.
    pub line: usize,
    /// Each variable with its coefficient, in rising order, once the model is read.
    pub entries: Vec<(u32, f64)>,
    /// For an indicator constraint, when it must hold.
    pub condition: Option<Literal>,
}

/// Variables of which only a few neighbours may be other than 0.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OrderedSet {
    /// What the user calls it.
    pub name: String,
    /// How many neighbours: 1 or 2.
    pub width: usize,
    /// In the order of their weights.
    pub members: Vec<u32>,
}

/// A column.
#[derive(Debug, Clone)]
pub struct Variable {
    /// Its coefficient in the objective.
    pub cost: f64,
    /// Its least value.
    pub lower: f64,
    /// Its greatest value.
    pub upper: f64,
    /// Whether it must be whole.
    pub integer: bool,
    /// Whether it may also be 0, whatever its bounds are.
    pub is_semi: bool,
    /// Where it is first named.
    pub line: usize,
    pub(crate) entries: Vec<(u32, f64)>,
}

/// A linear model.
#[derive(Debug, Clone, Default)]
pub struct Linear {
    /// Whether more is better.
    pub maximise: bool,
    /// The objective's constant.
    pub offset: f64,
    /// The name of each row.
    pub row_names: Names,
    /// The rows.
    pub rows: Vec<Constraint>,
    /// The name of each column.
    pub column_names: Names,
    /// The columns.
    pub columns: Vec<Variable>,
    /// How many of the last columns are not the user's own.
    pub helpers: usize,
    /// If those stand for products, the factors of each.
    pub products: Vec<Vec<Literal>>,
    /// The special ordered sets.
    pub sets: Vec<OrderedSet>,
}

impl Relation {
    /// The limits of a row with this right-hand side.
    pub(crate) fn limits(self, side: f64) -> [f64; 2] {
        match self {
            Self::AtLeast => [side, f64::INFINITY],
            Self::Exactly => [side, side],
            Self::AtMost => [f64::NEG_INFINITY, side],
        }
    }
}

impl Constraint {
    /// Its lower and upper limit, where it has them.
    pub fn limits(&self) -> [Option<f64>; 2] {
        [self.lower, self.upper].map(|limit| Some(limit).filter(|limit| limit.is_finite()))
    }

    /// Its relation and right-hand side, unless it has two different limits or none.
    pub fn one_sided(&self) -> Option<(Relation, f64)> {
        match self.limits() {
            [Some(lower), None] => Some((Relation::AtLeast, lower)),
            [None, Some(upper)] => Some((Relation::AtMost, upper)),
            [Some(lower), Some(upper)] if lower == upper => Some((Relation::Exactly, lower)),
            _ => None,
        }
    }
}

impl Variable {
    /// The one value that its bounds leave.
    pub fn fixed_value(&self) -> Option<f64> {
        let (lower, upper) =
            if self.integer { (self.lower.ceil(), self.upper.floor()) } else { (self.lower, self.upper) };
        (lower == upper && lower.abs() <= MOST_COST).then_some(lower)
    }

    /// Whether it can be 0 or 1, and nothing else.
    pub fn is_binary(&self) -> bool {
        self.integer && self.lower.ceil() == 0.0 && self.upper.floor() == 1.0
    }

    /// Why it is no binary variable.
    pub fn complaint(&self) -> String {
        match self.integer {
            true => format!("has the bounds {} and {}, not 0 and 1", self.lower, self.upper),
            false => "is continuous, not binary".to_owned(),
        }
    }
}

impl Linear {
    /// The variable of this name, which is made if it is new.
    pub fn variable(&mut self, name: &str, line: usize) -> &mut Variable {
        let position = self.position_of(name, line);
        &mut self.columns[position]
    }

    pub(crate) fn position_of(&mut self, name: &str, line: usize) -> usize {
        let position = self.column_names.add(name) as usize;
        if position == self.columns.len() {
            let (upper, entries) = (f64::INFINITY, Vec::new());
            self.columns.push(Variable { cost: 0.0, lower: 0.0, upper, integer: false, is_semi: false, line, entries });
        }
        position
    }

    /// The position of the 0-1 variable of this name, which is made if it is new.
    pub fn binary(&mut self, name: &str, line: usize) -> u32 {
        let position = self.position_of(name, line);
        let variable = &mut self.columns[position];
        (variable.upper, variable.integer) = (1.0, true);
        position as u32
    }

    /// Adds a row that is named by its line, over terms that may repeat a variable.
    pub(crate) fn push_row(&mut self, line: usize, mut entries: Vec<(u32, f64)>, [lower, upper]: [f64; 2]) {
        entries.sort_by_key(|entry| entry.0);
        let sums = entries.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum()));
        let entries = sums.filter(|entry| entry.1 != 0.0).collect();
        let on_line = self.rows.iter().rev().take_while(|row| row.line == line).count();
        self.row_names.add(&if on_line == 0 {
            format!("line {line}")
        } else {
            format!("line {line}, row {}", on_line + 1)
        });
        self.rows.push(Constraint { lower, upper, tolerance: 0.0, line, entries, condition: None });
    }

    /// Adds a row, unless the name is taken.
    pub fn add_row(&mut self, name: &str, line: usize) -> Result<(), String> {
        let position = self.row_names.add(name) as usize;
        if let Some(first) = self.rows.get(position) {
            return Err(format!("the row `{}` is already defined on line {}", excerpt(name), first.line));
        }
        let (lower, upper) = (f64::NEG_INFINITY, f64::INFINITY);
        self.rows.push(Constraint { lower, upper, tolerance: 0.0, line, entries: Vec::new(), condition: None });
        Ok(())
    }

    /// Gives a row its limits. An infinite one on the wrong side would pass for no limit, so it is refused.
    pub fn limit_row(&mut self, row: usize, [lower, upper]: [f64; 2]) -> Result<(), String> {
        if lower == f64::INFINITY || upper == f64::NEG_INFINITY || lower.is_nan() || upper.is_nan() {
            return Err(format!("the row `{}` would have to be infinite", excerpt(&self.row_names.list()[row])));
        }
        (self.rows[row].lower, self.rows[row].upper) = (lower, upper);
        Ok(())
    }

    /// Adds a special ordered set, given each member's weight.
    pub fn add_set(&mut self, name: String, width: usize, mut members: Vec<(u32, f64)>) -> Result<(), String> {
        let fault = |cause: &str| Err(format!("the set `{}` {cause}", excerpt(&name)));
        members.sort_by_key(|member| member.0);
        if members.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return fault("lists a variable twice");
        }
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        if width > 1 && members.len() > width && members.windows(2).any(|pair| pair[0].1 == pair[1].1) {
            return fault("gives two variables one weight, so it is unclear which are neighbours");
        }
        self.sets.push(OrderedSet { name, width, members: members.into_iter().map(|member| member.0).collect() });
        Ok(())
    }

    /// Whether it has an indicator constraint, a semi-continuous variable or a special ordered set.
    pub fn has_disjunctions(&self) -> bool {
        !self.sets.is_empty()
            || self.rows.iter().any(|row| row.condition.is_some())
            || self.columns.iter().any(|column| column.is_semi)
    }

    /// The first variable that is neither binary nor fixed.
    pub fn first_general(&self) -> Option<usize> {
        self.columns.iter().position(|column| !column.is_binary() && column.fixed_value().is_none())
    }

    /// An error on the line of a variable.
    pub fn column_error(&self, source: &Source, column: usize, context: &str, cause: &str) -> Error {
        let name = excerpt(&self.column_names.list()[column]);
        source.error_on_line(self.columns[column].line, format!("{context}column `{name}` {cause}"))
    }

    /// Refuses a cost that is too large to add up.
    pub fn check_costs(&self, source: &Source) -> ateam::Result<()> {
        let Some(column) = self.columns.iter().position(|column| column.cost.abs() > MOST_COST) else { return Ok(()) };
        Err(self.column_error(source, column, "", &format!("has a cost beyond the limit of {MOST_COST:e}")))
    }

    /// Moves the entries from the columns to the rows, and adds up repeated ones. Returns the first
    /// column that had any.
    pub(crate) fn gather_rows(&mut self) -> Option<usize> {
        let mut first_repeat = None;
        for (variable, column) in (0..).zip(&mut self.columns) {
            let mut entries = std::mem::take(&mut column.entries);
            entries.sort_by_key(|entry| entry.0);
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                first_repeat = first_repeat.or((run.len() > 1).then_some(variable as usize));
                let value: f64 = run.iter().map(|entry| entry.1).sum();
                if value != 0.0 {
                    self.rows[run[0].0 as usize].entries.push((variable, value));
                }
            }
        }
        first_repeat
    }

    /// Takes fixed variables out of the rows. Modelling tools use them for constants, for rows with
    /// no terms, and for sites that are already chosen; some fix them by a row of their own.
    pub fn substitute_fixed(&mut self) {
        for row in &self.rows {
            let &[(variable, value)] = &row.entries[..] else { continue };
            let column = &mut self.columns[variable as usize];
            if !column.integer {
                let [a, b] = [row.lower / value, row.upper / value];
                let (lower, upper) = if value > 0.0 { (a, b) } else { (b, a) };
                column.lower = column.lower.max(lower);
                column.upper = column.upper.min(upper);
                column.uncross();
            }
        }
        let values: Vec<Option<f64>> = self.columns.iter().map(Variable::fixed_value).collect();
        for row in &mut self.rows {
            for limit in [&mut row.lower, &mut row.upper].into_iter().filter(|limit| limit.is_finite()) {
                let mut rest = SafeSum::from(*limit);
                for &(variable, coefficient) in &row.entries {
                    if let Some(value) = values[variable as usize] {
                        rest -= SafeSum::product(coefficient, value);
                    }
                }
                *limit = rest.nearest();
            }
            row.entries.retain(|entry| values[entry.0 as usize].is_none());
        }
    }
}
