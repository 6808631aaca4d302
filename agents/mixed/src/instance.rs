//! Any linear model, as its user states it.

use std::sync::Arc;

use ateam::input::{Input, MOST_COST, excerpt};
use ateam::{Alternatives, Granularity, Instance, Report, Result};
use ateam_linear::{Linear, Statement, limit};
use ateam_tables::Answer;
use serde::{Deserialize, Serialize};

use crate::formulation::Formulation;
use crate::presolve::Infeasible;
use crate::{MixedModel, Point};

/// Named variables of any kind, and their rows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct MixedInstance {
    pub(crate) statement: Statement,
    pub(crate) maximise: bool,
    /// Whether its problem is `integer`: it has whole variables, and no continuous ones of its own.
    is_integer: bool,
}

impl MixedInstance {
    /// That of a model from this input.
    pub fn new(mut model: Linear, input: &Input) -> Result<Self> {
        let source = input.source();
        model.apply_tolerance();
        model.check_costs(source)?;
        if let Some(column) = model
            .columns
            .iter()
            .position(|own| limit(own.lower) == f64::INFINITY || limit(own.upper) == f64::NEG_INFINITY)
        {
            return Err(model.column_error(source, column, "", "would have to be infinite"));
        }
        for (row, name) in model.rows.iter().zip(model.row_names.list()) {
            let fault = |cause: String| Err(source.error_on_line(row.line, format!("row `{}` {cause}", excerpt(name))));
            let is_binary = |own: &ateam_linear::Variable| own.integer && own.lower >= 0.0 && own.upper <= 1.0;
            if row.entries.iter().any(|entry| entry.1.abs() > MOST_COST) {
                return fault(format!("has a coefficient beyond the limit of {MOST_COST:e}"));
            } else if let Some((variable, _)) =
                row.condition.filter(|&(own, _)| !is_binary(&model.columns[own as usize]))
            {
                let indicator = excerpt(&model.column_names.list()[variable as usize]);
                return fault(format!("has the indicator `{indicator}`, which must be declared binary"));
            }
        }
        let is_integer = input.option("problem") != Some("mixed") && model.columns.iter().all(|column| column.integer);
        Ok(Self { maximise: model.maximise, is_integer, statement: model.into() })
    }

    /// The same, for a model whose continuous variables are known to follow from the others.
    #[must_use]
    pub fn called_integer(self) -> Self {
        Self { is_integer: true, ..self }
    }

    pub(crate) fn sign(&self) -> f64 {
        if self.maximise { -1.0 } else { 1.0 }
    }

    fn explain(&self, formulation: &Formulation, Infeasible(row): Infeasible) -> String {
        let is_empty = |bounds: &[f64; 2]| bounds[0] > bounds[1];
        if let Some(column) = formulation.program.bounds.iter().position(is_empty) {
            return format!("the bounds of `{}` leave it no value", excerpt(&self.statement.names[column]));
        }
        match row.and_then(|row| formulation.origins.get(row)) {
            Some(&row) => {
                format!("row `{}` cannot be met within the rest of the model", excerpt(&self.statement.rows[row].name))
            }
            None => "its rows contradict one another".to_owned(),
        }
    }
}

impl Instance for MixedInstance {
    type Model = MixedModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        if self.is_integer { "integer" } else { "mixed" }
    }

    fn solved_as(&self) -> &str {
        "mixed"
    }

    fn describe(&self) -> String {
        self.statement.describe()
    }

    fn maximises(&self) -> bool {
        self.maximise
    }

    fn granularity(&self) -> Granularity {
        let priced = || self.statement.columns.iter().filter(|column| column.cost != 0.0);
        let costs = || priced().map(|column| column.cost);
        let stepped =
            priced().all(|column| column.is_integer).then(|| Granularity::of(costs().chain([self.statement.offset])));
        stepped.filter(|stepped| stepped.step() > 0.0).unwrap_or_else(|| Granularity::continuous(costs()))
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        Ok(self.statement.objective(&self.statement.checked_values(answer)?))
    }

    fn presolve(self: &Arc<Self>) -> Result<MixedModel, String> {
        let statement = &self.statement;
        let formulation = Formulation::new(statement, self.sign(), 0..statement.rows.len(), &statement.sets);
        let reduced = formulation.program.presolved(&formulation.program.bounds);
        Ok(MixedModel::new(self.clone(), reduced.map_err(|cause| self.explain(&formulation, cause))?))
    }

    fn answer(&self, model: &MixedModel, solution: &Point) -> Answer {
        self.statement.answer_with(&model.expand(solution.values()).unwrap_or_default())
    }

    fn adopt(&self, model: &MixedModel, answer: &Answer) -> Option<Point> {
        model.adopt(&self.statement.values_of(answer))
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }
}
