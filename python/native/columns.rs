//! The problem `columns`, whose pricer and check are Python functions.

use ateam::{Granularity, Registry};
use ateam_columns::{Priced, Pricer, Request, Row, Rows};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::questions::{Functions, retire};

/// A pricer in Python takes about a millisecond.
const WORK_PER_PRICING: usize = 1_000_000;
/// What stands between two columns in an answer.
const SEPARATOR: u32 = u32::MAX;

pub(crate) fn register(registry: &mut Registry) {
    let read = |input: &ateam::input::Input| Err(input.source().error("use ateam.Columns for this problem"));
    ateam_columns::add_problem::<PythonPricer>(registry, "columns", read);
}

/// What `ateam.Columns` is told beside its functions.
#[derive(FromPyObject, Serialize, Deserialize)]
#[pyo3(from_item_all)]
pub(crate) struct Statement {
    demands: Vec<u32>,
    exactly: bool,
    exact: bool,
    least_cost: f64,
    step: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct PythonPricer {
    pub statement: Statement,
    #[serde(skip)]
    pub python: Functions,
}

impl Pricer for PythonPricer {
    fn rows(&self) -> Rows {
        let row = if self.statement.exactly { Row::exactly } else { Row::at_least };
        self.statement.demands.iter().copied().map(row).collect()
    }

    fn cost(&self, column: &[u32]) -> Result<f64, String> {
        let (_, cost) = self.python.ask(("cost", column.to_vec(), 0, 0, Vec::new()))?;
        // A bound rounds up to the step, so a cost between two steps would make it false.
        let is_on_step = |step: f64| (cost / step - (cost / step).round()).abs() <= 1e-9;
        match self.statement.step {
            _ if !cost.is_finite() => Err("its cost is not a finite number".to_owned()),
            Some(step) if !is_on_step(step) => Err(format!("its cost of {cost} is no multiple of the step {step}")),
            _ => Ok(cost),
        }
    }

    fn price(&self, request: &Request) -> Priced {
        let pairs = [request.together, request.apart].concat().concat();
        let question = ("price", pairs, request.together.len(), 0, request.prices.to_vec());
        let (rows, _) = self.python.ask(question).unwrap_or_else(retire);
        let columns = rows.split(|&row| row == SEPARATOR).map(<[u32]>::to_vec).collect();
        if self.statement.exact { Priced::exact(columns) } else { Priced::heuristic(columns) }.costing(WORK_PER_PRICING)
    }

    fn cost_range(&self) -> std::ops::RangeInclusive<f64> {
        self.statement.least_cost..=f64::INFINITY
    }

    fn granularity(&self) -> Granularity {
        self.statement.step.map_or(Granularity::NONE, |step| Granularity::of([step]))
    }
}
