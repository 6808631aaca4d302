//! The agents that use HiGHS: three uses of one branch-and-cut.

mod branching;
mod master;
mod search;

use std::sync::Arc;

use ateam::{Agent, AgentKind, Context, Item, Param, Params, Step};
use ateam_graph::Tree;
use ateam_highs::Row;
use parking_lot::Mutex;

use crate::{Cut, Dual, Fractional, Meaning, TreeModel};
use search::{Progress, Search, Searcher};

const VARIABLES: Param<usize> =
    Param::whole("variables", 6000, 1..=100_000_000, "it waits until elimination leaves at most this many");
const RADIUS: Param<usize> =
    Param::whole("radius", 3, 1..=1_000_000, "how many of the tree's centrals or chosen vertices may go");
const NODES: Param<usize> = Param::whole("nodes", 100, 1..=1_000_000_000, "the most nodes around each tree");
/// A search starts over when elimination leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.6;

/// A proof ends the run, so it gets most of the CPU once it is small enough to start.
const PROOF_PRIORITY: f64 = 6.0;
const WAITING_PRIORITY: f64 = 0.1;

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
            searcher: None,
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
/// and LP solutions, and claims its bound unless it searches only around a tree. Its copies
/// search one tree together.
struct Exact {
    scope: Scope,
    most_variables: usize,
    searcher: Option<Searcher>,
}

/// What the copies share.
#[derive(Default)]
struct Shared {
    search: Option<Arc<Search>>,
    /// The incumbent and the dual that elimination was last tried with.
    seen: Option<(f64, Option<u64>)>,
}

impl<M: TreeModel> Agent<M> for Exact
where
    Tree: Item<M>,
{
    fn step(&mut self, model: &M, cx: &mut Context<M>) -> Step {
        let shared = cx.shared::<Mutex<Shared>>();
        let Some(search) = self.current_search(&mut shared.lock(), model, cx) else {
            cx.set_priority(WAITING_PRIORITY);
            return Step::Sleep;
        };
        cx.set_priority(if self.scope == Scope::Whole { PROOF_PRIORITY } else { 1.0 });
        self.searcher.take_if(|searcher| !Arc::ptr_eq(&searcher.search, &search));
        let progress = self.searcher.get_or_insert_with(|| Searcher::new(search.clone())).advance(model, cx);
        if search.has_spare_nodes() {
            cx.wake_copies();
        }
        if let Scope::Around { nodes, .. } = self.scope {
            if progress == Progress::Over || search.nodes() >= nodes {
                shared.lock().search.take_if(|own| Arc::ptr_eq(own, &search));
            }
        } else {
            cx.claim_bound(search.bound());
            if progress == Progress::Over || self.scope == Scope::Root && search.nodes() > 0 {
                return Step::Done;
            }
        }
        if progress == Progress::NoNode { Step::Sleep } else { Step::Continue }
    }
}

impl Exact {
    fn current_search<M: TreeModel>(&self, shared: &mut Shared, model: &M, cx: &mut Context<M>) -> Option<Arc<Search>>
    where
        Tree: Item<M>,
    {
        let dual = cx.best::<Dual>();
        let news = Some((cx.incumbent(), dual.as_ref().map(|dual| dual.serial())));
        let tree_is_new = shared.seen.is_none_or(|seen| seen.0 > cx.incumbent());
        // A better dual is worth a restart only while that loses no nodes.
        let is_unstarted = match &shared.search {
            Some(search) => search.nodes() == 0,
            None => !matches!(self.scope, Scope::Around { .. }),
        };
        if tree_is_new || is_unstarted && shared.seen != news {
            shared.seen = news;
            if let Some(smaller) = self.smaller_search(shared.search.as_deref(), model, cx, dual.as_deref()) {
                shared.search = Some(Arc::new(smaller));
            }
        }
        shared.search.clone()
    }

    fn smaller_search<M: TreeModel>(
        &self,
        present: Option<&Search>,
        model: &M,
        cx: &mut Context<M>,
        dual: Option<&Dual>,
    ) -> Option<Search>
    where
        Tree: Item<M>,
    {
        let program = model.program();
        let ceiling = cx.incumbent();
        let guess = Dual::first_guess(program);
        let pricing = dual.unwrap_or(&guess).price(program);
        cx.spend(pricing.work);
        let keep = pricing.open_variables(cx.cutoff());
        let limit =
            present.map_or(self.most_variables, |search| (RESTART_SHARE * search.program.costs.len() as f64) as usize);
        if keep.iter().filter(|&&keep| keep).count() > limit {
            return None;
        }
        let program = program.restricted(&keep).0;
        let mut cuts = present.map_or(Vec::new(), Search::cuts);
        cuts.extend(dual.iter().flat_map(|dual| &dual.cuts).map(|(cut, _)| Cut::clone(cut)));
        let row = match self.scope {
            Scope::Around { radius, .. } => Some(stay_near(&program, &*cx.best::<Tree>()?, radius)),
            _ => None,
        };
        Some(Search::new(program, cuts, row.into_iter().collect(), ceiling))
    }
}

/// Fischetti and Lodi's constraint: all but `radius` of the tree's hubs stay open. Where every
/// vertex is in the tree, its hubs are those that are not leaves.
fn stay_near(program: &crate::Program, tree: &Tree, radius: usize) -> Row {
    let mut degrees = vec![0; program.entering.len()];
    for &end in tree.edges().as_flattened() {
        degrees[end as usize] += 1;
    }
    let least_degree = if tree.vertices().len() == degrees.len() { 2 } else { 1 };
    let is_hub =
        |meaning: &Meaning| matches!(*meaning, Meaning::Vertex(vertex) if degrees[vertex as usize] >= least_degree);
    let entries: Vec<_> =
        (0..).zip(&program.meanings).filter(|(_, meaning)| is_hub(meaning)).map(|(hub, _)| (hub, 1.0)).collect();
    Row { lower: entries.len() as f64 - radius as f64, upper: f64::INFINITY, entries }
}
