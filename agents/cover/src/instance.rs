//! The user's sets and elements, and the check of an answer against them.

use std::collections::HashMap;
use std::sync::Arc;

use ateam::input::{Input, MOST_COST, Names, excerpt};
use ateam::{Cell, Error, Granularity, Instance, Result, Sheet};
use ateam_sum::SafeSum;
use serde::{Deserialize, Serialize};

use crate::lists::Lists;
use crate::{CoverModel, Selection, formats, presolve};

/// Above this many entries, presolve takes long enough that a first cover is worth making before it.
const SLOW_PRESOLVE: usize = 200_000;

/// How often each element must be in a chosen set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// At least once, at least cost.
    Cover,
    /// Exactly once, at least cost.
    Partition,
    /// At most once, for the greatest value.
    Packing,
}

impl Kind {
    pub(crate) const ALL: [Self; 3] = [Self::Cover, Self::Partition, Self::Packing];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cover => "cover",
            Self::Partition => "partition",
            Self::Packing => "packing",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub(crate) fn allows(self, times_covered: u32) -> bool {
        match self {
            Self::Cover => times_covered >= 1,
            Self::Partition => times_covered == 1,
            Self::Packing => times_covered <= 1,
        }
    }
}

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
}

/// The chosen sets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// Their positions in the input, from 1.
    pub columns: Vec<usize>,
    /// Their names, if the input has names.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
}

impl CoverInstance {
    /// Sets as a cost and a list of elements, which are numbered from 0 and below `elements`.
    pub fn new(kind: Kind, elements: usize, sets: impl IntoIterator<Item = (f64, Vec<u32>)>) -> Result<Self> {
        let (mut costs, mut columns) = (Vec::new(), Lists::default());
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
        let (mut set_names, mut element_names, mut numbered) = (Names::default(), Names::default(), Vec::new());
        for (name, cost, elements) in sets {
            if (set_names.add(name.as_ref()) as usize) < numbered.len() {
                return Err(Error::new(format!("two sets are named `{}`", excerpt(name.as_ref()))));
            }
            numbered.push((cost, elements.iter().map(|element| element_names.add(element.as_ref())).collect()));
        }
        Ok(Self::new(kind, element_names.list().len(), numbered)?.named(set_names, element_names))
    }

    /// Reads a file in any of the formats that the command line takes.
    pub fn read(input: &Input) -> Result<Self> {
        formats::read(input).map(|(instance, _)| instance)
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
            Some(names) => format!("element `{}` (row {})", excerpt(&names[row as usize]), row + 1),
            None => format!("row {}", row + 1),
        }
    }

    /// Drops each column that the others make needless and that does not pay for itself.
    fn without_redundant(&self, mut columns: Vec<u32>) -> Vec<u32> {
        let mut counts = self.coverage(columns.iter().copied());
        let cost = |column: u32| self.sign() * self.costs[column as usize];
        columns.sort_by(|&a, &b| cost(b).total_cmp(&cost(a)));
        columns.retain(|&column| {
            let rows = self.columns.get(column);
            let needed = cost(column) < 0.0 || rows.iter().any(|&row| !self.kind.allows(counts[row as usize] - 1));
            if !needed {
                rows.iter().for_each(|&row| counts[row as usize] -= 1);
            }
            needed
        });
        columns
    }

    fn coverage(&self, columns: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut counts = vec![0; self.row_count];
        columns.flat_map(|column| self.columns.get(column)).for_each(|&row| counts[row as usize] += 1);
        counts
    }

    fn answer_with(&self, columns: Vec<u32>) -> Answer {
        let mut columns = self.without_redundant(columns);
        columns.sort_unstable();
        let names = self
            .column_names
            .as_ref()
            .map(|names| columns.iter().map(|&column| names[column as usize].clone()).collect());
        Answer { columns: columns.into_iter().map(|column| column as usize + 1).collect(), names }
    }

    /// The columns of an earlier answer that still exist: by name where both have names.
    fn recognise(&self, answer: &Answer) -> Vec<u32> {
        match (&self.column_names, &answer.names) {
            (Some(own), Some(names)) if self.check(answer).is_err() => {
                let positions: HashMap<&String, u32> = own.iter().zip(0..).collect();
                names.iter().filter_map(|name| positions.get(name).copied()).collect()
            }
            _ => answer
                .columns
                .iter()
                .filter(|column| (1..=self.costs.len()).contains(column))
                .map(|&column| column as u32 - 1)
                .collect(),
        }
    }
}

impl Instance for CoverInstance {
    type Model = CoverModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        self.kind.name()
    }

    fn describe(&self) -> String {
        format!("{} sets, {} elements", self.costs.len(), self.row_count)
    }

    fn maximises(&self) -> bool {
        self.maximise
    }

    fn granularity(&self) -> Granularity {
        Granularity::of(self.costs.iter().copied().chain([self.offset]))
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let mut chosen = vec![false; self.costs.len()];
        for &column in &answer.columns {
            let seen = chosen.get_mut(column.wrapping_sub(1)).ok_or_else(|| format!("there is no column {column}"))?;
            if std::mem::replace(seen, true) {
                return Err(format!("column {column} is chosen twice"));
            }
        }
        if let (Some(own), Some(names)) = (&self.column_names, &answer.names)
            && !answer.columns.iter().map(|&column| &own[column - 1]).eq(names)
        {
            return Err("the names are not those of the columns".to_owned());
        }
        let counts = self.coverage(answer.columns.iter().map(|&column| column as u32 - 1));
        match (0..).zip(counts).find(|&(_, count)| !self.kind.allows(count)) {
            Some((row, 0)) => Err(format!("{} is not covered", self.row_label(row))),
            Some((row, count)) => Err(format!("{} is covered {count} times", self.row_label(row))),
            None => {
                let costs = answer.columns.iter().map(|&column| self.costs[column - 1]);
                Ok((costs.sum::<SafeSum>() + self.offset).nearest())
            }
        }
    }

    /// For each row still uncovered, the column with the least cost per row.
    fn first_answer(&self) -> Option<Answer> {
        if self.kind != Kind::Cover || self.columns.items().len() < SLOW_PRESOLVE {
            return None;
        }
        let mut cheapest = vec![(f64::INFINITY, None); self.row_count];
        for ((column, rows), cost) in (0..).zip(self.columns.iter()).zip(&self.costs) {
            let share = self.sign() * cost / rows.len() as f64;
            for &row in rows {
                if share < cheapest[row as usize].0 {
                    cheapest[row as usize] = (share, Some(column));
                }
            }
        }
        let (mut covered, mut columns) = (vec![false; self.row_count], Vec::new());
        for (row, (_, column)) in cheapest.into_iter().enumerate() {
            if !covered[row] {
                self.columns.get(column?).iter().for_each(|&row| covered[row as usize] = true);
                columns.push(column?);
            }
        }
        Some(self.answer_with(columns))
    }

    fn presolve(self: &Arc<Self>) -> Result<CoverModel, String> {
        presolve::presolve(self)
    }

    fn answer(&self, model: &CoverModel, solution: &Selection) -> Answer {
        self.answer_with(model.mapping.expand(solution.columns()))
    }

    fn adopt(&self, model: &CoverModel, answer: &Answer) -> Option<Selection> {
        model.repair(model.mapping.contract(&self.recognise(answer)))
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        let row = |&column: &usize| {
            let number = Cell::Number(column as f64);
            let name = self.column_names.as_ref().map_or(number.clone(), |names| Cell::Text(names[column - 1].clone()));
            vec![name, Cell::Number(self.costs[column - 1]), number]
        };
        Some(Sheet::new(
            &["set", if self.maximise { "value" } else { "cost" }, "position"],
            answer.columns.iter().map(row),
        ))
    }

    fn export(&self, format: &str) -> Result<String, String> {
        formats::export(self, format)
    }
}
