//! The problem that a linear model poses.

mod special;

use ateam::input::{Input, MOST_COST, Source, excerpt};
use ateam::{Error, Result};
use ateam_binary::Program;
use ateam_cover_model::Kind;
use ateam_linear::{Linear, Variable};
use ateam_search::SafeSum;

use crate::instances::{FixingRows, IntegerInstance, LinearInstance};
use crate::question::{Attribute, Options, Posed, Side};

fn complaint(variable: &Variable) -> String {
    match variable.integer {
        true => format!("has the bounds {} and {}, not 0 and 1", variable.lower, variable.upper),
        false => "is continuous, not binary".to_owned(),
    }
}

/// A model that has been read, on its way to a question.
pub(crate) struct Stated(pub Linear);

impl std::ops::Deref for Stated {
    type Target = Linear;

    fn deref(&self) -> &Linear {
        &self.0
    }
}

impl Stated {
    /// A cover, a partition or a packing where the model is one; else a binary model, or else an integer one.
    pub fn pose(self, input: &Input, options: &Options, only_plain: bool) -> Result<Posed> {
        let fixing_rows = FixingRows::of(&self);
        let mut posed = self.simplest_form(input, options, only_plain)?;
        match &mut posed {
            Posed::Plain(cover) => cover.surroundings.fixing_rows = fixing_rows,
            Posed::Demands(demands) => demands.sets.surroundings.fixing_rows = fixing_rows,
            Posed::Linear(linear) => linear.fixing_rows = fixing_rows,
            _ => {}
        }
        Ok(posed)
    }

    fn simplest_form(mut self, input: &Input, options: &Options, only_plain: bool) -> Result<Posed> {
        self.0.apply_tolerance();
        let is_general = |column: &Variable| !column.is_binary() && column.fixed_value().is_none();
        let stated = self.columns.iter().any(is_general).then(|| self.0.clone());
        if options.problem.is_some_and(|problem| problem.starts_with("integer")) {
            return self.integer(input, options);
        }
        let source = input.source();
        self.0.substitute_fixed();
        if let Some(column) = self.columns.iter().position(|column| column.cost.abs() > MOST_COST) {
            return Err(self.column_error(
                source,
                column,
                "",
                &format!("has a cost beyond the limit of {MOST_COST:e}"),
            ));
        }
        // Only a general model can put a limit on the user's variables alone.
        if self.helpers > 0 && (options.goal.budget.is_some() || options.goal.max_sets.is_some()) {
            return self.binary(input, options);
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
            Err(_) => match stated.filter(|_| options.problem.is_none() && self.columns.iter().any(is_general)) {
                Some(stated) => Self(stated).integer(input, options),
                None => self.binary(input, options),
            },
        }
    }

    fn integer(self, input: &Input, options: &Options) -> Result<Posed> {
        let source = input.source();
        let for_sets = [
            "budget",
            "max-sets",
            "require",
            "forbid",
            "sets",
            "elements",
            "times",
            "coverage",
            "repeat",
            "per-group",
            "groups",
            "min-spacing",
            "conflicts",
        ];
        if let Some(option) = for_sets.into_iter().find(|option| input.option(option).is_some()) {
            return Err(source.error(format!(
                "--{option} is for sets and 0-1 variables; in an integer model, write it as a row or a bound"
            )));
        }
        let (bits, encoding) =
            self.encode().map_err(|refusal| self.column_error(source, refusal.column, "", refusal.cause))?;
        let bits = Self(bits);
        let options = Options { kind: Some(Kind::Cover), goal: options.goal.clone(), ..Options::default() };
        let as_cover = bits
            .without_loose_limits()
            .special_case(source, &options)
            .ok()
            .filter(|question| question.members.first_missing(question.elements.count()).is_none());
        Ok(
            match as_cover
                .map_or_else(|| bits.binary(input, &options), |question| question.instance(input, &options))?
            {
                Posed::Plain(cover) => Posed::IntegerCover(IntegerInstance::new(self.0, encoding, cover)),
                Posed::Linear(bits) => Posed::Integer(IntegerInstance::new(self.0, encoding, bits)),
                other => other,
            },
        )
    }

    /// With no cost below zero, some best cover is minimal, as every covering answer is. It has at most a
    /// set for each row, so an upper limit that so many sets cannot reach is no limit.
    fn without_loose_limits(&self) -> Self {
        let mut model = self.0.clone();
        let sign = if model.maximise { -1.0 } else { 1.0 };
        let most_sets = model.rows.len() as f64;
        let none_pays = self.columns.iter().all(|column| sign * column.cost >= 0.0);
        for row in model.rows.iter_mut().filter(|_| none_pays) {
            if row.entries.iter().all(|entry| entry.1 >= 0.0 && most_sets * entry.1 < row.upper) && row.upper >= 0.0 {
                row.upper = f64::INFINITY;
            }
        }
        Self(model)
    }

    fn column_error(&self, source: &Source, column: usize, context: &str, cause: &str) -> Error {
        let name = excerpt(&self.column_names.list()[column]);
        source.error_on_line(self.columns[column].line, format!("{context}column `{name}` {cause}"))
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
            let context = "this is no model over 0-1 variables; leave --problem out: ";
            return Err(self.column_error(input.source(), column, context, &complaint(&self.columns[column])));
        }
        let (mut variables, offset) = self.variables(if self.maximise { -1.0 } else { 1.0 });
        let costs = variables.complete(input.source(), Attribute::Cost, 0.0).unwrap_or_default();
        let mut program = Program::new(costs, offset);
        for (number, row) in self.0.rows.into_iter().enumerate() {
            let [lower, upper] = row.limits();
            program.add_row(row.entries, lower, upper);
            program.tolerate(number, row.tolerance);
        }
        let row_names = self.0.row_names.into_list();
        let instance = LinearInstance {
            program,
            maximise: self.0.maximise,
            column_names: Vec::new(),
            row_names,
            places: None,
            reserve: None,
            fixing_rows: FixingRows::default(),
        };
        with_options(instance, variables, self.0.helpers, input, options)
    }
}

/// Names a binary model's variables, fixes those that are to be, and adds the limits as rows. The last
/// `helpers` variables are not the user's, and so are no sets to be counted.
pub(super) fn with_options(
    mut instance: LinearInstance,
    mut variables: Side,
    helpers: usize,
    input: &Input,
    options: &Options,
) -> Result<Posed> {
    if let Some(option) = ["times", "coverage", "radius", "repeat", "per-group", "groups", "min-spacing", "conflicts"]
        .into_iter()
        .find(|option| input.option(option).is_some())
    {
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
        ("--max-sets", options.goal.max_sets.map(|most| most as f64), vec![1.0; variables.count() - helpers]),
    ];
    for (name, limit, amounts) in limits.into_iter().filter(|(_, limit, _)| limit.is_some()) {
        instance.program.add_row((0..).zip(amounts), None, limit);
        instance.row_names.push(name.to_owned());
    }
    instance.column_names = variables.into_names().unwrap_or_default();
    Ok(Posed::Linear(instance))
}
