//! The user's graph and greatest degrees, and the check of an answer against them.

use std::sync::Arc;

use ateam::input::{Input, excerpt};
use ateam::{Drawing, Error, Granularity, Instance, Result, Sheet};
use ateam_graph::{Graph, SideFile, Tree, TreeAnswer};
use serde::{Deserialize, Serialize};

use super::CappedModel;
use super::relaxation::Link;

/// A graph with a greatest degree for each vertex of its spanning tree.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct CappedInstance {
    pub(super) graph: Arc<Graph>,
    pub(super) limits: Vec<u32>,
}

impl CappedInstance {
    /// DC-MST, with one greatest degree for each vertex.
    pub fn new(graph: Graph, max_degrees: Vec<u32>) -> Result<Self> {
        if max_degrees.len() != graph.order() {
            return Err(Error::new(format!("{} degrees are given for {} vertices", max_degrees.len(), graph.order())));
        }
        // A limit that no tree can reach might as well be one that sums cannot overflow on.
        let limits = max_degrees.into_iter().map(|limit| limit.min(graph.order() as u32)).collect();
        Ok(Self { graph: Arc::new(graph), limits })
    }

    pub(super) fn check_tree(&self, tree: &Tree) -> Result<f64, String> {
        let graph = &self.graph;
        let cost = tree.check(graph)?;
        if let Some(missing) = graph.vertices().find(|&vertex| tree.vertices().get(vertex as usize) != Some(&vertex)) {
            return Err(format!("{} is not in the tree", graph.label(missing)));
        }
        for ((vertex, degree), &limit) in graph.vertices().zip(tree.degrees(graph)).zip(&self.limits) {
            if degree > limit {
                return Err(format!("{} has degree {degree}, above its maximum of {limit}", graph.label(vertex)));
            }
        }
        Ok(cost)
    }
}

/// `--degrees` overrides `--max-degree`, which overrides the limits in the graph's file.
pub(super) fn read(input: &Input) -> Result<(CappedInstance, &'static str)> {
    let parse = |text: &str| {
        text.parse().map_err(|_| Error::new(format!("--max-degree must be a whole number, not `{}`", excerpt(text))))
    };
    let usual: Option<u32> = input.option("max-degree").map(parse).transpose()?;
    let file = ateam_graph::read(input)?;
    let order = file.graph.order();
    let has_table = input.option("degrees").is_some();
    let limits = usual.map(|limit| vec![limit; order]).or(file.degree_limits);
    let limits = limits.or_else(|| has_table.then(|| vec![u32::MAX; order]));
    let mut limits = limits.ok_or_else(|| Error::new("dc-mst needs --max-degree or --degrees"))?;
    if has_table {
        let source = input.side_file("degrees")?;
        let table = SideFile::read(&source, SideFile::VERTEX, &["max_degree", "maximum degree", "degree", "ports"])?;
        let degrees = table.numbers("a whole number from 0 up", |degree| degree >= 0.0 && degree.fract() == 0.0)?;
        for (vertex, degree) in table.vertices(&file.graph)?.into_iter().zip(degrees) {
            limits[vertex as usize] = degree as u32;
        }
    }
    Ok((CappedInstance::new(file.graph, limits)?, file.format))
}

impl Instance for CappedInstance {
    type Model = CappedModel;
    type Answer = TreeAnswer;

    fn problem(&self) -> &str {
        "dc-mst"
    }

    fn sample(&self) -> Vec<String> {
        self.graph.sample()
    }

    fn describe(&self) -> String {
        let least = self.limits.iter().min().unwrap_or(&0);
        let most = self.limits.iter().max().unwrap_or(&0);
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        format!("{}, greatest degree {range}", self.graph.describe())
    }

    fn granularity(&self) -> Granularity {
        self.graph.granularity(&[])
    }

    fn check(&self, answer: &TreeAnswer) -> Result<f64, String> {
        self.check_tree(&answer.to_tree(&self.graph)?)
    }

    fn presolve(self: &Arc<Self>) -> Result<CappedModel, String> {
        CappedModel::new(self)
    }

    fn answer(&self, _: &CappedModel, tree: &Tree) -> TreeAnswer {
        tree.to_answer(&self.graph)
    }

    fn adopt(&self, model: &CappedModel, answer: &TreeAnswer) -> Option<Tree> {
        let remains = answer.remains(&self.graph);
        let kept = remains.edges().iter().map(|&ends| Link::of(&self.graph, ends));
        super::kruskal::build(model, kept.chain(model.candidates.iter().copied())).map(|edges| model.tree(edges))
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
