//! Runs a search that counts, rung by rung, on any number of copies of an agent.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering};

use ateam::{Context, Outlook, Step};
use ateam_cover_model::{CoverModel, Selection};
use ateam_search::{Decision, Frontier, Node, OpenNodes, Order, SafeSum, work_left};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::agents::prove::kernels::ladder::Ladder;

/// A depth-first search in which a solution's objective is `base + unit * count`.
pub(crate) trait Counting {
    type Node: Clone + Send + Sync + 'static;

    fn root(&self) -> Self::Node;

    /// What a node has taken and what it has closed, beyond one that it descends from.
    fn decisions(&self, ancestor: &Self::Node, node: &Self::Node) -> Vec<Decision>;

    /// The root after some of those; `None` if they do not fit.
    fn decided(&self, decisions: &[Decision]) -> Option<Self::Node>;

    /// Pushes children that between them hold a solution of count `limit` or less, if the node
    /// does; the last goes first. Or returns such a solution, with its count. Adds to `work`.
    fn expand(
        &mut self,
        node: &Self::Node,
        limit: i64,
        stack: &mut Vec<Self::Node>,
        work: &mut usize,
    ) -> Option<(i64, Vec<u32>)>;
}

/// How counts stand to objectives.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub base: SafeSum,
    pub unit: f64,
    /// No solution has a count outside these.
    pub counts: (i64, i64),
}

impl Scale {
    /// About the greatest count within an objective. A wrong guess would slow a proof, not falsify it.
    fn within(self, objective: f64) -> i64 {
        let count = ((objective - self.base.nearest()) / self.unit + 1e-9).floor() as i64;
        count.clamp(self.counts.0 - 1, self.counts.1)
    }

    fn objective(self, count: i64) -> SafeSum {
        self.base + SafeSum::product(count as f64, self.unit)
    }
}

/// One search, for a solution of count `limit` or less.
struct Rung<N> {
    frontier: Frontier<N>,
    /// It only falls, and stays below every solution found. So an empty frontier proves that there
    /// is no solution within its last value.
    limit: AtomicI64,
    work: AtomicUsize,
}

/// What the copies share.
struct Climb<N> {
    ladder: Ladder,
    rung: Option<Arc<Rung<N>>>,
    /// No solution has this count or less.
    refuted: Option<i64>,
    work: usize,
}

impl<N> Default for Climb<N> {
    fn default() -> Self {
        Self { ladder: Ladder::default(), rung: None, refuted: None, work: 0 }
    }
}

#[derive(Serialize, Deserialize)]
struct SavedClimb {
    ladder: Ladder,
    /// Its nodes, limit and work.
    rung: Option<(OpenNodes, i64, usize)>,
    refuted: Option<i64>,
    work: usize,
}

/// The work of a slice, between two looks at the incumbent and the other copies.
const SLICE: usize = 1_000_000;
/// A search that is more than this many units short of the incumbent will not close the gap.
const UNITS_IN_REACH: i64 = 8;

/// One step of an agent. `solution` makes a solution of what the search returns.
pub(crate) fn step<S: Counting>(
    search: &mut S,
    scale: Scale,
    solution: impl Fn(Vec<u32>) -> Selection,
    cx: &mut Context<CoverModel>,
) -> Step {
    let shared = kept_climb(search, cx);
    loop {
        let Some(rung) = shared.lock().present_rung(search, scale, cx) else {
            return cx.leave("its search is complete");
        };
        let Some(lease) = rung.frontier.take(f64::INFINITY) else { return Step::Sleep };
        rung.limit.fetch_min(scale.within(cx.cutoff()), Ordering::SeqCst);
        let mut stack = vec![(*lease).clone()];
        let mut work = 1000;
        while work < SLICE
            && let Some(node) = stack.pop()
        {
            let limit = rung.limit.load(Ordering::SeqCst);
            if let Some((count, found)) = search.expand(&node, limit, &mut stack, &mut work) {
                rung.limit.fetch_min(count - 1, Ordering::SeqCst);
                cx.write(solution(found));
                // It may hold a better one.
                stack.push(node);
            }
        }
        rung.work.fetch_add(work, Ordering::Relaxed);
        let child = |node: S::Node| {
            let decisions = search.decisions(&lease, &node);
            Node::new(f64::NEG_INFINITY, node).deciding(decisions)
        };
        let children: Vec<_> = stack.into_iter().map(child).collect();
        lease.branch(children);
        cx.wake_copies();
        if !cx.spend(work) {
            return Step::Continue;
        }
    }
}

/// What the copies share, which goes into checkpoints and may come from one.
fn kept_climb<S: Counting>(search: &S, cx: &mut Context<CoverModel>) -> Arc<Mutex<Climb<S::Node>>> {
    let shared = cx.shared::<Mutex<Climb<S::Node>>>();
    let mut climb = shared.lock();
    if let Some(resumed) = cx.resume(|saved| Climb::resume(search, saved)) {
        *climb = resumed;
    }
    let kept = shared.clone();
    cx.keep(move || kept.lock().save());
    drop(climb);
    shared
}

impl<N> Climb<N> {
    fn save(&self) -> SavedClimb {
        let rung = self.rung.as_ref().map(|rung| {
            // The nodes first: those that are gone were pruned by a limit no lower than the one read next.
            let nodes = rung.frontier.save();
            (nodes, rung.limit.load(Ordering::SeqCst), rung.work.load(Ordering::Relaxed))
        });
        SavedClimb { ladder: self.ladder, rung, refuted: self.refuted, work: self.work }
    }

    fn resume(search: &impl Counting<Node = N>, saved: SavedClimb) -> Option<Self> {
        let mut climb = Self { ladder: saved.ladder, rung: None, refuted: saved.refuted, work: saved.work };
        if let Some((nodes, limit, work)) = saved.rung {
            let node = |decisions: &[Decision]| Some(Node::new(f64::NEG_INFINITY, search.decided(decisions)?));
            let frontier = Frontier::resume(&nodes, Order::DepthFirst, node)?;
            climb.rung = Some(Arc::new(Rung { frontier, limit: limit.into(), work: work.into() }));
        }
        Some(climb)
    }

    /// Claims what a finished rung proves, and starts the next. `None` once the top is refuted.
    fn present_rung(
        &mut self,
        search: &impl Counting<Node = N>,
        scale: Scale,
        cx: &mut Context<CoverModel>,
    ) -> Option<Arc<Rung<N>>> {
        let top = scale.within(cx.cutoff());
        if let Some(rung) = self.rung.take_if(|rung| rung.frontier.is_exhausted()) {
            let limit = rung.limit.load(Ordering::SeqCst);
            let work = rung.work.load(Ordering::Relaxed);
            let least = scale.objective(limit + 1);
            // At the top this is a solution's cost, so it is rounded as those are.
            cx.claim_bound(if least.nearest() == cx.incumbent() { least.nearest() } else { least.lower() });
            self.ladder.climbed(limit as f64, work);
            self.refuted = Some(limit);
            self.work += work;
        }
        let floor = self.refuted.map_or(scale.counts.0, |refuted| refuted + 1);
        if floor > top {
            return None;
        }
        let rung = self.rung.get_or_insert_with(|| {
            let limit = self.ladder.next(floor as f64, top as f64, 1.0) as i64;
            let frontier = Frontier::new(search.root(), Order::DepthFirst);
            Arc::new(Rung { frontier, limit: limit.into(), work: 0.into() })
        });
        let limit = rung.limit.load(Ordering::SeqCst);
        // Only on the last rung is the end of the rung that of the proof.
        let on_rung = rung.work.load(Ordering::Relaxed) as f64;
        let left = if limit >= top { work_left(on_rung, rung.frontier.progress()) } else { f64::INFINITY };
        let forecast = cx.forecast(self.work as f64 + on_rung, left);
        cx.set_outlook(match limit {
            _ if forecast == Outlook::Fair => forecast,
            _ if limit < scale.within(cx.bound()) => Outlook::Hopeless,
            _ if forecast >= Outlook::Good => Outlook::Decisive,
            _ if top - limit <= UNITS_IN_REACH => Outlook::Good,
            _ => Outlook::Poor,
        });
        Some(rung.clone())
    }
}
