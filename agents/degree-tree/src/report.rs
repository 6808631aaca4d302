//! What people are shown of a graph and of its trees.

use ateam::input::Source;
use ateam::{Description, Report, Result, Wording};
use ateam_graph::{Roles, TreeAnswer};

use crate::instance::Rule;
use crate::{CappedInstance, DegreeInstance};

impl Report<TreeAnswer> for DegreeInstance {
    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn read_answer(&self, table: &Source) -> Result<TreeAnswer> {
        self.graph.read_answer(table)
    }

    fn wording(&self) -> Option<Wording> {
        Some(self.graph.wording(&match &self.rule {
            Rule::Free(degree) => format!("in which each vertex is a leaf or has at least {degree} edges"),
            Rule::Fixed(_) => {
                "in which each central has its least degree, and all other vertices are leaves".to_owned()
            }
        }))
    }

    fn description(&self, answer: TreeAnswer, _: Vec<TreeAnswer>) -> Option<Description<'_>> {
        let is_central = Box::new(|vertex, degree| degree > 1 || !self.rule.may_be_leaf(vertex));
        Some(
            self.graph.description(
                &answer,
                Roles { central: Some((is_central, ["inner vertex", "leaf"])), ..Roles::default() },
            ),
        )
    }
}

impl Report<TreeAnswer> for CappedInstance {
    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn read_answer(&self, table: &Source) -> Result<TreeAnswer> {
        self.graph.read_answer(table)
    }

    fn wording(&self) -> Option<Wording> {
        Some(self.graph.wording(&match self.limits.iter().all(|&limit| limit == self.limits[0]) {
            _ if self.is_plain => "that joins every vertex".to_owned(),
            true => format!("with at most {} edges at each vertex", self.limits[0]),
            false => "in which no vertex passes its greatest degree".to_owned(),
        }))
    }

    fn description(&self, answer: TreeAnswer, _: Vec<TreeAnswer>) -> Option<Description<'_>> {
        let is_full = Box::new(|vertex, degree| degree > 1 && degree == self.limits[vertex as usize]);
        let meanings = ["vertex at its greatest degree", "other vertex"];
        let roles = Roles { central: Some((is_full, meanings)), ..Roles::default() };
        Some(self.graph.description(&answer, if self.is_plain { Roles::default() } else { roles }))
    }
}
