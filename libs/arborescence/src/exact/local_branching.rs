//! Local branching (Fischetti and Lodi), as Martinez uses it: branch-and-cut near one tree after another.

use std::collections::VecDeque;
use std::sync::Arc;

use ateam::{Agent, AgentDefinition, AgentKind, Context, Item, Param, Params, Step};
use ateam_graph::Tree;
use ateam_highs::Row;

use super::VARIABLES;
use super::search::{Progress, Search, Searcher};
use crate::{Cut, Dual, Meaning, Program, TreeModel};

const RADIUS: Param<usize> =
    Param::whole("radius", 3, 1..=1_000_000, "how many of the tree's centrals or chosen vertices may go, at first");
const NODES: Param<usize> = Param::whole("nodes", 100, 1..=1_000_000_000, "the most nodes around each tree");
/// After this many searches around one tree with no gain, it moves to another.
const MOST_FAILURES: usize = 3;
/// Old neighbourhoods are far from the present one, and their rows would only slow the LP.
const MOST_REVERSED: usize = 30;

pub(super) fn define<M: TreeModel>() -> AgentDefinition<M>
where
    Tree: Item<M>,
{
    let build = |_: &M, params: &Params| LocalBranching {
        first_radius: params.get(&RADIUS),
        nodes: params.get(&NODES),
        most_variables: params.get(&VARIABLES),
        ball: None,
        exhausted: VecDeque::new(),
        failures: 0,
        incumbent: f64::INFINITY,
        searcher: None,
    };
    let kind = AgentKind::define("local-branching", "Branch-and-cut among the trees near a good one", build);
    kind.reads::<Tree>().param(&RADIUS).param(&NODES)
}

/// Reads trees to search around, and the best dual, to eliminate variables. Writes better trees.
struct LocalBranching {
    first_radius: usize,
    nodes: usize,
    most_variables: usize,
    ball: Option<Ball>,
    /// Neighbourhoods that hold nothing better, and that later searches keep out of.
    exhausted: VecDeque<Ball>,
    failures: usize,
    /// The incumbent when the present search began.
    incumbent: f64,
    searcher: Option<Searcher>,
}

/// The trees that keep all but `radius` of some hubs.
#[derive(Clone)]
struct Ball {
    is_hub: Vec<bool>,
    radius: usize,
}

impl Ball {
    /// Where every vertex is in the tree, its hubs are those that are not leaves.
    fn around(program: &Program, tree: &Tree, radius: usize) -> Self {
        let mut degrees = vec![0; program.entering.len()];
        for &end in tree.edges().as_flattened() {
            degrees[end as usize] += 1;
        }
        let least_degree = if tree.vertices().len() == degrees.len() { 2 } else { 1 };
        Self { is_hub: degrees.into_iter().map(|degree| degree >= least_degree).collect(), radius }
    }

    /// The row that keeps a solution inside, or its reverse.
    fn row(&self, program: &Program, inside: bool) -> Row {
        let is_own = |meaning: &Meaning| matches!(*meaning, Meaning::Vertex(vertex) if self.is_hub[vertex as usize]);
        let entries = (0..).zip(&program.meanings).filter(|(_, meaning)| is_own(meaning)).map(|(hub, _)| (hub, 1.0));
        let least = self.is_hub.iter().filter(|&&is_hub| is_hub).count() as f64 - self.radius as f64;
        let (lower, upper) = if inside { (least, f64::INFINITY) } else { (f64::NEG_INFINITY, least - 1.0) };
        Row { entries: entries.collect(), lower, upper }
    }
}

impl<M: TreeModel> Agent<M> for LocalBranching
where
    Tree: Item<M>,
{
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let Some(mut searcher) = self.searcher.take().or_else(|| self.begin(model, cx)) else { return Step::Sleep };
        let is_exhausted = searcher.advance(model, cx) == Progress::Over;
        if is_exhausted || searcher.search.nodes() >= self.nodes {
            return self.conclude(is_exhausted, cx.incumbent() < self.incumbent);
        }
        self.searcher = Some(searcher);
        Step::Continue
    }
}

impl LocalBranching {
    fn begin<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>) -> Option<Searcher>
    where
        Tree: Item<M>,
    {
        let program = model.program();
        let dual = cx.best::<Dual>().map_or_else(|| Dual::first_guess(program).into(), |dual| dual.shared());
        let pricing = dual.price(program);
        cx.spend(pricing.work);
        let keep = pricing.open_variables(model.program(), cx.cutoff());
        if keep.iter().filter(|&&keep| keep).count() > self.most_variables {
            return None;
        }
        let is_news = cx.incumbent() < self.incumbent;
        if is_news || self.ball.is_none() {
            // With no new best to go to, any other tree diversifies the search.
            let centre = if is_news { cx.best::<Tree>()? } else { cx.read::<Tree>()? };
            self.ball = Some(Ball::around(program, &model.project(&centre), self.first_radius));
            self.failures = 0;
        }
        self.incumbent = cx.incumbent();

        let smaller = program.restricted(&keep).0;
        let reversed = self.exhausted.iter().map(|ball| ball.row(&smaller, false));
        let rows = reversed.chain(self.ball.iter().map(|ball| ball.row(&smaller, true))).collect();
        let cuts = dual.cuts.iter().map(|(cut, _)| Cut::clone(cut)).collect();
        Some(Searcher::new(Arc::new(Search::new(smaller, cuts, rows, self.incumbent))))
    }

    /// A ball that was searched in full is shut out, and the next is half as wide again. One that
    /// was too large is halved. A gain moves the centre instead, in `begin`.
    fn conclude(&mut self, is_exhausted: bool, has_gained: bool) -> Step {
        let Some(ball) = &mut self.ball else { return Step::Continue };
        if is_exhausted {
            self.exhausted.push_front(ball.clone());
            self.exhausted.truncate(MOST_REVERSED);
        }
        ball.radius = ball.radius.div_ceil(2) + if is_exhausted { ball.radius } else { 0 };
        self.failures += usize::from(!has_gained);
        if self.failures >= MOST_FAILURES {
            self.ball = None;
        }
        Step::Continue
    }
}
