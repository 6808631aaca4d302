//! What people are shown of a graph and of its trees.

use ateam::{Drawing, Report, Sheet};
use ateam_graph::TreeAnswer;

use crate::{CappedInstance, DegreeInstance};

impl Report<TreeAnswer> for DegreeInstance {
    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn sheet(&self, answer: &TreeAnswer) -> Option<Sheet> {
        Some(answer.sheet(&self.graph))
    }

    fn drawing(&self, answer: &TreeAnswer) -> Option<Drawing> {
        Some(answer.drawing(&self.graph, |_| None, |vertex, degree| degree > 1 || !self.rule.may_be_leaf(vertex)))
    }
}

impl Report<TreeAnswer> for CappedInstance {
    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn renders(&self) -> &'static [&'static str] {
        self.graph.renders()
    }

    fn sheet(&self, answer: &TreeAnswer) -> Option<Sheet> {
        Some(answer.sheet(&self.graph))
    }

    fn drawing(&self, answer: &TreeAnswer) -> Option<Drawing> {
        Some(answer.drawing(
            &self.graph,
            |_| None,
            |vertex, degree| degree > 1 && degree == self.limits[vertex as usize],
        ))
    }
}
