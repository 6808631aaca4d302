//! A model that has been read, and the instance that it comes to.

use ateam::input::{Input, MOST_COST, Source, excerpt};
use ateam::{Error, Loaded, Result};
use ateam_search::SafeSum;
use ateam_tables::options::Limits;
use ateam_tables::{Attribute, Side};

use super::wcnf::Clause;
use super::{Format, Linear, OPTIONS, Variable, lp, mps, opb, wcnf};
use crate::{FixingRows, IntegerInstance, LinearInstance, MaxSatInstance, Program, ZeroOne};

/// A model on its way to an instance. A family that has a quicker team for some models may look at it first.
pub struct Stated {
    /// With its tolerance, and with the values of its fixed variables in its rows.
    pub model: Linear,
    /// What its instance must keep.
    pub origin: Origin,
    /// The name of its format.
    pub format: &'static str,
    /// Whether its objective must be reported with its own sign, as its format or its caller expects.
    pub keeps_sense: bool,
    /// The model with all its variables, if it is one of integers.
    integer: Option<Linear>,
}

/// What an instance over 0-1 variables must keep of the model that it restates.
#[derive(Default)]
pub struct Origin {
    /// Those that a conflict must name.
    pub fixing_rows: FixingRows,
    /// The variables' names, and the clauses that judge an answer.
    clauses: Option<(Vec<String>, Vec<Clause>)>,
}

impl Origin {
    /// The instance of the file, given that of its rows.
    pub fn load(self, rows: impl ZeroOne, format: &str) -> Loaded {
        match self.clauses {
            Some((names, clauses)) => Loaded::new(MaxSatInstance::new(names, clauses, rows), format),
            None => Loaded::new(rows, format),
        }
    }
}

/// Whether `--problem` asks for a model of integers, whatever its variables are.
pub fn asks_for_integers(input: &Input) -> bool {
    input.option("problem").is_some_and(|problem| problem.starts_with("integer"))
}

impl Stated {
    /// Reads a file of this format.
    pub fn read(input: &Input, format: Format) -> Result<Self> {
        match format {
            Format::Mps => Self::new(mps::read(input)?, input, "MPS", false),
            Format::Lp => Self::new(lp::read(input.source())?, input, "CPLEX LP", false),
            Format::Opb => Self::new(opb::read(input.source())?, input, "OPB", true),
            Format::Wcnf => Self::of_clauses(input),
        }
    }

    /// A model of any origin.
    pub fn new(mut model: Linear, input: &Input, format: &'static str, keeps_sense: bool) -> Result<Self> {
        let origin = Origin { fixing_rows: FixingRows::of(&model), clauses: None };
        model.apply_tolerance();
        let may_be_integer = input.option("problem").is_none() && model.first_general().is_some();
        let mut integer = (asks_for_integers(input) || may_be_integer).then(|| model.clone());
        model.substitute_fixed();
        if may_be_integer && model.first_general().is_none() {
            integer = None;
        }
        if let Some(column) = model.columns.iter().position(|column| column.cost.abs() > MOST_COST) {
            let cause = format!("has a cost beyond the limit of {MOST_COST:e}");
            return Err(model.column_error(input.source(), column, "", &cause));
        }
        Ok(Self { model, origin, format, keeps_sense, integer })
    }

    fn of_clauses(input: &Input) -> Result<Self> {
        let (clauses, model) = wcnf::read(input.source())?;
        if asks_for_integers(input) {
            return Err(input.source().error("the variables of clauses are 0 or 1; leave --problem out"));
        } else if model.helpers > 0 {
            // Any other option would treat a clause's helper as one of the user's sets.
            input.check_options("a file of weighted clauses", OPTIONS)?;
        }
        let names = model.column_names.list().to_vec();
        let mut stated = Self::new(model, input, "WCNF", true)?;
        // A table of the sets gives them costs, and so states another objective than the clauses do.
        if input.option("sets").or(input.option("elements")).is_none() {
            stated.origin.clauses = Some((names, clauses));
        }
        Ok(stated)
    }

    /// A binary model, or an integer one. That is solved over its bits, for which `special` may have a quicker form.
    pub fn load<Bits: ZeroOne>(
        mut self,
        input: &Input,
        special: impl FnOnce(&Linear) -> Option<Bits>,
    ) -> Result<Loaded> {
        let Some(model) = self.integer else {
            input.check_options("a general binary model", OPTIONS)?;
            let fixing_rows = std::mem::take(&mut self.origin.fixing_rows);
            return Ok(self.origin.load(LinearInstance { fixing_rows, ..self.model.into_binary(input)? }, self.format));
        };
        input.check_options("an integer model", &[])?;
        let (bits, encoding) =
            model.encode().map_err(|refusal| model.column_error(input.source(), refusal.column, "", refusal.cause))?;
        Ok(match special(&bits) {
            Some(bits) => Loaded::new(IntegerInstance::new(model, encoding, bits), self.format),
            None => Loaded::new(IntegerInstance::new(model, encoding, bits.into_binary(input)?), self.format),
        })
    }
}

impl Variable {
    /// Why it is no binary variable.
    pub fn complaint(&self) -> String {
        match self.integer {
            true => format!("has the bounds {} and {}, not 0 and 1", self.lower, self.upper),
            false => "is continuous, not binary".to_owned(),
        }
    }
}

impl Linear {
    /// The first variable that is neither binary nor fixed.
    pub fn first_general(&self) -> Option<usize> {
        self.columns.iter().position(|column| !column.is_binary() && column.fixed_value().is_none())
    }

    /// An error on the line of a variable.
    pub fn column_error(&self, source: &Source, column: usize, context: &str, cause: &str) -> Error {
        let name = excerpt(&self.column_names.list()[column]);
        source.error_on_line(self.columns[column].line, format!("{context}column `{name}` {cause}"))
    }

    /// The variables, with the fixed ones required or forbidden. A value that is neither 0 nor 1, and
    /// any value of a continuous variable, goes into the constant, which is returned with them.
    pub fn variables(&self, sign: f64) -> (Side, f64) {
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

    fn into_binary(self, input: &Input) -> Result<LinearInstance> {
        if let Some(column) = self.first_general() {
            let context = "this is no model over 0-1 variables; leave --problem out: ";
            return Err(self.column_error(input.source(), column, context, &self.columns[column].complaint()));
        }
        let (mut variables, offset) = self.variables(if self.maximise { -1.0 } else { 1.0 });
        let costs = variables.take(Attribute::Cost).into_iter().flatten().map(Option::unwrap_or_default).collect();
        let mut program = Program::new(costs, offset);
        for (number, row) in self.rows.into_iter().enumerate() {
            let [lower, upper] = row.limits();
            program.add_row(row.entries, lower, upper);
            program.tolerate(number, row.tolerance);
        }
        LinearInstance::new(program, self.maximise, (variables, self.helpers), self.row_names.into_list(), input)
    }
}

impl LinearInstance {
    /// A program with the options' fixed variables, and with their limits as further rows. The last `helpers`
    /// variables are not the user's, and so are no sets to be counted.
    pub fn new(
        mut program: Program,
        maximise: bool,
        (mut variables, helpers): (Side, usize),
        mut row_names: Vec<String>,
        input: &Input,
    ) -> Result<Self> {
        let limits = Limits::of(input)?;
        if limits.is_any() && input.option("problem") != Some("binary") {
            let cause = "this is a general binary model; to add the limit as a further row, pass --problem binary";
            return Err(input.source().error(cause));
        }
        let (required, forbidden) = variables.fixed(input)?;
        for (members, value) in [(required, true), (forbidden, false)] {
            for variable in members {
                program.fix(variable, value);
            }
        }
        let mut counted = vec![1.0; variables.count() - helpers];
        for &(variable, _) in program.fixed().iter().filter(|fixed| limits.counts_new && fixed.1) {
            counted.get_mut(variable as usize).into_iter().for_each(|amount| *amount = 0.0);
        }
        let rows = [
            (
                "--budget",
                limits.budget,
                program.costs().iter().map(|&cost| if maximise { -cost } else { cost }).collect(),
            ),
            (if limits.counts_new { "--max-new" } else { "--max-sets" }, limits.most.map(|most| most as f64), counted),
        ];
        for (name, limit, amounts) in rows.into_iter().filter(|(_, limit, _)| limit.is_some()) {
            program.add_row((0..).zip(amounts), None, limit);
            row_names.push(name.to_owned());
        }
        Ok(Self {
            program,
            maximise,
            column_names: variables.into_names().unwrap_or_default(),
            row_names,
            places: None,
            restated: None,
            usual_difference: 0.0,
            fixing_rows: FixingRows::default(),
        })
    }
}
