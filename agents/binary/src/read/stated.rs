//! A model that has been read, and the instance that it comes to.

use ateam::input::Input;
use ateam::{Loaded, Result};
use ateam_linear::wcnf::{self, Clause};
use ateam_mixed::MixedInstance;
use ateam_search::SafeSum;
use ateam_tables::options::Limits;
use ateam_tables::{Attribute, Side};

use super::encoding::encode;
use super::{Format, Linear, OPTIONS};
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
    /// The model as it was written, if its answers are values and not choices.
    general: Option<Linear>,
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

/// Whether `--problem` asks for a model whose answers are values, whatever its variables are.
pub fn asks_for_values(input: &Input) -> bool {
    input.option("problem").is_some_and(|problem| problem.starts_with("integer") || problem == "mixed")
}

impl Stated {
    /// Reads a file of this format.
    pub fn read(input: &Input, format: Format) -> Result<Self> {
        match format {
            Format::Wcnf => Self::of_clauses(input),
            _ => Self::new(format.read(input)?, input, format.title(), format == Format::Opb),
        }
    }

    /// A model of any origin.
    pub fn new(mut model: Linear, input: &Input, format: &'static str, keeps_sense: bool) -> Result<Self> {
        let (source, is_told) = (input.source(), asks_for_values(input));
        if is_told && !model.products.is_empty() {
            return Err(source.error("the variables of products are 0 or 1; leave --problem out"));
        } else if !is_told && input.option("problem").is_some() && model.has_disjunctions() {
            return Err(source.error(
                "this model has indicators, semi-continuous variables or special ordered sets; leave --problem out",
            ));
        }
        let origin = Origin { fixing_rows: FixingRows::of(&model), clauses: None };
        model.apply_tolerance();
        model.check_costs(source)?;
        let may_be_general = input.option("problem").is_none() && model.first_general().is_some();
        let is_general = is_told || model.has_disjunctions();
        let mut general = (is_general || may_be_general).then(|| model.clone());
        model.substitute_fixed();
        general.take_if(|_| !is_general && model.first_general().is_none());
        Ok(Self { model, origin, format, keeps_sense, general })
    }

    /// Whether its rows say all that there is to say, and its variables are all the user's or those of clauses.
    pub fn is_plain(&self) -> bool {
        !self.model.has_disjunctions() && self.model.products.is_empty()
    }

    fn of_clauses(input: &Input) -> Result<Self> {
        let (clauses, model) = wcnf::read(input.source())?;
        if asks_for_values(input) {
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

    /// A binary model, or a general one. That may be solved over its bits, for which `special` may have a quicker form.
    pub fn load<Bits: ZeroOne>(
        mut self,
        input: &Input,
        special: impl FnOnce(&Linear) -> Option<Bits>,
    ) -> Result<Loaded> {
        let Some(model) = self.general else {
            input.check_options("a general binary model", OPTIONS)?;
            let fixing_rows = std::mem::take(&mut self.origin.fixing_rows);
            return Ok(self
                .origin
                .load(LinearInstance { fixing_rows, ..into_binary(self.model, input)? }, self.format));
        };
        input.check_options("an integer or mixed model", &[])?;
        let Some((bits, encoding)) = encode(&model) else {
            return Ok(Loaded::new(MixedInstance::new(model, input)?, self.format));
        };
        let is_whole = input
            .option("problem")
            .map_or_else(|| model.columns.iter().any(|column| column.integer), |told| told != "mixed");
        let suits_bits = is_whole && encoding.suits_bits();
        let mixed =
            MixedInstance::new(model.clone(), input).map(|mixed| if is_whole { mixed.called_integer() } else { mixed });
        let over_bits = match special(&bits) {
            Some(bits) => Loaded::new(IntegerInstance::new(model, encoding, bits), self.format),
            None => Loaded::new(IntegerInstance::new(model, encoding, into_binary(bits, input)?), self.format),
        };
        Ok(match mixed.map(|mixed| Loaded::new(mixed, self.format)) {
            Ok(mixed) if suits_bits => over_bits.or(mixed),
            Ok(mixed) => mixed.or(over_bits),
            Err(_) => over_bits,
        })
    }
}

/// The variables, with the fixed ones required or forbidden. A value that is neither 0 nor 1, and
/// any value of a continuous variable, goes into the constant, which is returned with them.
pub fn variables(model: &Linear, sign: f64) -> (Side, f64) {
    let mut side = Side::with_names(model.column_names.clone());
    let mut offset = SafeSum::from(model.offset);
    let mut statuses = Vec::new();
    for column in &model.columns {
        let value = column.fixed_value();
        let is_chosen = column.integer && value == Some(1.0);
        if let Some(value) = value.filter(|_| !is_chosen) {
            offset += SafeSum::product(column.cost, value);
        }
        statuses.push(value.map(|_| f64::from(is_chosen)));
    }
    side.put(Attribute::Status, statuses);
    side.fill(Attribute::Cost, model.columns.iter().map(|column| sign * column.cost + 0.0).collect());
    (side, sign * offset.nearest() + 0.0)
}

fn into_binary(model: Linear, input: &Input) -> Result<LinearInstance> {
    if let Some(column) = model.first_general() {
        let context = "this is no model over 0-1 variables; leave --problem out: ";
        return Err(model.column_error(input.source(), column, context, &model.columns[column].complaint()));
    }
    let (mut variables, offset) = variables(&model, if model.maximise { -1.0 } else { 1.0 });
    let costs = variables.take(Attribute::Cost).into_iter().flatten().map(Option::unwrap_or_default).collect();
    let mut program = Program::new(costs, offset);
    for (number, row) in model.rows.into_iter().enumerate() {
        let [lower, upper] = row.limits();
        program.add_row(row.entries, lower, upper);
        program.tolerate(number, row.tolerance);
    }
    let row_names = model.row_names.into_list();
    let instance = LinearInstance::new(program, model.maximise, (variables, model.helpers), row_names, input)?;
    Ok(LinearInstance { products: model.products, ..instance })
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
            products: Vec::new(),
            restated: None,
            usual_difference: 0.0,
            fixing_rows: FixingRows::default(),
        })
    }
}
