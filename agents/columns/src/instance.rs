//! The instance of a problem that has nothing but its pricer.

use std::sync::Arc;

use ateam::{Description, Granularity, Instance, Item, Report, Sheet, Shown, Wording};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Column, ColumnModel, Plan, Pricer};

/// An instance whose answers are lists of rows. Workers get the pricer in its serde form.
#[derive(Serialize, Deserialize)]
pub struct Columns<P> {
    problem: String,
    pricer: Arc<P>,
}

/// The chosen columns.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// Each one's rows, numbered from 0.
    pub columns: Vec<Vec<u32>>,
    /// How many times each is taken.
    pub times: Vec<u32>,
    /// What each costs once. It is only for people: a check works it out again.
    #[serde(default)]
    pub costs: Vec<f64>,
}

impl Answer {
    fn plan(&self) -> Plan {
        self.columns.iter().cloned().map(Column::new).zip(self.times.iter().copied()).collect()
    }
}

impl<P: Pricer> Columns<P> {
    /// An instance of the problem that was [added](crate::add_problem) under this name.
    pub fn new(problem: &str, pricer: P) -> Self {
        Self { problem: problem.to_owned(), pricer: Arc::new(pricer) }
    }

    fn model(&self) -> ColumnModel {
        ColumnModel::new(self.pricer.clone())
    }
}

impl<P: Pricer + Serialize + DeserializeOwned> Instance for Columns<P> {
    type Model = ColumnModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        &self.problem
    }

    fn describe(&self) -> String {
        format!("{} rows", self.pricer.rows().count())
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        match answer.columns.len() == answer.times.len() {
            true => answer.plan().check(&self.model()),
            false => Err("it needs a number of times for each column".to_owned()),
        }
    }

    fn presolve(self: &Arc<Self>) -> Result<ColumnModel, String> {
        Ok(self.model())
    }

    fn answer(&self, model: &ColumnModel, plan: &Plan) -> Answer {
        let (columns, times) = plan.columns().iter().map(|(column, times)| (column.rows().to_vec(), *times)).unzip();
        let costs = plan.columns().iter().map(|(column, _)| model.cost(column).unwrap_or(0.0)).collect();
        Answer { columns, times, costs }
    }

    fn adopt(&self, _: &ColumnModel, answer: &Answer) -> Option<Plan> {
        Some(answer.plan())
    }

    fn granularity(&self) -> Granularity {
        self.pricer.granularity()
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }
}

impl<P: Pricer> Report<Answer> for Columns<P> {
    fn wording(&self) -> Option<Wording> {
        Some(Wording::new("The cheapest columns that meet every row", "cost", ["column", "columns"]))
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        let count: u64 = answer.times.iter().copied().map(u64::from).sum();
        let list = move || {
            let rows = |column: &Vec<u32>| ateam::Cell::from_iter(column.iter().map(|&row| row as usize));
            Sheet::default()
                .with_column("column", 1..=answer.columns.len())
                .with_column(
                    "times",
                    (0..answer.columns.len()).map(|place| answer.times.get(place).map(|&times| times as usize)),
                )
                .with_column("cost", (0..answer.columns.len()).map(|place| answer.costs.get(place).copied()))
                .with_column("rows", answer.columns.iter().map(rows))
        };
        let headline = format!("{count} {} taken", if count == 1 { "column is" } else { "columns are" });
        Some(Description::new(headline).stated("number of columns", count as f64).table(
            "solution",
            "chosen columns",
            Shown::Always,
            list,
        ))
    }
}
