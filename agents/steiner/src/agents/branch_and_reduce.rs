//! The proof by reductions and dual ascent at every node.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};

use ateam::{Agent, AgentKind, Context, Outlook, Params, Step};
use ateam_graph::Tree;
use ateam_search::{Decision, Frontier, Headway, Lease, Node, OpenNodes, Order, work_left};
use parking_lot::Mutex;

use super::stall::CLOSING_GAP;
use crate::SteinerModel;
use crate::kernels::flow_search::FlowSearch;
use crate::kernels::network::{Cost, INFINITE};
use crate::kernels::reduce::{Reduced, Test};
use crate::kernels::reducer::{Incumbent, Means, Progress, Reducer};

/// Beyond some 300 MB of open nodes, the search goes depth first.
const ORDER: Order = Order::BestFirst { room: 60_000_000 };
/// What the root takes out serves every node, so it tries this many more ascents.
const ROOT_PATIENCE: usize = 6;

pub(super) fn kinds() -> [AgentKind; 2] {
    let define = |name, summary, has_flows: bool| {
        let build = move |_: &SteinerModel, _: &Params| BranchAndReduce {
            has_flows,
            tree: None,
            current: None,
            headway: Headway::default(),
            flows: None,
        };
        AgentKind::define(name, summary, build).may_read::<Tree>().writes::<Tree>().exact().into()
    };
    [
        define("branch-and-reduce", "Proves optimality by reductions and dual ascent, branching on vertices", false),
        define("flow-lp", "Does the same with the LP of a flow to each terminal, where dual ascent stalls", true),
    ]
}

/// Vertices to require or to delete: in a parent's network, or with no parent in the model's.
struct Branch {
    parent: Option<Arc<Reducer>>,
    decisions: Vec<(u32, bool)>,
}

/// What its copies share.
struct SearchTree {
    frontier: Frontier<Branch>,
    /// The least value of a tree that it has found. That is no tree's objective if it breaks a limit, so it counts as
    /// an open node.
    found: AtomicI64,
    work: AtomicUsize,
}

struct BranchAndReduce {
    has_flows: bool,
    headway: Headway,
    flows: Option<FlowSearch>,
    tree: Option<Arc<SearchTree>>,
    current: Option<(Lease<Branch>, Reducer)>,
}

impl Agent<SteinerModel> for BranchAndReduce {
    fn step(&mut self, model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Step {
        if self.has_flows && !FlowSearch::suits(model.network()) {
            return cx.leave("there are prizes, or too many terminals and edges for a flow on each");
        }
        let tree = self.tree.get_or_insert_with(|| SearchTree::shared(model, cx)).clone();
        let step = loop {
            let mut work = 0;
            let has_node = self.advance(&tree, model, cx, &mut work);
            tree.work.fetch_add(work, Ordering::Relaxed);
            if !has_node {
                break Step::Sleep;
            } else if !cx.spend(work) {
                break Step::Continue;
            }
        };
        // A node that was pruned held nothing within the cutoff, or nothing below what had been found.
        let open = tree.frontier.bound();
        cx.claim_bound(open.min(model.whole.scale.bound(tree.found.load(Ordering::SeqCst))).min(cx.incumbent()));
        if tree.frontier.is_exhausted() {
            cx.wake_copies();
            return cx.leave("its search is complete");
        } else if tree.frontier.waiting() > 0 {
            cx.wake_copies();
        }
        let work = tree.work.load(Ordering::Relaxed) as f64;
        // Best first, the share of the tree that is closed promises too much while the bound hardly moves.
        let by_pace = self.headway.work_left(work, open, cx.cutoff());
        let outlook = cx.forecast(work, work_left(work, tree.frontier.progress()).max(by_pace));
        let least = match &self.current {
            Some((lease, _)) if lease.decisions.is_empty() => Outlook::Good,
            _ if cx.incumbent() - open > CLOSING_GAP * open.abs() => Outlook::Hopeless,
            _ => Outlook::Fair,
        };
        cx.set_outlook(outlook.max(least));
        step
    }
}

impl SearchTree {
    fn shared(model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Arc<Self> {
        let shared = cx.shared::<Mutex<Option<Arc<Self>>>>();
        shared.lock().get_or_insert_with(|| Self::begin(model, cx)).clone()
    }

    /// A node is kept as its decisions about the model's vertices. The tree that its reductions have spared still
    /// keeps to those, so the node that is made from them has a tree as good.
    fn begin(model: &SteinerModel, cx: &mut Context<SteinerModel>) -> Arc<Self> {
        let node = |decisions: &[Decision]| {
            let own = |&(vertex, is_required): &Decision| {
                (vertex < model.network().order()).then_some((vertex as u32, is_required))
            };
            let decisions = decisions.iter().map(own).collect::<Option<_>>()?;
            Some(Node::new(f64::NEG_INFINITY, Branch { parent: None, decisions }))
        };
        let resumed =
            cx.resume(|(nodes, found): (OpenNodes, Cost)| Some((Frontier::resume(&nodes, ORDER, node)?, found)));
        let (frontier, found) = resumed.unwrap_or_else(|| (Frontier::of(Vec::from_iter(node(&[])), ORDER), INFINITE));
        let tree = Arc::new(Self { frontier, found: found.into(), work: 0.into() });
        let kept = tree.clone();
        cx.keep(move || (kept.frontier.save(), kept.found.load(Ordering::SeqCst)));
        tree
    }
}

impl BranchAndReduce {
    /// Takes one step in a node. Returns false if there is none to take.
    fn advance(
        &mut self,
        tree: &SearchTree,
        model: &SteinerModel,
        cx: &mut Context<SteinerModel>,
        work: &mut usize,
    ) -> bool {
        let scale = &model.whole.scale;
        let Some((mut lease, mut reducer)) = self.current.take() else {
            let Some(lease) = tree.frontier.take(cx.cutoff()) else { return false };
            match enter(&lease, model, cx, work) {
                Some(reducer) => self.current = Some((lease, reducer)),
                None => lease.close(),
            }
            return true;
        };
        let limit = model.limit(cx).min(tree.found.load(Ordering::SeqCst) - model.network().step());
        let mut incumbent = Incumbent::within(limit);
        let progress = self.progress(
            &mut reducer,
            &mut Means { base: model.network(), incumbent: &mut incumbent, rng: cx.rng(), work },
        );
        if let Some(found) = incumbent.tree.filter(|found| found.value <= limit) {
            model.write(cx, &found);
            tree.found.fetch_min(found.value, Ordering::SeqCst);
        }
        lease.raise(scale.bound(reducer.bound));
        match progress {
            Progress::Going => self.current = Some((lease, reducer)),
            Progress::Closed => lease.close(),
            Progress::Stalled(vertex) => {
                let size = reducer.reduced.footprint();
                let (origin, parent) = (reducer.reduced.origin(vertex) as usize, Arc::new(reducer));
                lease.branch([false, true].map(|is_required| {
                    let branch = Branch { parent: Some(parent.clone()), decisions: vec![(vertex, is_required)] };
                    Node::new(f64::NEG_INFINITY, branch).holding(size).deciding([(origin, is_required)])
                }));
            }
        }
        true
    }

    fn progress(&mut self, reducer: &mut Reducer, means: &mut Means) -> Progress {
        if let Some(flows) = &mut self.flows {
            let end = flows.step(reducer, means);
            self.flows.take_if(|_| end.is_some());
            return end.unwrap_or(Progress::Going);
        }
        let progress = reducer.step(means);
        if self.has_flows && matches!(progress, Progress::Stalled(_)) {
            self.flows = FlowSearch::new(reducer, means.work);
        }
        if self.flows.is_some() { Progress::Going } else { progress }
    }
}

/// `None` if the branch holds no tree.
fn enter(branch: &Branch, model: &SteinerModel, cx: &mut Context<SteinerModel>, work: &mut usize) -> Option<Reducer> {
    match &branch.parent {
        Some(parent) => parent.child(&branch.decisions, work),
        None => root(model, &branch.decisions, cx, work),
    }
}

/// The model's network under some decisions, with the team's best tree as its guide.
pub(super) fn root(
    model: &SteinerModel,
    decisions: &[(u32, bool)],
    cx: &mut Context<SteinerModel>,
    work: &mut usize,
) -> Option<Reducer> {
    let network = model.network();
    let mut reduced = Reduced::new(network.clone());
    reduced.apply(Test::Decide(decisions), work).then_some(())?;
    let mut reducer = Reducer::new(reduced, if decisions.is_empty() { ROOT_PATIENCE } else { 1 }, work)?;
    reducer.bound = reducer.bound.max(model.least_value);
    Some(match cx.best::<Tree>() {
        Some(best) => reducer.guided_by(model.project(&best, work).flags(network)),
        None => reducer,
    })
}
