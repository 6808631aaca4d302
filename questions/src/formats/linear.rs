//! A linear model as MPS and LP files state it, and the problem that it poses.

mod special;

use ateam::input::{Input, MOST_COST, Names, Source, excerpt};
use ateam::{Error, Result};
use ateam_binary::Program;
use ateam_sum::SafeSum;

use crate::instances::LinearInstance;
use crate::question::{Attribute, Options, Posed, Side};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtLeast,
    Exactly,
    AtMost,
}

pub(super) struct Constraint {
    pub relation: Relation,
    pub right_side: f64,
    /// As in MPS: how far the row may go from its right-hand side.
    pub range: Option<f64>,
    pub line: usize,
    /// Filled in from the columns, once the file is read.
    entries: Vec<(u32, f64)>,
}

pub(super) struct Variable {
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub integer: bool,
    pub entries: Vec<(u32, f64)>,
    pub line: usize,
}

#[derive(Default)]
pub(super) struct Linear {
    pub maximise: bool,
    pub offset: f64,
    pub row_names: Names,
    pub rows: Vec<Constraint>,
    pub column_names: Names,
    pub columns: Vec<Variable>,
}

impl Constraint {
    fn limits(&self) -> [Option<f64>; 2] {
        let side = self.right_side;
        let limits = match (self.relation, self.range) {
            (Relation::AtLeast, range) => [Some(side), range.map(|range| side + range.abs())],
            (Relation::AtMost, range) => [range.map(|range| side - range.abs()), Some(side)],
            (Relation::Exactly, range) => [f64::min, f64::max].map(|pick| Some(side + pick(range.unwrap_or(0.0), 0.0))),
        };
        limits.map(|limit| limit.filter(|limit| limit.is_finite()))
    }
}

impl Variable {
    fn fixed_value(&self) -> Option<f64> {
        let (lower, upper) =
            if self.integer { (self.lower.ceil(), self.upper.floor()) } else { (self.lower, self.upper) };
        (lower == upper && lower.abs() <= MOST_COST).then_some(lower)
    }

    fn is_binary(&self) -> bool {
        self.integer && self.lower.ceil() == 0.0 && self.upper.floor() == 1.0
    }

    fn complaint(&self) -> String {
        match self.integer {
            true => format!("has the bounds {} and {}, not 0 and 1", self.lower, self.upper),
            false => "is continuous, not binary".to_owned(),
        }
    }
}

impl Linear {
    /// The variable of this name, which is made if it is new.
    pub fn variable(&mut self, name: &str, line: usize) -> &mut Variable {
        let position = self.column_names.add(name) as usize;
        if position == self.columns.len() {
            self.columns.push(Variable {
                cost: 0.0,
                lower: 0.0,
                upper: f64::INFINITY,
                integer: false,
                entries: Vec::new(),
                line,
            });
        }
        &mut self.columns[position]
    }

    /// Adds a row, unless the name is taken.
    pub fn add_row(&mut self, name: &str, relation: Relation, line: usize) -> Result<&mut Constraint, String> {
        let position = self.row_names.add(name) as usize;
        if let Some(first) = self.rows.get(position) {
            return Err(format!("the row `{}` is already defined on line {}", excerpt(name), first.line));
        }
        self.rows.push(Constraint { relation, right_side: 0.0, range: None, line, entries: Vec::new() });
        Ok(&mut self.rows[position])
    }

    /// A cover, a partition or a packing where the model is one, and else a binary model.
    pub fn pose(mut self, input: &Input, options: &Options, only_plain: bool) -> Result<Posed> {
        let source = input.source();
        self.gather_rows();
        self.substitute_fixed();
        if let Some(column) = self.columns.iter().position(|column| column.cost.abs() > MOST_COST) {
            return Err(self.column_error(
                source,
                column,
                "",
                &format!("has a cost beyond the limit of {MOST_COST:e}"),
            ));
        }
        match self.special_case(source, options) {
            Ok(mut question) => {
                question.read_side_files(input, options, false)?;
                question.pose(input, options)
            }
            Err(misfit) if only_plain => Err(misfit),
            Err(misfit)
                if options.kind.is_some()
                    && self.columns.iter().all(|column| column.is_binary() || column.fixed_value().is_some()) =>
            {
                Err(misfit.followed_by("; leave --problem out to solve it as a binary model"))
            }
            Err(_) => self.binary(input, options),
        }
    }

    fn column_error(&self, source: &Source, column: usize, context: &str, cause: &str) -> Error {
        let name = excerpt(&self.column_names.list()[column]);
        source.error_on_line(self.columns[column].line, format!("{context}column `{name}` {cause}"))
    }

    /// Moves the entries from the columns to the rows, and adds up repeated ones.
    fn gather_rows(&mut self) {
        for (variable, column) in (0..).zip(&mut self.columns) {
            let mut entries = std::mem::take(&mut column.entries);
            entries.sort_by_key(|entry| entry.0);
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                let value: f64 = run.iter().map(|entry| entry.1).sum();
                self.rows[run[0].0 as usize].entries.extend((value != 0.0).then_some((variable, value)));
            }
        }
    }

    /// Takes fixed variables out of the rows. Modelling tools use them for constants, for rows with
    /// no terms, and for sites that are already chosen; some fix them by a row of their own.
    fn substitute_fixed(&mut self) {
        for row in &self.rows {
            let &[(variable, value)] = &row.entries[..] else { continue };
            let column = &mut self.columns[variable as usize];
            if !column.integer {
                let [lower, upper] = row.limits().map(|limit| limit.map(|limit| limit / value));
                let (lower, upper) = if value > 0.0 { (lower, upper) } else { (upper, lower) };
                column.lower = column.lower.max(lower.unwrap_or(f64::NEG_INFINITY));
                column.upper = column.upper.min(upper.unwrap_or(f64::INFINITY));
            }
        }
        let values: Vec<Option<f64>> = self.columns.iter().map(Variable::fixed_value).collect();
        for row in &mut self.rows {
            let mut side = SafeSum::from(row.right_side);
            row.entries.retain(|&(variable, coefficient)| {
                values[variable as usize].inspect(|&value| side -= SafeSum::product(coefficient, value)).is_none()
            });
            row.right_side = side.nearest();
        }
    }

    /// The variables, with the fixed ones required or forbidden. A value that is neither 0 nor 1, and
    /// any value of a continuous variable, goes into the constant, which is returned with them.
    fn variables(&self, sign: f64) -> (Side, f64) {
        let mut side = Side::with_names(self.column_names.clone());
        let mut offset = SafeSum::from(self.offset);
        let mut statuses = Vec::new();
        for column in &self.columns {
            let value = column.fixed_value();
            let is_chosen = column.integer && value == Some(1.0);
            if let Some(value) = value.filter(|_| !is_chosen) {
                offset += SafeSum::product(column.cost, value);
            }
            statuses.push(value.map(|_| f64::from(is_chosen)));
        }
        side.put(Attribute::Status, statuses);
        side.fill(Attribute::Cost, self.columns.iter().map(|column| sign * column.cost + 0.0).collect());
        (side, sign * offset.nearest() + 0.0)
    }

    fn binary(self, input: &Input, options: &Options) -> Result<Posed> {
        if let Some(column) =
            self.columns.iter().position(|column| !column.is_binary() && column.fixed_value().is_none())
        {
            let context = "only models over 0-1 variables are solved: ";
            return Err(self.column_error(input.source(), column, context, &self.columns[column].complaint()));
        }
        let (mut variables, offset) = self.variables(if self.maximise { -1.0 } else { 1.0 });
        let costs = variables.complete(input.source(), Attribute::Cost, 0.0).unwrap_or_default();
        let mut program = Program::new(costs, offset);
        for row in self.rows {
            let [lower, upper] = row.limits();
            program.add_row(row.entries, lower, upper);
        }
        let row_names = self.row_names.into_list();
        let instance =
            LinearInstance { program, maximise: self.maximise, column_names: Vec::new(), row_names, places: None };
        with_options(instance, variables, input, options)
    }
}

/// Names a binary model's variables, fixes those that are to be, and adds the limits as rows.
pub(super) fn with_options(
    mut instance: LinearInstance,
    mut variables: Side,
    input: &Input,
    options: &Options,
) -> Result<Posed> {
    if let Some(option) = ["times", "coverage", "radius"].into_iter().find(|option| input.option(option).is_some()) {
        return Err(input
            .source()
            .error(format!("--{option} is for sets and elements, and this is a general binary model")));
    } else if options.goal.max_cover {
        return Err(input
            .source()
            .error("this is a general binary model; to add the limit as a further row, pass --problem binary"));
    }
    let (required, forbidden) = variables.fixed(input)?;
    for (members, value) in [(required, true), (forbidden, false)] {
        for variable in members {
            instance.program.fix(variable, value);
        }
    }
    let costs: Vec<f64> = instance.program.costs().iter().map(|cost| instance.sign() * cost).collect();
    let limits = [
        ("--budget", options.goal.budget, costs),
        ("--max-sets", options.goal.max_sets.map(|most| most as f64), vec![1.0; variables.count()]),
    ];
    for (name, limit, amounts) in limits.into_iter().filter(|(_, limit, _)| limit.is_some()) {
        instance.program.add_row((0..).zip(amounts), None, limit);
        instance.row_names.push(name.to_owned());
    }
    instance.column_names = variables.into_names().unwrap_or_default();
    Ok(Posed::Linear(instance))
}
