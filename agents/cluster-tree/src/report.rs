//! What people are shown of a graph and of its trees.

use ateam::{Drawing, Report, Sheet};
use ateam_graph::TreeAnswer;

use crate::ClusterInstance;

impl Report<TreeAnswer> for ClusterInstance {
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
        Some(answer.drawing(&self.graph, |vertex| Some(self.cluster_of[vertex as usize] as usize), |_, _| true))
    }

    fn left_out(&self, answer: &TreeAnswer, most: usize) -> Vec<(String, &'static str)> {
        let others =
            self.graph.vertices().filter(|&vertex| answer.vertices.binary_search(&(vertex as usize + 1)).is_err());
        others.take(most).map(|vertex| (self.graph.name(vertex), "not in the tree")).collect()
    }
}
