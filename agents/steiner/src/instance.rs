//! The user's graph, terminals, prizes and limits, and the check of an answer against them.

use std::sync::{Arc, OnceLock};

use ateam::input::MOST_COST;
use ateam::{Annex, Error, Granularity, Instance, Report, Result};
use ateam_graph::{Edge, Graph, Labels, Tree, TreeAnswer};
use ateam_search::SafeSum;
use ateam_tables::Noun;
use serde::{Deserialize, Serialize};

use crate::{SteinerModel, presolve};

/// Points are joined each to each, and more than this would not fit in memory.
const MOST_POINTS: usize = 3000;

/// A graph, the vertices that a tree must have, and what the others are worth.
///
/// The objective is the cost of the tree's edges and the prizes that it leaves out. With a budget, it is the prizes
/// that the tree collects.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SteinerInstance {
    pub(crate) graph: Arc<Graph>,
    /// In rising order.
    pub(crate) required: Vec<u32>,
    /// By vertex, or empty.
    pub(crate) prizes: Vec<f64>,
    pub(crate) budget: Option<f64>,
    /// By vertex, or empty.
    pub(crate) max_degrees: Vec<u32>,
    /// In the order of a tree's edges. They cost nothing in the graph.
    pub(crate) existing: Vec<Edge>,
    #[serde(skip)]
    pub(crate) labels: Labels,
    /// That of the costs and the prizes together.
    #[serde(skip)]
    granularity: OnceLock<Granularity>,
}

fn check_size(graph: &Graph) -> Result<()> {
    match graph.is_geometric() && graph.order() > MOST_POINTS {
        true => Err(Error::new(format!(
            "a Steiner tree takes at most {MOST_POINTS} points, and there are {}; list the edges that may be built",
            graph.order()
        ))),
        false => Ok(()),
    }
}

impl SteinerInstance {
    /// `prizes` has one for each vertex. No cost or prize may be negative.
    pub fn new(graph: Graph, required: impl IntoIterator<Item = u32>, prizes: Option<Vec<f64>>) -> Result<Self> {
        check_size(&graph)?;
        let mut required = Vec::from_iter(required);
        required.sort_unstable();
        required.dedup();
        if required.last().is_some_and(|&last| last as usize >= graph.order())
            || prizes.as_ref().is_some_and(|prizes| prizes.len() != graph.order())
        {
            return Err(Error::new(format!("the terminals and the prizes must be of the {} vertices", graph.order())));
        } else if let Some((from, to, cost)) = graph.edges().find(|edge| edge.2 < 0.0) {
            let ends = format!("from {} to {}", graph.label(from), graph.label(to));
            return Err(Error::new(format!(
                "the edge {ends} costs {cost}, and a Steiner tree takes no negative costs"
            )));
        }
        let prizes = prizes.unwrap_or_default();
        if let Some((vertex, prize)) = (0..).zip(&prizes).find(|own| !(0.0..=MOST_COST).contains(own.1)) {
            let cause = format!("the prize of {} must be from 0 to {MOST_COST:e}, not {prize}", graph.label(vertex));
            return Err(Error::new(cause));
        }
        let (budget, max_degrees, existing, labels, granularity) = Default::default();
        Ok(Self { graph: graph.into(), required, prizes, budget, max_degrees, existing, labels, granularity })
    }

    /// Asks for the most prize with edges of at most this cost.
    pub fn with_budget(self, budget: f64) -> Result<Self> {
        if self.prizes.is_empty() {
            return Err(Error::new("a budget asks for the most prize, and there are no prizes; give --prizes"));
        } else if !(0.0..f64::INFINITY).contains(&budget) {
            return Err(Error::new(format!("the budget must be a number from 0 up, not {budget}")));
        }
        Ok(Self { budget: Some(budget), ..self })
    }

    /// Gives each vertex a greatest degree.
    pub fn with_max_degrees(self, limits: Vec<u32>) -> Result<Self> {
        let order = self.graph.order();
        if limits.len() != order {
            return Err(Error::new(format!("{} degrees are given for {order} vertices", limits.len())));
        }
        Ok(Self { max_degrees: limits.into_iter().map(|limit| limit.min(order as u32)).collect(), ..self })
    }

    /// Says that these edges exist already: a tree may use them for nothing. The graph need not have them.
    pub fn with_existing(self, edges: Vec<Edge>) -> Result<Self> {
        if edges.iter().any(|&[from, to]| from == to || from.max(to) as usize >= self.graph.order()) {
            return Err(Error::new("an existing edge must join two vertices of the graph"));
        }
        let mut existing = Tree::new(Vec::new(), [edges, self.existing].concat()).edges().to_vec();
        existing.dedup();
        let graph = Arc::unwrap_or_clone(self.graph).with_free_edges(&existing).into();
        Ok(Self { graph, existing, granularity: OnceLock::new(), ..self })
    }

    pub(crate) fn prize(&self, vertex: u32) -> f64 {
        self.prizes.get(vertex as usize).copied().unwrap_or(0.0)
    }

    /// The greatest cost that keeps the budget. Decimals such as 0.1 are not exact as floats, so costs that meet it on
    /// paper may pass it by this much, and by no whole unit.
    pub(crate) fn most_cost(&self) -> Option<f64> {
        self.budget.map(|budget| budget * (1.0 + 2.0 * f64::EPSILON))
    }

    /// The prizes that a tree collects, and those that it leaves out.
    pub(crate) fn prizes_of(&self, tree: &Tree) -> [SafeSum; 2] {
        let mut inside = tree.vertices().iter().copied().peekable();
        let mut sums = [SafeSum::ZERO; 2];
        for (vertex, &prize) in (0..).zip(&self.prizes) {
            let is_out = inside.next_if_eq(&vertex).is_none();
            if prize > 0.0 {
                sums[usize::from(is_out)] += prize;
            }
        }
        sums
    }

    /// Checks a tree from scratch, and gives its objective.
    pub(crate) fn check_tree(&self, tree: &Tree) -> Result<f64, String> {
        let graph = &self.graph;
        let cost = tree.exact_cost(graph)?;
        if !tree.vertices().is_sorted() {
            return Err("its vertices are not in order".to_owned());
        } else if let Some(&vertex) =
            self.required.iter().find(|&vertex| tree.vertices().binary_search(vertex).is_err())
        {
            return Err(format!("{} is required, and is not in the tree", graph.label(vertex)));
        }
        let degrees = if self.max_degrees.is_empty() { Vec::new() } else { tree.degrees(graph) };
        if let Some(((vertex, degree), limit)) = (0..).zip(degrees).zip(&self.max_degrees).find(|own| own.0.1 > *own.1)
        {
            return Err(format!("{} has degree {degree}, above its maximum of {limit}", graph.label(vertex)));
        }
        let [collected, missed] = self.prizes_of(tree);
        match self.budget.zip(self.most_cost()) {
            Some((budget, most)) if cost.nearest() > most => {
                Err(format!("its edges cost {}, above the budget of {budget}", cost.nearest()))
            }
            Some(_) => Ok(collected.nearest()),
            None => Ok((cost + missed).nearest()),
        }
    }
}

impl Instance for SteinerInstance {
    type Model = SteinerModel;
    type Answer = TreeAnswer;

    fn problem(&self) -> &str {
        "steiner"
    }

    fn describe(&self) -> String {
        let prized = self.prizes.iter().filter(|&&prize| prize > 0.0).count();
        let mut parts = vec![self.graph.describe()];
        for (count, noun) in
            [(self.required.len(), "terminal"), (prized, "prize"), (self.existing.len(), "existing edge")]
        {
            if count > 0 {
                parts.push(Noun::new(noun).counted(count));
            }
        }
        parts.join(", ")
    }

    fn maximises(&self) -> bool {
        self.budget.is_some()
    }

    fn granularity(&self) -> Granularity {
        match self.budget {
            Some(_) => Granularity::of(self.prizes.iter().copied()),
            None => *self.granularity.get_or_init(|| self.graph.granularity(&self.prizes)),
        }
    }

    fn check(&self, answer: &TreeAnswer) -> Result<f64, String> {
        self.check_tree(&answer.to_tree(&self.graph)?)
    }

    fn first_answer(&self) -> Option<TreeAnswer> {
        Some(presolve::first_tree(self)?.to_answer(&self.graph))
    }

    fn presolve(self: &Arc<Self>) -> Result<SteinerModel, String> {
        presolve::presolve(self)
    }

    fn answer(&self, _: &SteinerModel, tree: &Tree) -> TreeAnswer {
        tree.to_answer(&self.graph)
    }

    fn adopt(&self, model: &SteinerModel, answer: &TreeAnswer) -> Option<Tree> {
        let remains = answer.remains(&self.graph);
        if self.check_tree(&remains).is_ok() { Some(remains) } else { model.repaired(&remains) }
    }

    fn annex(&self) -> Annex {
        serde_json::json!((&self.graph.terms, &self.labels))
    }

    fn set_annex(&mut self, annex: Annex) {
        if let Ok((terms, labels)) = serde_json::from_value(annex) {
            (Arc::make_mut(&mut self.graph).terms, self.labels) = (terms, labels);
        }
    }

    fn report(&self) -> &dyn Report<TreeAnswer> {
        self
    }
}
