//! The agents that use HiGHS: three uses of one branch-and-cut.

mod branching;
mod local_branching;
mod master;
mod search;

use std::sync::Arc;

use ateam::{Agent, AgentDefinition, AgentKind, Context, Item, Outlook, Param, Params, Step};
use ateam_graph::Tree;
use ateam_search::sparse::positions;
use parking_lot::Mutex;
use search::{Progress, Search, Searcher};

use crate::{Cut, Dual, Fractional, TreeModel, Variable};

const VARIABLES: Param<usize> =
    Param::whole("variables", 6000, 1..=100_000_000, "it waits until elimination leaves at most this many");
/// A search starts over when elimination leaves less than this share of its variables.
const RESTART_SHARE: f64 = 0.6;

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Root,
    Whole,
}

pub(crate) fn kinds<M: TreeModel>(exact: &'static str) -> [AgentKind; 3]
where
    Tree: Item<M>,
{
    let define = |name, summary, scope: Scope| {
        let build =
            move |_: &M, params: &Params| Exact { scope, most_variables: params.get(&VARIABLES), searcher: None };
        AgentKind::define(name, summary, build).exact()
    };
    let definitions = [
        define("cut-lp", "Solves the directed-cut LP, separating by maximum flow", Scope::Root),
        define(exact, "Proves optimality by branch-and-cut on what elimination leaves", Scope::Whole),
        local_branching::define(),
    ];
    definitions.map(|definition: AgentDefinition<M>| {
        let definition = definition.may_read::<Dual>().writes::<Tree>().writes::<Cut>().writes::<Fractional>();
        definition.param(&VARIABLES).into()
    })
}

/// Reads the best dual, to eliminate variables and to start with its cuts. Writes trees, cuts
/// and LP solutions, and claims its bound. Its copies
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
            // A proof ends the run, so it gets most of the CPU once it is small enough to start.
            cx.set_outlook(Outlook::Hopeless);
            return Step::Sleep;
        };
        cx.set_outlook(if self.scope == Scope::Whole { Outlook::Good } else { Outlook::Fair });
        self.searcher.take_if(|searcher| !Arc::ptr_eq(&searcher.search, &search));
        let progress = self.searcher.get_or_insert_with(|| Searcher::new(search.clone())).advance(model, cx);
        if search.has_spare_nodes() {
            cx.wake_copies();
        }
        cx.claim_bound(search.bound());
        if progress == Progress::Over || self.scope == Scope::Root && search.nodes() > 0 {
            return cx.leave("its search is complete");
        }
        if progress == Progress::NoNode { Step::Sleep } else { Step::Continue }
    }
}

impl Exact {
    fn current_search<M: TreeModel>(&self, shared: &mut Shared, model: &M, cx: &mut Context<M>) -> Option<Arc<Search>>
    where
        Tree: Item<M>,
    {
        if let Some(resumed) = cx.resume(|saved| Search::resume(model, saved)) {
            shared.search = Some(self.kept(resumed, cx));
        }
        let dual = cx.best::<Dual>();
        let news = Some((cx.incumbent(), dual.as_ref().map(|dual| dual.serial())));
        let tree_is_new = shared.seen.is_none_or(|seen| seen.0 > cx.incumbent());
        // A better dual is worth a restart only while that loses no nodes.
        let is_unstarted = shared.search.as_ref().is_none_or(|search| search.nodes() == 0);
        if tree_is_new || is_unstarted && shared.seen != news {
            shared.seen = news;
            if let Some(smaller) = self.smaller_search(shared.search.as_deref(), model, cx, dual.as_deref()) {
                shared.search = Some(self.kept(smaller, cx));
            }
        }
        shared.search.clone()
    }

    /// Has checkpoints keep a search, if that is to go beyond its root.
    fn kept<M: TreeModel>(&self, (search, variables): (Search, Vec<Variable>), cx: &mut Context<M>) -> Arc<Search> {
        let search = Arc::new(search);
        if self.scope == Scope::Whole {
            let kept = search.clone();
            cx.keep(move || kept.save(&variables));
        }
        search
    }

    /// Also returns the model's variables that elimination leaves it.
    fn smaller_search<M: TreeModel>(
        &self,
        present: Option<&Search>,
        model: &M,
        cx: &mut Context<M>,
        dual: Option<&Dual>,
    ) -> Option<(Search, Vec<Variable>)>
    where
        Tree: Item<M>,
    {
        let program = model.program();
        let ceiling = cx.incumbent();
        let guess = Dual::first_guess(program);
        let pricing = dual.unwrap_or(&guess).price(program);
        cx.spend(pricing.work);
        let keep = pricing.open_variables(program, cx.cutoff());
        let limit =
            present.map_or(self.most_variables, |search| (RESTART_SHARE * search.program.costs.len() as f64) as usize);
        if keep.iter().filter(|&&keep| keep).count() > limit {
            return None;
        }
        let program = program.restricted(&keep).0;
        let mut cuts = present.map_or(Vec::new(), Search::cuts);
        cuts.extend(dual.iter().flat_map(|dual| &dual.cuts).map(|(cut, _)| Cut::clone(cut)));
        Some((Search::new(program, cuts, Vec::new(), ceiling), positions(&keep, |&is_kept| is_kept)))
    }
}
