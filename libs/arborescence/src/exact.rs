//! The agents that use HiGHS: three uses of one branch-and-cut.

mod master;
mod search;

use ateam::{Agent, AgentKind, Context, Item, Param, Params, Step};
use ateam_graph::Tree;
use ateam_highs::Row;

use crate::{Cut, Dual, Fractional, Meaning, TreeModel};
use master::Master;
use search::Search;

const VARIABLES: Param<usize> =
    Param::whole("variables", 6000, 1..=100_000_000, "it waits until elimination leaves at most this many");
const RADIUS: Param<usize> =
    Param::whole("radius", 3, 1..=1_000_000, "how many of the tree's centrals or chosen vertices may go");
const NODES: Param<usize> = Param::whole("nodes", 100, 1..=1_000_000_000, "the most nodes around each tree");
/// A search starts over when elimination leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.6;

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Root,
    Whole,
    Around { radius: usize, nodes: usize },
}

pub(crate) fn kinds<M: TreeModel>(exact: &'static str) -> [AgentKind; 3]
where
    Tree: Item<M>,
{
    let define = |name, summary, scope: fn(&Params) -> Scope| {
        let build = move |_: &M, params: &Params| Exact {
            scope: scope(params),
            most_variables: params.get(&VARIABLES),
            search: None,
            seen: None,
        };
        AgentKind::define(name, summary, build)
            .may_read::<Dual>()
            .writes::<Tree>()
            .writes::<Cut>()
            .writes::<Fractional>()
            .param(&VARIABLES)
            .starts_after(40)
    };
    let around = |params: &Params| Scope::Around { radius: params.get(&RADIUS), nodes: params.get(&NODES) };
    [
        define("cut-lp", "Solves the directed-cut LP, separating by maximum flow", |_| Scope::Root).exact().into(),
        define(exact, "Proves optimality by branch-and-cut on what elimination leaves", |_| Scope::Whole)
            .exact()
            .into(),
        define("local-branching", "Branch-and-cut among the trees near the best", around)
            .reads::<Tree>()
            .param(&RADIUS)
            .param(&NODES)
            .into(),
    ]
}

/// Reads the best dual, to eliminate variables and to start with its cuts. Writes trees, cuts
/// and LP solutions, and claims its bound unless it searches only around a tree.
struct Exact {
    scope: Scope,
    most_variables: usize,
    search: Option<Search>,
    /// The incumbent and the dual that elimination was last tried with.
    seen: Option<(f64, Option<u64>)>,
}

impl<M: TreeModel> Agent<M> for Exact
where
    Tree: Item<M>,
{
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let dual = cx.best::<Dual>();
        let news = Some((cx.incumbent(), dual.as_ref().map(|dual| dual.serial())));
        let tree_is_new = self.seen.is_none_or(|seen| seen.0 > cx.incumbent());
        let may_start = self.search.is_none() && !matches!(self.scope, Scope::Around { .. }) && self.seen != news;
        if tree_is_new || may_start || self.search.as_ref().is_some_and(|search| search.nodes == 0) && self.seen != news
        {
            self.seen = news;
            self.restart_if_smaller(model, cx, dual.as_deref());
        }
        let Some(search) = &mut self.search else {
            cx.set_priority(0.1);
            return Step::Sleep;
        };
        cx.set_priority(if self.scope == Scope::Whole { 6.0 } else { 1.0 });
        let is_over = search.advance(cx);
        match self.scope {
            Scope::Around { nodes, .. } if is_over || search.nodes >= nodes => self.search = None,
            Scope::Around { .. } => {}
            scope => {
                cx.claim_bound(search.bound());
                if is_over || scope == Scope::Root && search.nodes > 0 {
                    return Step::Done;
                }
            }
        }
        Step::Continue
    }
}

impl Exact {
    fn restart_if_smaller<M: TreeModel>(&mut self, model: &M, cx: &mut Context<M>, dual: Option<&Dual>)
    where
        Tree: Item<M>,
    {
        let (program, ceiling) = (model.program(), cx.incumbent());
        let guess = Dual::first_guess(program);
        let pricing = dual.unwrap_or(&guess).price(program);
        cx.spend(pricing.work);
        let slack = cx.cutoff() - pricing.bound;
        let keep: Vec<bool> = pricing.regrets.iter().map(|&regret| regret <= slack && regret.is_finite()).collect();
        let count = keep.iter().filter(|&&keep| keep).count();
        let limit = self
            .search
            .as_ref()
            .map_or(self.most_variables, |search| (RESTART_SHARE * search.master.program.costs.len() as f64) as usize);
        if count > limit {
            return;
        }
        let mut master = Master::new(program.restricted(&keep).0);
        let inherited = self.search.take().map_or(Vec::new(), |search| search.master.into_cuts());
        master.add_cuts(
            inherited.into_iter().chain(dual.iter().flat_map(|dual| &dual.cuts).map(|(cut, _)| Cut::clone(cut))),
        );
        if let Scope::Around { radius, .. } = self.scope {
            let Some(tree) = cx.best::<Tree>() else { return };
            master.add_lasting_row(stay_near(&master.program, &tree, radius));
        }
        self.search = Some(Search::new(master, ceiling));
    }
}

/// Fischetti and Lodi's constraint: all but `radius` of the tree's hubs stay open. Where every
/// vertex is in the tree, its hubs are those that are not leaves.
fn stay_near(program: &crate::Program, tree: &Tree, radius: usize) -> Row {
    let mut degrees = vec![0; program.entering.len()];
    tree.edges().as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
    let least_degree = if tree.vertices().len() == degrees.len() { 2 } else { 1 };
    let is_hub =
        |meaning: &Meaning| matches!(*meaning, Meaning::Vertex(vertex) if degrees[vertex as usize] >= least_degree);
    let entries: Vec<_> =
        (0..).zip(&program.meanings).filter(|(_, meaning)| is_hub(meaning)).map(|(hub, _)| (hub, 1.0)).collect();
    Row { lower: entries.len() as f64 - radius as f64, upper: f64::INFINITY, entries }
}
