//! Any linear model over 0-1 variables, as a file states it.

mod fixing_rows;
mod integer;
mod max_sat;
mod zero_one;

use std::sync::Arc;

use ateam::input::excerpt;
use ateam::{Allowance, Alternatives, Certifiable, Former, Granularity, Instance, Report};
use ateam_linear::Literal;
use ateam_tables::{Answer, Places};
pub use fixing_rows::FixingRows;
pub use integer::IntegerInstance;
pub use max_sat::MaxSatInstance;
use serde::{Deserialize, Serialize};
pub use zero_one::ZeroOne;
use zero_one::before_tolerance;

use crate::toolkit::Subprogram;
use crate::{Assignment, BinaryModel, Fault, Program};

/// The first version of checkpoints whose models had the reductions for general models.
const FULL_PRESOLVE_SINCE: u32 = 3;

/// Named variables and rows.
#[derive(Clone, Serialize, Deserialize)]
pub struct LinearInstance {
    /// It minimises, so its costs are negated if the user maximises.
    pub(crate) program: Program,
    pub(crate) maximise: bool,
    pub(crate) column_names: Vec<String>,
    pub(crate) row_names: Vec<String>,
    /// Where each variable lies.
    pub(crate) places: Option<Places>,
    /// The factors of each of the last variables, which stand for products and which no answer lists.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) products: Vec<Vec<Literal>>,
    // The rest is no part of the serde form, to which checkpoints are tied.
    /// The question of another family that it restates, which gives the picture, the summary and further tables.
    #[serde(skip)]
    pub(crate) restated: Option<Arc<dyn Report<Answer> + Send + Sync>>,
    #[serde(skip)]
    pub(crate) usual_difference: f64,
    #[serde(skip)]
    pub(crate) fixing_rows: FixingRows,
}

impl LinearInstance {
    /// The same, as what another family's question comes to. Its variables are that one's choices, at these places.
    #[must_use]
    pub fn restating<I>(self, question: I, places: Option<Places>) -> Self
    where
        I: Instance<Answer = Answer> + Report<Answer>,
    {
        let usual_difference = question.alternatives().usual_difference();
        Self { places, usual_difference, restated: Some(Arc::new(question)), ..self }
    }

    /// The variables that are fixed, with their values.
    pub fn fixed(&self) -> &[(u32, bool)] {
        self.program.fixed()
    }

    /// Those of the user's own variables.
    pub(crate) fn names(&self) -> &[String] {
        &self.column_names[..self.column_names.len() - self.products.len()]
    }

    /// The user's variables at 1, and the products that are 1 with them.
    fn with_products(&self, mut ones: Vec<u32>) -> Vec<u32> {
        ones.sort_unstable();
        let holds = |&(variable, value): &Literal| ones.binary_search(&variable).is_ok() == value;
        let products = (self.names().len() as u32..).zip(&self.products);
        let more: Vec<u32> =
            products.filter(|(_, factors)| factors.iter().all(holds)).map(|(helper, _)| helper).collect();
        [ones, more].concat()
    }

    pub(crate) fn sign(&self) -> f64 {
        if self.maximise { -1.0 } else { 1.0 }
    }

    fn explain(&self, fault: Fault) -> String {
        match fault {
            Fault::Row(row, total) => {
                format!("row `{}` comes to {total}, outside its limits", excerpt(&self.row_names[row]))
            }
            Fault::Unsatisfiable(row) => {
                format!("row `{}` cannot be met within the rest of the model", excerpt(&self.row_names[row]))
            }
            Fault::Variable(variable) => {
                format!("`{}` is fixed at its other value", excerpt(&self.column_names[variable as usize]))
            }
            _ => "its rows contradict one another".to_owned(),
        }
    }
}

impl Instance for LinearInstance {
    type Model = BinaryModel;
    type Answer = Answer;

    fn problem(&self) -> &str {
        "binary"
    }

    fn describe(&self) -> String {
        let definitions: usize = self.products.iter().map(|factors| factors.len() + 1).sum();
        format!("{} variables, {} rows", self.names().len(), self.row_names.len() - definitions)
    }

    fn maximises(&self) -> bool {
        self.maximise
    }

    fn granularity(&self) -> Granularity {
        self.program.granularity()
    }

    fn check(&self, answer: &Answer) -> Result<f64, String> {
        let ones = self.with_products(answer.checked(self.names().len(), Some(self.names()))?);
        self.program.check(&ones).map(|cost| self.sign() * cost).map_err(|fault| self.explain(fault))
    }

    fn presolve(self: &Arc<Self>) -> Result<BinaryModel, String> {
        self.presolve_as_of(u32::MAX)
    }

    fn presolve_as_of(self: &Arc<Self>, checkpoint_version: u32) -> Result<BinaryModel, String> {
        let is_full = checkpoint_version >= FULL_PRESOLVE_SINCE;
        if is_full { self.program.presolve_fully() } else { self.program.presolve() }
            .map_err(|fault| self.explain(fault))
    }

    fn first_answer(&self) -> Option<Answer> {
        Some(self.answer_of_ones(self.program.quick_solution()?))
    }

    fn former(&self) -> Option<Former> {
        Some(before_tolerance(&self.without_tolerance()?))
    }

    fn answer(&self, model: &BinaryModel, solution: &Assignment) -> Answer {
        self.answer_of_ones(model.expand(solution))
    }

    fn adopt(&self, model: &BinaryModel, answer: &Answer) -> Option<Assignment> {
        model.adopt(&self.with_products(answer.recognised(self.names().len(), Some(self.names()))))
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

impl Alternatives<Answer> for LinearInstance {
    /// Single flips, cheapest first. Those that break a row fail the check that follows.
    fn variations(&self, answer: &Answer, count: usize) -> Vec<Answer> {
        let ones = answer.indices();
        let price = |variable: u32| {
            self.program.costs()[variable as usize] * if ones.binary_search(&variable).is_ok() { -1.0 } else { 1.0 }
        };
        let mut flips: Vec<u32> = (0..self.names().len() as u32).filter(|&variable| price(variable) >= 0.0).collect();
        flips.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        let flipped = |variable: u32| {
            let kept = ones.iter().copied().filter(|&other| other != variable);
            Answer::new(
                kept.chain(ones.binary_search(&variable).is_err().then_some(variable)).collect(),
                Some(&self.column_names),
            )
        };
        flips.into_iter().take(4 * count).map(flipped).collect()
    }

    fn usual_difference(&self) -> f64 {
        self.usual_difference
    }

    fn distant_answer(&self, earlier: &[Answer], share: f64, allowance: &Allowance) -> Option<Answer> {
        let earlier: Vec<Vec<u32>> = earlier.iter().map(Answer::indices).collect();
        Subprogram::distant(self.program.clone(), self.names().len() as u32, &earlier, share, allowance)
            .map(|ones| self.answer_of_ones(ones))
    }
}

impl Certifiable<Answer> for LinearInstance {
    fn formula(&self) -> Result<ateam::Formula, String> {
        self.program.formula()
    }

    fn to_ones(&self, answer: &Answer) -> Vec<u32> {
        self.with_products(answer.indices())
    }

    fn answer_of_ones(&self, mut ones: Vec<u32>) -> Answer {
        ones.retain(|&one| (one as usize) < self.names().len());
        Answer::new(ones, Some(&self.column_names))
    }

    fn log_refutation(&self, proof: &ateam::Proof) {
        ateam_certify::search_alone(proof);
    }
}
