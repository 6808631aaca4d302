//! A model with general integers, or with continuous variables that follow from the others.

use std::collections::BTreeSet;
use std::sync::Arc;

use ateam::input::Source;
use ateam::{
    Allowance, Alternatives, Conflict, Description, Former, Granularity, Instance, Model, Report, Restriction, Wording,
};
use ateam_linear::{Linear, Statement};
use ateam_tables::Answer;
use serde::{Deserialize, Serialize};

use super::zero_one::{ZeroOne, before_tolerance};
use crate::read::encoding::Encoding;

/// The model as the user stated it, which judges answers; and `Bits`, the same over 0-1 variables, which is solved.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct IntegerInstance<Bits> {
    #[serde(flatten)]
    statement: Statement,
    encoding: Encoding,
    bits: Arc<Bits>,
}

impl<Bits: ZeroOne> IntegerInstance<Bits> {
    pub(crate) fn new(model: Linear, encoding: Encoding, bits: Bits) -> Self {
        Self { statement: model.into(), encoding, bits: Arc::new(bits) }
    }

    fn decoded(&self, bits: &Answer) -> Answer {
        self.statement.answer_with(&self.encoding.values(&bits.indices()))
    }

    fn encoded(&self, answer: &Answer) -> Answer {
        Answer::new(self.encoding.ones(&self.statement.values_of(answer)), None)
    }
}

impl<Bits: ZeroOne> Instance for IntegerInstance<Bits> {
    type Model = Bits::Model;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "integer"
    }

    fn solved_as(&self) -> &str {
        if self.bits.solved_as() == "cover" { "integer-cover" } else { "integer" }
    }

    fn describe(&self) -> String {
        self.statement.describe()
    }

    fn maximises(&self) -> bool {
        self.bits.maximises()
    }

    fn granularity(&self) -> Granularity {
        self.bits.granularity()
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let values = self.statement.checked_values(answer)?;
        let objective = self.statement.objective(&values);
        // The bound is in the bits' arithmetic, which may differ by a rounding.
        let size = 1.0 + self.statement.terms(&values).map(|term| term.nearest().abs()).sum::<f64>();
        let is_same = |other: &f64| (other - objective).abs() <= 1e-12 * size;
        Ok(self.bits.check(&self.encoded(answer)).ok().filter(is_same).unwrap_or(objective))
    }

    fn presolve(self: &Arc<Self>) -> Result<Self::Model, String> {
        self.bits.presolve()
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<Self::Model, String> {
        self.bits.presolve_as_of(checkpoint_version)
    }

    fn former(&self) -> Option<Former> {
        Some(before_tolerance(&Self { bits: Arc::new(self.bits.without_tolerance()?), ..self.clone() }))
    }

    fn answer(&self, model: &Self::Model, solution: &<Self::Model as Model>::Solution) -> Answer {
        self.decoded(&self.bits.answer(model, solution))
    }

    fn adopt(&self, model: &Self::Model, answer: &Answer) -> Option<<Self::Model as Model>::Solution> {
        self.bits.adopt(model, &self.encoded(answer))
    }

    fn first_answer(&self) -> Option<Answer> {
        self.bits.first_answer().map(|bits| self.decoded(&bits))
    }

    fn report(&self) -> &dyn Report<Answer> {
        self
    }

    fn alternatives(&self) -> &dyn Alternatives<Answer> {
        self
    }
}

impl<Bits: ZeroOne> Alternatives<Answer> for IntegerInstance<Bits> {
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        self.bits
            .alternatives()
            .variations(&self.encoded(answer), count)
            .iter()
            .map(|bits| self.decoded(bits))
            .collect()
    }
}

impl<Bits: ZeroOne> Report<Answer> for IntegerInstance<Bits> {
    /// The bits have taken in the bounds that some rows imply, so those rows are part of it.
    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        let mut conflict = self.bits.report().conflict(allowance)?;
        let rows = &self.statement.rows;
        let names: BTreeSet<String> = conflict.restrictions.iter().map(|each| each.name.clone()).collect();
        let mut open: Vec<usize> = (0..rows.len()).filter(|&row| names.contains(&rows[row].name)).collect();
        let mut seen: BTreeSet<usize> = open.iter().copied().collect();
        while let Some(row) = open.pop() {
            for &bounding in rows[row].entries.iter().flat_map(|entry| self.encoding.bounding_rows(entry.0)) {
                if seen.insert(bounding as usize) {
                    open.push(bounding as usize);
                    conflict.restrictions.push(Restriction::named(&rows[bounding as usize].name));
                }
            }
        }
        // The value that it gives is that of a row over bits.
        conflict.remedy = None;
        Some(conflict)
    }

    fn sample(&self) -> Vec<String> {
        self.statement.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        &["csv"]
    }

    fn wording(&self) -> Option<Wording> {
        Some(self.statement.wording(self.maximises()))
    }

    fn description(&self, answer: Answer, _: Vec<Answer>) -> Option<Description<'_>> {
        Some(self.statement.description(answer))
    }

    fn read_answer(&self, table: &Source) -> ateam::Result<Answer> {
        self.statement.read_answer(table)
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }
}
