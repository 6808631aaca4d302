//! A program that no user has stated, as an instance for a team.

use std::sync::{Arc, LazyLock};

use ateam::{Allowance, Granularity, Instance, Registry, Solver};
use serde::{Deserialize, Serialize};

use crate::{Assignment, BinaryModel, Program};

/// An alternative need not be proved the best of its kind.
const NEAR_ENOUGH: f64 = 0.002;

pub(crate) static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new().with(crate::register));

/// A program that another family has derived. Its answer is a `Vec<u32>` of the variables at 1.
#[derive(Serialize, Deserialize)]
pub struct Subprogram {
    program: Program,
    start: Option<Vec<u32>>,
}

impl Subprogram {
    /// The default team on a program, perhaps from a solution. It suits an [`ateam::Subteam`].
    pub fn solver(program: Program, start: Option<Vec<u32>>) -> Solver {
        Solver::new(&REGISTRY, Self { program, start })
    }

    /// A good solution whose first `choices` variables differ from each of some lists of those at 1: each
    /// of the two lacks this share of the other.
    pub fn distant(
        mut program: Program,
        choices: u32,
        earlier: &[Vec<u32>],
        share: f64,
        allowance: &Allowance,
    ) -> Option<Vec<u32>> {
        for ones in earlier {
            for (entries, most) in Self::distance_rows(choices, ones, share) {
                program.add_row(entries, None, Some(most));
            }
        }
        Self::solver(program, None).within(allowance).gap(NEAR_ENOUGH).solve().ok()?.answer()
    }

    /// The two rows, each with its upper limit, that keep a choice distant from these ones in rising order.
    pub fn distance_rows(choices: u32, ones: &[u32], share: f64) -> [(Vec<(u32, f64)>, f64); 2] {
        let shared = ones.iter().map(|&variable| (variable, 1.0)).collect();
        // In thousandths, so that the row is whole: the shared ones are at most the rest of the new choice's.
        let parts = (1000.0 * share - 1e-9).ceil();
        let balance = (0..choices)
            .map(|variable| (variable, if ones.binary_search(&variable).is_ok() { parts } else { parts - 1000.0 }))
            .collect();
        [(shared, ones.len() as f64 - (share * ones.len() as f64 - 1e-9).ceil()), (balance, 0.0)]
    }
}

impl Instance for Subprogram {
    type Model = BinaryModel;
    type Answer = Vec<u32>;

    fn problem(&self) -> &str {
        "binary"
    }

    fn describe(&self) -> String {
        format!("{} variables", self.program.costs().len())
    }

    fn granularity(&self) -> Granularity {
        self.program.granularity()
    }

    fn check(&self, ones: &Vec<u32>) -> Result<f64, String> {
        self.program.check(ones).map_err(|fault| format!("{fault:?}"))
    }

    fn presolve(self: &Arc<Self>) -> Result<BinaryModel, String> {
        self.program.presolve_fully().map_err(|fault| format!("{fault:?}"))
    }

    fn answer(&self, model: &BinaryModel, solution: &Assignment) -> Vec<u32> {
        model.expand(solution)
    }

    fn adopt(&self, model: &BinaryModel, ones: &Vec<u32>) -> Option<Assignment> {
        model.adopt(ones)
    }

    fn first_answer(&self) -> Option<Vec<u32>> {
        self.start.clone()
    }
}
