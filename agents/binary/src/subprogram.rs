//! A program that no user has stated, as an instance for a team.

use std::sync::{Arc, LazyLock};

use ateam::{Granularity, Instance, Problem, Registry, Solver};
use serde::{Deserialize, Serialize};

use crate::{Assignment, BinaryModel, Program};

pub(crate) static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
    let mut registry = Registry::new().with(crate::register);
    registry
        .add_problem(Problem::loaded_by::<Subprogram>("binary", |input| Err(input.source().error("it reads no file"))));
    registry.add_team("binary", include_str!("../teams/binary.toml"));
    registry
});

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
