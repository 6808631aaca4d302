//! The user's sets and elements, and the check of an answer against them.

mod demands;
mod first;
mod rule;
mod variations;

use std::sync::Arc;

use ateam::input::{MOST_COST, Names, excerpt};
use ateam::{Allowance, Alternatives, Annex, Certifiable, Error, Granularity, Instance, Report, Result};
use ateam_binary::toolkit::Subprogram;
use ateam_binary::{Program, ZeroOne};
use ateam_cover_model::toolkit::UserSet;
use ateam_cover_model::{CoverModel, Infeasible, Kind, Selection, Statement};
use ateam_search::SafeSum;
use ateam_search::sparse::Lists;
use ateam_tables::{Answer, Label};
pub(crate) use demands::DemandInstance;
pub use demands::Goal;
pub use rule::Rule;
use serde::{Deserialize, Serialize};

use crate::report::{Map, Surroundings};

/// Sets (the columns) with costs, over elements (the rows).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CoverInstance {
    pub(crate) kind: Kind,
    pub(crate) maximise: bool,
    pub(crate) row_count: usize,
    pub(crate) costs: Vec<f64>,
    /// A constant term of the objective.
    pub(crate) offset: f64,
    /// Each sorted and without repeats.
    pub(crate) columns: Lists,
    pub(crate) column_names: Option<Vec<String>>,
    pub(crate) row_names: Option<Vec<String>>,
    // A checkpoint is tied to this type's serde form, so later fields must leave no trace when unused.
    /// Columns that must be chosen, and columns that must not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) required: Vec<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) forbidden: Vec<u32>,
    /// The problem that the user asked for, where that is `kind` in disguise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) posed_as: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) map: Option<Map>,
    #[serde(skip)]
    pub(crate) surroundings: Surroundings,
}

impl CoverInstance {
    /// Sets as a cost and a list of elements, which are numbered from 0 and below `elements`.
    pub fn new(kind: Kind, elements: usize, sets: impl IntoIterator<Item = (f64, Vec<u32>)>) -> Result<Self> {
        let mut costs = Vec::new();
        let mut columns = Lists::default();
        for (number, (cost, mut rows)) in (1..).zip(sets) {
            if cost.is_nan() || cost.abs() > MOST_COST {
                return Err(Error::new(format!(
                    "set {number} has the cost {cost:e}; a cost must be a number within {MOST_COST:e}"
                )));
            }
            if let Some(row) = rows.iter().find(|&&row| row as usize >= elements) {
                return Err(Error::new(format!(
                    "set {number} has the element {row}, but there are only {elements}, numbered from 0"
                )));
            }
            costs.push(cost);
            columns.push_set(&mut rows);
        }
        Ok(Self::unnamed(kind, elements, costs, columns))
    }

    /// Sets as a name, a cost and the names of their elements.
    pub fn from_named_sets<N: AsRef<str>>(
        kind: Kind,
        sets: impl IntoIterator<Item = (N, f64, Vec<N>)>,
    ) -> Result<Self> {
        let mut set_names = Names::default();
        let mut element_names = Names::default();
        let mut numbered = Vec::new();
        for (name, cost, elements) in sets {
            if (set_names.add(name.as_ref()) as usize) < numbered.len() {
                return Err(Error::new(format!("two sets are named `{}`", excerpt(name.as_ref()))));
            }
            numbered.push((cost, elements.iter().map(|element| element_names.add(element.as_ref())).collect()));
        }
        Ok(Self::new(kind, element_names.list().len(), numbered)?.named(set_names, element_names))
    }

    pub(crate) fn unnamed(kind: Kind, row_count: usize, costs: Vec<f64>, columns: Lists) -> Self {
        Self {
            kind,
            maximise: kind == Kind::Packing,
            row_count,
            costs,
            offset: 0.0,
            columns,
            column_names: None,
            row_names: None,
            required: Vec::new(),
            forbidden: Vec::new(),
            posed_as: None,
            map: None,
            surroundings: Surroundings::default(),
        }
    }

    pub(crate) fn named(self, columns: Names, rows: Names) -> Self {
        Self { column_names: Some(columns.into_list()), row_names: Some(rows.into_list()), ..self }
    }

    /// Turns the user's objective into a cost to minimise.
    pub(crate) fn sign(&self) -> f64 {
        if self.maximise { -1.0 } else { 1.0 }
    }

    pub(crate) fn row_label(&self, row: u32) -> String {
        match &self.row_names {
            Some(names) => {
                format!("{} `{}` (row {})", self.terms().element.one, excerpt(&names[row as usize]), row + 1)
            }
            None => format!("row {}", row + 1),
        }
    }

    pub(crate) fn column_label(&self, column: u32) -> String {
        format!("{} `{}`", self.terms().set.one, excerpt(&self.set_name(column)))
    }

    /// An answer's columns from 0, if they exist and respect what is required and forbidden.
    pub(crate) fn chosen(&self, answer: &Answer) -> Result<Vec<u32>, String> {
        let mut columns = answer.checked(self.costs.len(), self.column_names.as_deref())?;
        columns.sort_unstable();
        self.check_assignment(answer, &columns)?;
        let has = |column: &&u32| columns.binary_search(column).is_ok();
        match (self.required.iter().find(|column| !has(column)), self.forbidden.iter().find(has)) {
            (Some(&column), _) => Err(format!("{} is required", self.column_label(column))),
            (_, Some(&column)) => Err(format!("{} is forbidden", self.column_label(column))),
            _ => Ok(columns),
        }
    }

    /// The same question as a minimisation over 0-1 variables.
    pub(crate) fn program(&self) -> Program {
        let mut program =
            Program::new(self.costs.iter().map(|cost| self.sign() * cost).collect(), self.sign() * self.offset);
        let lower = (self.kind != Kind::Packing).then_some(1.0);
        for columns in self.columns.transposed(self.row_count).iter() {
            program.add_row(
                columns.iter().map(|&column| (column, 1.0)),
                lower,
                (self.kind != Kind::Cover).then_some(1.0),
            );
        }
        for (columns, value) in [(&self.required, true), (&self.forbidden, false)] {
            for &column in columns {
                program.fix(column, value);
            }
        }
        program
    }

    pub(crate) fn set_name(&self, column: u32) -> String {
        Label::of(self.column_names.as_deref(), column).to_string()
    }

    pub(crate) fn element_name(&self, row: usize) -> String {
        Label::of(self.row_names.as_deref(), row as u32).to_string()
    }

    /// The rows that no column may cover.
    pub(crate) fn bare_rows(&self) -> Vec<u32> {
        let allowed = (0..self.costs.len() as u32).filter(|column| self.forbidden.binary_search(column).is_err());
        ateam_search::sparse::positions(&self.coverage(allowed), |&count| count == 0)
    }

    /// Drops each column that the others make needless and that does not pay for itself.
    fn without_redundant(&self, mut columns: Vec<u32>) -> Vec<u32> {
        let mut counts = self.coverage(columns.iter().copied());
        let cost = |column: u32| self.sign() * self.costs[column as usize];
        columns.sort_by(|&a, &b| cost(b).total_cmp(&cost(a)));
        columns.retain(|&column| {
            let rows = self.columns.get(column);
            let needed = cost(column) < 0.0
                || self.required.binary_search(&column).is_ok()
                || rows.iter().any(|&row| !self.kind.allows(counts[row as usize] - 1));
            if !needed {
                for &row in rows {
                    counts[row as usize] -= 1;
                }
            }
            needed
        });
        columns
    }

    pub(crate) fn coverage(&self, columns: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut counts = vec![0; self.row_count];
        for &row in columns.flat_map(|column| self.columns.get(column)) {
            counts[row as usize] += 1;
        }
        counts
    }

    fn answer_with(&self, columns: Vec<u32>) -> Answer {
        self.assigned(Answer::new(self.without_redundant(columns), self.column_names.as_deref()))
    }
}

fn user_sets(positions: &[u32]) -> Vec<UserSet> {
    positions.iter().copied().map(UserSet).collect()
}

impl Instance for CoverInstance {
    type Model = CoverModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        self.posed_as.as_deref().unwrap_or(self.kind.name())
    }

    fn solved_as(&self) -> &str {
        self.kind.name()
    }

    fn describe(&self) -> String {
        let (sets, elements) = if self.radius().is_some() { ("sites", "places") } else { ("sets", "elements") };
        format!("{} {sets}, {} {elements}", self.costs.len(), self.row_count)
    }

    fn maximises(&self) -> bool {
        self.maximise
    }

    fn granularity(&self) -> Granularity {
        Granularity::of(self.costs.iter().copied().chain([self.offset]))
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let counts = self.coverage(self.chosen(answer)?.into_iter());
        match (0..).zip(counts).find(|&(_, count)| !self.kind.allows(count)) {
            Some((row, 0)) => Err(format!("{} is not covered", self.row_label(row))),
            Some((row, count)) => Err(format!("{} is covered {count} times", self.row_label(row))),
            None => {
                let costs = answer.columns.iter().map(|&column| self.costs[column - 1]);
                Ok((costs.sum::<SafeSum>() + self.offset).nearest())
            }
        }
    }

    fn first_answer(&self) -> Option<Answer> {
        let columns =
            if self.kind == Kind::Cover { self.quick_cover() } else { self.quick_fit(&vec![1; self.row_count]) };
        Some(self.answer_with(columns?))
    }

    fn presolve(self: &Arc<Self>) -> Result<CoverModel, String> {
        self.presolve_as_of(u32::MAX)
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<CoverModel, String> {
        let bare_rows = self.bare_rows();
        if self.kind != Kind::Packing && !bare_rows.is_empty() {
            return Err(self.out_of_reach(&bare_rows));
        }
        let statement = Statement {
            kind: self.kind,
            elements: self.row_count,
            costs: self.costs.iter().map(|cost| self.sign() * cost).collect(),
            constant: self.sign() * self.offset,
            sets: &self.columns,
            required: user_sets(&self.required),
            forbidden: user_sets(&self.forbidden),
            granularity: self.granularity(),
        };
        statement.presolve(checkpoint_version).map_err(|why| match why {
            Infeasible::Stranded(element) => {
                format!("every set with {} clashes with what other rows need", self.row_label(element.0))
            }
            Infeasible::Clash(set) => {
                format!("{} is required, but clashes with another that is", self.column_label(set.0))
            }
        })
    }

    fn answer(&self, model: &CoverModel, solution: &Selection) -> Answer {
        self.answer_with(model.user_sets(solution).into_iter().map(|set| set.0).collect())
    }

    fn adopt(&self, model: &CoverModel, answer: &Answer) -> Option<Selection> {
        let sets = answer.recognised(self.costs.len(), self.column_names.as_deref());
        model.repair(model.columns_for(&user_sets(&sets)))
    }

    fn annex(&self) -> Annex {
        serde_json::json!(self.surroundings)
    }

    fn set_annex(&mut self, annex: Annex) {
        self.surroundings = serde_json::from_value(annex).unwrap_or_default();
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }

    fn certifiable(&self) -> Option<&dyn Certifiable<Answer>> {
        Some(self)
    }
}

impl Alternatives<Answer> for CoverInstance {
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let is_solution = |columns: &Vec<u32>| {
            self.coverage(columns.iter().copied()).into_iter().all(|count| self.kind.allows(count))
        };
        let solutions = self.exchanges(&answer.indices(), count).into_iter().filter(is_solution);
        solutions.map(|columns| self.answer_with(columns)).collect()
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let earlier: Vec<Vec<u32>> = earlier.iter().map(Answer::indices).collect();
        Subprogram::distant(self.program(), self.costs.len() as u32, &earlier, share, allowance)
            .map(|ones| self.answer_with(ones))
    }
}

impl Certifiable<Answer> for CoverInstance {
    fn formula(&self) -> Result<ateam::Formula, String> {
        self.program().formula()
    }

    fn to_ones(&self, answer: &Answer) -> Vec<u32> {
        answer.indices()
    }

    fn answer_of_ones(&self, ones: Vec<u32>) -> Answer {
        self.answer_with(ones)
    }

    fn log_refutation(&self, proof: &ateam::Proof) {
        ateam_certify::search_alone(proof);
    }
}

impl ZeroOne for CoverInstance {
    fn to_program(&self) -> Program {
        self.program()
    }
}
